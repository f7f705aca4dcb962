"""Builds one operation's board."""

from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import select

from bot.cards.common import PhoneOf, labelled, short
from bot.cards.live_board import alarms, procedures, strength
from bot.cards.live_board.fields import Absence, Board, Mark, Officer
from bot.engine import journal
from bot.engine.fallback import reached
from bot.engine.work import Work
from bot.rules.callouts import lacks_command
from bot.rules.live_board import centre_event
from bot.rules.operations import OUT
from bot.rules.paperwork.autofill.logs import words_of
from bot.rules.paperwork.geography import finds
from bot.rules.question_kinds import Asked
from bot.wording import Text, _
from db.models import CrewKind, JournalEntry, Mayday, Member, Operation, Place, Response, Stage

LOG_LINES = 12
LONGEST_TITLE = 160
# A pin sent on arriving counts. An older one may be of someone's home.
BEFORE_ARRIVING = timedelta(minutes=5)


def board_of(work: Work, operation: Operation, *, confidential: bool) -> Board:
    with work.about(operation):
        willing = strength.taking_part(work, operation)
        event = centre_event(work, operation)
        maydays = work.all(Mayday, operation_id=operation.id, ended_at=None, merged_into_id=None)
        heading = (short(operation.title, LONGEST_TITLE), labelled(_("Place"), operation.place))
        return Board(
            number=operation.number,
            kind=operation.kind,
            exercise=operation.exercise_id is not None,
            state="closed" if operation.closed_at else "stood_down" if operation.stood_down_at else "open",
            level=operation.callout.top_level if operation.callout else None,
            outcome=operation.outcome,
            opened_at=operation.opened_at,
            lacks_commander=lacks_command(operation),
            officers=[
                Officer(
                    post=post.kind,
                    name=post.member.name,
                    confidential=PhoneOf(post.member) if confidential else None,
                )
                for post in operation.posts
                if not post.member.removed_at
            ],
            maydays=[alarms.open_mayday(work, one, confidential=confidential) for one in maydays],
            unaccounted=alarms.unaccounted(work, operation, confidential=confidential),
            par=alarms.tallies(work, operation),
            needs=strength.needs(work, operation, willing),
            poll=strength.poll(work, operation, willing),
            arrivals=strength.arrivals(work, willing),
            people=[] if event else strength.people(work, operation, willing),
            cars=strength.units(work, operation, willing, CrewKind.CAR),
            teams=strength.units(work, operation, willing, CrewKind.TEAM),
            requests=procedures.chains(work, operation),
            evacuation=procedures.evacuation(work, event, confidential=confidential) if event else None,
            positions=[] if event else _marks(work, operation, willing, maydays, confidential=confidential),
            not_reached=len(reached.missed(work, Asked.POLL, operation)),
            confidential=heading if confidential and not event else None,
        )


def log_lines(work: Work, operation: Operation) -> list[tuple[datetime, Text, Text]]:
    """Return the latest log lines, newest first, as when, what and who. They are confidential."""
    latest = select(JournalEntry).where(
        JournalEntry.operation_id == operation.id, JournalEntry.event.not_like("fallback.%")
    )
    entries = work.session.scalars(latest.order_by(JournalEntry.id.desc()).limit(LOG_LINES))
    return [(entry.said_at, words_of(work, operation, entry), journal.who(entry)) for entry in entries]


def _marks(
    work: Work, operation: Operation, willing: list[Response], maydays: list[Mayday], *, confidential: bool
) -> list[Mark]:
    """Return the map's marks. Only an officer sees where people are on the road."""
    late = (Absence.PAR_MISSING, Absence.OVERDUE)
    missing = {member for member, (why, _at) in alarms.absences(work, operation).items() if why in late}
    seen: dict[Member, tuple[Any, Place | None, datetime | None]] = {}
    for response in willing:
        member = response.member
        on_scene = response.stage == Stage.ON_SCENE
        shown = on_scene or (confidential and response.stage in OUT)
        since = operation.opened_at if confidential else response.stage_since - BEFORE_ARRIVING
        if shown and member.position_at and member.position_at >= since:
            kind = "missing" if member in missing else "person" if on_scene else "traveller"
            seen[member] = (kind, member.position, member.position_at)
    marks = [_mark("base", "", operation.place, None)]
    for mayday in maydays:
        subject = mayday.subject
        _kind, place, at = seen.pop(subject) if subject in seen and subject else (None, None, None)
        given = mayday.location if mayday.location and mayday.location.latitude is not None else None
        if given and (confidential or place) and not (at and at > mayday.said_at):
            place = given
            at = mayday.said_at
        marks.append(_mark("mayday", subject.name if subject else "", place, at))
    marks += [_mark(kind, member.name, place, at) for member, (kind, place, at) in seen.items()]
    marks += [
        _mark(one.kind, one.label, Place("", one.latitude, one.longitude), one.at)
        for one in finds(work, operation)
    ]
    return [mark for mark in marks if mark]


def _mark(kind: Any, label: str, place: Place | None, at: datetime | None) -> Mark | None:
    if place is None or place.latitude is None or place.longitude is None:
        return None
    return Mark(kind=kind, label=label, latitude=place.latitude, longitude=place.longitude, at=at)
