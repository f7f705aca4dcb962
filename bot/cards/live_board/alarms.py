"""Builds the top of the board: MAYDAYs, and whoever is not accounted for."""

from datetime import datetime

from bot.cards.accountability.words import Lunar, in_trouble
from bot.cards.common import PhoneOf, labelled, short
from bot.cards.live_board.fields import Absence, OpenMayday, Tally, Unaccounted, WaitingAlert
from bot.engine.chase import open_questions
from bot.engine.fallback.channel_order import is_hiding
from bot.engine.work import Work
from bot.rules.accountability import count, leader, running_roll_calls
from bot.rules.evacuation.staff import staff_in
from bot.rules.live_board import Audience, centre_event, sees
from bot.rules.operations import OUT, out_with, people, response_of
from bot.rules.positions import PositionOf
from bot.rules.question_kinds import Asked
from bot.wording import _
from db.models import CentreEvent, Crew, Mayday, Member, Operation, Response, Stage, Summons, SummonsKind

PAST_THE_DEADLINE = 2  # a PAR's rung
LONGEST_WORDS = 200


def maydays_for(work: Work, audience: Audience) -> list[Mayday]:
    """Return the open MAYDAYs that the audience sees, real ones first.

    One that belongs to no operation shows wherever its officers may be looking.
    """
    found = work.all(Mayday, ended_at=None, merged_into_id=None)
    shown = [one for one in found if _concerns(work, audience, one)]
    return sorted(shown, key=lambda one: one.exercise_id is not None)


def _concerns(work: Work, audience: Audience, mayday: Mayday) -> bool:
    if mayday.operation:
        return sees(work, audience, mayday.operation)
    return audience.every_callout or (
        mayday.subject is not None and mayday.subject.group_id in audience.centres
    )


def open_mayday(work: Work, mayday: Mayday, *, confidential: bool) -> OpenMayday:
    subject = mayday.subject
    operation = mayday.operation
    officer = leader(work, mayday)
    # An intruder can read a wall screen too.
    discreet = not confidential and any(is_hiding(work, one) for one in (subject, officer) if one)
    details = (
        None if subject else in_trouble(mayday),
        short(mayday.text, LONGEST_WORDS) or None,
        labelled(
            Lunar.LOCATION, mayday.location or (PositionOf(subject) if subject and subject.position else None)
        ),
        labelled(Lunar.RESOURCES, mayday.details.get(Lunar.RESOURCES)),
        labelled(_("Alternate channel"), mayday.channel),
        PhoneOf(subject) if subject else None,
    )
    return OpenMayday(
        name=subject.name if subject and not discreet else None,
        team=_team(work, operation, subject),
        operation=operation.number if operation else None,
        exercise=mayday.exercise_id is not None,
        declared_at=mayday.said_at,
        acknowledged_by=("…" if discreet else officer.name) if officer else None,
        air_until=mayday.air_until,
        confidential=details if confidential else None,
    )


def waiting_alerts(work: Work, audience: Audience) -> list[WaitingAlert]:
    """Return the pages to the alert officers that nobody has taken, the oldest first."""
    untaken = (Summons.kind == SummonsKind.ALERT_OFFICER, Summons.ended_at.is_(None))
    found = []
    for summons in work.all(Summons, *untaken) if audience.every_callout else ():
        if asked := open_questions(work, Asked.SUMMONS, summons):
            alert = WaitingAlert(
                sent_at=summons.sent_at,
                paged=len(asked),
                exercise=any(question.exercise_id for question in asked),
                confidential=short(summons.text, LONGEST_WORDS) if audience.confidential else None,
            )
            found.append(alert)
    return found


def _team(work: Work, operation: Operation | None, member: Member | None) -> str | None:
    response = response_of(work, operation, member) if operation and member else None
    return response.team.name if response and response.team else None


def absences(work: Work, operation: Operation) -> dict[Member, tuple[Absence, datetime | None]]:
    """Return who is not accounted for, each once, with the gravest reason and since when."""
    found: list[tuple[Member, Absence, datetime | None]] = []
    really_missing = _silent_in_a_real_par(work, operation)
    for roll_call in running_roll_calls(work, operation):
        with work.about(roll_call):
            for question in count(work, roll_call).silent:
                if roll_call.exercise and question.member in really_missing:
                    continue
                late = question.rung >= PAST_THE_DEADLINE
                reason = Absence.PAR_MISSING if late else Absence.PAR_WAITING
                found.append((question.member, reason, question.asked_at))
    for crew in work.all(Crew, Crew.operation_id == operation.id, Crew.overdue_since.is_not(None)):
        found += [(one.member, Absence.OVERDUE, crew.last_contact_at) for one in out_with(work, crew)]
    for question in open_questions(work, Asked.TURN_AROUND, operation):
        has_left = question.member in people(work, operation, Stage.EN_ROUTE)
        reason = Absence.INCOMING if has_left else Absence.TOLD_TO_STAY
        found.append((question.member, reason, question.asked_at))
    event = centre_event(work, operation)
    if event and event.run.roll_call_at and not operation.closed_at:
        inside = staff_in(work, event).maybe_inside
        found += [(member, Absence.ROLL_CALL, event.run.roll_call_at) for member in inside]
    gravest: dict[Member, tuple[Absence, datetime | None]] = {}
    for member, reason, since in sorted(found, key=lambda one: list(Absence).index(one[1])):
        gravest.setdefault(member, (reason, since))
    return gravest


def _silent_in_a_real_par(work: Work, operation: Operation) -> set[Member]:
    """Return those whom a real PAR is missing on the scene of an exercise."""
    real = [one for one in running_roll_calls(work, operation) if operation.exercise and not one.exercise]
    with work.about(None):
        return {question.member for roll_call in real for question in count(work, roll_call).silent}


def unaccounted(work: Work, operation: Operation, *, confidential: bool) -> list[Unaccounted]:
    event = centre_event(work, operation)
    hushed = event is not None and event.hushed
    missing = {} if is_withheld(event, confidential=confidential) else absences(work, operation)
    out = (Response.operation_id == operation.id, Response.stage.in_(OUT), Response.team_id.is_not(None))
    teams = {one.member_id: one.team.name for one in work.all(Response, *out) if one.team} if missing else {}
    real = _silent_in_a_real_par(work, operation)
    return [
        Unaccounted(
            reason=reason,
            name=member.name,
            team=teams.get(member.id),
            operation=operation.number,
            exercise=operation.exercise_id is not None and member not in real,
            since=since,
            confidential=PhoneOf(member) if confidential and not hushed else None,
        )
        for member, (reason, since) in sorted(missing.items(), key=lambda one: one[0] not in real)
    ]


def is_withheld(event: CentreEvent | None, *, confidential: bool) -> bool:
    return event is not None and event.hushed and not confidential


def tallies(work: Work, operation: Operation) -> list[Tally]:
    found = []
    for roll_call in running_roll_calls(work, operation):
        with work.about(roll_call):
            counted = count(work, roll_call)
        found.append(
            Tally(
                accounted_for=len(counted.safe),
                total=len(counted.safe) + counted.missing,
                team=roll_call.team.name if roll_call.team else None,
                exercise=bool(roll_call.exercise_id),
                real=bool(operation.exercise_id and not roll_call.exercise_id),
                operation=operation.number,
            )
        )
    return found
