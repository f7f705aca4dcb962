"""Grants the right to work on a database, which one process holds at a time."""

import os
import socket
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Protocol

from sqlalchemy import Connection, Engine, text
from sqlalchemy.exc import DBAPIError

FILE_PATIENCE_SECONDS = 2  # for a process that is on its way out
# The server ends a session that is silent this long, which frees the lock of a frozen or cut-off node.
SILENCE_SECONDS = 7
LOCK_CLASS = 0x52415050
LOCK = f"{LOCK_CLASS}, hashtext(current_schema()) & 2147483647"
NODE = "rappel node "


class Occupied(Exception):
    def __init__(self, database: str, holder: str) -> None:
        self.database = database
        self.holder = holder


class LeaseLost(Exception):
    """This process has lost the lease, and another node may already be working."""


class Lease(Protocol):
    shared: bool  # whether other nodes may stand by for it

    def take(self, *, renewed: bool = False) -> None:
        """Take the lease or raise Occupied. A `renewed` one lapses unless it is used every few seconds."""

    def release(self) -> None: ...

    def fenced(self) -> AbstractContextManager[Engine | Connection]:
        """Give the engine or connection to write through, so that nothing commits once the lease is lost."""

    def nodes(self) -> tuple[str | None, list[str]]:
        """Return the process that holds the lease, and those that stand by."""


def lease_on(engine: Engine) -> Lease:
    return FileLease(engine) if engine.dialect.name == "sqlite" else AdvisoryLease(engine)


class FileLease:
    """A lease by SQLite's lock on a file beside the database. It works anywhere and dies with its holder."""

    shared = False

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._path = f"{engine.url.database}.lock" if engine.url.database else ":memory:"
        self._lock: sqlite3.Connection | None = None

    def take(self, *, renewed: bool = False) -> None:
        lock = sqlite3.connect(
            self._path, timeout=FILE_PATIENCE_SECONDS, isolation_level=None, check_same_thread=False
        )
        try:
            lock.executescript("PRAGMA journal_mode=OFF; PRAGMA synchronous=OFF")
            lock.execute(f"PRAGMA user_version={os.getpid()}")
            lock.execute("BEGIN IMMEDIATE")
        except sqlite3.DatabaseError as error:
            with closing(lock):
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                    raise OSError(f"{self._path}: {error}") from None
                raise Occupied(str(self._engine.url.database), _pid_in(lock)) from None
        self._lock = lock

    def release(self) -> None:
        if self._lock:
            self._lock.close()
        self._lock = None

    def fenced(self) -> AbstractContextManager[Engine]:
        return nullcontext(self._engine)

    def nodes(self) -> tuple[str | None, list[str]]:
        if not Path(self._path).exists():
            return None, []
        with closing(sqlite3.connect(self._path, timeout=0.2, isolation_level=None)) as lock:
            try:
                lock.execute("BEGIN IMMEDIATE")
            except sqlite3.OperationalError:
                return _pid_in(lock), []
        return None, []


def _pid_in(lock: sqlite3.Connection) -> str:
    return f"pid {lock.execute('PRAGMA user_version').fetchone()[0]}"


class AdvisoryLease:
    """A lease by PostgreSQL's lock. That lives and dies with one connection, so every write uses it."""

    shared = True

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._connection: Connection | None = None
        self._held = False
        self._turn = threading.RLock()

    def take(self, *, renewed: bool = False) -> None:
        with self._turn:
            try:
                connection = self._connection = self._connection or self._connect(renewed)
                with connection.begin():
                    self._held = bool(connection.scalar(text(f"SELECT pg_try_advisory_lock({LOCK})")))
                    holder = None if self._held else _nodes(connection)[0]
            except DBAPIError:
                self.release()
                raise
            if not self._held:
                raise Occupied(str(self._engine.url.database), holder or "?")

    def _connect(self, renewed: bool) -> Connection:
        connection = self._engine.connect()
        connection.detach()  # or closing would hand it, and the lock, to the pool
        silence = f"{SILENCE_SECONDS if renewed else 0}s"
        options = {
            "application_name": f"{NODE}{socket.gethostname()[:36]}, pid {os.getpid()}",
            "idle_session_timeout": silence,
            "idle_in_transaction_session_timeout": silence,
            "tcp_user_timeout": silence,
        }
        with connection.begin():
            for name, value in options.items():
                connection.execute(
                    text("SELECT set_config(:name, :value, false)"), {"name": name, "value": value}
                )
        return connection

    def release(self) -> None:
        with self._turn:
            connection = self._connection
            held = self._held
            self._connection = None
            self._held = False
            if connection:
                with closing(connection), suppress(DBAPIError):
                    if held and not connection.invalidated:  # closing alone frees it a moment later
                        connection.execute(text("SELECT pg_advisory_unlock_all()"))

    @contextmanager
    def fenced(self) -> Iterator[Connection]:
        with self._turn:
            connection = self._connection
            # Used again, a broken connection would quietly reconnect, without the lock.
            if connection is None or not self._held or connection.invalidated:
                raise LeaseLost
            try:
                yield connection
            except Exception:
                if connection.invalidated:
                    raise LeaseLost from None
                raise

    def nodes(self) -> tuple[str | None, list[str]]:
        with self._engine.connect() as connection:
            return _nodes(connection)


def _nodes(connection: Connection) -> tuple[str | None, list[str]]:
    query = f"""
        SELECT application_name, pid IN (
            SELECT pid FROM pg_locks
            WHERE locktype = 'advisory' AND granted AND (classid::bigint, objid::bigint) = ({LOCK})
        )
        FROM pg_stat_activity WHERE datname = current_database() AND starts_with(application_name, '{NODE}')
    """
    found = [(name.removeprefix(NODE), holds) for name, holds in connection.execute(text(query))]
    return next((name for name, holds in found if holds), None), [name for name, holds in found if not holds]
