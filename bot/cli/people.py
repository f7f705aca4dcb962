"""`rappel roster import` and `rappel roster export`."""

import os
import sys
from enum import StrEnum
from functools import partial
from io import TextIOWrapper
from pathlib import Path
from typing import Annotated

import typer

from bot.cards.people.imports import preview
from bot.cli.console import (
    app,
    explaining_database_faults,
    fail,
    opened_store,
    say,
    settings_or_fail,
    words,
)
from bot.engine.work import Work
from bot.flows.people import importing
from bot.handlers.catalogue import load_handlers
from bot.handlers.menus import sync_menu
from bot.reading.people.decoding import MOST_BYTES
from bot.reading.people.faults import BadRoster
from bot.reading.people.roster import Roster, read_roster
from bot.reading.people.writing import as_csv, as_json
from bot.reading.words import bare
from bot.rules.desks import members
from bot.rules.people.details import details_of
from bot.rules.people.plan import Plan, plan_import
from bot.settings import Settings
from bot.wording import _, ngettext

MOST_FAULTS_SHOWN = 50
OWNER_ONLY = 0o600  # an export holds people's addresses and next of kin

roster_app = typer.Typer(
    help=words(_("Import or export the members.")), no_args_is_help=True, rich_markup_mode=None
)
app.add_typer(roster_app, name="roster")


class Format(StrEnum):
    CSV = "csv"
    JSON = "json"


@roster_app.command("import", help=words(_("Add and update members from a CSV file. Nobody is removed.")))
def import_roster(
    file: Path,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help=words(_("Only show what would change.")))
    ] = False,
    encoding: Annotated[
        str | None,
        typer.Option(help=words(_("The file's encoding, such as cp1252, if accents come out wrong."))),
    ] = None,
) -> None:
    _tolerate_any_console()
    settings = settings_or_fail()
    load_handlers()  # a member's menu is made from the commands
    try:
        # Read before the transaction, which a running bot has to wait for.
        roster = _read(file, settings, encoding)
        with opened_store(settings) as store, explaining_database_faults():
            plan = store.transact(partial(_import, roster, dry_run))
    except BadRoster as error:
        hidden = len(error.faults) - MOST_FAULTS_SHOWN
        more = [ngettext("And {count} more fault.", "And {count} more faults.", hidden)] if hidden > 0 else []
        fail(*(fault.text for fault in error.faults[:MOST_FAULTS_SHOWN]), *more, _("Nothing was imported."))
    say(
        *preview(roster, plan),
        _("This was a dry run: nothing was saved.") if dry_run else _("The roster is saved."),
    )


def _tolerate_any_console() -> None:
    """A name that the console cannot print must not make a saved import look failed."""
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _read(file: Path, settings: Settings, encoding: str | None) -> Roster:
    try:
        with file.open("rb") as opened:
            raw = opened.read(MOST_BYTES + 1)
    except OSError as error:
        fail(_("Cannot read {file}: {cause}", file=str(file), cause=error.strerror))
    renamed = {
        bare(name): role for role, names in settings.role_names.items() for name in (names.fr, names.en)
    }
    return read_roster(raw, settings.region, renamed, encoding)


def _import(roster: Roster, dry_run: bool, work: Work) -> Plan:
    plan = plan_import(work, roster)
    if not dry_run:
        importing.carry_out(work, plan)
        for change in plan.changed:
            # Telegram takes no menu for a chat that was never opened: those get theirs at their first word.
            if change.member.menu:
                sync_menu(work, change.member)
    return plan


@roster_app.command("export", help=words(_("Write the roster in a form that imports back unchanged.")))
def export_roster(
    form: Annotated[
        Format | None,
        typer.Option(
            "--format", case_sensitive=False, help=words(_("By default csv, or json for a .json file."))
        ),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help=words(_("A file to write, instead of standard output.")))
    ] = None,
) -> None:
    suffix = out.suffix.lower() if out else ""
    if suffix in (".xlsx", ".xls", ".vcf"):
        fail(_("Rappel writes only CSV and JSON for now. Spreadsheets open a .csv file."))
    with opened_store(settings_or_fail()) as store, explaining_database_faults():
        people = store.transact(lambda work: [details_of(member) for member in members(work)])
    is_json = form == Format.JSON or (form is None and suffix == ".json")
    text = as_json(people) if is_json else as_csv(people)
    if out is None:
        sys.stdout.buffer.write(text.encode())
        return
    try:
        with open(out, "wb", opener=partial(os.open, mode=OWNER_ONLY)) as file:
            file.write(text.encode("utf-8" if is_json else "utf-8-sig"))  # Excel needs the mark
    except OSError as error:
        fail(_("Cannot write {file}: {cause}", file=str(out), cause=error.strerror))
    say(
        ngettext(
            "{count} member written to {file}.",
            "{count} members written to {file}.",
            len(people),
            file=str(out),
        )
    )
