"""Tells the time, which tests and the practice room can move."""

import asyncio
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime, timedelta

STEADY_ORIGIN = datetime(2020, 1, 1, tzinfo=UTC)
ONE_READING = timedelta(seconds=1)


class Clock:
    def __init__(self) -> None:
        self.on_move: list[Callable[[], None]] = []

    def now(self) -> datetime:
        return datetime.now(UTC)

    def steady(self) -> datetime:
        """Return a time that only measures lengths: setting the machine's clock does not move it."""
        return STEADY_ORIGIN + timedelta(seconds=time.monotonic())

    def offset(self) -> tuple[datetime, timedelta]:
        """Return the time, and its distance from the steady one, which changes only when the clock is set."""
        while True:
            before = self.steady()
            now = self.now()
            after = self.steady()
            if after - before < ONE_READING:  # else the process was held up between the two clocks
                return now, now - after

    def at(self, steady_moment: datetime) -> datetime:
        """Return what `now` will read at that steady moment."""
        return steady_moment + self.offset()[1]

    async def wait(self, woken: asyncio.Event, until: datetime | None) -> None:
        """Wait until `woken` is set, or until that time has come."""
        seconds = None if until is None else max(0.0, (until - self.now()).total_seconds())
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await woken.wait()
        woken.clear()

    async def sleep_until(self, moment: datetime) -> None:
        moved = asyncio.Event()
        end = self.steady() + (moment - self.now())
        self.on_move.append(moved.set)
        try:
            while self.steady() < end:
                await self.wait(moved, self.at(end))
        finally:
            self.on_move.remove(moved.set)


class MovableClock(Clock):
    """A clock that can be moved on. It runs by itself unless it is given a time to stand still at."""

    def __init__(self, frozen_at: datetime | None = None) -> None:
        super().__init__()
        self._frozen_at = frozen_at
        self._moving = threading.Lock()  # the database thread must not see half of a move
        self._ahead = self._passed = timedelta()

    def now(self) -> datetime:
        return (self._frozen_at or super().now()) + self._ahead

    def steady(self) -> datetime:
        return (STEADY_ORIGIN if self._frozen_at else super().steady()) + self._passed

    def move_to(self, moment: datetime) -> None:
        """Let time pass until then."""
        with self._moving:
            length = max(timedelta(), moment - self.now())
            self._ahead += length
            self._passed += length
        for listener in self.on_move:
            listener()

    def offset(self) -> tuple[datetime, timedelta]:
        with self._moving:
            return super().offset()


class MachineClock(Clock):
    """A machine's view of another clock. It can be set wrong, which lets no time pass."""

    def __init__(self, true_clock: Clock) -> None:
        super().__init__()
        self._true_clock = true_clock
        self.error = timedelta()
        true_clock.on_move.append(self._tell_listeners)

    def now(self) -> datetime:
        return self._true_clock.now() + self.error

    def steady(self) -> datetime:
        return self._true_clock.steady()

    def offset(self) -> tuple[datetime, timedelta]:
        (now, offset) = self._true_clock.offset()
        error = self.error
        return now + error, offset + error

    def step(self, length: timedelta) -> None:
        self.error += length

    def _tell_listeners(self) -> None:
        for listener in self.on_move:
            listener()
