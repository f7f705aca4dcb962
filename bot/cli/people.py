"""Defines `rappel roster import` and `rappel roster export`."""

import os
import sys
from collections.abc import Callable, Iterable
from enum import StrEnum
from functools import partial
from io import TextIOWrapper
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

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
from bot.engine.store import Store, read_at
from bot.flows.people.import_preparation import prepare, read_file
from bot.handlers.catalogue import load_handlers
from bot.handlers.people.importing import MOST_ATTEMPTS, ROSTER_KEEPS_CHANGING, save
from bot.parsing.people.columns import Column
from bot.parsing.people.decoding import MOST_BYTES
from bot.parsing.people.faults import BadRoster, Fault
from bot.parsing.people.roster import Roster
from bot.parsing.people.table import Rows
from bot.parsing.people.writing import as_csv, as_json, as_xlsx
from bot.rules.desks import members
from bot.rules.people.details import details_of
from bot.rules.people.import_plan import Plan
from bot.wording import Joined, Text, _, ngettext

if TYPE_CHECKING:
    from rich.progress import Progress

MOST_FAULTS_SHOWN = 50
OWNER_ONLY = 0o600  # an export holds people's addresses and next of kin

roster_app = typer.Typer(
    help=words(_("Import or export the members.")), no_args_is_help=True, rich_markup_mode=None
)
app.add_typer(roster_app, name="roster")


class Format(StrEnum):
    CSV = "csv"
    XLSX = "xlsx"
    JSON = "json"


@roster_app.command(
    "import", help=words(_("Add and update members from a CSV, XLSX or vCard file. Nobody is removed."))
)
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
    raw = _bytes_of(file)
    try:
        with opened_store(settings) as store, explaining_database_faults(), _progress() as progress:
            task = progress.add_task(words(_("Opening the file")), total=None)

            def step(doing: Text, total: int | None = None) -> None:
                nonlocal task
                progress.remove_task(task)
                task = progress.add_task(words(doing), total=total)

            def track(rows: Rows) -> Iterable[tuple[int, list[str]]]:
                step(_("Reading the rows"), len(rows))
                return progress.track(rows, task_id=task)

            roster = read_file(raw, settings, encoding, track)
            plan = _import(store, roster, dry_run, step)
    except BadRoster as error:
        fail(*error.lines(MOST_FAULTS_SHOWN), _("Nothing was imported."))
    say(
        Joined("\n", preview(roster, plan)),
        _("This was a dry run: nothing was saved.") if dry_run else _("The roster is saved."),
    )
    if not dry_run and any(Column.TELEGRAM_ID not in row.details for row in plan.added):
        say(_("An admin gets everyone's invitation, as a list and a sheet of QR codes, with /invite."))


def _progress() -> "Progress":
    """Return a progress bar that shows only on a terminal, and is erased when it ends."""
    from rich.console import Console  # 2 MB that a running bot does not need
    from rich.progress import Progress

    console = Console(stderr=True)
    return Progress(console=console, transient=True, disable=not console.is_terminal)


def _tolerate_any_console() -> None:
    """Escape what the console cannot print, so that a saved import does not look failed."""
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _bytes_of(file: Path) -> bytes:
    try:
        with file.open("rb") as opened:
            return opened.read(MOST_BYTES + 1)
    except OSError as error:
        fail(_("Cannot read {file}: {cause}", file=str(file), cause=error.strerror))


def _import(store: Store, roster: Roster, dry_run: bool, step: Callable[[Text], None]) -> Plan:
    """Prepare the import on a snapshot and then save it, so that a running bot waits only for the writing."""
    for _attempt in range(MOST_ATTEMPTS):
        step(_("Comparing with the roster"))
        prepared = read_at(store.settings, store.clock.now(), partial(prepare, roster=roster))
        step(_("Saving"))
        if dry_run or store.transact(partial(save, prepared=prepared)):
            return prepared.plan
    raise BadRoster(Fault(ROSTER_KEEPS_CHANGING))


@roster_app.command("export", help=words(_("Write the roster in a form that imports back unchanged.")))
def export_roster(
    form: Annotated[
        Format | None,
        typer.Option(
            "--format",
            case_sensitive=False,
            help=words(_("By default the file's ending says which, else csv.")),
        ),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help=words(_("A file to write, instead of standard output.")))
    ] = None,
) -> None:
    suffix = out.suffix.lower().lstrip(".") if out else ""
    if suffix in ("xls", "ods", "vcf"):
        fail(_("Rappel writes CSV, XLSX and JSON."))
    form = form or (Format(suffix) if suffix in tuple(Format) else Format.CSV)
    if form == Format.XLSX and out is None and sys.stdout.isatty():
        fail(_("A workbook cannot be shown in a terminal. Give --out."))
    with opened_store(settings_or_fail()) as store, explaining_database_faults():
        people = read_at(store.settings, store.clock.now(), lambda work: list(map(details_of, members(work))))
    content = {
        Format.CSV: lambda: as_csv(people).encode("utf-8-sig" if out else "utf-8"),  # Excel needs the mark
        Format.XLSX: lambda: as_xlsx(people),
        Format.JSON: lambda: as_json(people).encode(),
    }[form]()
    if out is None:
        sys.stdout.buffer.write(content)
        return
    try:
        with open(out, "wb", opener=partial(os.open, mode=OWNER_ONLY)) as file:
            file.write(content)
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
