"""Decides who may run an exercise, and what is checked before it starts."""

from datetime import timedelta
from enum import StrEnum

from sqlalchemy import select

from bot.engine.exercises import participants, running_for
from bot.engine.work import Refusal, Work
from bot.rules.desks import members, only
from bot.wording import _, labels
from db.models import Exercise, Mayday, Member, Participant, Role

YEAR = timedelta(days=365)


class Degree(StrEnum):
    TABLETOP = "tabletop"
    MOVEMENT = "movement"
    TRANSFER = "transfer"


class Check(StrEnum):
    SCENARIO = "scenario"
    BOOKLETS = "booklets"
    NUMBERS = "numbers"
    OUTSIDE = "outside"
    OBSERVERS = "observers"
    WORKLOAD = "workload"


labels(
    Degree,
    {
        Degree.TABLETOP: _("Nobody moves"),
        Degree.MOVEMENT: _("People really move"),
        Degree.TRANSFER: _("9-1-1 lines are really transferred"),
    },
)
labels(
    Check,
    {
        Check.SCENARIO: _("The scenario is realistic"),
        Check.BOOKLETS: _("Practice booklets are ready"),
        Check.NUMBERS: _("The numbers to call are right"),
        Check.OUTSIDE: _("Carriers and affected services are warned"),
        Check.OBSERVERS: _("Observers and controllers know their limits"),
        Check.WORKLOAD: _("Real work leaves room for it"),
    },
)


def may_start(work: Work, member: Member) -> bool:
    return bool(member.roles - {Role.OPERATOR})


def mine(work: Work, member: Member) -> Exercise | None:
    """Return the running exercise that the member takes part in."""
    return next(iter(running_for(work, [member])), None)


def directs(member: Member | None, exercise: Exercise) -> bool:
    """Return whether the member directs the exercise or is an admin, who can end it in their absence."""
    return member is not None and (member is exercise.director or Role.ADMIN in member.roles)


def must_direct(work: Work, exercise: Exercise) -> None:
    only(directs(work.actor, exercise), exercise.director, Role.ADMIN)
    if exercise.ended_at:
        raise Refusal(_("That exercise has ended."))


def real_maydays(work: Work, exercise: Exercise) -> list[Mayday]:
    """Return the real open MAYDAYs of the exercise's participants, or on its scene."""
    people = participants(work, exercise)
    real = work.all(Mayday, ended_at=None, exercise_id=None)
    return [
        one for one in real if one.subject in people or (one.operation and one.operation.exercise is exercise)
    ]


def taking_part(work: Work, people: list[Member]) -> list[Member]:
    """Keep only the participants during an exercise, which recruits nobody else."""
    if work.exercise is None:
        return people
    joined = set(participants(work, work.exercise))
    return [member for member in people if member in joined]


def without_exercise_for_a_year(work: Work) -> list[Member]:
    recent = (
        select(Participant.member_id)
        .join(Exercise)
        .where(Participant.reached, Exercise.started_at > work.now - YEAR)
    )
    return members(work, Member.id.not_in(recent))
