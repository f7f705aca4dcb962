"""Where a centre's event stands: its phase, its checklists and who has not answered."""

from dataclasses import dataclass

from sqlalchemy import ColumnElement

from bot.engine.chase import open_questions
from bot.engine.journal import reference
from bot.engine.work import Refusal, Work
from bot.rules.desks import CENTRE_ROLES
from bot.rules.evacuation.plan import Step, plan_of
from bot.wording import _
from db.models import CentreEvent, Group, Member, Operation, Phase, Role, Tick

ASKED_ALERT = "evacuation_alert"  # a kind of question; the name is stored


@dataclass(frozen=True)
class Checklist:
    """Steps go by their number, from 1, which holds because the event's plan never changes."""

    key: str
    role: Role
    steps: dict[int, Step]
    ticks: dict[int, Tick]

    @property
    def left(self) -> list[int]:
        return [number for number in self.steps if number not in self.ticks]


def checklists(work: Work, event: CentreEvent) -> dict[Role, Checklist]:
    """Those of its present phase."""
    plan = plan_of(event)
    keys = {role: f"{reference(event)}:{event.phase}:{role}" for role in CENTRE_ROLES}
    ticks = work.all(Tick, Tick.checklist.in_(keys.values()))
    return {
        role: Checklist(
            key,
            role,
            dict(enumerate(plan.steps(event.phase, role), start=1)),
            {int(tick.step): tick for tick in ticks if tick.checklist == key},
        )
        for role, key in keys.items()
    }


def steps_left(work: Work, event: CentreEvent) -> int:
    return sum(len(checklist.left) for checklist in checklists(work, event).values())


def at_centre(centre: Group | None) -> ColumnElement[bool]:
    return CentreEvent.group_id == centre.id if centre else CentreEvent.group_id.is_(None)


def open_event(work: Work, centre: Group | None) -> CentreEvent | None:
    """A centre has one at most."""
    return work.first(
        CentreEvent, at_centre(centre), CentreEvent.operation.has(Operation.closed_at.is_(None))
    )


def standing_alert(work: Work, centre: Group | None) -> CentreEvent | None:
    event = open_event(work, centre)
    return event if event and event.phase == Phase.ALERT else None


def silent(work: Work, event: CentreEvent) -> list[Member]:
    asked = [question.member for question in open_questions(work, ASKED_ALERT, event)]
    return [member for member in asked if not member.removed_at]


def must_be_in(event: CentreEvent, phase: Phase) -> None:
    number = event.operation.number
    if event.operation.closed_at:
        raise Refusal(_("Operation {number} is closed.", number=number))
    if event.phase == phase:
        return
    if event.phase == Phase.ALERT:
        raise Refusal(_("Alert {number} still stands. It must be cancelled first.", number=number))
    raise Refusal(_("Alert {number} was cancelled. /status shows what is left to do.", number=number))
