"""Compares an assignment (ICS 204) with what it said when it was last sent to its team."""

from typing import Any

from bot.forms.definitions import Field, forms
from bot.rules.paperwork.filled import is_blank
from db.models import Sheet

AS_SENT = "as sent"  # in the sheet's answers, under a key that no field has
SENT_SECTIONS = ("task", "team")


def _sent_fields() -> list[Field]:
    return [field for part in forms()["204"].sections if part.key in SENT_SECTIONS for field in part.fields]


def _answer(answers: dict[str, Any], field: Field) -> Any:
    answer = answers.get(field.key)
    return None if is_blank(answer) else answer


def snapshot(answers: dict[str, Any]) -> dict[str, Any]:
    """Return the answers that the team works by."""
    return {field.key: _answer(answers, field) for field in _sent_fields()}


def as_sent(sheet: Sheet) -> dict[str, Any]:
    """Return the sheet's answers, with those of a sent assignment as its team got them."""
    return {**sheet.answers, **sheet.answers.get(AS_SENT, {})}


def unsent(sheet: Sheet) -> list[Field]:
    """Return the fields that were changed after the assignment was last sent."""
    sent = sheet.answers.get(AS_SENT)
    return differing(sheet.answers, sent, _sent_fields()) if sent else []


def differing(answers: dict[str, Any], earlier: dict[str, Any], fields: list[Field]) -> list[Field]:
    return [field for field in fields if _answer(answers, field) != _answer(earlier, field)]
