"""Does the arithmetic of ICS 215A."""

import math
from dataclasses import dataclass
from typing import Literal

SPACINGS_IN_A_LENGTH = {"metric": 1000, "miles": 5280}  # metres in a kilometre; feet in a mile
Unknown = Literal["hours", "searchers", "area"]


def priority(poa: float, pod: float, hours: float, searchers: int) -> float | None:
    """Return POA × POD per searcher-hour. `hours` is access, search and exit together."""
    return poa * pod / (hours * searchers) if hours and searchers else None


@dataclass(frozen=True)
class Effort:
    """A search pattern, for which hours = area × sweeps × 1000 ÷ (searchers × speed × spacing)."""

    sweeps: int
    speed: float
    spacing: float
    units: str = "metric"

    def solve(
        self, area: float | None, searchers: int | None, hours: float | None
    ) -> tuple[Unknown, float] | None:
        """Return the name and value of the one quantity that is not given."""
        covered_hourly = self.speed * self.spacing / (self.sweeps * SPACINGS_IN_A_LENGTH[self.units])
        if not covered_hourly:
            return None
        if area and searchers and not hours:
            return "hours", area / (searchers * covered_hourly)
        if area and hours and not searchers:
            # Rounded first, so that a float's last digit does not cost a whole searcher.
            return "searchers", max(1, math.ceil(round(area / (hours * covered_hourly), 9)))
        if searchers and hours and not area:
            return "area", searchers * hours * covered_hourly
        return None
