"""Takes what a caller sends during their MAYDAY as a LUNAR answer if it can be one, or else as a note."""

from collections.abc import Callable
from datetime import timedelta

from bot.cards.accountability.words import ANSWERED_BY, MAY_BE_FOR, Lunar, SafetyTap
from bot.conversation import choices, runner
from bot.conversation.kinds import matching
from bot.conversation.pasted import split_pasted
from bot.conversation.prompt import context_of
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.chase import waiting_on
from bot.engine.work import Origin, Priority, Work
from bot.flows.accountability import distress
from bot.handlers.accountability import for_someone_else
from bot.handlers.accountability.details import (
    LUNAR,
    MOST_AIR,
    Whoever,
    say_who,
)
from bot.handlers.registry import on_tap
from bot.parsing import lunar as reading
from bot.parsing import trouble
from bot.parsing.distress import air_in, read_air
from bot.parsing.places import read_place
from bot.parsing.replies import Meaning, State, read_reply
from bot.parsing.words import bare, is_no, is_yes
from bot.rules import accountability as rules
from bot.rules.desks import members
from bot.rules.operations import NOT_HOME, own_responses
from bot.rules.positions import base_of
from bot.wording import Minutes, Text, _
from db.models import Draft, LinkedChat, Mayday, Member, Place, exercise_of

SAYS_SAFE = {"i am safe", "i m safe", "im safe", "je suis en securite", "je suis sauf", "je suis sauve"}
CAN_ANSWER: dict[str, Callable[[str], bool]] = {
    Lunar.LOCATION: reading.can_be_location,
    Lunar.UNIT: reading.can_be_unit,
    Lunar.NAME: reading.can_be_name,
    Lunar.ASSIGNMENT: reading.can_be_assignment,
    Lunar.RESOURCES: reading.can_be_resources,
}


def hear_from_caller(work: Work, said: Said, draft: Draft | None) -> bool:
    """Pass to command whatever the caller or the subject sends. Return whether it needs nothing more."""
    member = work.member
    mayday = rules.own_mayday(work, member)
    in_lunar = draft is not None and draft.conversation == LUNAR.name
    overtaken = (
        mayday is not None
        and draft is not None
        and not in_lunar
        and draft.touched_at <= mayday.said_at
        and work.said_at <= mayday.said_at
    )
    if mayday is None or overtaken or (rules.leads(work, mayday, member) and not in_lunar):
        return False
    if mayday.exercise and _has_real_business(work, draft):
        return False
    work.turn_to(mayday)
    if not (said.text or said.place or said.file):
        unreadable = _("Rappel cannot pass that on. Send words, a pin, a photo or a voice note.")
        outbox.reply(work, note(unreadable), Priority.EMERGENCY)
        return True
    if said.file:
        distress.add_file(work, mayday, said.file, member, said.album)
    if not said.forwarded:
        distress.set_air(work, mayday, air_in(said.text))
    asking = draft if draft and in_lunar and not said.forwarded and _could_have_seen(work, draft) else None
    if bare(said.text) in SAYS_SAFE and member is mayday.subject:
        distress.say_safe(work, mayday)
    elif trouble.is_false_alarm(said.text) and not said.forwarded:
        distress.ask_cancellation(work, mayday, member, said.text)
    elif said.edited and said.text:
        _correct(work, mayday, said)
    elif _adds_a_casualty(work, mayday, asking, said):
        _pass_on(work, mayday, said, draft)
        for_someone_else.offer_another(work, mayday, said.text)
        return draft is None or in_lunar
    elif asking and _says_who(work, mayday, asking, said.text):
        return True
    elif asking and _answers(work, asking, said):
        _take_answer(work, mayday, asking, said)
    else:
        _pass_on(work, mayday, said, draft)
        return draft is None or in_lunar
    return True


def hear_assent(work: Work, said: Said, draft: Draft | None) -> bool:
    """Pass on a "d'accord" from the person in trouble as said, since "OK" would read as "I am safe"."""
    mayday = rules.own_mayday(work, work.member)
    is_theirs = mayday is not None and mayday.subject is work.actor and work.said_at >= mayday.said_at
    return is_theirs and bare(said.text) != "ok" and hear_from_caller(work, said, draft)


def _adds_a_casualty(work: Work, mayday: Mayday, asking: Draft | None, said: Said) -> bool:
    is_an_answer = asking is not None and (asking.field == Lunar.NAME or split_pasted(LUNAR, said.text)[1])
    return not is_an_answer and for_someone_else.names_another(work, mayday, said.text)


def _by_field(text: str, asked: str | None) -> dict[str, str]:
    line, labelled = split_pasted(LUNAR, text)
    return {str(field): words for field, words in {asked or "": line, **labelled}.items() if field and words}


def _remember(work: Work, mayday: Mayday, said: Said, asked: str | None) -> None:
    answered = {**mayday.details.get(ANSWERED_BY, {}), _message_key(work, said): [asked, said.text]}
    mayday.details = {**mayday.details, ANSWERED_BY: answered}


def _message_key(work: Work, said: Said) -> str:
    return f"{work.member.id}:{said.message_id}"


def _correct(work: Work, mayday: Mayday, said: Said) -> None:
    """Pass on an edit as a correction, and put it on command's card in place of the answer that it was."""
    distress.add_correction(work, mayday, said.text, work.member)
    if earlier := mayday.details.get(ANSWERED_BY, {}).get(_message_key(work, said)):
        asked, old_text = earlier
        before = _by_field(old_text, asked)
        after = _by_field(said.text, asked)
        for field, words in after.items():
            if words == before.get(field) or field == Lunar.NAME:
                continue
            if field == Lunar.LOCATION:
                distress.take_back_location(mayday, read_place(before.get(field, ""), base_of(mayday)))
                distress.set_location(work, mayday, read_place(words, base_of(mayday)))
            elif mayday.details.get(field) == before.get(field):  # else a later answer has replaced it
                distress.set_detail(work, mayday, Lunar(field), words)
        _remember(work, mayday, said, asked)
    distress.say_passed(work, mayday)


def _is_replying(draft: Draft) -> bool:
    return draft.answers.get("interrupted_at") == draft.field


def _says_who(work: Work, mayday: Mayday, draft: Draft, text: str) -> bool:
    """Take a typed yes or no as the answer to "Is this MAYDAY for…?", if that was the last thing asked."""
    named = mayday.details.get(MAY_BE_FOR, [])
    is_latest = draft.touched_at - mayday.said_at < timedelta(minutes=1) and "location" not in draft.answers
    if len(named) != 1 or not is_latest or _is_replying(draft) or not (is_yes(text) or is_no(text)):
        return False
    other = work.get(Member, named[0]) if isinstance(named[0], int) else None
    say_who(work, mayday, other if is_yes(text) else work.member)
    return True


def _answers(work: Work, draft: Draft, said: Said) -> bool:
    """Return whether the message can answer the question on the screen, or names the ones it answers."""
    if said.place:
        return draft.field == Lunar.LOCATION
    line, labelled = split_pasted(LUNAR, said.text)
    if labelled and not line:
        return True
    if _is_replying(draft) or draft.field is None or _says_all_is_well(work, line):
        return False
    if draft.field == Lunar.NAME:
        known = [*Whoever().choices(context_of(work, draft)), *choices.people(members(work))]
        return bool(matching(known, line)) or reading.can_be_name(line)
    gives_air = draft.field == Lunar.ASSIGNMENT and air_in(line, asked=True) is not None
    return gives_air or (CAN_ANSWER[draft.field](line) and air_in(line) is None)


def _says_all_is_well(work: Work, text: str) -> bool:
    reply = read_reply(text, State.CHECK_IN, work.said_at, work.settings.timezone)
    return reply.meaning == Meaning.OK and not reply.remark and not text.isdigit() and len(text.split()) > 1


def _take_answer(work: Work, mayday: Mayday, draft: Draft, said: Said) -> None:
    field = draft.field
    if said.text:
        _remember(work, mayday, said, field)
    runner.hear(work, draft, said)
    if field in draft.unread:
        distress.add_note(work, mayday, said.text, work.member)
    maybe_air = read_air(said.text) if field == Lunar.ASSIGNMENT and said.text.strip().isdigit() else None
    if maybe_air is not None and maybe_air <= MOST_AIR:
        label = _("{length} of air left", length=Minutes(maybe_air))
        button = SafetyTap.AIR.button(label, mayday, int(maybe_air.total_seconds()) // 60, work.now)
        question = _("If {number} is minutes of air, press below.", number=said.text.strip())
        outbox.reply(work, note(question, button), Priority.EMERGENCY)


def _pass_on(work: Work, mayday: Mayday, said: Said, draft: Draft | None) -> None:
    member = work.member
    if said.place:
        _pass_pin(work, mayday, said, said.place, member, is_subject=member is mayday.subject)
    if said.text:
        distress.add_note(work, mayday, said.text, member)
    # Figures in a sentence may be of a landing zone or a hazard, and so move nobody.
    typed_alone = read_place(said.text, base_of(mayday))
    is_own_position = member is mayday.subject and not said.forwarded and not typed_alone.words
    if is_own_position and typed_alone.latitude is not None:
        distress.set_location(work, mayday, typed_alone)
    if not said.file:
        distress.say_passed(work, mayday)
    elif draft and not said.album:  # whether the file arrived is said when that is known
        sending = Card(_("⏳ Sending your file to command."), [_("Your draft is kept.")], bold=False)
        outbox.reply(work, sending, Priority.EMERGENCY)


def _pass_pin(
    work: Work, mayday: Mayday, said: Said, place: Place, sender: Text, *, is_subject: bool
) -> None:
    if said.forwarded or place.words:
        distress.add_pin(work, mayday, place, sender)
    elif is_subject:
        distress.set_location(work, mayday, place)
    elif said.is_measured:
        distress.add_witness_position(work, mayday, place, sender)
    else:
        distress.add_pin(work, mayday, place, sender)


def _has_real_business(work: Work, draft: Draft | None) -> bool:
    member = work.member
    return not all(
        map(
            exercise_of,
            [*waiting_on(work, member), *own_responses(work, member, *NOT_HOME), *filter(None, [draft])],
        )
    )


def _could_have_seen(work: Work, draft: Draft) -> bool:
    """Return whether the question existed when the message was sent. Telegram's times are to the second."""
    return work.said_at >= draft.touched_at.replace(microsecond=0)


def sender_of(work: Work, origin: Origin) -> Text:
    return work.actor or origin.account_name or _("someone unknown")


def hear_in_group(work: Work, said: Said) -> bool:
    """Pass on what a caller goes on to write in the group where they called. Return whether it did."""
    origin = work.origin
    if origin is None:
        return False
    here = Mayday.linked_chat.has(LinkedChat.chat_id == origin.chat_id)
    called = work.all(Mayday, here, Mayday.caller_account == (origin.account_id or origin.chat_id))
    standing = [
        one for one in (rules.after_merges(work, mayday) for mayday in called) if one.ended_at is None
    ]
    sender = sender_of(work, origin)
    for mayday in standing[-1:]:
        work.turn_to(mayday)
        if said.place:
            is_subject = work.actor is mayday.subject or mayday.location is None
            _pass_pin(work, mayday, said, said.place, sender, is_subject=is_subject)
        if said.file:
            distress.add_file(work, mayday, said.file, sender, said.album)
        if said.text:
            distress.add_note(work, mayday, said.text, sender)
    return bool(standing)


@on_tap(SafetyTap.MISTAKE, Priority.SAFETY)
def say_mistake(work: Work, mayday: Mayday) -> None:
    distress.must_be_involved(work, mayday)
    distress.ask_cancellation(work, mayday, work.member)


on_tap(SafetyTap.SAFE, Priority.SAFETY)(distress.say_safe)
