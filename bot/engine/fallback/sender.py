"""Delivers the outbox's rows for the other channels: by class, and each channel at its own pace."""

import asyncio
from collections.abc import Awaitable, Callable
from datetime import datetime, timedelta
from functools import partial

from sqlalchemy import select, update

from bot.engine.fallback import deliveries, triggers
from bot.engine.fallback.deliveries import Letter
from bot.engine.fallback.isolation import guarded
from bot.engine.fallback.next_channel import IS_FALLBACK, IS_UNSENT
from bot.engine.faults import log_fault
from bot.engine.store import Store
from bot.engine.work import Priority, Work
from db.models import Member, OutboxRow, OutboxState

Carrier = Callable[[Letter], Awaitable[bool]]  # whether the service accepted it
EMERGENCY_EXTRA = 2
STRANDED_FOR = timedelta(minutes=3)  # before looking again whether a channel has opened
REST_SECONDS = 0.02  # between two looks, which leaves the database to the engine


class Courier:
    """Sends by the other channels. The engine wakes it after each step, and at least every few seconds."""

    def __init__(self, store: Store, carrier: Carrier, on_delivery: Callable[[], None]) -> None:
        self._store = store
        self._carrier = carrier
        self._on_delivery = on_delivery
        self._channels = store.settings.channels
        self._woken = asyncio.Event()
        self._in_flight: dict[int, str] = {}
        self._sleeping = False
        self._started_at = self._silence_at = store.clock.now()
        self._seen_id = 0
        self._silent: list[int] = []
        self._stranded_until: dict[int, datetime] = {}
        # While it holds, people can answer with Telegram down, so their deadlines run.
        self.gets_through = bool(self._channels)

    @property
    def is_quiet(self) -> bool:
        return not self._channels or (self._sleeping and not self._woken.is_set() and not self._in_flight)

    def wake(self) -> None:
        self._woken.set()

    def clock_was_set(self, step: timedelta) -> None:
        self._started_at += step
        self._silence_at += step
        self._stranded_until = {}

    async def run(self) -> None:
        await self._store.run(_tidy)
        async with asyncio.TaskGroup() as tasks:
            while self._channels:
                self._woken.clear()
                await self._move_the_silent_on()
                seen_id, claimed = await self._store.run(partial(self._look, dict(self._in_flight)))
                self._seen_id = seen_id or self._seen_id
                for letter in filter(None, claimed):
                    self._in_flight[letter.row_id] = letter.channel
                    tasks.create_task(self._deliver(letter))
                if seen_id is not None and not claimed and not self._silent:
                    self._sleeping = True
                    await self._woken.wait()
                    self._sleeping = False
                    await asyncio.sleep(REST_SECONDS)

    async def _move_the_silent_on(self) -> None:
        now = self._store.clock.now()
        if now >= self._silence_at and not self._silent:
            due, self._silence_at = await self._store.run(triggers.find_silent)
            self._stranded_until = {one: until for one, until in self._stranded_until.items() if until > now}
            self._silent = [one for one in due if one not in self._stranded_until]
        if some := self._silent[: triggers.A_TRANSACTION]:
            del self._silent[: triggers.A_TRANSACTION]
            stranded = await self._store.run(partial(triggers.divert_silent, some))
            self._stranded_until |= dict.fromkeys(stranded, now + STRANDED_FOR)

    def _look(self, in_flight: dict[int, str], work: Work) -> tuple[int | None, list[Letter | None]]:
        seen_id = triggers.divert_unreached(work, self._seen_id, self._started_at)
        claimed = []
        for key, channel in self._channels.items():
            busy = [row_id for row_id, used in in_flight.items() if used == key]
            for place, row in enumerate(_next_rows(work, key, busy, channel.at_once), len(busy)):
                if place < channel.at_once + (EMERGENCY_EXTRA if row.priority == Priority.EMERGENCY else 0):
                    row.state = OutboxState.FAILED  # unless the claim goes well
                    claimed.append(guarded(work, partial(deliveries.claim, work, row)))
        return seen_id, claimed

    async def _deliver(self, letter: Letter) -> None:
        try:
            accepted = await self._carrier(letter)
        except Exception as error:
            log_fault(error)
            accepted = False

        def record(work: Work) -> None:
            work.get(OutboxRow, letter.row_id).state = OutboxState.SENT if accepted else OutboxState.FAILED
            guarded(work, partial(deliveries.record, work, letter.row_id, accepted=accepted))

        await self._store.run(record)
        self.gets_through = accepted
        self._on_delivery()
        self.wake()
        del self._in_flight[letter.row_id]


def _next_rows(work: Work, channel: str, busy: list[int], at_once: int) -> list[OutboxRow]:
    """Return a channel's next rows to send, with those that were in flight at a crash."""
    ready = select(OutboxRow).where(
        OutboxRow.topic == channel, IS_UNSENT, IS_FALLBACK, OutboxRow.diverted_at <= work.now
    )
    first = ready.where(OutboxRow.id.not_in(busy)).order_by(OutboxRow.priority, OutboxRow.id)
    return list(work.session.scalars(first.limit(max(0, at_once + EMERGENCY_EXTRA - len(busy)))))


def _tidy(work: Work) -> None:
    """Withdraw the rows of channels that an admin has taken away."""
    channels = list(work.settings.channels)
    orphans = update(OutboxRow).where(IS_UNSENT, IS_FALLBACK, OutboxRow.topic.not_in(channels))
    work.session.execute(orphans.values(state=OutboxState.WITHDRAWN, finished_at=work.now))
    if not channels:
        for member in work.all(Member, Member.answered_elsewhere_at.is_not(None)):
            member.answered_elsewhere_at = None
