"""Draws one sheet in chat: its card, its sections and its rows."""

from collections.abc import Iterator

from bot.cards.common import labelled, named
from bot.cards.paperwork.words import (
    CONFIDENTIAL,
    FormTap,
    gist,
    sheet_name,
    shown,
    signature_line,
    standing,
)
from bot.cards.taps import in_rows
from bot.engine.card import Button, ButtonRow, Card, Entry, live_card, note
from bot.engine.chase import open_questions
from bot.engine.work import Work
from bot.forms.definitions import Field, Section, forms
from bot.rules.paperwork import approvals, sheet_actions
from bot.rules.paperwork.access import (
    NOT_APPROVED,
    Standing,
    Viewer,
    copy_for,
    is_withheld,
    viewer_of,
    writable,
)
from bot.rules.paperwork.filled import Filled, Line, is_blank
from bot.rules.paperwork.geography import label_of
from bot.rules.paperwork.record import Record
from bot.rules.paperwork.sheet_actions import Deed
from bot.rules.question_kinds import Asked
from bot.wording import Bold, Text, _, dotted, ngettext, spaced
from db.models import Member, Sheet

LATEST_ROWS = 24  # in chat. The page and the PDF have the rest.
MOST_DEEDS = 12


@live_card("sheet", Sheet)
def sheet_card(work: Work, reader: Member | None, sheet: Sheet) -> Card:
    viewer = viewer_of(work, sheet.operation, reader) if reader else Viewer(Standing.NONE)
    form = forms()[sheet.form]
    if not viewer.may_read(form, sheet):
        return note(_("You can no longer read this form."))
    record = Record(work, sheet.operation)
    if is_withheld(viewer, record, form, sheet.number):
        return note(NOT_APPROVED.filled(form=form.key))
    filled = record.of(sheet)
    copy = copy_for(viewer, record, filled)
    found = approvals.signatures(record, filled)
    news = _news(work, viewer, filled)
    # What is to be signed, or acted on in the field, is shown whole.
    whole = (
        form.family == "field" or viewer.standing < Standing.OFFICER or _is_asked_to_sign(work, viewer, sheet)
    )
    lines: list[Entry | Text] = [
        sheet_name(form, sheet) if news else None,
        dotted(named(sheet.operation), standing(found)),
        *map(signature_line, found),
        *(line for section in copy.form.sections for line in (_contents(copy, section) if whole else ())),
    ]
    buttons = [
        *_actions(viewer, record, filled),
        *_sections(viewer, copy, whole=whole),
        *_outputs(record, filled),
    ]
    return Card(news or sheet_name(form, sheet), lines, buttons)


def _is_asked_to_sign(work: Work, viewer: Viewer, sheet: Sheet) -> bool:
    return bool(open_questions(work, Asked.SIGNATURE, sheet, viewer.member))


def _news(work: Work, viewer: Viewer, filled: Filled) -> Text:
    """Return the title for a notification, when the card is more than a form that was asked for."""
    sheet = filled.sheet
    reader = viewer.member
    if _is_asked_to_sign(work, viewer, sheet):
        return _("✍️ Please sign ICS {form}", form=sheet.form)
    match sheet.form:
        case "204" if filled["unsent"]:
            return _("✏️ Assignment {number} has a revision that is not sent yet", number=sheet.number)
        case "204" if filled["sent_at"] and reader in (filled["leader"], *(filled["members"] or ())):
            return _("🧭 Your assignment: {name}", name=filled["name"] or filled["team"])
        case "213" if filled["sent_at"] and reader is filled["to"]:
            return _("✉️ Message from {name}", name=filled["from"])
        case "204C" if sheet.changed_at:
            return _("🔎 Clue {label}, from {name}", label=label_of(sheet), name=filled["found_by"])
        case "204T" if sheet.changed_at:
            return _("👣 Track {label}, from {name}", label=label_of(sheet), name=filled["found_by"])
    return None


def _contents(copy: Filled, section: Section) -> list[Text]:
    if section.has_rows:
        lines = [spaced("•", gist(section, line)) for line in copy.lines(section)[-LATEST_ROWS:]]
        return ["", Bold(section.label), *lines] if lines else []
    values = list(filter(None, _values(section, copy.single)))
    return ["", Bold(section.label), *values] if values else []


def _values(section: Section, line: Line) -> Iterator[Text]:
    return (labelled(field.label, shown(field, line[field.key])) for field in section.fields)


def _actions(viewer: Viewer, record: Record, filled: Filled) -> Iterator[Button]:
    offers = sheet_actions.offers(viewer, record, filled)
    sheet = filled.sheet
    for offer in offers[:MOST_DEEDS]:
        digest = sheet_actions.digest_for(record, filled, offer.deed)
        make = FormTap.DEED.button if offer.row else FormTap.DEED.main
        yield make(offer.label, sheet, offer.deed, offer.row or digest)
    briefs = any(offer.deed == Deed.BRIEF for offer in offers)
    for signing in sheet_actions.signings(viewer, record, filled):
        if not (briefs and signing.step.key == "planning"):
            yield FormTap.SIGN.main(signing.label, sheet, signing.step.key, signing.digest)


def _sections(viewer: Viewer, copy: Filled, *, whole: bool) -> Iterator[Button]:
    for section in copy.form.sections:
        if not whole or writable(viewer, copy, section):
            count = sum(not is_blank(copy[field.key]) for field in section.fields)
            progress = len(copy.lines(section)) if section.has_rows else f"{count}/{len(section.fields)}"
            label = spaced("✏️" if whole else None, dotted(section.label, None if whole else progress))
            yield FormTap.SECTION.button(label, copy.sheet, section.key)


def _outputs(record: Record, filled: Filled) -> list[ButtonRow]:
    form = filled.form
    sheet = filled.sheet
    operation = record.operation
    public = form.step("public")
    others = [number for number in record.numbers(form) if form.per == "period" and number != sheet.number]
    periods = [
        FormTap.OPEN.button(_("Period {number}", number=n), operation, form.key, n) for n in others[-4:]
    ]
    return [
        [
            FormTap.PRINT.button("📄 PDF", operation, form.key, sheet.number),
            FormTap.LINK.button(_("Browser"), operation, form.key, sheet.number),
            FormTap.INDEX.button(_("All forms"), operation),
        ],
        FormTap.PRINT.button(_("📄 Public version"), operation, "public", sheet.number)
        if public and approvals.signature(record, filled, public).holds
        else None,
        FormTap.BEGIN.button(_("Another sheet"), operation, form.key) if form.first_exists else None,
        periods,
    ]


def section_card(viewer: Viewer, copy: Filled, section: Section) -> Card:
    if not section.has_rows:
        return line_card(viewer, copy, section, copy.single)
    sheet = copy.sheet
    rows = copy.lines(section)
    fields = writable(viewer, copy, section)
    earlier = len(rows) - LATEST_ROWS
    lines: list[Entry | Text] = [sheet_name(copy.form, sheet), None if rows else _("Nothing yet.")]
    if earlier > 0:
        lines.append(
            ngettext(
                "The PDF has {count} earlier row.", "The PDF has earlier rows ({count} or more).", earlier
            )
        )
    for number, line in enumerate(rows[-LATEST_ROWS:], max(earlier, 0) + 1):
        button = FormTap.ROW.button(dotted(number, gist(section, line, 2)), sheet, section.key, line.key)
        lines.append(Entry(spaced(f"{number}.", gist(section, line)), [None if line.locked else button]))
    add = FormTap.FILL.main(_("Add a row"), sheet, section.key, None, None)
    back = FormTap.OPEN.button(_("Back to the form"), sheet.operation, sheet.form, sheet.number)
    return Card(_title(section), lines, [add if fields and not section.closed else None, back])


def line_card(viewer: Viewer, copy: Filled, section: Section, line: Line) -> Card:
    sheet = copy.sheet
    fields = [] if line.locked else writable(viewer, copy, section)

    def fill(field: Field) -> Button:
        return FormTap.FILL.button(field.label, sheet, section.key, line.key, field.key)

    values = list(filter(None, _values(section, line)))
    lacking = any(is_blank(line[field.key]) and not field.later for field in fields)
    buttons: list[ButtonRow] = [
        FormTap.FILL.main(_("Fill in what is missing"), sheet, section.key, line.key, None)
        if lacking
        else None,
        *in_rows([fill(field) for field in fields], 2),
        FormTap.REMOVE.button(_("Remove this row"), sheet, section.key, line.key)
        if fields and line.is_added
        else None,
        FormTap.SECTION.button(_("Back"), sheet, section.key)
        if section.has_rows
        else FormTap.OPEN.button(_("Back to the form"), sheet.operation, sheet.form, sheet.number),
    ]
    return Card(
        _title(section), [sheet_name(copy.form, sheet), "", *(values or [_("Nothing yet.")])], buttons
    )


def _title(section: Section) -> Text:
    return dotted(section.label, CONFIDENTIAL if section.secret and not section.gate else None)
