"""The LUNAR questions, and whatever else a caller sends while their MAYDAY is open."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

from pydantic import BaseModel

from bot.cards.accountability.mayday import mayday_card
from bot.cards.accountability.words import MAY_BE_FOR, Lunar, SafetyTap
from bot.cards.common import short
from bot.conversation import choices, runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation, Kind
from bot.conversation.kinds import Where, Words, matching, typed
from bot.conversation.pasted import split_pasted
from bot.conversation.prompt import context_of
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.chase import waiting_on
from bot.engine.work import Origin, Priority, Work, out_of_date
from bot.flows.accountability import distress
from bot.handlers.registry import on_tap, unknown_button
from bot.reading import lunar as reading
from bot.reading.distress import air_in, read_air
from bot.reading.places import read_place
from bot.reading.words import bare, is_no, is_yes
from bot.rules import accountability as rules
from bot.rules.desks import members
from bot.rules.operations import NOT_HOME, crew_of, own_responses, response_of
from bot.wording import Minutes, Text, _
from db.models import Draft, DraftState, LinkedChat, Mayday, Member, Place, exercise_of

SAYS_SAFE = {"i am safe", "i m safe", "im safe", "je suis en securite", "je suis sauf", "je suis sauve"}
LONGEST_MESSAGE = 4096
MOST_AIR = timedelta(minutes=90)  # above this, a bare number is not worth asking about
CAN_ANSWER: dict[str, Callable[[str], bool]] = {
    Lunar.LOCATION: reading.can_be_location,
    Lunar.UNIT: reading.can_be_unit,
    Lunar.NAME: reading.can_be_name,
    Lunar.ASSIGNMENT: reading.can_be_assignment,
    Lunar.RESOURCES: reading.can_be_resources,
}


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


@on_tap(SafetyTap.IS_FOR, Priority.EMERGENCY)
def say_who(work: Work, mayday: Mayday, subject: Member | None) -> None:
    """Answer "Is this MAYDAY for…?". With no member, it is for the outsider whom the call named."""
    distress.must_be_involved(work, mayday)
    named = mayday.details.get(MAY_BE_FOR)
    if not named:
        raise out_of_date()
    if not (subject.id in (*named, mayday.caller_id) if subject else isinstance(named[0], str)):
        raise unknown_button()
    distress.set_subject(work, mayday, subject or named[0])
    outbox.show(work, work.member, mayday_card, mayday, Priority.EMERGENCY)
    _ask_details(work, mayday, None, name_known=True)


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
    elif asking and _says_who(work, mayday, asking, said.text):
        return True
    elif asking and _answers(work, asking, said):
        _take_answer(work, mayday, asking, said)
    else:
        _pass_on(work, mayday, said, draft)
        return draft is None or in_lunar
    return True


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
    if _is_replying(draft) or draft.field is None:
        return False
    if draft.field == Lunar.NAME:
        known = [*Whoever().choices(context_of(work, draft)), *choices.people(members(work))]
        return bool(matching(known, line)) or reading.can_be_name(line)
    gives_air = draft.field == Lunar.ASSIGNMENT and air_in(line, asked=True) is not None
    return gives_air or (CAN_ANSWER[draft.field](line) and air_in(line) is None)


def _take_answer(work: Work, mayday: Mayday, draft: Draft, said: Said) -> None:
    field = draft.field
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
    typed_alone = read_place(said.text)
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
    elif said.accuracy or said.live:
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
