"""Defines `rappel backup` and `rappel restore`."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import typer
from sqlalchemy import Connection, Engine, text
from sqlalchemy.exc import SQLAlchemyError

from bot.cli.console import app, explaining_database_faults, fail, say, settings_or_fail, words
from bot.engine.restore_gaps import RESTORED_FILE
from bot.engine.store import make_data_dir
from bot.settings import Settings
from bot.wording import Text, _
from db.backup import (
    ChangedSince,
    NotABackup,
    NothingToBackUp,
    back_up,
    restore_file,
    restore_server,
    unpacked,
)
from db.connection import cause_of, connect, revision_of, snapshots
from db.lease import Lease, lease_on

HOLDS_A_NETWORK = _(
    "This database already holds a network. With --replace it is set aside, and the backup takes its place."
)
CHANGED = _("{file} was cut short, damaged or edited after it was written. Nothing changed.")


@app.command(help=words(_("Copy the whole database to one file, even while the bot runs.")))
def backup(file: Path) -> None:
    settings = settings_or_fail()
    if file.exists():
        fail(_("{file} already exists, and was left as it is.", file=str(file)))
    with explaining_database_faults(), _writing(file):
        try:
            back_up(connect(settings.database), file)
        except NothingToBackUp:
            fail(_("There is no database to copy. Check data_dir or database_url."))
        except NotABackup as error:
            fail(
                _("The database is damaged, or is not Rappel's. No backup was made."),
                *filter(None, [str(error)]),
            )
    say(_("Wrote {file}. It holds people's details, unencrypted.", file=str(file)), _contents(file))


@app.command(help=words(_("Load a backup, into SQLite or PostgreSQL. Stop every node first.")))
def restore(
    file: Path,
    replace: Annotated[
        bool, typer.Option("--replace", help=words(_("Even if the database already holds a network.")))
    ] = False,
    salvage: Annotated[
        bool, typer.Option("--salvage", help=words(_("Even if the file has changed since it was written.")))
    ] = False,
) -> None:
    settings = settings_or_fail()
    try:
        file.open("rb").close()
    except OSError as error:
        fail(_("Cannot read {file}: {cause}", file=str(file), cause=error.strerror))
    with explaining_database_faults():
        make_data_dir(settings)
        database = connect(settings.database)
        lease = lease_on(database)
        lease.take()
        try:
            say(*_restore(settings, database, lease, file, replace, salvage))
        except ChangedSince:
            fail(CHANGED.filled(file=str(file)), _("Use another copy. If there is none, try --salvage."))
        except NotABackup as error:
            why = _("{file} is damaged, or is not a backup of Rappel. Nothing changed.", file=str(file))
            fail(why, str(error) or _("It takes a file written by rappel backup, uncompressed."))
        finally:
            lease.release()


def _restore(
    settings: Settings, database: Engine, lease: Lease, file: Path, replace: bool, salvage: bool
) -> list[Text]:
    on_file = database.name == "sqlite"
    occupied = _holds_a_network(database)
    if occupied and not replace:
        fail(HOLDS_A_NETWORK)
    if not on_file:
        settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
    path = Path(str(database.url.database)) if on_file else settings.data_dir / "rappel"
    aside = path.with_name(f"before-restore-{datetime.now(UTC):%Y%m%dT%H%M%S.%f}.sqlite")
    with _writing(path), unpacked(file, path, even_if_changed=salvage) as copy, lease.fenced() as target:
        contents = _contents(copy)
        if isinstance(target, Connection):
            if occupied:
                back_up(database, aside)
            restore_server(copy, target)
        else:
            database.dispose()
            restore_file(copy, path, aside)
    with suppress(OSError):  # without it, the next start still treats the time since as unknown
        (settings.data_dir / RESTORED_FILE).touch()
    kept = [_("The database that was there is kept as {file}.", file=str(aside))] if aside.exists() else []
    return [
        _("Restored. What was owed or due at the time of the backup goes out at the next start."),
        contents,
        *kept,
    ]


def _holds_a_network(database: Engine) -> bool:
    if database.name == "sqlite" and not Path(str(database.url.database)).exists():
        return False  # and connecting would create it
    try:
        with snapshots(database).connect() as connection:
            return bool(revision_of(connection) and connection.scalar(text("SELECT count(*) FROM members")))
    except SQLAlchemyError:
        return True  # damaged, and perhaps still of use to someone


def _contents(path: Path) -> Text:
    rows = {
        "members": "members WHERE removed_at IS NULL",
        "operations": "operations WHERE closed_at IS NULL",
        "entries": "journal",
        "owed": "outbox WHERE state IN ('waiting', 'sending')",
    }
    with closing(sqlite3.connect(path)) as file:
        counts = {name: file.execute(f"SELECT count(*) FROM {rows[name]}").fetchone()[0] for name in rows}
    summary = _(
        "Members: {members}. Open operations: {operations}. Journal: {entries}. Messages owed: {owed}."
    )
    return summary.filled(**counts)


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        fail(_("Cannot write {file}: {cause}", file=str(path), cause=cause_of(error)))
