"""Lays arrivals out along a line of time, in percent of its width."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo

from bot.cards.live_board.fields import Arrival

SLOTS = 16  # each is wide enough for a figure that can be read across a room
SLOTS_PAST = 4
SLOT_MINUTES = (15, 30, 60, 120, 360)


@dataclass(frozen=True)
class Timeline:
    now: float
    ticks: list[tuple[float, datetime]]
    groups: list[tuple[float, bool, int]]  # where, whether they have arrived, and how many


def timeline(arrivals: list[Arrival], now: datetime, zone: tzinfo) -> Timeline | None:
    timed = [(one.at, one) for one in arrivals if one.at]
    if not timed:
        return None
    ahead = max(at for at, _one in timed) - now
    lengths = [timedelta(minutes=minutes) for minutes in SLOT_MINUTES]
    slot = next((one for one in lengths if ahead < one * (SLOTS - SLOTS_PAST - 1)), lengths[-1])
    midnight = now.astimezone(zone).replace(hour=0, minute=0, second=0, microsecond=0).astimezone(now.tzinfo)
    first = (now - midnight) // slot - SLOTS_PAST
    start = midnight + first * slot
    counts: Counter[tuple[int, bool]] = Counter()
    for at, arrival in timed:
        counts[max(0, min(SLOTS - 1, (at - start) // slot)), arrival.arrived] += len(arrival.names)

    def percent(slots: float) -> float:
        return round(100 * slots / SLOTS, 1)

    return Timeline(
        percent((now.replace(second=0, microsecond=0) - start) / slot),
        [(percent(n), start + n * slot) for n in range(1, SLOTS - 1) if (first + n) % 4 == 0],
        [(percent(n + 0.5), arrived, count) for (n, arrived), count in counts.items()],
    )
