"""Delivers the outbox, in turns: each records the answers that came, and claims what leaves next."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import partial

from sqlalchemy import bindparam, select

from bot.engine import deliveries
from bot.engine.channel import Channel, Failed, Parcel, Result, Sent
from bot.engine.faults import log_fault
from bot.engine.maintenance import clock_steps
from bot.engine.outbox import IS_WAITING
from bot.engine.pacer import Pacer
from bot.engine.query_cache import has_written
from bot.engine.queues import Queues, Ticket
from bot.engine.store import Store
from bot.engine.work import Priority, Work
from db.models import Delivery, Failure, OutboxRow, OutboxState, TimerRow

GATHERING_SECONDS = 0.03  # an answer waits this long for the others in flight, to share their turn
# Past this a turn takes nothing more: a MAYDAY may be waiting, and so are the slots already taken.
TURN_SECONDS = 0.005
HEAD_START_SECONDS = 0.005  # for an alarm's request to be written before other work takes the interpreter
LONGEST_HURRY_SECONDS = 0.1
WAITING_AFTER = (
    select(OutboxRow.id, OutboxRow.priority, OutboxRow.chat_id, OutboxRow.delivery)
    .where(IS_WAITING, OutboxRow.id > bindparam("after"))
    .order_by(OutboxRow.id)
)


@dataclass(frozen=True)
class Receipt:
    """The service's answer, not yet recorded."""

    ticket: Ticket
    parcel: Parcel
    result: Result
    answered_at: datetime  # by the steady clock, as all pacing is
    clock_ahead: timedelta | None = None  # of the service's, if it dated the message


@dataclass
class Turn:
    """One turn's state, which outlives a transaction that fails and is run again."""

    receipts: list[Receipt]
    thorough: bool
    taken: list[Ticket] = field(default_factory=list)
    queued_more: bool = False
    set_a_timer: bool = False


class Sender:
    def __init__(self, store: Store, channel: Channel, on_delivery: Callable[[], None]) -> None:
        self._store = store
        self._channel = channel
        self._clock = store.clock
        self._on_delivery = on_delivery  # a delivery, or its failure, can start a timer or a detour
        self._pacer = Pacer(store.settings.rates)
        self._queues = Queues(self._pacer, store.lane)  # the database thread's during a turn
        self._rests: dict[int, timedelta] = {}  # by chat, after the last long card that was redrawn there
        self._last_id = 0
        self._receipts: list[Receipt] = []
        self._woken = asyncio.Event()
        self._must_load = True
        self._must_reload = False
        self._sleeping = False
        self._hurried: asyncio.Event | None = None

    @property
    def next_slot(self) -> datetime | None:
        """Return when the next message can leave, while messages wait only for time to pass."""
        slot = self._queues.next_slot
        return slot and self._clock.at(slot)

    @property
    def is_quiet(self) -> bool:
        return self._sleeping and not self._woken.is_set() and not self._queues.in_flight

    def wake(self, *, thoroughly: bool = False) -> None:
        """Look for new rows. `thoroughly` also finds those that another process committed out of order."""
        self._must_load = True
        self._must_reload |= thoroughly
        self._woken.set()

    async def hurry(self) -> None:
        """Take a turn at once for an emergency's messages, and wait briefly until they are on their way."""
        self._hurried = done = asyncio.Event()
        self.wake()
        with suppress(TimeoutError):
            async with asyncio.timeout(LONGEST_HURRY_SECONDS):
                await done.wait()

    async def run(self) -> None:
        for chat_id, ago in await self._store.run(_recently_sent):  # Telegram still counts them
            self._pacer.start(chat_id)
            self._pacer.finish(chat_id, self._clock.steady() - ago, spent=True)
        await self._store.run(deliveries.release_claims)
        async with asyncio.TaskGroup() as tasks:
            while True:
                await self._gather()
                self._woken.clear()
                has_news = (self._receipts or self._must_load) and not self._store.lane.is_in_use
                # One alarm does not wait for the next emergency to be handled.
                if has_news or self._hurried or self._queues.peek(self._clock.steady()):
                    hurried, self._hurried = self._hurried, None
                    for ticket, parcel in await self._take_a_turn(hurried=bool(hurried)):
                        tasks.create_task(self._deliver(ticket, parcel))
                    if hurried:
                        await asyncio.sleep(HEAD_START_SECONDS)
                        hurried.set()
                else:
                    self._sleeping = True
                    await self._clock.wait(self._woken, self.next_slot)
                    self._sleeping = False

    async def _gather(self) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(GATHERING_SECONDS):
                while 0 < len(self._receipts) < len(self._queues.in_flight) and not self._must_load:
                    self._woken.clear()
                    await self._woken.wait()

    async def _take_a_turn(self, *, hurried: bool) -> list[tuple[Ticket, Parcel]]:
        # A hurried turn puts off recording answers, unless the alarm needs their places.
        turn = Turn([] if hurried and not self._queues.is_full else self._receipts, self._must_reload)
        self._receipts = self._receipts[len(turn.receipts) :]
        self._must_load = False
        self._must_reload = False
        for receipt in turn.receipts:
            self._queues.land(receipt.ticket, receipt.result, receipt.answered_at)
            if receipt.ticket.priority == Priority.EDIT and receipt.parcel.pages > 1:
                # A long card is slow to write, and its redrawing must leave time for people's answers.
                rest = self._rests[receipt.ticket.chat_id] = timedelta(seconds=receipt.parcel.pages)
                self._queues.hold_edits(receipt.ticket.chat_id, receipt.answered_at + rest)
        leaving = await self._store.run(partial(self._play, turn))
        self._must_load |= turn.queued_more
        if turn.set_a_timer or self._store.settings.channels:
            self._on_delivery()
        return leaving

    def _play(self, turn: Turn, work: Work) -> list[tuple[Ticket, Parcel]]:
        # Before anything is written, so that no ticket names a row that is then undone.
        self._last_id = 0 if turn.thorough else self._last_id
        for ticket in _waiting_after(self._last_id, work):
            self._last_id = ticket.row_id
            self._queues.add(ticket)
        turn.thorough = True  # a second try must find again what the first one withdrew
        deliveries.record_all(work, [(receipt.parcel, receipt.result) for receipt in turn.receipts])
        if measured := [one.clock_ahead for one in turn.receipts if one.clock_ahead is not None]:
            clock_steps.note_difference(work, measured[-1])
        leaving = self._claim(work, turn, list(turn.taken))
        ends_at = time.monotonic() + TURN_SECONDS
        while tickets := self._queues.take(self._clock.steady()):
            turn.taken += tickets
            leaving += self._claim(work, turn, tickets)
            if tickets[0].emergency or time.monotonic() > ends_at:
                break
        turn.queued_more = has_written(work, OutboxRow, new=True)
        turn.set_a_timer = has_written(work, TimerRow)
        return leaving

    def _claim(self, work: Work, turn: Turn, tickets: list[Ticket]) -> list[tuple[Ticket, Parcel]]:
        claimed = deliveries.claim(work, [ticket.row_id for ticket in tickets])
        for ticket in tickets:
            if ticket.row_id not in claimed:
                turn.taken.remove(ticket)
                self._queues.land(ticket, None, self._clock.steady())
                if ticket.priority == Priority.EDIT and (rest := self._rests.get(ticket.chat_id)):
                    # A long card that came out unchanged took as long to write.
                    self._queues.hold_edits(ticket.chat_id, self._clock.steady() + rest)
        return [(ticket, claimed[ticket.row_id]) for ticket in tickets if ticket.row_id in claimed]

    async def _deliver(self, ticket: Ticket, parcel: Parcel) -> None:
        result: Result
        began_at = self._clock.steady()
        try:
            result = await self._channel.deliver(parcel)
        except Exception as error:
            log_fault(error)
            result = Failed(Failure.REFUSED)
        ahead = None
        if isinstance(result, Sent) and result.dated:  # at some moment between the request and the answer
            ahead = max(self._clock.at(began_at), min(result.dated, self._clock.now())) - result.dated
        self._receipts.append(Receipt(ticket, parcel, result, self._clock.steady(), ahead))
        self._woken.set()


def _recently_sent(work: Work) -> list[tuple[int, timedelta]]:
    """Return each chat and how long ago. What was in flight at the last stop counts as sent just now."""
    recent = OutboxRow.finished_at > work.now - timedelta(minutes=1)
    rows = work.all(OutboxRow, (recent & (OutboxRow.attempts > 0)) | (OutboxRow.state == OutboxState.SENDING))
    sent = [
        (row.chat_id, max(timedelta(), work.now - (row.finished_at or work.now)))
        for row in rows
        if row.chat_id and row.delivery != Delivery.MENU
    ]
    return sorted(sent, key=lambda item: item[1], reverse=True)


def _waiting_after(row_id: int, work: Work) -> list[Ticket]:
    rows = work.session.connection().execute(WAITING_AFTER, {"after": row_id})
    return [
        Ticket(
            found_id, Priority(priority), chat_id or 0, bool(chat_id) and delivery != Delivery.MENU, delivery
        )
        for found_id, priority, chat_id, delivery in rows
        if delivery != Delivery.FALLBACK  # those are for the other channels' sender
    ]
