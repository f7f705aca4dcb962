"""Hearing a MAYDAY in any message, and LUNAR."""

from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from bot.cards.accountability.mayday import BACKS_UP_RADIO, mayday_card, title_of
from bot.cards.accountability.words import Lunar, SafetyTap
from bot.cards.callouts.words import HELP_KEY
from bot.cards.common import short
from bot.conversation import runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation, Kind
from bot.conversation.kinds import Where, Words, matching, spellings, typed
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Button, Card, note
from bot.engine.exercises import running_for
from bot.engine.work import Origin, Priority, Refusal, Work
from bot.flows.accountability import distress, rescue
from bot.flows.accountability import mayday as maydays
from bot.flows.callouts import chats
from bot.handlers import choices
from bot.handlers.accountability.command import start_cancellation
from bot.handlers.registry import COMMANDS, command, on_tap, split_command, unknown_button
from bot.handlers.which import set_aside
from bot.reading.distress import Distress, after_the_word, read_distress, without_exercise_word
from bot.reading.words import bare
from bot.rules import accountability as rules
from bot.rules.desks import members
from bot.rules.operations import OUT, crew_of, open_operations, own_responses, people, response_of
from bot.wording import Text, _
from db.models import Draft, DraftState, Mayday, MaydayMessage, Member, Operation, Place, Stage

CALL_911 = _("🆘 Call 9-1-1 now. This bot serves a closed network: nobody here was alerted.")
SAYS_SAFE = {"i am safe", "i m safe", "im safe", "je suis en securite", "je suis sauf", "je suis sauve"}
LONGEST_MESSAGE = 4096


def reading(text: str, *, out: bool) -> Distress | None:
    """ "Need help" is a MAYDAY from someone who is out, and from its key."""
    if bare(text) in spellings(HELP_KEY.label):
        return Distress.DECLARED if out or "🆘" in text else Distress.POSSIBLE
    parsed = split_command(text)
    return read_distress(text.lstrip("/ ") if parsed and parsed[0] not in COMMANDS else text)


def hear(work: Work, said: Said) -> bool:
    """Whether the message was about a MAYDAY, and needs nothing more."""
    origin, member = work.origin, work.actor
    exercise = next(iter(running_for(work, [member])), None)
    simulated = without_exercise_word(said.text) if exercise else None
    # From anyone who is in no exercise, even "MAYDAY EXERCISE" is real.
    work.exercise, said = (exercise, replace(said, text=simulated)) if simulated else (None, said)
    kind = reading(said.text, out=bool(member and own_responses(work, member, *OUT)))
    if kind is None or origin is None:
        return False
    if member is None and not chats.linked(work, origin.chat_id):
        if origin.private or kind == Distress.DECLARED:
            outbox.turn_away(work, note(CALL_911))
        return True
    where = (MaydayMessage.chat_id == origin.chat_id, MaydayMessage.message_id == said.message_id)
    earlier, related = work.first(MaydayMessage, *where), _related(work, origin)
    if earlier and earlier.mayday.exercise is not work.exercise:  # the word "exercise" was edited out, or in
        work.session.delete(earlier)
        earlier = None
    if exercise and not related and (kind in (Distress.CANCELLATION, Distress.RELAYED)):
        with work.about(exercise):
            related = _related(work, origin)
        work.exercise = exercise if related else work.exercise
    if kind == Distress.CANCELLATION:
        _cancel(work, origin, related)
    elif earlier:  # edited again
        if (standing := rules.after_merges(work, earlier.mayday)).ended_at is None:
            distress.add_note(work, standing, said.text, _sender(work, origin))
    elif kind == Distress.POSSIBLE:
        return _offer(work, origin, said)
    elif related and (kind == Distress.RELAYED or said.forwarded):
        distress.add_note(work, related[0], said.text, _sender(work, origin))
        outbox.reply(
            work,
            note(
                _("Added to the open MAYDAY as a note. /ack acknowledges it."),
                _declare_button(work, said.text),
            ),
        )
    else:
        _declare(work, origin, said)
    return True


def _sender(work: Work, origin: Origin) -> Text:
    return work.actor or origin.account_name or _("someone unknown")


def _related(work: Work, origin: Origin) -> list[Mayday]:
    """The open ones, those closest to the sender first."""
    member = work.actor
    own = rules.own_mayday(work, member) if member else None

    def distance(mayday: Mayday) -> tuple[int, ...]:
        here = mayday.linked_chat is not None and mayday.linked_chat.chat_id == origin.chat_id
        shown = member in outbox.readers(work, mayday_card, mayday)
        taking_part = bool(member and mayday.operation and response_of(work, mayday.operation, member))
        return mayday is not own, not here, not shown, not taking_part, -mayday.id

    return sorted(rules.open_maydays(work), key=distance)


def _cancel(work: Work, origin: Origin, related: list[Mayday]) -> None:
    if not related:
        outbox.reply(work, note(_("No MAYDAY is open.")))
    elif work.actor and any(rules.canceller(mayday) is work.actor for mayday in related):
        origin.private = True
        start_cancellation(work)
    else:
        distress.ask_cancellation(work, related[0], _sender(work, origin))


def _declare_button(work: Work, text: str) -> Button:
    kept = set_aside(work, "mayday", text) if work.actor else None
    return SafetyTap.DECLARE.button(_("Declare a MAYDAY"), kept, style="danger")


def _offer(work: Work, origin: Origin, said: Said) -> bool:
    """A longer text may also be the answer to the question on the screen."""
    own = rules.own_mayday(work, work.actor) if work.actor and origin.private else None
    if own and own.exercise is None:
        return False
    card = Card(
        _("🆘 Is this a MAYDAY? Nobody has been alerted yet."), buttons=[_declare_button(work, said.text)]
    )
    outbox.reply(work, card, Priority.SAFETY)
    return not (work.actor and origin.private and len(said.text.split()) > 2 and runner.front_draft(work))


def _repeated(work: Work, origin: Origin) -> Mayday | None:
    """This caller's open MAYDAY. One they declared for someone by a button is not their own call."""
    member = work.actor
    mine = Mayday.caller_account == (origin.account_id or origin.chat_id)
    for mayday in reversed(work.all(Mayday, mine | (Mayday.subject_id == member.id) if member else mine)):
        if (
            mayday.exercise is work.exercise
            and (standing := rules.after_merges(work, mayday)).ended_at is None
        ):
            return standing
    return None


def _declare(work: Work, origin: Origin, said: Said) -> None:
    member, chat = work.actor, chats.linked(work, origin.chat_id)
    text = "" if bare(said.text) in spellings(HELP_KEY.label) else after_the_word(said.text)
    mayday = repeated = _repeated(work, origin)
    if mayday:
        distress.add_note(work, mayday, text or "MAYDAY", _sender(work, origin))
        outbox.show(work, member or chat, mayday_card, mayday, Priority.EMERGENCY)
    else:
        mayday = Mayday(caller=member, subject=member, text=text, linked_chat=chat, details={})
        mayday.caller_account = origin.account_id or origin.chat_id
        if member is None:
            mayday.caller_name, mayday.operation = (
                origin.account_name or None,
                _operation_of_group(work, origin),
            )
        maydays.declare(work, mayday)
    if said.message_id:
        work.add(MaydayMessage(mayday=mayday, chat_id=origin.chat_id, message_id=said.message_id))
    if said.file:
        distress.add_file(work, mayday, said.file, _sender(work, origin))
    if not origin.private and chat is None:
        outbox.reply(work, Card(title_of(mayday), [BACKS_UP_RADIO]), Priority.EMERGENCY)
    if member and not repeated:
        start_lunar(work, mayday)


def _operation_of_group(work: Work, origin: Origin) -> Operation | None:
    """The only one in which the chat's people are on scene."""
    chat = chats.linked(work, origin.chat_id)
    group_id = chat.group_id if chat else None
    fitting = [
        operation
        for operation in open_operations(work)
        if any(group_id in (None, member.group_id) for member in people(work, operation, Stage.ON_SCENE))
    ]
    return fitting[0] if len(fitting) == 1 else None


@command("mayday", "mayday", _("🆘 Declare a MAYDAY"), priority=Priority.EMERGENCY)
def declare_typed(work: Work, said: Said) -> None:
    """A typed /mayday is heard before any command; this serves the help, the menu and buttons."""
    hear(work, Said(f"MAYDAY {said.text}"))


@on_tap(SafetyTap.DECLARE, Priority.EMERGENCY)
def declare_tapped(work: Work, kept: Draft | None) -> None:
    origin, work.exercise = work.origin, None
    if origin is None or (work.actor is None and not chats.linked(work, origin.chat_id)):
        raise Refusal(CALL_911)
    own = kept and work.actor and kept.member_id == work.actor.id and kept.state == DraftState.CHOOSING
    _declare(work, origin, Said(kept.answers["text"] if kept and own else ""))


@on_tap(SafetyTap.DECLARE_FOR, Priority.EMERGENCY)
def declare_for(work: Work, operation: Operation, subject: Member) -> None:
    if response_of(work, operation, subject) is None:
        raise unknown_button()
    maydays.declare_for(work, operation, subject)


@on_tap(SafetyTap.MAKE_REAL, Priority.EMERGENCY)
def make_real(work: Work, simulated: Mayday) -> None:
    real = rescue.make_real(work, simulated)
    if real.subject is work.actor:
        start_lunar(work, real)


class Whoever(Kind):
    """A member, or any name. Words that name no member may not be a name at all, so they are confirmed."""

    def choices(self, context: Context) -> list[Choice]:
        work, mayday = context.work, context.subject
        response = response_of(work, mayday.operation, context.member) if mayday.operation else None
        crew = (response.team or response.car) if response else None
        others = (
            [one.member for one in crew_of(work, crew) if one.member is not context.member] if crew else []
        )
        return [Choice(_("Me"), context.member.id), *choices.people(others)]

    def read(self, context: Context, said: Said) -> list[Any]:
        found = matching([*self.choices(context)[:1], *choices.people(members(context.work))], typed(said))
        return list(dict.fromkeys(choice.value for choice in found)) or [
            context.member.id,
            short(said.text, 60),
        ]

    def show(self, context: Context, value: Any) -> Text:
        return context.work.get(Member, value) if isinstance(value, int) else value


class Answers(BaseModel):
    location: Place | None = None
    unit: str | None = None
    name: int | str | None = None
    assignment: str | None = None
    resources: str | None = None


def _take(work: Work, answers: Answers, mayday: Mayday, field: str) -> None:
    mayday = rules.after_merges(work, mayday)
    if field == Lunar.LOCATION and answers.location:
        distress.set_location(work, mayday, answers.location)
    elif field == Lunar.NAME and answers.name:
        distress.set_subject(
            work, mayday, work.get(Member, answers.name) if isinstance(answers.name, int) else answers.name
        )
    else:
        distress.set_detail(work, mayday, Lunar(field), getattr(answers, field))


LUNAR = Conversation(
    "lunar",
    _("MAYDAY details. Skip what you cannot answer."),
    Answers,
    [
        Ask("location", Lunar.LOCATION, _("Where? Floor and side, or send a pin."), Where(LONGEST_MESSAGE)),
        Ask("unit", Lunar.UNIT, _("Which unit or team?"), Words(LONGEST_MESSAGE)),
        Ask("name", Lunar.NAME, _("Who is in trouble?"), Whoever()),
        Ask(
            "assignment",
            Lunar.ASSIGNMENT,
            _("What was the assignment? How many minutes of air are left?"),
            Words(LONGEST_MESSAGE),
            ["air"],
        ),
        Ask(
            "resources",
            Lunar.RESOURCES,
            _("What is needed for the rescue?"),
            Words(LONGEST_MESSAGE),
            ["ressources"],
        ),
    ],
    lambda work, answers, mayday: outbox.show(work, work.member, mayday_card, mayday, Priority.EMERGENCY),
    about=Mayday,
    check=distress.must_be_involved,
    on_answer=_take,
    is_over=lambda work, mayday: rules.after_merges(work, mayday).ended_at is not None,
    priority=Priority.EMERGENCY,
)


@on_tap(SafetyTap.LUNAR, Priority.EMERGENCY)
def start_lunar(work: Work, mayday: Mayday, at: Lunar | None = None) -> None:
    subject = mayday.subject
    response = response_of(work, mayday.operation, subject) if mayday.operation and subject else None
    unit = (response.team if response else None) or (subject.group if subject else None)
    known = {"unit": unit.name if unit else None, **mayday.details, "location": mayday.location}
    runner.start(work, LUNAR, mayday, known=known, at=at)


def hear_from_caller(work: Work, said: Said, draft: Draft | None) -> bool:
    """Whatever the caller or the subject sends reaches command. Whether it needs nothing more."""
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
    if mayday is None or overtaken or (rules.leads(mayday, member) and not in_lunar):
        return False
    work.exercise = mayday.exercise
    if said.file:
        distress.add_file(work, mayday, said.file, member)
    if bare(said.text) in SAYS_SAFE and member is mayday.subject:
        distress.say_safe(work, mayday)
    elif draft and in_lunar and (said.text or (said.place and draft.field == Lunar.LOCATION)):
        field = draft.field
        runner.hear(work, draft, said)
        if field in draft.unread:
            distress.add_note(work, mayday, said.text, member)
    else:
        if said.place:
            distress.set_location(work, mayday, said.place)
        if said.text:
            distress.add_note(work, mayday, said.text, member)
        outbox.reply(work, note(_("✅ Passed to command.")), Priority.EMERGENCY)
        return draft is None or in_lunar
    return True


on_tap(SafetyTap.SAFE, Priority.SAFETY)(distress.say_safe)
