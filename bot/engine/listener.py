"""Receives updates by long polling or a webhook. Telegram hears that one arrived only once it is stored."""

import asyncio
import logging
from collections.abc import Callable
from contextlib import AbstractContextManager
from datetime import datetime, timedelta
from enum import Enum, auto
from functools import partial
from typing import Any, Protocol

from bot.engine import inbox
from bot.engine.card import Card
from bot.engine.channel import Channel, Contested, Deaf
from bot.engine.faults import tell_admins
from bot.engine.store import Store
from bot.engine.work import Priority, Work
from bot.wording import _
from db.models import Heartbeat, OutboxRow

log = logging.getLogger(__name__)
HEARTBEAT_EVERY = timedelta(seconds=1)  # at most, however fast the updates come
TAPS_KEPT_FOR = timedelta(seconds=150)
LONGEST_PAUSE_SECONDS = 5
FULL_BATCH = 100
WEBHOOK_PATH = "/telegram-updates"
CHECK_WEBHOOK_EVERY = timedelta(seconds=5)
POLL_INSTEAD_FOR = timedelta(minutes=10)
CONTESTED = "contested"  # the topic of the admins' warning
WARN_EVERY = timedelta(hours=1)


class Hearing(Enum):
    CATCHING_UP = auto()
    LIVE = auto()
    DEAF = auto()


class BrokenWebhook(Exception):
    """The webhook does not work. The text is safe to log."""


class WebhookInTheWay(Contested):
    """Updates cannot be polled for while a webhook is set."""


class Line(Protocol):
    """The connection to the service. Each method may raise Deaf."""

    async def open(self) -> None: ...

    def is_authentic(self, secret: str) -> bool: ...

    async def hook(self) -> None:
        """Set the webhook. Raises BrokenWebhook if the address is refused."""

    async def unhook(self) -> None:
        """Delete the webhook, keeping the updates that wait."""

    async def undelivered(self) -> int:
        """Return how many updates wait for the webhook. Raises BrokenWebhook if it is no longer set."""


class Listener:
    def __init__(
        self, store: Store, channel: Channel, router: inbox.Router, line: Line, on_change: Callable[[], None]
    ) -> None:
        self._store = store
        self._channel = channel
        self._router = router
        self._on_change = on_change
        self.line = line
        self._clock = store.clock
        self.hearing = Hearing.CATCHING_UP
        self.connected = self.hooked = False
        self.back_at: datetime | None = None  # the end of a long outage that is not yet made up for
        self.live_since: datetime | None = None
        self.deaf_since: datetime | None = None
        self.retry = asyncio.Event()
        self.tried = asyncio.Event()  # the first poll is over, well or badly
        # Runs before the first updates are stored, if Telegram answered at the first try.
        self.on_first_answer: Callable[[Work], None] = lambda work: None
        self.on_warning: Callable[[], None] = lambda: None  # a message to the admins may be waiting
        self.on_stored: Callable[[list[inbox.Glance]], None] = lambda glances: None  # not for a backlog
        self._pausing = False
        self._failures = self._received = 0
        self._hook_at = self._clock.now() if store.settings.webhook else None

    @property
    def is_pausing(self) -> bool:
        """Return whether the listener is waiting to try again after a failure."""
        return self._pausing and not self.retry.is_set()

    def clock_was_set(self, step: timedelta) -> None:
        self.back_at = self.back_at and self.back_at + step
        self.live_since = self.live_since and self.live_since + step
        self.deaf_since = self.deaf_since and self.deaf_since + step
        self._hook_at = self._hook_at and self._hook_at + step

    async def run(self) -> None:
        """Listen until cancelled.

        A backlog is always polled for, as a webhook brings it slowly and unsorted.
        """
        while True:
            try:
                if not self.connected:
                    await self.line.open()
                    self.connected = True
                    self._on_change()
                await self._poll()
                await self._be_called()
            except BrokenWebhook as cause:
                log.warning("The webhook does not work: %s. Polling for now.", cause)
                self._hook_at = self._clock.now() + POLL_INSTEAD_FOR
                self._become(Hearing.CATCHING_UP)
            except Deaf as cause:
                await self._pause(cause)

    async def receive(self, raw: Any) -> None:
        """Store an update that came by the webhook."""
        with self._storing([raw]):
            self.on_stored(await self._store.run(lambda work: inbox.store(work, self._router, [raw])))
        self._received += 1
        self._on_change()

    def _storing(self, updates: list[Any]) -> AbstractContextManager[None]:
        classes = (self._router.glance(inbox.cleaned(raw)).priority for raw in updates)
        return self._store.lane.storing(Priority.EMERGENCY in classes)

    async def _poll(self) -> None:
        """Poll for updates until it is time to set the webhook."""
        offset: int | None = None
        nearly_caught_up = False
        while True:
            began_at = self._clock.steady()
            hook_is_due = self._hook_at is not None and self._hook_at <= self._clock.now()
            updates = await self._fetch(offset, wait=self.hearing == Hearing.LIVE and not hook_is_due)
            if self._failures:
                log.info("Updates are arriving again")
                self._failures = 0
            if not self.tried.is_set():
                await self._store.run(self.on_first_answer)
                self.on_warning()
            with self._storing(updates):
                stored = await self._store.run(partial(self._keep, updates, began_at))
            if self.hearing == Hearing.LIVE:
                self.on_stored(stored)
            ids = [raw.get("update_id") for raw in updates if isinstance(raw, dict)]
            # Never a remembered maximum: ids restart at random after a quiet week.
            offset = next((last + 1 for last in reversed(ids) if type(last) is int), None)
            # In a flood no batch is ever empty.
            caught_up = offset is None or (nearly_caught_up and len(updates) < FULL_BATCH)
            nearly_caught_up = len(updates) < FULL_BATCH
            self._become(Hearing.LIVE if caught_up or self.hearing == Hearing.LIVE else Hearing.CATCHING_UP)
            if hook_is_due and caught_up:
                return
            if updates and offset is None:
                await asyncio.sleep(1)  # they cannot be confirmed, and would come again at once

    async def _fetch(self, offset: int | None, *, wait: bool) -> list[Any]:
        try:
            return await self._channel.fetch(offset, wait=wait)
        except WebhookInTheWay:
            await self.line.unhook()
            return await self._channel.fetch(offset, wait=wait)

    async def _be_called(self) -> None:
        """Set the webhook, and keep asking Telegram whether its updates get through."""
        try:
            await self.line.hook()
        except Deaf as cause:  # polling has only just worked
            raise BrokenWebhook(str(cause)) from None
        self.hooked = True
        stuck_since: datetime | None = None
        try:
            while True:
                received = self._received
                await self._clock.wait(self.retry, self._clock.now() + CHECK_WEBHOOK_EVERY)
                began_at = self._clock.steady()
                undelivered = await self.line.undelivered()
                if not undelivered or self._received != received:
                    stuck_since = began_at if undelivered else None
                    await self._store.run(partial(self._keep, [], began_at))
                elif began_at - (stuck_since := stuck_since or began_at) >= CHECK_WEBHOOK_EVERY:
                    raise BrokenWebhook("Telegram holds updates that do not arrive")
        finally:
            self.hooked = False

    async def _pause(self, cause: Deaf) -> None:
        if self._failures == 0:
            log.warning("Cannot fetch updates: %s. Trying again.", cause)
        self._failures += 1
        await self._store.run(partial(_note_deafness, cause))
        if isinstance(cause, Contested):
            self.on_warning()
        self._store.telegram_down = not isinstance(cause, Contested)
        self._become(Hearing.DEAF)
        pause = timedelta(seconds=min(self._failures, LONGEST_PAUSE_SECONDS))
        self._pausing = True
        await self._clock.wait(self.retry, self._clock.now() + pause)
        self._pausing = False

    def _keep(self, updates: list[Any], steady_start: datetime, work: Work) -> list[inbox.Glance]:
        began_at = self._clock.at(steady_start)
        stored = inbox.store(work, self._router, updates)
        heartbeat = work.first(Heartbeat) or work.add(Heartbeat(listening_at=work.now))
        if self.hearing != Hearing.LIVE and began_at - heartbeat.listening_at > TAPS_KEPT_FOR:
            self.back_at = began_at
        elif timedelta() <= work.now - heartbeat.listening_at < HEARTBEAT_EVERY:
            return stored
        heartbeat.running_at = work.now
        if self.back_at is None:  # else a crash now would hide the outage from the next start
            heartbeat.listening_at = work.now
        return stored

    def _become(self, hearing: Hearing) -> None:
        if hearing == Hearing.LIVE != self.hearing:
            self.live_since = self._clock.now()
        self.deaf_since = (self.deaf_since or self._clock.now()) if hearing == Hearing.DEAF else None
        self._store.telegram_down &= hearing == Hearing.DEAF
        self.hearing = hearing
        self.tried.set()
        self._on_change()


def _note_deafness(cause: Deaf, work: Work) -> None:
    for heartbeat in work.all(Heartbeat):
        heartbeat.running_at = work.now
    lately = (OutboxRow.topic == CONTESTED, OutboxRow.created_at > work.now - WARN_EVERY)
    if isinstance(cause, Contested) and not work.exists(OutboxRow, *lately):
        lines = [
            _("What people send, a MAYDAY included, may go to that program and never reach Rappel."),
            _("Stop it. If it is not yours, send /revoke to @BotFather and give Rappel the new token."),
        ]
        card = Card(_("⚠️ Another program is using this bot's token"), lines)
        tell_admins(work, card, Priority.SAFETY, topic=CONTESTED)


def note_listening(work: Work) -> None:
    for heartbeat in work.all(Heartbeat):
        heartbeat.listening_at = work.now
