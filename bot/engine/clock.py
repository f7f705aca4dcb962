"""The time, which tests and the practice room can move."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime, timedelta


class Clock:
    def __init__(self) -> None:
        self.on_move: list[Callable[[], None]] = []

    def now(self) -> datetime:
        return datetime.now(UTC)

    async def wait(self, woken: asyncio.Event, until: datetime | None) -> None:
        """Returns when `woken` is set, or when that time has come."""
        seconds = None if until is None else max(0.0, (until - self.now()).total_seconds())
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await woken.wait()
        woken.clear()

    async def sleep_until(self, moment: datetime) -> None:
        moved = asyncio.Event()
        self.on_move.append(moved.set)
        try:
            while self.now() < moment:
                await self.wait(moved, moment)
        finally:
            self.on_move.remove(moved.set)


class MovableClock(Clock):
    """Runs by itself unless it is given a time to stand still at."""

    def __init__(self, frozen_at: datetime | None = None) -> None:
        super().__init__()
        self._frozen_at = frozen_at
        self._ahead = timedelta()

    def now(self) -> datetime:
        return (self._frozen_at or super().now()) + self._ahead

    def move_to(self, moment: datetime) -> None:
        self._ahead += max(timedelta(), moment - self.now())
        for listener in self.on_move:
            listener()
