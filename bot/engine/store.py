"""Runs each action in its own transaction, one at a time, off the event loop."""

import asyncio
import logging
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from datetime import datetime
from pathlib import Path
from typing import TypeVar

from sqlalchemy import select
from sqlalchemy.exc import InterfaceError, OperationalError
from sqlalchemy.orm import Session

from bot.engine.clock import Clock
from bot.engine.emergency_lane import EmergencyLane
from bot.engine.work import BotIdentity, Refusal, Work
from bot.settings import Settings
from bot.wording import Localized, plain
from db.backup import newest_with_members
from db.connection import connect, migrate, revision_of, revisions, snapshots
from db.lease import Occupied, lease_on
from db.models import Member

log = logging.getLogger(__name__)
Result = TypeVar("Result")
# The database is at fault, not the action, which must be tried again rather than set aside.
DATABASE_TROUBLE = (OperationalError, InterfaceError)
RETRY_SECONDS = 1
RENEW_SECONDS = 1
FAILURES_A_LINE = 60
MIGRATION_TRIES = 3


class Emptied(Exception):
    """The database holds no network, though a backup does."""

    def __init__(self, backup: Path) -> None:
        self.backup = backup


def _perform(action: Callable[[Work], Result], work: Work) -> Result:
    """Run the action, and put a refusal into words before the rows that it names are gone."""
    try:
        return action(work)
    except Refusal as refusal:
        french, english = (plain(refusal.why, work.reader(language)) for language in ("fr", "en"))
        raise Refusal(Localized(french, english)) from None


def read_at(settings: Settings, now: datetime, action: Callable[[Work], Result]) -> Result:
    """Run the action on a snapshot of the database. Nothing that it changes is kept."""
    with Session(snapshots(connect(settings.database)), autoflush=False) as session:
        return _perform(action, Work(session, settings, now, now, BotIdentity()))


def make_data_dir(settings: Settings) -> None:
    if settings.database_url is None:
        settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)


class Store:
    """The database, and the one thread on which actions write to it."""

    def __init__(self, settings: Settings, clock: Clock, *, for_a_node: bool = False) -> None:
        """Open it. A node's store writes nothing until `take_over`; any other works beside the bot."""
        make_data_dir(settings)
        self.settings = settings
        self.clock = clock
        self.bot = BotIdentity()
        self.telegram_down = False  # the listener keeps it up to date
        self.database = connect(settings.database)
        self.lease = lease_on(self.database)
        self.lane = EmergencyLane()
        self.transactions = 0
        self.busy_seconds = 0.0
        # Gives each action its time. The engine's own first makes up for a clock that was set.
        self.timekeeper: Callable[[], datetime] = clock.now
        self._for_a_node = for_a_node
        self._thread = ThreadPoolExecutor(1, "database")
        if not for_a_node:
            self._migrate_unless_in_use()

    def _migrate_unless_in_use(self) -> None:
        """Migrate if need be, but never under an earlier version that is still running."""
        for tries_left in reversed(range(MIGRATION_TRIES)):
            with snapshots(self.database).connect() as connection:
                if revision_of(connection) == revisions()[0]:
                    self._refuse_if_emptied()
                    return
            try:
                self.take_over()
                return
            except Occupied:  # perhaps by a bot that is migrating it this moment
                if not tries_left:
                    raise
                time.sleep(RETRY_SECONDS)
            finally:
                self.lease.release()

    def take_over(self) -> None:
        """Take the lease and migrate. Raises Occupied if it is held, and Emptied if the data is gone."""
        self.lease.take(renewed=self._for_a_node)
        try:
            self._refuse_if_emptied()
            with self.lease.fenced() as database:
                migrate(database)
        except Exception:
            self.lease.release()
            raise

    def _refuse_if_emptied(self) -> None:
        """Refuse an emptied database, which would page nobody and push out the good daily backups."""
        with snapshots(self.database).connect() as connection:
            if revision_of(connection) and connection.scalar(select(Member.id).limit(1)):
                return
        if backup := newest_with_members(self.settings.backup_folder):
            raise Emptied(backup)

    async def renew_lease(self) -> None:
        """Renew until LeaseLost is raised. It runs on the event loop, so a node that hangs gives way."""
        while self.lease.shared:
            await asyncio.sleep(RENEW_SECONDS)
            await self.run(lambda work: work.session.execute(select(1)).close())

    def transact(self, action: Callable[[Work], Result]) -> Result:
        return self.transact_at(action, self.timekeeper())

    def transact_at(self, action: Callable[[Work], Result], now: datetime) -> Result:
        began = time.perf_counter()
        try:
            with (
                self.lease.fenced() if self._for_a_node else nullcontext(self.database) as database,
                Session(database, expire_on_commit=False) as session,
                session.begin(),
            ):
                work = Work(session, self.settings, now, now, self.bot, telegram_down=self.telegram_down)
                return _perform(action, work)
        finally:
            self.transactions += 1
            self.busy_seconds += time.perf_counter() - began

    async def run(self, action: Callable[[Work], Result]) -> Result:
        return await self.patiently(lambda: self.transact(action))

    async def on_its_thread(self, call: Callable[[], Result]) -> Result:
        return await asyncio.get_running_loop().run_in_executor(self._thread, call)

    async def patiently(self, call: Callable[[], Result]) -> Result:
        """Run the call on the database thread, waiting out a database that is locked or full."""
        failures = 0
        while True:
            try:
                return await self.on_its_thread(call)
            except DATABASE_TROUBLE as error:
                if failures % FAILURES_A_LINE == 0:
                    # SQLite's text names the cause; PostgreSQL's may quote a value.
                    cause = error.orig if self.database.name == "sqlite" else type(error.orig).__name__
                    log.error("The database does not answer (%s); trying again", cause)
                failures += 1
                await asyncio.sleep(RETRY_SECONDS)

    async def read(self, action: Callable[[Work], Result]) -> Result:
        """Run a read-only action on a thread of its own, so that no other action waits for it."""

        def informed(work: Work) -> Result:
            work.telegram_down = self.telegram_down
            return action(work)

        return await asyncio.to_thread(read_at, self.settings, self.clock.now(), informed)

    def close(self) -> None:
        self._thread.shutdown(cancel_futures=True)
        self.lease.release()
        self.database.dispose()
