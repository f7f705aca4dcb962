"""Lists where clues and tracks were found."""

from dataclasses import dataclass
from datetime import datetime

from bot.engine.work import Work
from db.models import Operation, Sheet

LETTERS = {"204C": "C", "204T": "T"}


@dataclass(frozen=True)
class Find:
    label: str  # such as "C3": never anything typed
    kind: str  # "clue" or "track"
    latitude: float
    longitude: float
    at: datetime
    description: str


def label_of(sheet: Sheet) -> str:
    return f"{LETTERS[sheet.form]}{sheet.number}"


def finds(work: Work, operation: Operation) -> list[Find]:
    """Return the operation's clues and tracks that have a position and were not eliminated."""
    found = []
    for sheet in work.all(Sheet, Sheet.operation_id == operation.id, Sheet.form.in_(LETTERS)):
        answers = sheet.answers
        place = answers.get("place") or {}
        if place.get("latitude") is not None and not answers.get("eliminated"):
            at = datetime.fromisoformat(answers["found_at"]) if answers.get("found_at") else sheet.begun_at
            kind = "clue" if sheet.form == "204C" else "track"
            words = answers.get("description") or answers.get("remarks") or ""
            found.append(Find(label_of(sheet), kind, place["latitude"], place["longitude"], at, words))
    return found
