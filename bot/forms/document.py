"""Describes a document before it has a language."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from bot.wording import Reader, Text, _, plain

EXERCISE_MARK = _("EXERCISE / EXERCICE")


@dataclass(frozen=True)
class Heading:
    text: Text
    level: int = 1
    new_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: Text
    boxed: bool = False  # what must not be missed


@dataclass(frozen=True)
class Box:
    """A cell to tick by hand."""

    ticked: bool = False


@dataclass(frozen=True)
class Band:
    """A cell that runs across the whole table, alone in its row."""

    text: Text


@dataclass(frozen=True)
class Table:
    """A table whose headers repeat on each page. `widths` are shares of the line; 0 fits the content."""

    headers: Sequence[Text]
    rows: Sequence[Sequence[Text | Box | Band]]
    widths: Sequence[float]


@dataclass(frozen=True)
class Document:
    title: Text
    subtitle: Text
    blocks: Sequence[Heading | Paragraph | Table]
    landscape: bool = False
    exercise: bool = False

    def as_data(self, reader: Reader) -> dict[str, Any]:
        """Return the document as JSON for one reader, in which every text stays text."""
        # Paper has no "today", so every time is printed with its date.
        printed_at = reader.now
        reader = replace(reader, now=None)

        def words(text: Text) -> str:
            return plain(text, reader)

        def cell(content: Text | Box | Band) -> str | bool | dict[str, str]:
            if isinstance(content, Band):
                return {"band": words(content.text)}
            return content.ticked if isinstance(content, Box) else words(content)

        def block(one: Heading | Paragraph | Table) -> dict[str, Any]:
            if isinstance(one, Table):
                rows = [[cell(content) for content in row] for row in one.rows]
                return {
                    "kind": "table",
                    "headers": [*map(words, one.headers)],
                    "rows": rows,
                    "widths": [*one.widths],
                }
            return {**vars(one), "kind": type(one).__name__.lower(), "text": words(one.text)}

        day = printed_at.astimezone(reader.zone).date() if printed_at else None
        return {
            "language": reader.language,
            "title": words(self.title),
            "subtitle": words(self.subtitle),
            "footer": words(_("Printed by Rappel, {date}", date=day)) if day else "Rappel",
            "mark": words(EXERCISE_MARK) if self.exercise else "",
            "landscape": self.landscape,
            "blocks": [block(one) for one in self.blocks],
        }


def file_name(words: str, suffix: str = "pdf") -> str:
    """Return a file name that is safe on any system, whatever an operation was named."""
    return re.sub(r"\W+", "-", words)[:80].strip("-") + f".{suffix}"
