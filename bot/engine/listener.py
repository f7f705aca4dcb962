"""Long polling. Telegram's offset moves only once a batch is stored."""

import asyncio
import logging
from collections.abc import Callable
from datetime import datetime, timedelta
from enum import Enum, auto
from functools import partial
from typing import Any

from bot.engine import inbox
from bot.engine.channel import Channel, Deaf
from bot.engine.store import Store
from bot.engine.work import Work
from db.models import Heartbeat

log = logging.getLogger(__name__)
TAPS_KEPT_FOR = timedelta(seconds=150)
LONGEST_PAUSE_SECONDS = 5


class Hearing(Enum):
    CATCHING_UP = auto()
    LIVE = auto()
    DEAF = auto()


class Listener:
    def __init__(
        self, store: Store, channel: Channel, router: inbox.Router, on_change: Callable[[], None]
    ) -> None:
        self._store, self._channel, self._router, self._on_change = store, channel, router, on_change
        self.hearing = Hearing.CATCHING_UP
        self.back_at: datetime | None = None  # the end of a long outage that is not yet made up for
        self.live_since: datetime | None = None
        self.retry = asyncio.Event()
        self._pausing = False

    @property
    def is_pausing(self) -> bool:
        """Between two attempts that fail."""
        return self._pausing and not self.retry.is_set()

    async def run(self) -> None:
        offset: int | None = None
        failures = 0
        while True:
            began_at = self._store.clock.now()
            try:
                updates = await self._channel.fetch(offset, wait=self.hearing == Hearing.LIVE)
            except Deaf as cause:
                if failures == 0:
                    log.warning("Cannot fetch updates: %s. Trying again.", cause)
                failures += 1
                self._become(Hearing.DEAF)
                pause = timedelta(seconds=min(failures, LONGEST_PAUSE_SECONDS))
                self._pausing = True
                await self._store.clock.wait(self.retry, self._store.clock.now() + pause)
                self._pausing = False
                continue
            if failures:
                log.info("Updates are arriving again")
                failures = 0
            await self._store.run(partial(self._keep, updates, began_at))
            ids = [raw["update_id"] for raw in updates if isinstance(raw, dict) and "update_id" in raw]
            # Never a remembered maximum: ids restart at random after a quiet week.
            offset = ids[-1] + 1 if ids else None
            self._become(Hearing.CATCHING_UP if ids and self.hearing != Hearing.LIVE else Hearing.LIVE)

    def _keep(self, updates: list[Any], began_at: datetime, work: Work) -> None:
        inbox.store(work, self._router, updates)
        heartbeat = work.first(Heartbeat) or work.add(Heartbeat(listening_at=work.now))
        if self.hearing != Hearing.LIVE and began_at - heartbeat.listening_at > TAPS_KEPT_FOR:
            self.back_at = began_at
        if self.back_at is None:  # else a crash now would hide the outage from the next start
            heartbeat.listening_at = work.now

    def _become(self, hearing: Hearing) -> None:
        if hearing == Hearing.LIVE != self.hearing:
            self.live_since = self._store.clock.now()
        self.hearing = hearing
        self._on_change()


def note_listening(work: Work) -> None:
    for heartbeat in work.all(Heartbeat):
        heartbeat.listening_at = work.now
