"""Divides an operation into its operational periods."""

from dataclasses import dataclass
from datetime import UTC, datetime

from bot.engine.work import Work
from db.models import Operation, Period


@dataclass(frozen=True)
class Span:
    """One operational period."""

    number: int
    start: datetime
    end: datetime | None  # None while it runs
    is_last: bool

    def holds(self, moment: datetime) -> bool:
        """Return whether the moment is in this period. The first and last reach beyond the operation."""
        return (self.number == 1 or self.start <= moment) and not self.ended_by(moment)

    def ended_by(self, moment: datetime) -> bool:
        return not self.is_last and self.end is not None and moment >= self.end

    def overlaps(self, start: datetime, end: datetime | None) -> bool:
        return self.holds(start) or (start < self.start and (end is None or end > self.start))


def spans(work: Work, operation: Operation) -> list[Span]:
    later = work.all(Period, operation_id=operation.id)
    starts = [operation.opened_at, *(period.starts_at for period in later)]
    ends = [*starts[1:], operation.closed_at]
    return [
        Span(number, start, end, number == len(starts))
        for number, (start, end) in enumerate(zip(starts, ends, strict=True), 1)
    ]


def to_the_minute(moment: datetime) -> datetime:
    """Drop the seconds, so that hours agree with printed times. It uses UTC, where no clock changes."""
    return moment.astimezone(UTC).replace(second=0, microsecond=0)
