"""Keeps deadlines as rows, so that they outlive the process."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Generic

from sqlalchemy import select

from bot.engine.card import Subject
from bot.engine.faults import report_fault
from bot.engine.store import DATABASE_TROUBLE
from bot.engine.work import Work
from bot.wording import _
from db.models import TimerRow, exercise_of

RETRY_AFTER = timedelta(seconds=20)
NEXT = select(TimerRow).where(~TimerRow.held).order_by(TimerRow.due_at, TimerRow.id).limit(1)
NEXT_URGENT = NEXT.where(TimerRow.urgent)
ALARMS: dict[str, "Alarm[Any]"] = {}


@dataclass(frozen=True)
class Alarm(Generic[Subject]):
    """A kind of deadline, with one timer for each subject. `fire` may run late, so must check again."""

    name: str
    model: type[Subject]
    fire: Callable[[Work, Subject], None]
    urgent: bool = False  # fires even during an outage, when nobody can answer
    despite_a_pause: bool = False  # fires even while its subject's exercise is paused

    def __post_init__(self) -> None:
        if ALARMS.setdefault(self.name, self) is not self:
            raise ValueError(f"two alarms are named {self.name}")

    def set(self, work: Work, subject: Subject, due_at: datetime | None) -> None:
        """Set the subject's deadline, or stop it with None."""
        self.set_each(work, {subject: due_at})

    def set_each(self, work: Work, deadlines: Mapping[Subject, datetime | None]) -> None:
        """Set or stop many subjects' deadlines, in a few statements."""
        rows = {row.subject_id: row for row in self._rows(work, deadlines)}
        new = []
        for subject, due_at in deadlines.items():
            row = rows.get(subject.id)
            if row and due_at:
                row.due_at = due_at
                row.held = False
            elif row:
                work.session.delete(row)
            elif due_at:
                exercise = exercise_of(subject)
                own = {"subject_id": subject.id, "due_at": due_at, "exercise_id": exercise and exercise.id}
                new.append(own | {"kind": self.name, "urgent": self.urgent})
        work.add_many(TimerRow, new)

    def due_at(self, work: Work, subject: Subject) -> datetime | None:
        return next((row.due_at for row in self._rows(work, [subject])), None)

    def _rows(self, work: Work, subjects: Iterable[Subject]) -> list[TimerRow]:
        return work.all(TimerRow, kind=self.name, subject_id=[subject.id for subject in subjects])


def next_timer(work: Work, *, urgent_only: bool = False) -> TimerRow | None:
    return work.session.scalar(NEXT_URGENT if urgent_only else NEXT)


def fire(work: Work, timer_id: int) -> None:
    """Run a timer that is due. If its code fails, postpone it to be tried again."""
    row = work.session.get(TimerRow, timer_id)
    if row is None or row.due_at > work.now:
        return
    work.turn_to(row)
    if row.exercise and row.exercise.paused_at and not ALARMS[row.kind].despite_a_pause:
        row.held = True
        return
    try:
        with work.session.begin_nested():
            work.session.delete(row)
            work.session.flush()
            alarm = ALARMS[row.kind]
            alarm.fire(work, work.get(alarm.model, row.subject_id))
    except DATABASE_TROUBLE:
        raise
    except Exception as error:
        postpone(timer_id, error, work)


def postpone(timer_id: int, error: Exception, work: Work) -> None:
    row = work.get(TimerRow, timer_id)
    work.turn_to(None)
    row.failures += 1
    row.due_at = work.now + RETRY_AFTER
    if row.failures == 1:
        report_fault(work, error, _("A reminder or alarm failed. It is being tried again."))
