"""The LUNAR questions, and whatever else a caller sends while their MAYDAY is open."""

from typing import Any

from pydantic import BaseModel

from bot.cards.accountability.mayday import mayday_card
from bot.cards.accountability.words import Lunar, SafetyTap
from bot.cards.common import short
from bot.conversation import choices, runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation, Kind
from bot.conversation.kinds import Where, Words, matching, typed
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.chase import waiting_on
from bot.engine.work import Origin, Priority, Work
from bot.flows.accountability import distress
from bot.handlers.registry import on_tap
from bot.reading.places import read_place
from bot.reading.words import bare
from bot.rules import accountability as rules
from bot.rules.desks import members
from bot.rules.operations import NOT_HOME, crew_of, own_responses, response_of
from bot.wording import Text, _
from db.models import Draft, LinkedChat, Mayday, Member, Place, exercise_of

SAYS_SAFE = {"i am safe", "i m safe", "im safe", "je suis en securite", "je suis sauf", "je suis sauve"}
LONGEST_MESSAGE = 4096


class Whoever(Kind):
    """A member, or any name. Typed words may not be a name at all, so any but one's own is confirmed."""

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
        others = [choice.value for choice in found] or [short(said.text, 60)]
        return list(dict.fromkeys([context.member.id, *others]))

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


def _show_it_stays_open(work: Work, mayday: Mayday) -> None:
    outbox.show(work, work.member, mayday_card, mayday, Priority.EMERGENCY)


LUNAR = Conversation(
    "lunar",
    _("MAYDAY details. Skip what you cannot answer."),
    Answers,
    [
        Ask(
            "location",
            Lunar.LOCATION,
            _("Where? Floor and side, or send a pin."),
            Where(LONGEST_MESSAGE, queried=False),
        ),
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
    lambda work, answers, mayday: _show_it_stays_open(work, mayday),
    about=Mayday,
    check=distress.must_be_involved,
    on_answer=_take,
    on_leave=_show_it_stays_open,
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
    if mayday is None or overtaken or (rules.leads(work, mayday, member) and not in_lunar):
        return False
    if mayday.exercise and _has_real_business(work, draft):
        return False
    work.exercise = mayday.exercise
    if said.file:
        distress.add_file(work, mayday, said.file, member)
    if bare(said.text) in SAYS_SAFE and member is mayday.subject:
        distress.say_safe(work, mayday)
    elif (
        draft
        and in_lunar
        and not said.forwarded
        and _could_have_seen(work, draft)
        and (said.text or (said.place and draft.field == Lunar.LOCATION))
    ):
        field = draft.field
        runner.hear(work, draft, said)
        if field in draft.unread:
            distress.add_note(work, mayday, said.text, member)
    else:
        if said.place and member is mayday.subject:
            distress.set_location(work, mayday, said.place)
        elif said.place:
            distress.add_witness_position(work, mayday, said.place, member)
        if said.text:
            distress.add_note(work, mayday, said.text, member)
        # Figures in a sentence may be of a landing zone or a hazard, and so move nobody.
        typed_alone = read_place(said.text)
        if member is mayday.subject and typed_alone.latitude is not None and not typed_alone.words:
            distress.set_location(work, mayday, typed_alone)
        outbox.reply(work, note(_("✅ Passed to command.")), Priority.EMERGENCY)
        return draft is None or in_lunar
    return True


def _has_real_business(work: Work, draft: Draft | None) -> bool:
    member = work.member
    return not all(
        map(
            exercise_of,
            [*waiting_on(work, member), *own_responses(work, member, *NOT_HOME), *filter(None, [draft])],
        )
    )


def _could_have_seen(work: Work, draft: Draft) -> bool:
    """What was sent before a question existed is no answer to it. Telegram's times are to the second."""
    return work.said_at >= draft.touched_at.replace(microsecond=0)


def sender_of(work: Work, origin: Origin) -> Text:
    return work.actor or origin.account_name or _("someone unknown")


def hear_in_group(work: Work, said: Said) -> bool:
    """What the caller goes on to write in the group where they called."""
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
        work.exercise = mayday.exercise
        if said.place:
            distress.set_location(work, mayday, said.place)
        if said.file:
            distress.add_file(work, mayday, said.file, sender)
        if said.text:
            distress.add_note(work, mayday, said.text, sender)
    return bool(standing)


@on_tap(SafetyTap.MISTAKE, Priority.SAFETY)
def say_mistake(work: Work, mayday: Mayday) -> None:
    distress.must_be_involved(work, mayday)
    distress.ask_cancellation(work, mayday, work.member)


on_tap(SafetyTap.SAFE, Priority.SAFETY)(distress.say_safe)
