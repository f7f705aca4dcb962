"""Defines `rappel plan` and `rappel event`."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from bot.cards.evacuation.booklets import all_booklets, booklet
from bot.cards.evacuation.documents import event_report, operations_log
from bot.cli.console import app, fail, language_or_fail, opened_store, save, say, settings_or_fail, words
from bot.engine.clock import Clock
from bot.engine.work import Work
from bot.forms.document import Document
from bot.forms.pdf import to_pdf
from bot.handlers.catalogue import load_handlers
from bot.rules.desks import CENTRE_ROLES
from bot.rules.evacuation.files import load_plan, plan_file, plan_files, shipped_plan, shipped_text
from bot.rules.evacuation.plan import Plan
from bot.rules.evacuation.plan_validation import ROLE_KEYS
from bot.rules.operations import by_number
from bot.settings import BadSettings, Settings
from bot.wording import Reader, Text, _
from db.models import CentreEvent, Role

plan_app = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
event_app = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
app.add_typer(plan_app, name="plan", help=words(_("Write, check or print a 9-1-1 centre's evacuation plan.")))
app.add_typer(event_app, name="event", help=words(_("Print the log or the report of a centre's event.")))

PlanFile = Annotated[
    Path | None, typer.Argument(help=words(_("A plan file. By default, the one in the settings.")))
]
Out = Annotated[Path, typer.Option(help=words(_("The PDF to write.")))]
Language = Annotated[str | None, typer.Option(help="fr, en")]
Number = Annotated[str, typer.Argument(help=words(_("Its number.")))]


def plans_or_fail(paths: list[Path]) -> dict[Path, Plan]:
    plans: dict[Path, Plan] = {}
    faults: list[Text] = []
    for path in paths:
        try:
            plans[path] = load_plan(path)
        except BadSettings as error:
            faults += error.faults
    if faults:
        fail(*faults)
    return plans


def blanks(plan: Plan) -> Text:
    """Return a line that lists what the plan leaves blank. That is no fault: it shows as blank."""
    keys = [key for key, contact in plan.contacts.items() if not contact.number]
    keys += ["assembly_point"] * (not plan.assembly_point) + ["backup_sites"] * (not plan.sites)
    return _("Left blank: {keys}", keys=keys) if keys else None


def sound(path: Path, plan: Plan) -> Text:
    steps = sum(len(steps) for lists in plan.steps.values() for steps in lists.values())
    return _(
        "{file} is sound: {steps} steps, {gates} gates.", file=str(path), steps=steps, gates=len(plan.gates)
    )


@plan_app.command(help=words(_("Write out the standard plan, to be edited.")))
def write(file: Annotated[Path, typer.Argument()] = Path("plan.toml")) -> None:
    try:
        with file.open("x", encoding="utf-8") as opened:
            opened.write(shipped_text())
    except FileExistsError:
        fail(_("{file} already exists, and was left as it is.", file=str(file)))
    except OSError as error:
        fail(_("Cannot write {file}: {cause}", file=str(file), cause=error.strerror))
    say(_('Wrote {file}. Edit it, then name it in rappel.toml: plan = "{file}"', file=file.as_posix()))


@plan_app.command(help=words(_("Check a plan, and give the line of each fault.")))
def check(file: PlanFile = None) -> None:
    paths = [file] if file else plan_files(settings_or_fail())
    if not paths:
        fail(_("The settings name no plan, so the standard one is used. Give the file to check."))
    for path, plan in plans_or_fail(paths).items():
        say(*filter(None, [sound(path, plan), blanks(plan)]))


@plan_app.command("print", help=words(_("Print the role booklets as a PDF, for when phones fail.")))
def print_booklets(
    file: PlanFile = None,
    out: Out = Path("booklets.pdf"),
    role: Annotated[str | None, typer.Option(help=", ".join(ROLE_KEYS))] = None,
    centre: Annotated[str | None, typer.Option(help=words(_("The centre's name, as under [plans].")))] = None,
    language: Language = None,
) -> None:
    settings = settings_or_fail()
    if role is not None and role not in CENTRE_ROLES:
        fail(_("Unknown role “{name}”. The roles are: {known}.", name=role, known=ROLE_KEYS))
    path = file or plan_file(settings, centre)
    if path is None and settings.plans:
        fail(_("Say which centre, with --centre: {names}", names=list(settings.plans)))
    plan = plans_or_fail([path])[path] if path else shipped_plan()
    document = booklet(plan, centre, Role(role)) if role else all_booklets(plan, centre)
    save(out, to_pdf(document.as_data(_reader(settings, language))))


@event_app.command(help=words(_("The operations log, as a PDF.")))
def log(operation: Number, out: Out = Path("log.pdf"), language: Language = None) -> None:
    _print_event(operations_log, operation, out, language)


@event_app.command(help=words(_("The event report, with the log and every checklist, as a PDF.")))
def report(operation: Number, out: Out = Path("report.pdf"), language: Language = None) -> None:
    _print_event(event_report, operation, out, language)


def _print_event(
    paper: Callable[[Work, CentreEvent], Document], number: str, out: Path, language: str | None
) -> None:
    settings = settings_or_fail()
    reader = _reader(settings, language)

    def compose(work: Work) -> dict[str, Any] | None:
        operation = by_number(work, number)
        event = work.first(CentreEvent, operation_id=operation.id) if operation else None
        return paper(work, event).as_data(reader) if event else None

    load_handlers()  # they declare the journal's sentences
    with opened_store(settings) as store:
        data = store.transact(compose)
    if data is None:
        fail(_("No centre has an event {number}. rappel operations lists them.", number=number))
    save(out, to_pdf(data))


def _reader(settings: Settings, language: str | None) -> Reader:
    return Reader(language_or_fail(settings, language), settings.timezone, Clock().now(), settings.role_names)
