"""What every command shares: the language, the settings, the database and how to fail."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn

import typer
from sqlalchemy.exc import SQLAlchemyError

from bot.engine.clock import Clock
from bot.engine.store import Store
from bot.settings import BadSettings, Settings
from bot.settings.loading import load_settings
from bot.wording import Reader, Text, _, plain
from db.connection import FromALaterVersion
from db.lease import Occupied
from locales import LANGUAGES


def language() -> str:
    """Rappel's own setting if it is in the environment, else the terminal's."""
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


@contextmanager
def explaining_database_faults() -> Iterator[None]:
    try:
        yield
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
        fail(_("Cannot open the database: {cause}", cause=cause))


@contextmanager
def opened_store(settings: Settings) -> Iterator[Store]:
    with explaining_database_faults():
        store = Store(settings, Clock())
    try:
        yield store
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
