"""Asks the LUNAR questions, and settles whom a MAYDAY is for and how much air is left."""

from datetime import datetime, timedelta
from typing import Any

from pydantic import BaseModel

from bot.cards.accountability.mayday import mayday_card
from bot.cards.accountability.words import ALSO_NAMED, MAY_BE_FOR, Lunar, SafetyTap
from bot.cards.callouts.words import keys_of
from bot.cards.common import short
from bot.conversation import choices, runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation, Kind
from bot.conversation.kinds import Where, Words, matching, typed
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.follow_ups import follow_up
from bot.engine.work import Priority, Work, out_of_date
from bot.flows.accountability import distress
from bot.flows.accountability import mayday as maydays
from bot.flows.operations import position_key
from bot.handlers.registry import on_tap, unknown_button
from bot.rules import accountability as rules
from bot.rules.desks import members
from bot.rules.operations import crew_of, response_of
from bot.wording import ByMedium, Text, _
from db.models import Draft, DraftState, Mayday, Member, Place

LONGEST_MESSAGE = 4096
MOST_AIR = timedelta(minutes=90)  # above this, a bare number is not worth asking about


class Whoever(Kind):
    """A member, or any name. Typed words may not be a name at all, so any but one's own is confirmed."""

    def choices(self, context: Context) -> list[Choice]:
        work = context.work
        mayday = context.subject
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
    interrupted_at: str | None = None  # the question that was on the screen when command last wrote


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
            ByMedium(
                _("Where? Floor and side, or send a pin."), _("Where? Floor and side."), names_a_key=True
            ),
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
    carried=["interrupted_at"],
)


@on_tap(SafetyTap.LUNAR, Priority.EMERGENCY)
def start_lunar(work: Work, mayday: Mayday, at: Lunar | None = None) -> None:
    _ask_details(work, mayday, at, name_known=mayday.subject is not mayday.caller)


def _ask_details(work: Work, mayday: Mayday, at: Lunar | None, *, name_known: bool) -> None:
    subject = mayday.subject
    response = response_of(work, mayday.operation, subject) if mayday.operation and subject else None
    unit = (response.team if response else None) or (subject.group if subject else None)
    given = {item.value: mayday.details[item] for item in Lunar if item in mayday.details}
    known = {"unit": unit.name if unit else None, **given, "location": mayday.location}
    if name_known:
        known["name"] = subject.id if subject else mayday.subject_name
    runner.start(work, LUNAR, mayday, known=known, at=at)
    asks_where = at == Lunar.LOCATION or (at is None and mayday.location is None)
    in_chat = work.origin is not None and work.origin.takes_files  # a page has no keys
    if asks_where and in_chat and not keys_of(work, work.member):
        with follow_up(work):
            position_key.lend(work, mayday)


@on_tap(SafetyTap.IS_FOR, Priority.EMERGENCY)
def say_who(work: Work, mayday: Mayday, subject: Member | None) -> None:
    """Answer "Is this MAYDAY for…?". With no member, it is for the outsider whom the call named."""
    distress.must_be_involved(work, mayday)
    named = mayday.details.get(MAY_BE_FOR)
    if not named and subject and subject.id in mayday.details.get(ALSO_NAMED, ()):
        maydays.declare_alongside(work, mayday, subject)
        return
    if not named:
        raise out_of_date()
    if not (subject.id in (*named, mayday.caller_id) if subject else isinstance(named[0], str)):
        raise unknown_button()
    others = [one for one in named if subject and isinstance(one, int) and one != subject.id]
    mayday.details = {**mayday.details, ALSO_NAMED: others}
    distress.set_subject(work, mayday, subject or named[0])
    outbox.show(work, work.member, mayday_card, mayday, Priority.EMERGENCY)
    _ask_details(work, mayday, None, name_known=True)


@on_tap(SafetyTap.IS_FOR_ALL, Priority.EMERGENCY)
def say_all(work: Work, mayday: Mayday) -> None:
    """Answer that the call is for everyone whom it named. Each gets a MAYDAY, and is accounted for apart."""
    distress.must_be_involved(work, mayday)
    in_doubt = MAY_BE_FOR in mayday.details
    ids = mayday.details.get(MAY_BE_FOR) or mayday.details.get(ALSO_NAMED, ())
    named = [work.get(Member, one) for one in ids if isinstance(one, int)]
    left = [one for one in named if one not in rules.casualties(work)]
    if not left:
        raise out_of_date()
    for member in left[1:] if in_doubt else left:
        maydays.declare_alongside(work, mayday, member)
    if in_doubt:
        say_who(work, mayday, left[0])


@on_tap(SafetyTap.AIR, Priority.EMERGENCY)
def say_air(work: Work, mayday: Mayday, minutes: int, said_at: datetime) -> None:
    distress.must_be_involved(work, mayday)
    if not (0 <= minutes <= MOST_AIR.total_seconds() / 60 and mayday.said_at <= said_at <= work.now):
        raise unknown_button()
    work.said_at = said_at
    distress.set_air(work, mayday, timedelta(minutes=minutes))
    distress.add_note(work, mayday, f"Air: {minutes} min", work.member)
    distress.say_passed(work, mayday)


def expect_replies(work: Work, mayday: Mayday) -> None:
    """Make what the callers write next a reply to command, until they move on to another question."""
    asking = (Draft.conversation == LUNAR.name, Draft.state == DraftState.OPEN)
    for draft in work.all(Draft, *asking):
        if rules.after_merges(work, work.get(Mayday, draft.subject_id)) is mayday:
            draft.answers = {**draft.answers, "interrupted_at": draft.field}
