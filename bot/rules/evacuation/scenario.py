"""Works out when the next shift starts, and which evacuation to recommend."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta, tzinfo

from db.models import Phase

HOUR = timedelta(hours=1)


def next_shift(shifts: Sequence[str], after: datetime, zone: tzinfo) -> datetime:
    today = after.astimezone(zone).date()
    starts = (
        datetime.combine(today + timedelta(days=days), time.fromisoformat(start), zone).astimezone(UTC)
        for days in (0, 1, 2)
        for start in shifts
    )
    return min(start for start in starts if start > after)


@dataclass(frozen=True)
class Outlook:
    """The two lengths of time that decide between scenarios A and B."""

    exposure: timedelta  # E: until the hazard reaches the centre
    shift: timedelta  # S: until the next shift starts

    @property
    def margin(self) -> timedelta:
        return self.exposure - self.shift

    @property
    def depends_on_reach(self) -> bool:
        """Return whether the recommendation depends on reaching the next shift in time."""
        return self.exposure > HOUR and self.shift < min(self.exposure, 2 * HOUR)

    def recommended(self, can_reach: bool) -> Phase:
        if self.exposure <= HOUR:
            return Phase.IMMEDIATE
        a_works = can_reach if self.depends_on_reach else self.margin >= HOUR
        return Phase.SCENARIO_A if a_works else Phase.SCENARIO_B
