"""Runs each action in its own transaction, one at a time, off the event loop."""

import asyncio
import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from typing import TypeVar

from sqlalchemy.exc import InterfaceError, OperationalError
from sqlalchemy.orm import Session

from bot.engine.clock import Clock
from bot.engine.work import BotIdentity, Work
from bot.settings import Settings
from db.connection import connect, migrate, snapshots

log = logging.getLogger(__name__)
Result = TypeVar("Result")
# The database is at fault, not the action, which must be tried again rather than set aside.
DATABASE_TROUBLE = (OperationalError, InterfaceError)
RETRY_SECONDS = 1


def read_at(settings: Settings, now: datetime, action: Callable[[Work], Result]) -> Result:
    """Nothing that `action` changes is kept."""
    with Session(snapshots(connect(settings.database)), autoflush=False) as session:
        return action(Work(session, settings, now, now, BotIdentity()))


class Store:
    def __init__(self, settings: Settings, clock: Clock) -> None:
        if settings.database_url is None:
            settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.settings = settings
        self.clock = clock
        self.bot = BotIdentity()
        self.database = connect(settings.database)
        self._thread = ThreadPoolExecutor(1, "database")
        migrate(self.database)

    def transact(self, action: Callable[[Work], Result]) -> Result:
        with Session(self.database, expire_on_commit=False) as session, session.begin():
            now = self.clock.now()
            return action(Work(session, self.settings, now, now, self.bot))

    async def run(self, action: Callable[[Work], Result]) -> Result:
        """Waits out a database that is locked, full or away."""
        while True:
            try:
                return await asyncio.get_running_loop().run_in_executor(self._thread, self.transact, action)
            except DATABASE_TROUBLE as error:
                log.error("The database does not answer (%s); trying again", type(error.orig).__name__)
                await asyncio.sleep(RETRY_SECONDS)

    async def read(self, action: Callable[[Work], Result]) -> Result:
        """On a thread of its own, so that no action waits for it."""
        return await asyncio.to_thread(read_at, self.settings, self.clock.now(), action)

    def close(self) -> None:
        self._thread.shutdown(cancel_futures=True)
        self.database.dispose()
