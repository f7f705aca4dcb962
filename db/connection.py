"""Opens the database and brings its schema up to date."""

import sqlite3
from contextlib import nullcontext
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

from sqlalchemy import (
    URL,
    Connection,
    Engine,
    ExceptionContext,
    create_engine,
    event,
    inspect,
    make_url,
    text,
)
from sqlalchemy.exc import DataError, OperationalError

LOCK_WAIT_SECONDS = 30  # a roster import from the command line shares the file with the running bot
DAMAGE_STATES = ("XX001", "XX002")  # PostgreSQL's, for a table and for an index
MIGRATIONS = Path(__file__).parent / "migrations"
# A server that was cut off is noticed in about five seconds, where the system would wait for hours.
IMPATIENCE = {
    "connect_timeout": 5,
    "keepalives_idle": 2,
    "keepalives_interval": 1,
    "keepalives_count": 3,
    "tcp_user_timeout": 5000,
}


class FromALaterVersion(Exception):
    pass


def connect(url: str | URL) -> Engine:
    """Return the one engine for a database, which keeps its compiled statements after `dispose`."""
    address = make_url(url)
    if address.get_backend_name() == "sqlite" and address.database:
        address = address.set(database=str(Path(address.database).resolve()))
    return _engine(address)


@lru_cache(maxsize=4)
def _engine(address: URL) -> Engine:
    if address.drivername in ("postgres", "postgresql"):
        address = address.set(drivername="postgresql+psycopg")
    # Parameters are people's words and numbers, and would otherwise show in an error's text.
    if address.get_backend_name() != "sqlite":
        options = {name: value for name, value in IMPATIENCE.items() if name not in address.query}
        engine = create_engine(address, hide_parameters=True, pool_pre_ping=True, connect_args=options)
    else:
        engine = create_engine(address, hide_parameters=True, connect_args={"timeout": LOCK_WAIT_SECONDS})
        event.listen(engine, "connect", _configure_sqlite)
        event.listen(engine, "begin", _begin_immediately)
    event.listen(engine, "handle_error", _blame_the_statement)
    _spell_out_savepoints(engine)
    return engine


def _spell_out_savepoints(engine: Engine) -> None:
    """Send savepoints as plain text. SQLAlchemy compiles each one anew, and an action has a dozen."""
    for method, command in (("do_savepoint", "SAVEPOINT"), ("do_release_savepoint", "RELEASE SAVEPOINT")):
        setattr(engine.dialect, method, partial(_send, command))


def _send(command: str, connection: Connection, name: str) -> None:
    connection.exec_driver_sql(f"{command} {name}")


def snapshots(engine: Engine) -> Engine:
    """Return an engine whose transactions see one moment, and keep no writer waiting."""
    if engine.dialect.name == "sqlite":
        return engine.execution_options(only_reads=True)
    return engine.execution_options(isolation_level="REPEATABLE READ", postgresql_readonly=True)


def _configure_sqlite(connection: Any, _record: object) -> None:
    connection.isolation_level = None  # the driver's own BEGIN comes too late for savepoints
    for pragma in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON", "secure_delete=ON"):
        connection.execute(f"PRAGMA {pragma}")


def _begin_immediately(connection: Connection) -> None:
    # A reader that turns writer fails at once if another process wrote meanwhile; this one waits.
    only_reads = connection.get_execution_options().get("only_reads")
    connection.exec_driver_sql("BEGIN" if only_reads else "BEGIN IMMEDIATE")


def _blame_the_statement(context: ExceptionContext) -> Exception | None:
    """Turn the error of a statement that can never work into a DataError, not an outage to wait out."""
    error = context.original_exception
    if not isinstance(context.sqlalchemy_exception, OperationalError):
        return None
    past_a_limit = (getattr(error, "sqlstate", None) or "").startswith("54")
    wrong = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_ERROR
    # On a full disk SQLite undoes the whole transaction by itself, and then knows no savepoint.
    undone = "savepoint" in str(error) or "transaction" in str(error)
    if past_a_limit or (wrong and not undone):
        return DataError(context.statement, None, error)
    return None


def is_damage(error: BaseException) -> bool:
    """Return whether the error says that the database's own files are damaged."""
    own = getattr(error, "orig", None) or error
    code = getattr(own, "sqlite_errorcode", 0) & 0xFF  # the higher bits only refine it
    return (
        code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
        or getattr(own, "sqlstate", None) in DAMAGE_STATES
    )


def cause_of(error: BaseException) -> str:
    """Return the first line of an error's cause, since the driver's later lines may quote a row."""
    own = getattr(error, "strerror", None) or getattr(error, "orig", None) or error
    return str(own).partition("\n")[0] or type(error).__name__


@cache
def revisions() -> list[str]:
    """Return the revisions that this version knows, newest first, from the migrations' file names."""
    return sorted((path.name[:4] for path in MIGRATIONS.glob("versions/[0-9]*.py")), reverse=True)


def revision_of(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    found: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    return found


def migrate(database: Engine | Connection, revision: str = "head") -> None:
    opened = database.connect() if isinstance(database, Engine) else nullcontext(database)
    with opened as connection, connection.begin():
        found = revision_of(connection)
        if found not in (None, *revisions()):
            raise FromALaterVersion
        if found != revisions()[0]:
            from db.upgrading import upgrade  # Alembic takes 11 MB, and is needed once a release

            upgrade(connection, revision)
