"""Holds what every command shares: the language, the settings, the database and how to fail."""

import os
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn

import typer
from sqlalchemy.exc import DatabaseError, SQLAlchemyError

from bot.engine.clock import Clock
from bot.engine.store import Emptied, Store
from bot.settings import BadSettings, Settings
from bot.settings.loading import load_settings
from bot.wording import Reader, Text, _, plain
from db.backup import newest_with_members
from db.connection import FromALaterVersion, cause_of, is_damage
from db.lease import Occupied
from locales import LANGUAGES


def language() -> str:
    """Return the console's language: Rappel's setting in the environment, or else the terminal's."""
    variables = ("RAPPEL_LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
    chosen = next(filter(None, map(os.environ.get, variables)), "")
    return "fr" if chosen.lower().startswith("fr") else "en"


def words(text: Text) -> str:
    return plain(text, Reader(language()))


def say(*lines: Text) -> None:
    for line in lines:
        print(words(line), flush=True)


def fail(*lines: Text) -> NoReturn:
    for line in lines:
        typer.echo(words(line), err=True)
    raise typer.Exit(1)


def settings_or_fail() -> Settings:
    try:
        return load_settings()
    except BadSettings as error:
        fail(*error.faults)


def language_or_fail(settings: Settings, asked: str | None) -> str:
    if asked is not None and asked.lower() not in LANGUAGES:
        fail(_("The language must be fr or en."))
    return (asked or settings.language).lower()


def save(out: Path, content: bytes) -> None:
    try:
        out.write_bytes(content)
    except OSError as error:
        fail(_("Cannot write {file}: {cause}", file=str(out), cause=error.strerror))
    say(_("Wrote {file}.", file=str(out)))


def how_to_restore(settings: Settings | None) -> list[Text]:
    backup = newest_with_members(settings.backup_folder) if settings else None
    if backup is None:
        return [_("Restore your latest backup: rappel restore FILE --replace")]
    return [_("Restore the latest backup: rappel restore {file} --replace", file=shlex.quote(str(backup)))]


@contextmanager
def explaining_database_faults(settings: Settings | None = None) -> Iterator[None]:
    """Turn a database error into advice and exit. With `settings`, it names the backup to restore."""
    try:
        yield
    except Emptied as emptied:
        fail(
            _("The database is empty or missing, but a backup holds a network. Nothing was started."),
            _(
                "Check data_dir and database_url. If they are right: rappel restore {file}",
                file=shlex.quote(str(emptied.backup)),
            ),
            _("To begin a new network instead, move {folder} elsewhere.", folder=str(emptied.backup.parent)),
        )
    except Occupied as occupied:
        fail(
            _(
                "Another Rappel ({holder}) is using {database}. Stop it first.",
                holder=occupied.holder,
                database=occupied.database,
            )
        )
    except FromALaterVersion:
        fail(_("This database was written by a later version of Rappel. Upgrade Rappel."))
    except ModuleNotFoundError:
        fail(_("PostgreSQL needs its driver: pip install 'rappel-bot[postgresql]'"))
    except (OSError, SQLAlchemyError) as error:
        cause = str(getattr(error, "orig", None) or error).splitlines()[0]
        advice = [_("The database is damaged."), *how_to_restore(settings)] if is_damage(error) else []
        fail(_("Cannot open the database: {cause}", cause=cause), *advice)


@contextmanager
def opened_store(settings: Settings) -> Iterator[Store]:
    with explaining_database_faults(settings):
        store = Store(settings, Clock())
    try:
        yield store
    except DatabaseError as error:
        if not is_damage(error):
            raise
        fail(_("The database is damaged: {cause}", cause=cause_of(error)), *how_to_restore(settings))
    finally:
        store.close()


# A traceback's local variables would show the token.
app = typer.Typer(
    help=words(_("Rappel runs an emergency network's procedures in Telegram.")),
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.callback()
def _group() -> None:
    pass
