"""Defines `rappel form` and `rappel export`."""

from pathlib import Path
from typing import Annotated

import typer

from bot.cli.console import app, fail, language_or_fail, opened_store, save, settings_or_fail, words
from bot.engine.work import Refusal, Work
from bot.flows.paperwork import print_jobs
from bot.flows.paperwork.print_jobs import PLAN, PUBLIC, RECORD, Order
from bot.forms.definitions import form_named, forms
from bot.rules.operations import by_number
from bot.rules.paperwork.access import Standing
from bot.rules.paperwork.record import Record
from bot.wording import _

Number = Annotated[str, typer.Argument(help=words(_("The operation's number.")))]
Out = Annotated[Path | None, typer.Option(help=words(_("The file to write.")))]
Language = Annotated[str | None, typer.Option(help=words(_("fr or en. By default, the network's.")))]
AUDIENCES = {"command": Standing.COMMAND, "officers": Standing.OFFICER, "searchers": Standing.SEARCHER}


@app.command(help=words(_("One ICS form, or the incident action plan, as a PDF.")))
def form(
    operation: Number,
    name: Annotated[str, typer.Argument(metavar="FORM", help=words(_("Such as 309 or 204C; or plan.")))],
    out: Out = None,
    language: Language = None,
    number: Annotated[
        int | None,
        typer.Option(
            "--period", "--sheet", min=1, help=words(_("Which period or sheet. By default, the latest."))
        ),
    ] = None,
    audience: Annotated[
        str, typer.Option("--for", help=words(_("command, officers, searchers, or for ICS 301 public.")))
    ] = "command",
    blank: Annotated[bool, typer.Option("--blank", help=words(_("To be filled in by hand.")))] = False,
) -> None:
    found = form_named(name)
    if found is None and name.lower() != PLAN:
        fail(_("There is no form {name}.", name=name), [*forms(), PLAN])
    is_public = audience == PUBLIC and found is forms()["301"]
    if audience not in AUDIENCES and not is_public:
        fail(_("--for takes command, officers, searchers, or for ICS 301 public."))
    what = PUBLIC if is_public else found.key if found else PLAN
    _write(operation, what, 0 if blank and what in forms() else number, language, out, audience)


@app.command(help=words(_("An operation's whole record, as a ZIP file.")))
def export(operation: Number, out: Out = None, language: Language = None) -> None:
    _write(operation, RECORD, 0, language, out, "command")


def _write(
    name: str, what: str, number: int | None, language: str | None, out: Path | None, audience: str
) -> None:
    settings = settings_or_fail()
    chosen = language_or_fail(settings, language)

    def order(work: Work) -> Order:
        operation = by_number(work, name)
        if operation is None:
            raise Refusal(_("There is no operation {number}. rappel operations lists them.", number=name))
        sheets = Record(work, operation).sheets(
            forms()[{PLAN: "202", PUBLIC: "301", RECORD: "309"}.get(what, what)]
        )
        latest = sheets[-1].number if sheets else 0
        standing = AUDIENCES.get(audience, Standing.SEARCHER)
        return Order(operation.id, what, latest if number is None else number, chosen, standing=standing)

    with opened_store(settings) as store:
        try:
            ordered = store.transact(order)
            file = print_jobs.make(settings, store.clock.now(), ordered)
        except Refusal as refusal:
            fail(refusal.why)
        save(out or Path(file.name), file.content)
        store.transact(lambda work: print_jobs.note_export(work, ordered))
