"""Picks the message that leaves next: by class, in order within a chat and class, as the pacer allows."""

from bisect import insort
from collections import deque
from dataclasses import dataclass
from datetime import datetime, timedelta

from bot.engine.channel import Failed, Flooded, Result, Sent, Vanished
from bot.engine.emergency_lane import EmergencyLane
from bot.engine.pacer import LONG_AGO, Pacer
from bot.engine.work import Priority
from db.models import Delivery, Failure

MOST_IN_FLIGHT = 8  # also the most that a crash can repeat, with the emergency's extra two
EMERGENCY_EXTRA = 2
MOST_TAKEN = 4  # at a time, since an emergency waits for their cards to be written
OLDEST_GOES_EVERY = 15  # so that no class starves behind a long page
LONGEST_BACKOFF_SECONDS = 15
EMERGENCY_BACKOFF_SECONDS = 2
EMERGENCY_FLOOD_SECONDS = 5  # a refused emergency is tried again this soon, whatever wait was asked for


@dataclass(frozen=True)
class Ticket:
    """What the queues need to know of one outbox row."""

    row_id: int
    priority: Priority
    chat_id: int  # 0 for someone with no account
    paced: bool
    delivery: Delivery = Delivery.MESSAGE

    @property
    def lane(self) -> tuple[Delivery, int]:
        """Return the method and the chat, which a flood wait holds back together. All menus share one."""
        return self.delivery, 0 if self.delivery == Delivery.MENU else self.chat_id

    @property
    def emergency(self) -> bool:
        return self.priority == Priority.EMERGENCY


@dataclass(frozen=True)
class Backoff:
    failures: int
    until: datetime


NO_BACKOFF = Backoff(0, LONG_AGO)


class Queues:
    def __init__(self, pacer: Pacer, lane: EmergencyLane | None = None) -> None:
        self._pacer = pacer
        self._lane = lane or EmergencyLane()
        self._waiting: dict[Priority, dict[int, deque[Ticket]]] = {priority: {} for priority in Priority}
        self._known: set[int] = set()
        self._flooded_until: dict[tuple[Delivery, int], datetime] = {}
        self._no_edits_until: dict[int, datetime] = {}
        self._backoffs: dict[Ticket, Backoff] = {}
        self._started = 0
        self.in_flight: set[Ticket] = set()
        self.next_slot: datetime | None = None  # set while messages wait only for time to pass

    @property
    def is_full(self) -> bool:
        """Return whether not even an emergency can leave until a ticket lands."""
        return len(self.in_flight) >= MOST_IN_FLIGHT + EMERGENCY_EXTRA

    def add(self, ticket: Ticket) -> None:
        if ticket.row_id not in self._known:
            self._known.add(ticket.row_id)
            self._waiting[ticket.priority].setdefault(ticket.chat_id, deque()).append(ticket)

    def hold_edits(self, chat_id: int, until: datetime) -> None:
        self._no_edits_until[chat_id] = until

    def take(self, now: datetime) -> list[Ticket]:
        """Take the next few tickets that may leave now. Emergencies go by themselves."""
        taken: list[Ticket] = []
        while (ticket := self.peek(now)) and (not taken or ticket.emergency == taken[0].emergency):
            chats = self._waiting[ticket.priority]
            chats[ticket.chat_id].remove(ticket)
            if not chats[ticket.chat_id]:
                del chats[ticket.chat_id]
            elif ticket.priority == Priority.PAGE:  # nobody gets a second page before others get their first
                chats[ticket.chat_id] = chats.pop(ticket.chat_id)
            self.in_flight.add(ticket)
            if ticket.paced:
                self._pacer.start(ticket.chat_id)
            self._started += 1
            taken.append(ticket)
            if len(taken) == MOST_TAKEN and not ticket.emergency:
                break
        return taken

    def peek(self, now: datetime) -> Ticket | None:
        """Return the ticket that may leave next, without taking it."""
        self.next_slot = None
        classes = [priority for priority in Priority if self._waiting[priority]]
        if self._lane.is_in_use:
            classes = [priority for priority in classes if priority == Priority.EMERGENCY]
        if self._started % OLDEST_GOES_EVERY == OLDEST_GOES_EVERY - 1:
            classes.sort(key=lambda p: p and next(iter(self._waiting[p].values()))[0].row_id)
        for priority in classes:
            emergency = priority == Priority.EMERGENCY
            if len(self.in_flight) >= MOST_IN_FLIGHT + (EMERGENCY_EXTRA if emergency else 0):
                continue
            if not self._is_free(self._pacer.overall_free_at(now, emergency=emergency), now):
                continue
            ahead = [other for other in self.in_flight if other.emergency or not emergency]
            # An emergency's words wait for no upload.
            busy = {one.chat_id for one in ahead if not emergency or one.delivery == Delivery.MESSAGE}
            busy_lanes = {one.lane for one in ahead if one.chat_id and emergency}
            for chat_id, queue in self._waiting[priority].items():
                if (chat_id and chat_id in busy) or not (ticket := self._first_free(queue, busy_lanes, now)):
                    continue
                free_at = self._pacer.chat_free_at(chat_id, now, emergency=emergency) if ticket.paced else now
                if self._is_free(free_at, now):
                    return ticket
        return None

    def _first_free(
        self, queue: deque[Ticket], busy_lanes: set[tuple[Delivery, int]], now: datetime
    ) -> Ticket | None:
        """Return the chat's first ticket that may leave. One that must wait blocks only its own lane."""
        blocked = set(busy_lanes)
        if queue[0].emergency:  # a new alarm goes before the rest of an album
            queue = deque(sorted(queue, key=lambda ticket: ticket.delivery == Delivery.FILE))
        for ticket in queue:
            if ticket.lane in blocked:
                continue
            backoff = self._backoffs.get(ticket, NO_BACKOFF)
            held = max(
                now if ticket.emergency else self._flooded_until.get(ticket.lane, now),
                backoff.until,
                self._no_edits_until.get(ticket.chat_id, now) if ticket.priority == Priority.EDIT else now,
            )
            if self._is_free(held, now):
                return ticket
            # In a flood wait each emergency gets its own try, and so its own way out by another channel.
            if not ticket.emergency or backoff.failures:
                blocked.add(ticket.lane)
        return None

    def _is_free(self, free_at: datetime | None, now: datetime) -> bool:
        if free_at and free_at > now:
            self.next_slot = min(free_at, self.next_slot or free_at)
        return free_at is not None and free_at <= now

    def land(self, ticket: Ticket, result: Result | None, at: datetime) -> None:
        """Record a delivery's result, and queue the ticket again if need be. None means it was not sent."""
        self.in_flight.discard(ticket)
        if ticket.paced:
            self._pacer.finish(ticket.chat_id, at, spent=result is not None)
        match result:
            case Flooded(seconds):
                self._flooded_until[ticket.lane] = at + timedelta(seconds=seconds)
                if ticket.emergency:
                    pause = timedelta(seconds=min(seconds, EMERGENCY_FLOOD_SECONDS))
                    self._backoffs[ticket] = Backoff(0, at + pause)
            case Failed(Failure.NETWORK):
                failures = self._backoffs.get(ticket, NO_BACKOFF).failures
                longest = EMERGENCY_BACKOFF_SECONDS if ticket.emergency else LONGEST_BACKOFF_SECONDS
                pause = timedelta(seconds=min(1 + failures**2, longest))
                self._backoffs[ticket] = Backoff(failures + 1, at + pause)
            case Sent() | Failed() | Vanished() | None:
                self._backoffs.pop(ticket, None)
                self._known.discard(ticket.row_id)
                return
        insort(
            self._waiting[ticket.priority].setdefault(ticket.chat_id, deque()),
            ticket,
            key=lambda one: one.row_id,
        )
