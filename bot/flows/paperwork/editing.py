"""Writes in a sheet. Chat and page both come through here, one answer at a time."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from bot.cards.paperwork.sheets import sheet_card
from bot.engine import outbox
from bot.engine.work import Priority, Refusal, Work
from bot.flows import facts
from bot.flows.paperwork import events
from bot.forms.definitions import Field, Form, Section, forms
from bot.rules.operations import base
from bot.rules.paperwork import checks, revisions
from bot.rules.paperwork.access import must_be_released, must_read, must_write, viewer_of
from bot.rules.paperwork.filled import ADDED, added_rows, path_of
from bot.rules.paperwork.geography import LETTERS, label_of
from bot.rules.paperwork.record import Record
from bot.rules.urgency import FACTORS, score_of
from bot.wording import _
from db.models import Member, Operation, Sheet

MOST_SHEETS = 999
MOST_ROWS = 500
ONE_SITTING = timedelta(minutes=10)  # the journal notes a sitting, not each keystroke
NO_SUCH_PART = _("That is no longer part of this form.")


@dataclass(frozen=True)
class Cell:
    sheet: Sheet
    section: Section
    row: str | None
    field: Field

    @classmethod
    def at(cls, sheet: Sheet, section: str, row: str | None, field: str) -> "Cell":
        part = section_of(sheet, section)
        found = part.field(field)
        if found is None or part.has_rows != bool(row):
            raise Refusal(NO_SUCH_PART)
        return cls(sheet, part, row or None, found)

    @property
    def path(self) -> str:
        return path_of(self.section, self.row, self.field.key)

    @property
    def answer(self) -> Any:
        return self.sheet.answers.get(self.path)

    def author(self, work: Work) -> Member | None:
        author = self.sheet.authors.get(self.path)
        return work.get(Member, author) if author else None


def section_of(sheet: Sheet, key: str) -> Section:
    section = forms()[sheet.form].section(key)
    if section is None:
        raise Refusal(NO_SUCH_PART)
    return section


def opened(work: Work, operation: Operation, form: Form, number: int) -> Sheet:
    """Return a sheet to an actor who may read it, storing it when it is first opened."""
    viewer = viewer_of(work, operation)
    record = Record(work, operation)
    must_read(viewer, form, record.stored.get((form.key, number)))
    must_be_released(viewer, record, form, number)
    return work.add(record.sheet(form, number))


def begin(work: Work, operation: Operation, form: Form) -> Sheet:
    """Begin a new sheet, or reuse a blank one that the actor began, so that no number is wasted."""
    viewer = viewer_of(work, operation)
    record = Record(work, operation)
    must_write(viewer.may_begin(form), form)
    numbers = record.numbers(form)
    earlier = (record.stored.get((form.key, number)) for number in numbers)
    sheet = next((one for one in earlier if one and one.begun_by is work.actor and not one.changed_at), None)
    if sheet is None and len(numbers) >= MOST_SHEETS:
        raise Refusal(_("A form takes at most {most} sheets.", most=MOST_SHEETS))
    sheet = sheet or Sheet(operation=operation, form=form.key, number=max(numbers, default=0) + 1, authors={})
    sheet.begun_by = work.member
    sheet.begun_at = work.said_at
    sheet.answers = {one.key: work.said_at.isoformat() for one in form.single_fields() if one.stamped}
    if form.open_to_all and (task := record.assignment_of(work.member)):
        sheet.answers |= {one.key: task.number for one in form.single_fields() if one.key == "assignment"}
    return work.add(sheet)


def reserve_row(work: Work, sheet: Sheet, section: Section) -> str:
    """Return a new row's key. It shows once written in, and two who add a row at once get one each."""
    _must_write(work, sheet, section)
    taken = added_rows(sheet, section)
    if section.closed or not section.has_rows:
        raise Refusal(_("Rappel writes these rows itself."))
    if len(taken) >= MOST_ROWS:
        raise Refusal(_("A table takes at most {most} added rows.", most=MOST_ROWS))
    row = f"{ADDED}{len(taken) + 1}"
    stamps = {
        path_of(section, row, one.key): work.said_at.isoformat() for one in section.fields if one.stamped
    }
    sheet.answers = {**sheet.answers, path_of(section, row): False, **stamps}
    return row


def show_row(work: Work, sheet: Sheet, section: Section, row: str, *, shown: bool) -> None:
    """Show or remove an added row. It keeps its answers, so that someone still typing loses nothing."""
    _must_write(work, sheet, section)
    if row not in added_rows(sheet, section):
        raise Refusal(_("Only a row that someone added can be removed."))
    store(work, sheet, {path_of(section, row): shown})


def write(work: Work, cell: Cell, answer: Any) -> None:
    sheet = cell.sheet
    section = cell.section
    must_be_writable(work, cell)
    is_added = cell.row in added_rows(sheet, section) if cell.row else False
    changes = {cell.path: answer, **({path_of(section, cell.row): True} if is_added else {})}
    if sheet.form == "204" and sheet.answers.get("sent_at") and revisions.AS_SENT not in sheet.answers:
        changes[revisions.AS_SENT] = revisions.snapshot(sheet.answers)  # sent by an earlier version
    store(work, sheet, changes)
    if cell.row or cell.field.kind == "time":
        record = Record(work, sheet.operation)
        line = record.of(sheet).line(section, cell.row)
        if line is None or line.locked:
            raise Refusal(NO_SUCH_PART)
        checks.must_agree(section, line, cell.field)
    if sheet.form == "202" and cell.field.key in FACTORS and answer:
        _rate_urgency(work, sheet, cell.field.key, score_of(answer))


def must_be_writable(work: Work, cell: Cell) -> None:
    _must_write(work, cell.sheet, cell.section, cell.field)
    if cell.sheet.statement and cell.sheet.statement.released is None and cell.field.key == "text":
        raise Refusal(_("This statement is waiting for approval. It can be changed once that is decided."))


def store(work: Work, sheet: Sheet, changes: dict[str, Any]) -> None:
    """Save answers with no check of authority, for flows that have made their own."""
    is_first = sheet.changed_at is None
    described = _description(sheet)
    is_new_sitting = sheet.changed_at is None or work.now - sheet.changed_at > ONE_SITTING
    if is_new_sitting or work.member.id not in sheet.authors.values():
        events.EDITED.record(work, sheet.operation, sheet, form=sheet.form, number=sheet.number)
    sheet.answers = {**sheet.answers, **changes}
    sheet.authors = {**sheet.authors, **dict.fromkeys(changes, work.member.id)}
    sheet.changed_at = work.now
    sheet.begun_by = sheet.begun_by or work.member
    outbox.refresh(work, sheet_card, sheet)
    if is_first and sheet.form in LETTERS:
        _report_find(work, sheet)
    elif sheet.form in LETTERS and _description(sheet) and not described:
        events.DESCRIBED.record(work, sheet.operation, sheet, label=label_of(sheet), text=_description(sheet))
        _show_to_base(work, sheet)


def _must_write(work: Work, sheet: Sheet, section: Section, field: Field | None = None) -> None:
    form = forms()[sheet.form]
    if form.frozen_by and sheet.answers.get(form.frozen_by):
        raise Refusal(_("It was sent, and can no longer be changed."))
    must_write(viewer_of(work, sheet.operation).may_write(form, sheet, section, field), form, section, field)


def _report_find(work: Work, sheet: Sheet) -> None:
    """Report a find at its first word, photo or pin, since the signal may not last until the next."""
    text = _description(sheet)
    events.FOUND.record(work, sheet.operation, sheet, label=label_of(sheet), text=text and f"– {text}")
    _show_to_base(work, sheet)


def _description(sheet: Sheet) -> str | None:
    return sheet.answers.get("description") or sheet.answers.get("remarks")


def _show_to_base(work: Work, sheet: Sheet) -> None:
    operation = sheet.operation
    told = [] if operation.closed_at else base(work, operation)
    outbox.show(work, [one for one in told if one is not work.actor], sheet_card, sheet, Priority.PAGE)


def _rate_urgency(work: Work, sheet: Sheet, factor: str, score: int) -> None:
    """Announce a factor rated on the current period's ICS 202, so that the board shows the same rating."""
    operation = sheet.operation
    is_present = sheet.number == Record(work, operation).period.number and not operation.closed_at
    if is_present and operation.callout and operation.callout.urgency.get(factor) != score:
        facts.urgency_rated(work, operation, factor, score)
