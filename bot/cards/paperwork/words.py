"""Holds the buttons and words that every view of a form shares."""

from datetime import timedelta
from typing import Any

from bot.cards.common import short
from bot.cards.taps import Tap
from bot.forms.definitions import Family, Field, Form, Section
from bot.rules.paperwork import approvals
from bot.rules.paperwork.approvals import Signature
from bot.rules.paperwork.filled import Filled, Line, is_blank
from bot.rules.paperwork.geography import LETTERS, label_of
from bot.rules.paperwork.periods import Span
from bot.wording import Figure, Joined, Minutes, Shape, Text, _, dotted, ngettext, spaced
from db.models import Sheet


class FormTap(Tap):
    INDEX = "f.index"
    FORM = "f.form"
    OPEN = "f.open"
    BEGIN = "f.begin"
    SECTION = "f.part"
    ROW = "f.row"
    FILL = "f.fill"
    REMOVE = "f.remove"
    DEED = "f.do"
    SIGN = "f.sign"
    PRINT = "f.print"
    LINK = "f.link"
    DISTANCE = "f.km"
    AS_CLUE = "f.clue"
    TOOL = "f.tool"


FAMILIES: dict[Family, Text] = {
    "field": _("In the field"),
    "plan": _("Plans"),
    "interview": _("Interviews"),
    "itself": _("Written by the operation itself"),
}
CONFIDENTIAL = _("for command only")


def form_name(form: Form) -> Text:
    return dotted(f"ICS {form.key}", form.label)


def sheet_number(form: Form, sheet: Sheet) -> Text:
    if form.per == "period":
        return _("period {number}", number=sheet.number)
    if form.key in LETTERS:
        return label_of(sheet)
    return _("no. {number}", number=sheet.number) if form.per == "sheet" else None


def sheet_name(form: Form, sheet: Sheet) -> Text:
    return dotted(form_name(form), sheet_number(form, sheet))


def period_line(span: Span) -> Text:
    if span.end:
        return _("{number}: {start} to {end}", number=span.number, start=span.start, end=span.end)
    return _("{number}: since {start}", number=span.number, start=span.start)


def shown(field: Field, value: Any) -> Text:
    """Return a field's value as it reads."""
    if is_blank(value):
        return None
    if isinstance(value, Shape):
        return value
    match field.kind:
        case "tick":
            return _("yes") if value else _("no")
        case "choice" | "choices":
            return [one.label for one in field.options if one.key in picked(value)]
        case "photo":
            return ngettext("{count} photo", "{count} photos", len(value))
        case "needs":
            return [
                (count, code) if code else ngettext("{count} searcher", "{count} searchers", count)
                for code, count in value.items()
                if count
            ]
    if isinstance(value, timedelta):
        return Minutes(value)
    text: Text = Figure(value) if isinstance(value, float) else value
    return text


def picked(value: Any) -> list[str]:
    return value if isinstance(value, list) else [value] if isinstance(value, str) else []


def gist(section: Section, line: Line, most: int = 4) -> Text:
    """Return a row's first few cells on one line."""
    cells = [(field, line[field.key]) for field in section.fields if not is_blank(line[field.key])]
    words = [
        short(value)
        if isinstance(value, str) and not field.options
        else spaced(field.label, shown(field, value))
        if field.kind in ("count", "number", "tick")
        else shown(field, value)
        for field, value in cells[:most]
    ]
    return dotted(*words) if words else "…"


def headline(filled: Filled) -> Text:
    """Return the few words that tell one sheet from the others of its form."""
    telling = (
        "name",
        "team",
        "description",
        "remarks",
        "street",
        "first_name",
        "last_name",
        "subject",
        "text",
    )
    return Joined(" · ", [short(filled[key], 40) for key in telling if isinstance(filled[key], str)][:2])


def standing(found: list[Signature]) -> Text:
    if all(one.step.optional for one in found):
        return None
    revision = approvals.revision(found)
    state = _("draft") if approvals.is_draft(found) else _("approved")
    return dotted(state, _("revision {number}", number=revision) if revision > 1 else None)


def signer(found: Signature) -> Text:
    approval = found.approval
    if approval is None or not found.holds:
        return None
    if approval.spoke_to:
        return _("{person}, recorded by {name}", person=approval.spoke_to, name=approval.member)
    return approval.member


def signature_line(found: Signature) -> Text:
    if found.holds and found.approval:
        return spaced("✅", dotted(found.step.label, signer(found), found.approval.signed_at))
    if found.approval:
        return _("✏️ {step}: changed since, to be signed again", step=found.step.label)
    return None if found.step.optional else _("✏️ Still to do: {step}", step=found.step.label)
