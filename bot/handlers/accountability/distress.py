"""Recognises a MAYDAY in any message, and declares it."""

from dataclasses import replace
from datetime import timedelta

from sqlalchemy import ColumnElement

from bot.cards.accountability.mayday import BACKS_UP_RADIO, mayday_card, title_of
from bot.cards.accountability.words import SafetyTap, in_trouble
from bot.cards.callouts.words import HELP_KEY
from bot.cards.common import labelled
from bot.conversation import runner
from bot.conversation.kinds import spellings
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Button, Card, note
from bot.engine.exercises import running_for
from bot.engine.follow_ups import follow_up, or_else
from bot.engine.work import Origin, Priority, Refusal, Work
from bot.flows.accountability import distress, events, relays, reports, rescue
from bot.flows.accountability import mayday as maydays
from bot.flows.callouts import group_chats
from bot.handlers.accountability import for_someone_else
from bot.handlers.accountability.command import drop_endings, start_cancellation
from bot.handlers.accountability.details import start_lunar
from bot.handlers.accountability.lunar import sender_of
from bot.handlers.registry import COMMANDS, command, on_tap, split_command, unknown_button
from bot.handlers.translators import said_earlier
from bot.parsing.distress import Distress, after_the_word, air_in, read_distress, without_exercise_word
from bot.parsing.places import position_in
from bot.parsing.words import bare
from bot.rules import accountability as rules
from bot.rules.operations import OUT, open_operations, own_responses, people, response_of
from bot.rules.positions import base_near
from bot.wording import Text, _
from db.models import Group, InboxRow, LinkedChat, Mayday, MaydayMessage, Member, Operation, Stage

ECHOES_FOR = timedelta(minutes=30)  # after a cancellation, "mayday copy" is likely to be about that one
CALL_911 = _("🆘 Call 9-1-1 now. This bot serves a closed network: nobody here was alerted.")


def reading(text: str, *, out: bool) -> Distress | None:
    """Return how the text reads as distress. "Need help" is a MAYDAY from its key or from someone out."""
    if bare(text) in spellings(HELP_KEY.label):
        return Distress.DECLARED if out or "🆘" in text else Distress.POSSIBLE
    parsed = split_command(text)
    return read_distress(text.lstrip("/ ") if parsed and parsed[0] not in COMMANDS else text)


def hear(work: Work, said: Said) -> bool:
    """Act on a message if it is about a MAYDAY, and return whether it needs nothing more."""
    origin = work.origin
    member = work.actor
    work.turn_to(None)
    if reading(said.text, out=True) is None:
        return False
    # A lookup that fails gives the answer that raises the alarm.
    exercise = or_else(work, lambda: next(iter(running_for(work, [member])), None), None)
    simulated = without_exercise_word(said.text) if exercise else None
    # From anyone who is in no exercise, even "MAYDAY EXERCISE" is real.
    if simulated:
        work.turn_to(exercise)
        said = replace(said, text=simulated)
    is_out = or_else(work, lambda: bool(member and own_responses(work, member, *OUT)), True)
    kind = reading(said.text, out=is_out)
    if kind is None or origin is None:
        return False
    if member is None and not group_chats.linked(work, origin.chat_id):
        if origin.private or kind == Distress.DECLARED:
            outbox.turn_away(work, note(CALL_911))
        return True
    if (simulated and exercise and exercise.paused_at) or (
        not exercise and _answers_a_simulation(work, origin, said)
    ):
        work.turn_to(None)
        return _offer(work, origin, said)
    earlier = work.first(MaydayMessage, *_same_message(origin, said))
    related: list[Mayday] = or_else(work, lambda: _related(work, origin), [])
    if earlier and earlier.mayday.exercise is not work.exercise:  # the word "exercise" was edited out, or in
        work.session.delete(earlier)
        earlier = None
    if (
        exercise
        and not related
        and (kind == Distress.CANCELLATION or (kind == Distress.RELAYED and _is_short(said.text)))
    ):
        with work.about(exercise):
            related = _related(work, origin)
        if related:
            work.turn_to(exercise)
    echo = kind == Distress.RELAYED or said.forwarded
    if kind == Distress.CANCELLATION:
        _cancel(work, origin, said, related)
    elif earlier:  # edited again
        if (standing := rules.after_merges(work, earlier.mayday)).ended_at is None:
            distress.add_correction(work, standing, said.text, sender_of(work, origin))
        else:
            ended = _("That MAYDAY was cancelled, so your edit went to nobody.")
            outbox.reply(work, note(ended, declare_button(work)), Priority.SAFETY)
    elif echo and related and (_concerns(work, origin, related[0]) or said.forwarded or _is_short(said.text)):
        distress.add_note(work, related[0], said.text, sender_of(work, origin))
        if said.file:
            distress.add_file(work, related[0], said.file, sender_of(work, origin), said.album)
        noted = _("Added to the open MAYDAY as a note. /ack acknowledges it.")
        outbox.reply(work, note(noted, declare_button(work)))
    elif kind == Distress.POSSIBLE or (echo and _one_just_ended(work, origin)):
        return _offer(work, origin, said)
    else:
        _declare(
            work,
            origin,
            said,
            for_oneself=said.text.lstrip().startswith("🆘")
            or "mayday" not in bare(said.text).replace(" ", ""),
        )
    return True


def _answers_a_simulation(work: Work, origin: Origin, said: Said) -> bool:
    """Return whether this is an onlooker's "MAYDAY EXERCISE copy", in a group where one is simulated."""
    here = Mayday.linked_chat.has(LinkedChat.chat_id == origin.chat_id)
    echoed = read_distress(without_exercise_word(said.text) or "") in (
        Distress.RELAYED,
        Distress.CANCELLATION,
    )
    return echoed and bool(
        work.first(Mayday, here, Mayday.exercise_id.is_not(None), Mayday.ended_at.is_(None))
    )


def _is_short(text: str) -> bool:
    return len(after_the_word(text).split()) <= 2


def _concerns(work: Work, origin: Origin, mayday: Mayday) -> bool:
    member = work.actor
    here = mayday.linked_chat is not None and mayday.linked_chat.chat_id == origin.chat_id
    taking_part = bool(member and mayday.operation and response_of(work, mayday.operation, member))
    return here or taking_part or bool(member and outbox.copies(work, mayday_card, mayday, member))


def _one_just_ended(work: Work, origin: Origin) -> bool:
    return any(
        _concerns(work, origin, one) for one in work.all(Mayday, Mayday.ended_at > work.now - ECHOES_FOR)
    )


def _same_message(origin: Origin, said: Said) -> list[ColumnElement[bool]]:
    return [MaydayMessage.chat_id == origin.chat_id, MaydayMessage.message_id == said.message_id]


def _related(work: Work, origin: Origin) -> list[Mayday]:
    """Return the open MAYDAYs, those closest to the sender first."""
    member = work.actor
    own = rules.own_mayday(work, member) if member else None

    found = rules.open_maydays(work)
    return sorted(found, key=lambda one: (one is not own, not _concerns(work, origin, one), -one.id))


def _cancel(work: Work, origin: Origin, said: Said, related: list[Mayday]) -> None:
    if not related:
        outbox.reply(work, note(_("No MAYDAY is open."), declare_button(work)))
    elif work.actor and any(rules.canceller(work, mayday) is work.actor for mayday in related):
        origin.private = True
        start_cancellation(work)
    else:
        distress.ask_cancellation(work, related[0], sender_of(work, origin), said.text)
        if said.file:
            distress.add_file(work, related[0], said.file, sender_of(work, origin), said.album)


def declare_button(work: Work, label: Text = None) -> Button:
    """Return a button that declares with the message being read: its words, its file and its author."""
    inbox_id = work.origin.inbox_id if work.origin else None
    return SafetyTap.DECLARE.button(label or _("Declare a MAYDAY"), inbox_id, style="danger")


def offer_title(*, passed: bool) -> Text:
    if passed:
        return _("🆘 Is this a MAYDAY? Your words went to command, but no alarm is raised yet.")
    return _("🆘 Is this a MAYDAY? Nobody has been alerted yet.")


def _pass_to_base(work: Work, said: Said) -> bool:
    """Pass on a near miss from someone who is out, who may never press the offer."""
    member = work.actor
    if member is None or said.forwarded or reading(said.text, out=True) != Distress.POSSIBLE:
        return False
    around = reports.maydays_around(work, member)
    is_working = runner.front_draft(work) and any(rules.leads(work, one, member) for one in around)
    if is_working or not (around or own_responses(work, member, *OUT)):
        return False
    return reports.pass_on(work, said.text, worrying=True, real=True, file=said.file)


def _words_of(said: Said) -> str:
    """Return what the caller said besides MAYDAY and the command that it came in."""
    parsed = split_command(said.text)
    text = parsed[2] if parsed and parsed[0] in COMMANDS else said.text
    return "" if bare(text) in spellings(HELP_KEY.label) else after_the_word(text)


def _offer(work: Work, origin: Origin, said: Said) -> bool:
    """Offer to declare, and return whether that settles it: a longer text may also answer a question."""
    own = rules.own_mayday(work, work.actor) if work.actor and origin.private else None
    if own and own.exercise is None:
        return False
    passed = or_else(work, lambda: _pass_to_base(work, said), False)
    card = Card(offer_title(passed=passed), buttons=[declare_button(work)])
    outbox.reply(work, card, Priority.SAFETY)
    may_be_an_answer = work.actor and origin.private and len(said.text.split()) > 2
    return not (may_be_an_answer and or_else(work, lambda: runner.front_draft(work), None))


def _repeated(work: Work, origin: Origin, text: str, *, for_oneself: bool) -> Mayday | None:
    """Return the open MAYDAY that this call adds to.

    A witness may now be in trouble too. So theirs is a repeat only while it is not acknowledged or when it
    names the same person, and never when it comes by a key or a button.
    """
    member = work.actor
    mine = Mayday.caller_account == (origin.account_id or origin.chat_id)
    for mayday in reversed(work.all(Mayday, mine | (Mayday.subject_id == member.id) if member else mine)):
        standing = rules.after_merges(work, mayday)
        witness = member is not None and standing.subject is not member
        is_open = standing.ended_at is None and mayday.exercise is work.exercise
        may_be_their_own = witness and (for_oneself or standing.leader)
        if is_open and (
            not may_be_their_own or (not for_oneself and for_someone_else.names_its_subject(standing, text))
        ):
            return standing
    return None


def _declare(work: Work, origin: Origin, said: Said, *, for_oneself: bool) -> None:
    member = work.actor
    chat = group_chats.linked(work, origin.chat_id)
    text = _words_of(said)
    mayday = repeated = or_else(work, lambda: _repeated(work, origin, text, for_oneself=for_oneself), None)
    if mayday:
        maydays.pass_on(work, mayday, labelled(sender_of(work, origin), text or "MAYDAY"))
        _follow_a_repeat(work, mayday, text, chat)
    else:
        location = or_else(work, lambda: position_in(text, base_near(work, member)), None)
        operation = None if member else or_else(work, lambda: _operation_of_group(work, origin), None)
        mayday = Mayday(caller=member, subject=member, text=text, linked_chat=chat, details={})
        mayday.location = location
        mayday.operation = operation
        mayday.caller_account = origin.account_id or origin.chat_id
        mayday.caller_name = None if member else origin.account_name or None
        maydays.declare(work, mayday)
    if said.message_id and not work.first(MaydayMessage, *_same_message(origin, said)):
        work.add(MaydayMessage(mayday=mayday, chat_id=origin.chat_id, message_id=said.message_id))
    if said.file:
        with follow_up(work, relays.NOT_PASSED, tell=member):
            distress.add_file(work, mayday, said.file, sender_of(work, origin), said.album)
    with follow_up(work):
        distress.set_air(work, mayday, air_in(text))
    if not origin.private and chat is None:
        outbox.reply(work, Card(title_of(mayday), [BACKS_UP_RADIO]), Priority.EMERGENCY)
    if member and not repeated:
        with follow_up(work):
            start_lunar(work, mayday)
    if member:
        with follow_up(work):
            (for_someone_else.offer_another if repeated else for_someone_else.ask_who)(work, mayday, text)


def _follow_a_repeat(work: Work, mayday: Mayday, text: str, chat: LinkedChat | None) -> None:
    with follow_up(work):
        events.NOTE.record(work, mayday.operation, mayday, text=text or "MAYDAY")
    with follow_up(work):
        drop_endings(work, mayday)
    outbox.show(work, work.actor or chat, mayday_card, mayday, Priority.EMERGENCY)
    if work.actor and work.actor is not mayday.subject:
        added = _("Added to the MAYDAY for {name}.", name=in_trouble(mayday))
        outbox.reply(work, note(added, declare_button(work, _("I am in trouble too"))), Priority.EMERGENCY)


def _operation_of_group(work: Work, origin: Origin) -> Operation | None:
    """Return the operation in which the chat's people are on scene, if there is only one."""
    chat = group_chats.linked(work, origin.chat_id)
    group = work.get(Group, chat.group_id) if chat and chat.group_id else None
    fitting = [
        operation
        for operation in open_operations(work)
        if any(group in (None, *member.groups) for member in people(work, operation, Stage.ON_SCENE))
    ]
    return fitting[0] if len(fitting) == 1 else None


@command("mayday", "mayday", _("🆘 Declare a MAYDAY"), priority=Priority.EMERGENCY)
def declare_typed(work: Work, said: Said) -> None:
    """Declare from the menu or a button. A typed /mayday is heard earlier, before any command."""
    hear(work, Said(f"MAYDAY {said.text}"))


@on_tap(SafetyTap.DECLARE, Priority.EMERGENCY)
def declare_tapped(work: Work, message: InboxRow | None) -> None:
    """Declare with the words of an earlier message. In a group, it is for whoever wrote that message."""
    origin = work.origin
    work.turn_to(None)
    chat = group_chats.linked(work, origin.chat_id) if origin else None
    if origin is None or (work.actor is None and chat is None):
        raise Refusal(CALL_911)
    said = said_earlier(message, origin.chat_id) if message else Said()
    if said is None and message and origin.private and message.sender_id == origin.account_id:
        # a command of theirs in a group, which was answered here
        said = Said()
        message = None
    if said is None:
        raise unknown_button()
    if message is None or (said.account and said.account.id == origin.account_id):
        _declare(work, origin, said, for_oneself=True)
        return
    author = said.account
    tapper = sender_of(work, origin)
    as_author = replace(
        origin, account_id=author.id if author else None, account_name=author.name if author else ""
    )
    member = work.first(Member, Member.with_chat(author.id), Member.removed_at.is_(None)) if author else None
    if not work.first(MaydayMessage, *_same_message(origin, said)):
        _declare(replace(work, actor=member, origin=as_author), as_author, said, for_oneself=True)
        raised = work.all(MaydayMessage, *_same_message(origin, said))[0].mayday
        with follow_up(work):
            distress.add_note(work, raised, "MAYDAY", tapper)


@on_tap(SafetyTap.DECLARE_FOR, Priority.EMERGENCY)
def declare_for(work: Work, operation: Operation, subject: Member) -> None:
    if response_of(work, operation, subject) is None:
        raise unknown_button()
    maydays.declare_for(work, operation, subject)


@on_tap(SafetyTap.DECLARE_NAMED, Priority.EMERGENCY)
def declare_named(work: Work, operation: Operation, subject: Member, message: InboxRow) -> None:
    """Declare for someone whom the actor's own message named, with that message's words."""
    if response_of(work, operation, subject) is None:
        raise unknown_button()
    said = or_else(work, lambda: said_earlier(message, work.member.chat_id), None)
    maydays.declare_for(work, operation, subject, _words_of(said) if said else "")


@on_tap(SafetyTap.MAKE_REAL, Priority.EMERGENCY)
def make_real(work: Work, simulated: Mayday) -> None:
    real = rescue.make_real(work, simulated)
    if real.subject is work.actor:
        with follow_up(work):
            start_lunar(work, real)
