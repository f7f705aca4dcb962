"""Writes and restores backups: one SQLite file, from either database. Tables are found, never listed."""

import os
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from sqlalchemy import JSON, URL, Connection, Engine, MetaData, Table, select, text
from sqlalchemy.exc import SQLAlchemyError

from db import seal
from db.connection import cause_of, connect, migrate, revision_of, snapshots

ROWS_AT_ONCE = 2000
FILES_AT_ONCE = 4  # rows of a table that holds attachments
SCRATCH = ".rappel-"
SIDE_FILES = ("-wal", "-shm")


class NotABackup(Exception):
    """The file is damaged, with SQLite's cause as the text, or is sound but was not written by Rappel."""


class ChangedSince(Exception):
    """The backup no longer matches its checksum."""


class NothingToBackUp(Exception):
    pass


def back_up(database: Engine, path: Path) -> None:
    """Copy one moment of a database that may be in use. The file appears only once whole and checked."""
    with _scratch_beside(path) as scratch:
        if database.dialect.name == "sqlite":
            if not Path(str(database.url.database)).exists():
                raise NothingToBackUp
            _copy_file(Path(str(database.url.database)), scratch)
        else:
            with snapshots(database).connect() as source, _opened(scratch) as copy:
                if not (revision := revision_of(source)):
                    raise NothingToBackUp
                migrate(copy, revision)
                with copy.begin() as target:
                    target.exec_driver_sql("PRAGMA defer_foreign_keys=ON")
                    _copy_rows(source, target)
        _check(scratch)
        seal.seal(scratch)
        _put_in_place(scratch, path)


@contextmanager
def unpacked(backup: Path, beside: Path, *, even_if_changed: bool) -> Iterator[Path]:
    """Yield a checked copy of a backup, migrated to this version. The backup is never written to."""
    with _scratch_beside(beside) as scratch:
        if not seal.is_sqlite(backup):
            raise NotABackup
        if not even_if_changed and seal.is_broken(backup):
            raise ChangedSince
        try:
            _copy_file(backup, scratch)
        except sqlite3.OperationalError:
            raise
        except sqlite3.DatabaseError as error:
            raise NotABackup(str(error)) from None
        _check(scratch)
        with _opened(scratch) as copy:
            migrate(copy)
        yield scratch


def newest_with_members(folder: Path) -> Path | None:
    """Return the latest backup in the folder that holds a network."""
    for path in sorted(folder.glob("*.backup"), key=lambda path: (path.stat().st_mtime, path), reverse=True):
        if _rows(path, "SELECT 1 FROM members LIMIT 1"):
            return path
    return None


def admins_in(backup: Path) -> list[tuple[int, str | None]]:
    """Return each admin's account and language."""
    return _rows(
        backup,
        "SELECT DISTINCT telegram_id, language FROM members JOIN role_grants ON member_id = members.id "
        "WHERE role = 'admin' AND telegram_id IS NOT NULL AND removed_at IS NULL AND NOT awaits_confirmation",
    )


def _rows(backup: Path, query: str) -> list[Any]:
    try:
        with closing(sqlite3.connect(f"{backup.resolve().as_uri()}?mode=ro", uri=True)) as file:
            return file.execute(query).fetchall()
    except sqlite3.Error:
        return []


def restore_file(copy: Path, path: Path, aside: Path) -> bool:
    """Put the copy in place, and return whether a database was moved `aside`, unopened in case of damage."""
    existed = path.exists()
    for suffix in ("", *SIDE_FILES):
        if (old := Path(f"{path}{suffix}")).exists():
            old.replace(f"{aside}{suffix}")
    _put_in_place(copy, path)
    return existed


def restore_server(copy: Path, target: Connection) -> None:
    """Load the copy in one transaction, so that PostgreSQL ends with all of the backup or as it was."""
    migrate(target)
    with _opened(copy) as file, snapshots(file).connect() as source, target.begin():
        names = [target.dialect.identifier_preparer.quote(name) for name in _tables(source)]
        # Rows refer to each other in circles, so no order of loading would satisfy these.
        links = target.execute(
            text(
                "SELECT conrelid::regclass::text, quote_ident(conname), pg_get_constraintdef(oid) "
                "FROM pg_constraint WHERE contype = 'f' AND conrelid = ANY(CAST(:names AS regclass[]))"
            ),
            {"names": names},
        ).all()
        for table, name, _definition in links:
            target.exec_driver_sql(f"ALTER TABLE {table} DROP CONSTRAINT {name}")
        target.exec_driver_sql(f"TRUNCATE {', '.join(names)}")
        try:
            _copy_rows(source, target)
        except ValueError:  # a date or JSON that no longer reads as one
            raise NotABackup from None
        for table, name, definition in links:
            target.exec_driver_sql(f"ALTER TABLE {table} ADD CONSTRAINT {name} {definition}")
        for table in names:
            sequence = f"pg_get_serial_sequence('{table}', 'id')"
            target.exec_driver_sql(f"SELECT setval({sequence}, coalesce(max(id), 0) + 1, false) FROM {table}")
            target.exec_driver_sql(f"ANALYZE {table}")


def _tables(connection: Connection) -> dict[str, Table]:
    found = MetaData()
    found.reflect(connection, only=lambda name, _metadata: name != "alembic_version")
    for column in (column for table in found.tables.values() for column in table.columns):
        if isinstance(column.type, JSON):
            column.type = JSON(none_as_null=True)
    return dict(found.tables)


def _copy_rows(source: Connection, target: Connection) -> None:
    """Copy the rows of the tables that the SQLite side has, since it holds nothing but Rappel's."""
    theirs = _tables(source)
    ours = _tables(target)
    for name in theirs if source.dialect.name == "sqlite" else ours:
        heavy = any(column.type.python_type is bytes for column in theirs[name].columns)
        rows = select(theirs[name]).execution_options(yield_per=FILES_AT_ONCE if heavy else ROWS_AT_ONCE)
        for batch in source.execute(rows).mappings().partitions():
            target.execute(ours[name].insert(), [dict(row) for row in batch])


def _copy_file(source: Path, target: Path) -> None:
    """Copy a SQLite file with what is still in its write-ahead log, and without deleted text."""
    with closing(sqlite3.connect(f"{source.resolve().as_uri()}?mode=ro", uri=True, timeout=30)) as original:
        original.execute("SELECT 1 FROM sqlite_master")  # or VACUUM would blame a bad source on the target
        original.execute("VACUUM INTO ?", [str(target)])


def _check(path: Path) -> None:
    with closing(sqlite3.connect(path)) as file:
        if (verdict := file.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
            raise NotABackup(verdict.splitlines()[-1])
        tables = {name for (name,) in file.execute("SELECT name FROM sqlite_master")}
        if not tables >= {"alembic_version", "journal", "outbox"}:
            raise NotABackup
        file.execute("PRAGMA journal_mode=DELETE")  # so that reading it leaves no files beside it


@contextmanager
def _opened(path: Path) -> Iterator[Engine]:
    engine = connect(URL.create("sqlite", database=str(path)))
    try:
        yield engine
    finally:
        engine.dispose()


@contextmanager
def _scratch_beside(path: Path) -> Iterator[Path]:
    with TemporaryDirectory(prefix=SCRATCH, dir=path.parent) as folder:
        yield Path(folder, "copy.sqlite")


def _put_in_place(scratch: Path, path: Path) -> None:
    scratch.chmod(0o600)
    with scratch.open("r+b") as file:
        os.fsync(file.fileno())
    scratch.replace(path)


if __name__ == "__main__":
    try:
        back_up(connect(sys.stdin.read()), Path(sys.argv[1]))
    except (OSError, sqlite3.Error, SQLAlchemyError, NotABackup) as failure:
        sys.exit(cause_of(failure))
