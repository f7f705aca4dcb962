"""Draws the lists of an operation's forms, and of one form's sheets."""

from bot.cards.common import labelled, named
from bot.cards.paperwork.words import (
    FAMILIES,
    FormTap,
    form_name,
    headline,
    period_line,
    sheet_number,
    standing,
)
from bot.cards.taps import in_rows
from bot.engine.card import ButtonRow, Card, Entry
from bot.forms.definitions import Form, forms
from bot.rules.paperwork import approvals
from bot.rules.paperwork.access import Standing, Viewer, readable_forms, readable_sheets
from bot.rules.paperwork.record import Record
from bot.wording import Bold, Text, _, dotted, ngettext, spaced
from db.models import Sheet

LATEST_SHEETS = 36


def state(viewer: Viewer, record: Record, form: Form) -> Text:
    if form.per == "sheet":
        count = len(readable_sheets(viewer, record, form))
        return ngettext("{count} sheet", "{count} sheets", count) if count else None
    sheet = record.sheet(form, record.numbers(form)[-1])
    signed_on = record.sheet(forms()[form.part_of], sheet.number) if form.part_of else sheet
    if any(approvals.history(record, one, None) for one in {sheet, signed_on}):
        return standing(approvals.signatures(record, record.of(sheet)))
    if form.steps or form.part_of:
        return _("draft") if sheet.answers or form.family == "itself" else _("empty")
    return _("up to date") if form.family == "itself" else _("begun") if sheet.answers else _("empty")


def index_card(viewer: Viewer, record: Record) -> Card:
    operation = record.operation
    listed = readable_forms(viewer, record)
    lines: list[Text] = [labelled(_("Operational period"), period_line(record.period))]
    numbers = []
    for family, heading in FAMILIES.items():
        if own := [form for form in listed if form.family == family]:
            rows = [dotted(spaced(Bold(one.key), one.label), state(viewer, record, one)) for one in own]
            lines += ["", Bold(heading), *rows]
            numbers += [FormTap.FORM.button(one.key, operation, one.key) for one in own]
    is_open = not operation.closed_at
    is_officer = viewer.standing >= Standing.OFFICER
    buttons: list[ButtonRow] = [
        *in_rows(numbers, 6),
        [
            FormTap.PRINT.button(_("📄 Action plan"), operation, "plan", record.period.number)
            if viewer.standing >= Standing.SEARCHER
            else None,
            FormTap.LINK.button(_("Browser"), operation, None, None),
        ],
        [
            FormTap.TOOL.button(_("Walk-in volunteer"), operation, "walkin"),
            FormTap.TOOL.button(_("New period"), operation, "period"),
        ]
        if is_open and is_officer
        else None,
        FormTap.PRINT.button(_("🗂 The whole record"), operation, "record", 0)
        if viewer.standing == Standing.COMMAND
        else None,
    ]
    return Card(_("Forms: {operation}", operation=named(operation)), lines, buttons)


def sheet_line(record: Record, form: Form, sheet: Sheet) -> Text:
    """Return a sheet's line in a list, made from its answers and with nothing confidential."""
    return dotted(sheet_number(form, sheet), headline(record.as_answered(form, sheet)))


def sheets_card(viewer: Viewer, record: Record, form: Form) -> Card:
    operation = record.operation
    sheets = readable_sheets(viewer, record, form)
    lines: list[Entry | Text] = [named(operation), None if sheets else _("Nothing yet.")]
    for sheet in sheets[::-1][:LATEST_SHEETS]:
        button = FormTap.OPEN.button(sheet_line(record, form, sheet), operation, form.key, sheet.number)
        lines.append(Entry(None, [button]))
    if len(sheets) > LATEST_SHEETS:
        lines.append(_("For an earlier one, give its number: /form {form} 1", form=form.key))
    buttons: list[ButtonRow] = [
        FormTap.BEGIN.main(_("New sheet"), operation, form.key) if viewer.may_begin(form) else None,
        FormTap.INDEX.button(_("All forms"), operation),
    ]
    return Card(form_name(form), lines, buttons)


def renewal_card(record: Record) -> Card:
    operation = record.operation
    number = record.period.number
    renewed = [form for form in forms().values() if form.renewed]
    lines: list[Text] = [
        _("People on scene carry over, and their hours are split."),
        "",
        Bold(_("Carried forward: revise them, and have them approved")),
        *(spaced(form.key, form.label) for form in renewed if form.carried),
        "",
        Bold(_("Kept up by Rappel: check them")),
        *(spaced(form.key, form.label) for form in renewed if not form.carried),
    ]
    buttons: list[ButtonRow] = [
        *in_rows([FormTap.FORM.button(form.key, operation, form.key) for form in renewed], 5),
        FormTap.OPEN.button(_("Shift-change briefing (201)"), operation, "201", number - 1),
    ]
    title = _("Period {number} has begun: {operation}", number=number, operation=named(operation))
    return Card(title, lines, buttons)
