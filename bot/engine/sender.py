"""Delivers the outbox: by class, in order within a chat and class, as fast as the pacer allows."""

import asyncio
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial

from sqlalchemy import select

from bot.engine import parcels
from bot.engine.channel import Channel, Failed, Flooded, Parcel, Result, Sent, Vanished
from bot.engine.faults import log_fault
from bot.engine.outbox import IS_WAITING
from bot.engine.pacer import LONG_AGO, Pacer
from bot.engine.store import Store
from bot.engine.work import Priority, Work
from db.models import Delivery, Failure, OutboxRow, OutboxState

MOST_IN_FLIGHT = 8  # also the most that a crash can repeat, with the emergency's extra two
EMERGENCY_EXTRA = 2
OLDEST_GOES_EVERY = 15  # so that no class starves behind a long page
LONGEST_BACKOFF_SECONDS = 15
EMERGENCY_BACKOFF_SECONDS = 2


@dataclass(frozen=True)
class Ticket:
    row_id: int
    priority: Priority
    chat_id: int  # 0 for someone with no account
    paced: bool

    @property
    def emergency(self) -> bool:
        return self.priority == Priority.EMERGENCY


@dataclass(frozen=True)
class Backoff:
    failures: int
    until: datetime


NO_BACKOFF = Backoff(0, LONG_AGO)


class Sender:
    def __init__(self, store: Store, channel: Channel, on_delivery: Callable[[], None]) -> None:
        self._store, self._channel, self._clock = store, channel, store.clock
        self._on_delivery = on_delivery  # a delivery, or its failure, can start a timer
        self._pacer = Pacer(store.settings.rates)
        self._queues: dict[Priority, dict[int, deque[Ticket]]] = {priority: {} for priority in Priority}
        self._known: set[int] = set()
        self._last_id = 0
        self._in_flight: set[Ticket] = set()
        self._flooded_until: dict[int, datetime] = {}
        self._backoffs: dict[Ticket, Backoff] = {}
        self._started = 0
        self._woken = asyncio.Event()
        self._must_load = True
        self._must_reload = False
        self._sleeping = False
        self.next_slot: datetime | None = None  # set while messages wait only for time to pass

    @property
    def is_quiet(self) -> bool:
        return self._sleeping and not self._woken.is_set() and not self._in_flight

    def wake(self, *, thoroughly: bool = False) -> None:
        """`thoroughly` also finds rows that another process committed out of order."""
        self._must_load = True
        self._must_reload |= thoroughly
        self._woken.set()

    async def run(self) -> None:
        for chat_id, sent_at in await self._store.run(_recently_sent):  # Telegram still counts them
            self._pacer.start(chat_id)
            self._pacer.finish(chat_id, sent_at, spent=True)
        await self._store.run(parcels.release_claims)
        async with asyncio.TaskGroup() as deliveries:
            while True:
                if self._must_load:
                    await self._load()
                tickets = self._choose()
                if tickets:
                    claimed = await self._store.run(partial(_claim_all, tickets))
                    for ticket, parcel in zip(tickets, claimed, strict=True):
                        if parcel:
                            deliveries.create_task(self._deliver(ticket, parcel))
                        else:
                            self._land(ticket, spent=False)
                            self._backoffs.pop(ticket, None)
                            self._known.discard(ticket.row_id)
                    continue
                self._sleeping = True
                await self._clock.wait(self._woken, self.next_slot)
                self._sleeping = False

    async def _load(self) -> None:
        after = 0 if self._must_reload else self._last_id
        self._must_load = self._must_reload = False
        for ticket in await self._store.run(partial(_waiting_after, after)):
            self._last_id = max(self._last_id, ticket.row_id)
            if ticket.row_id not in self._known:
                self._known.add(ticket.row_id)
                self._queues[ticket.priority].setdefault(ticket.chat_id, deque()).append(ticket)

    def _choose(self) -> list[Ticket]:
        self.next_slot = None
        chosen = []
        while ticket := self._next_ticket(self._clock.now()):
            queues = self._queues[ticket.priority]
            queues[ticket.chat_id].popleft()
            if not queues[ticket.chat_id]:
                del queues[ticket.chat_id]
            self._in_flight.add(ticket)
            if ticket.paced:
                self._pacer.start(ticket.chat_id)
            self._started += 1
            chosen.append(ticket)
        return chosen

    def _next_ticket(self, now: datetime) -> Ticket | None:
        classes = [priority for priority in Priority if self._queues[priority]]
        if self._started % OLDEST_GOES_EVERY == OLDEST_GOES_EVERY - 1:
            classes.sort(key=lambda p: p and next(iter(self._queues[p].values()))[0].row_id)
        for priority in classes:
            emergency = priority == Priority.EMERGENCY
            if len(self._in_flight) >= MOST_IN_FLIGHT + (EMERGENCY_EXTRA if emergency else 0):
                continue
            if not self._is_free(self._pacer.overall_free_at(now, emergency=emergency), now):
                continue
            busy = {other.chat_id for other in self._in_flight if other.emergency or not emergency}
            for chat_id, queue in self._queues[priority].items():
                held = max(
                    self._flooded_until.get(chat_id, now), self._backoffs.get(queue[0], NO_BACKOFF).until
                )
                if (chat_id and chat_id in busy) or not self._is_free(held, now):
                    continue
                free_at = (
                    self._pacer.chat_free_at(chat_id, now, emergency=emergency) if queue[0].paced else now
                )
                if self._is_free(free_at, now):
                    return queue[0]
        return None

    def _is_free(self, free_at: datetime | None, now: datetime) -> bool:
        if free_at and free_at > now:
            self.next_slot = min(free_at, self.next_slot or free_at)
        return free_at is not None and free_at <= now

    async def _deliver(self, ticket: Ticket, parcel: Parcel) -> None:
        result: Result
        try:
            result = await self._channel.deliver(parcel)
        except Exception as error:
            log_fault(error)
            result = Failed(Failure.REFUSED)
        answered_at = self._clock.now()
        await self._store.run(lambda work: parcels.record(work, parcel, result))
        self._land(ticket, spent=True, at=answered_at)
        match result:
            case Flooded(seconds):
                self._flooded_until[ticket.chat_id] = answered_at + timedelta(seconds=seconds)
            case Failed(Failure.NETWORK):
                failures = self._backoffs.get(ticket, NO_BACKOFF).failures
                longest = EMERGENCY_BACKOFF_SECONDS if ticket.emergency else LONGEST_BACKOFF_SECONDS
                pause = timedelta(seconds=min(1 + failures**2, longest))
                self._backoffs[ticket] = Backoff(failures + 1, answered_at + pause)
            case Sent() | Failed() | Vanished():
                self._backoffs.pop(ticket, None)
                self._known.discard(ticket.row_id)
                return
        self._queues[ticket.priority].setdefault(ticket.chat_id, deque()).appendleft(ticket)

    def _land(self, ticket: Ticket, *, spent: bool, at: datetime | None = None) -> None:
        self._in_flight.discard(ticket)
        if ticket.paced:
            self._pacer.finish(ticket.chat_id, at or self._clock.now(), spent=spent)
        self._on_delivery()
        self.wake()


def _claim_all(tickets: list[Ticket], work: Work) -> list[Parcel | None]:
    return [parcels.claim(work, ticket.row_id) for ticket in tickets]


def _recently_sent(work: Work) -> list[tuple[int, datetime]]:
    """What was in flight when the last process stopped counts as sent just now."""
    recent = OutboxRow.finished_at > work.now - timedelta(minutes=1)
    rows = work.all(OutboxRow, (recent & (OutboxRow.attempts > 0)) | (OutboxRow.state == OutboxState.SENDING))
    sent = [
        (row.chat_id, row.finished_at or work.now)
        for row in rows
        if row.chat_id and row.delivery != Delivery.MENU
    ]
    return sorted(sent, key=lambda item: item[1])


def _waiting_after(row_id: int, work: Work) -> list[Ticket]:
    columns = select(OutboxRow.id, OutboxRow.priority, OutboxRow.chat_id, OutboxRow.delivery)
    rows = work.session.execute(columns.where(IS_WAITING, OutboxRow.id > row_id).order_by(OutboxRow.id))
    return [
        Ticket(found_id, Priority(priority), chat_id or 0, bool(chat_id) and delivery != Delivery.MENU)
        for found_id, priority, chat_id, delivery in rows
        if delivery != Delivery.FALLBACK  # those are the courier's
    ]
