"""Handles /radio and /extend, each for one or several teams or cars, and the correction of an entry."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from pydantic import BaseModel

from bot.cards.accountability.words import SafetyTap
from bot.cards.callouts.words import crew_name
from bot.cards.common import named, short
from bot.conversation import runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation
from bot.conversation.kinds import OneOf, Time, Words, matching, spellings, typed
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.work import Priority, Refusal, Work, out_of_date
from bot.flows.accountability import checkins, traffic
from bot.handlers.registry import command, on_tap
from bot.handlers.scope import helped, officer
from bot.parsing.crews import split_crews
from bot.parsing.words import Unreadable, bare
from bot.rules.operations import crews, out_with
from bot.wording import Hour, Minutes, Text, _, dotted
from db.models import Crew, CrewKind, JournalEntry, Operation

CORRECTION_WORDS = ("correct", "correction", "corriger", "undo")
ENTRIES_OFFERED = 8
NO_CREW = 0
LONGEST_USUAL_HOLD = timedelta(hours=6)

on_tap(SafetyTap.ALSO_HEARD, Priority.SAFETY)(traffic.also_heard)


@on_tap(SafetyTap.HEARD, Priority.SAFETY)
def heard(work: Work, crew: Crew) -> None:
    if not crew.overdue_since:
        raise out_of_date()
    checkins.log_traffic(work, crew)


def _crews_out(context: Context) -> list[Choice]:
    work = context.work
    found = [*crews(work, context.subject, CrewKind.TEAM), *crews(work, context.subject, CrewKind.CAR)]
    return [
        Choice(crew_name(crew), crew.id, words=[one.member.name for one in out_with(work, crew)])
        for crew in found
        if out_with(work, crew)
    ]


def _split(known: list[Choice], line: str) -> tuple[list[int], str]:
    def in_english(name: str) -> str:
        return re.sub(r"^(?:l )?equipe\b", "team", name)

    def find(name: str, loosely: bool) -> int | None:
        found = [one for one in known if in_english(name) in map(in_english, spellings(one.label))]
        found = found or (matching(known, name) if loosely else [])
        return found[0].value if len(found) == 1 else None

    return split_crews(line, find)


class Crews(OneOf):
    """Crews as an answer. One tap picks one crew, and several can be typed."""

    def read(self, context: Context, said: Said) -> list[Any]:
        found, rest = _split(self.choices(context), typed(said))
        if found and not rest:
            return [found if len(found) > 1 else found[0]]
        return super().read(context, said)

    def show(self, context: Context, value: Any) -> Text:
        return [OneOf.show(self, context, one) for one in _listed(value)]


def _listed(value: int | list[int]) -> list[int]:
    return value if isinstance(value, list) else [value]


def _chosen(work: Work, value: int | list[int]) -> list[Crew]:
    return [work.get(Crew, one) for one in _listed(value) if one != NO_CREW]


def _crew_then(field: str) -> Callable[[Context, str], dict[str, str]]:
    """Return a `one_line` that takes the opening words as crews, and the rest as the answer to `field`."""

    def split(context: Context, line: str) -> dict[str, str]:
        found, rest = _split(_crews_out(context), line)
        return {"crew": line.removesuffix(rest), field: rest} if found else {field: line}

    return split


def _must_have_crews(work: Work, operation: Operation) -> None:
    if not _crews_out(Context(work, work.member, operation, {})):
        raise Refusal(_("No team or car is out in {operation}.", operation=named(operation)))


WHICH_CREW = Ask("crew", _("Team or car"), _("Which team or car?"), Crews(_crews_out), ["team", "equipe"])


class Traffic(BaseModel):
    crew: int | list[int]
    text: str = ""


RADIO = Conversation(
    "radio",
    _("Radio traffic"),
    Traffic,
    [WHICH_CREW, Ask("text", _("Message"), _("What did they say?"), Words())],
    lambda work, answers, operation: traffic.log(work, _chosen(work, answers.crew), answers.text),
    about=Operation,
    check=_must_have_crews,
    one_line=_crew_then("text"),
)


@command(
    "radio",
    "radio",
    _("Log radio traffic from a team or car"),
    listed=officer,
    priority=Priority.SAFETY,
    example=_("[team, what they said]"),
)
def radio(work: Work, said: Said) -> None:
    operation = helped(work, said)
    if bare(said.text) in CORRECTION_WORDS:
        _offer_entries(work, operation)
    else:
        runner.start(work, RADIO, operation, said.text)


def _entry_label(work: Work, entry: JournalEntry) -> Text:
    words = short(entry.facts.get("text") or "", 30)
    return dotted(Hour(entry.said_at), crew_name(traffic.crew_of_entry(work, entry)), words)


def _offer_entries(work: Work, operation: Operation) -> None:
    latest = traffic.standing_entries(work, operation)[::-1][:ENTRIES_OFFERED]
    if not latest:
        raise Refusal(_("No radio traffic is logged in {operation}.", operation=named(operation)))
    buttons = [SafetyTap.CORRECT_TRAFFIC.button(_entry_label(work, entry), entry) for entry in latest]
    outbox.reply(work, Card(_("Which entry was logged for the wrong team?"), buttons=buttons))


class Correction(BaseModel):
    crew: int | list[int]


def _other_crews(context: Context) -> list[Choice]:
    wrong = traffic.crew_of_entry(context.work, context.subject)
    others = [one for one in _crews_out(replace(context, subject=wrong.operation)) if one.value != wrong.id]
    return [*others, Choice(_("None of them"), NO_CREW)]


CORRECTION = Conversation(
    "correct_radio",
    lambda context: dotted(_("Correction"), _entry_label(context.work, context.subject)),
    Correction,
    [Ask("crew", _("Heard from"), _("Who was it really from?"), Crews(_other_crews))],
    lambda work, answers, entry: traffic.correct(work, entry, _chosen(work, answers.crew)),
    about=JournalEntry,
    check=traffic.must_correct,
    priority=Priority.SAFETY,
    left=_("The entry stays as it was."),
)


@on_tap(SafetyTap.CORRECT_TRAFFIC, Priority.SAFETY)
def correct(work: Work, entry: JournalEntry) -> None:
    runner.start(work, CORRECTION, entry)


class HoldUntil(Time):
    """The end of a hold. Nobody is alarmed before it, so a very long one is confirmed."""

    def read(self, context: Context, said: Said) -> list[Any]:
        readings = super().read(context, said)
        ahead = [one for one in readings if datetime.fromisoformat(one) > context.work.said_at]
        if not ahead:
            raise Unreadable(_("{time} has already passed.", time=datetime.fromisoformat(readings[-1])))
        return ahead

    def doubt(self, context: Context, readings: list[Any]) -> Text:
        length = min(map(datetime.fromisoformat, readings)) - context.work.said_at
        if length <= LONGEST_USUAL_HOLD:
            return None
        return _("No check-in would be due for {length}. Is that the time you meant?", length=Minutes(length))


class Silence(BaseModel):
    crew: int | list[int]
    until: datetime


def _extend(work: Work, silence: Silence, _operation: Operation) -> None:
    for crew in _chosen(work, silence.crew):
        checkins.extend(work, crew, silence.until)


EXTENSION = Conversation(
    "extend",
    _("Out of coverage"),
    Silence,
    [WHICH_CREW, Ask("until", _("Until"), _("Out of coverage until when?"), HoldUntil((60, 120, 240)))],
    _extend,
    about=Operation,
    check=_must_have_crews,
    one_line=_crew_then("until"),
)


@command(
    "extend",
    "prolonger",
    _("A team or car is out of coverage"),
    listed=officer,
    example=_("[team, until when]"),
)
def extend(work: Work, said: Said) -> None:
    runner.start(work, EXTENSION, helped(work, said), said.text)


@on_tap(SafetyTap.EXTEND)
def extend_crew(work: Work, crew: Crew) -> None:
    checkins.must_watch(work, crew)
    runner.start(work, EXTENSION, crew.operation, known={"crew": crew.id})
