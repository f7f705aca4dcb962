"""Lays sheets out for the typst template."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import groupby
from typing import Any

from bot.cards.paperwork.words import CONFIDENTIAL, period_line, picked, sheet_number, shown, signer
from bot.forms.definitions import Field, Section
from bot.forms.document import EXERCISE_MARK
from bot.forms.pictures import as_jpeg
from bot.rules.paperwork import approvals
from bot.rules.paperwork.approvals import Signature
from bot.rules.paperwork.filled import Filled, Line, total
from bot.wording import Reader, Text, _, dotted, plain
from bot.wording.rendering import on_the_clock
from db.models import Attachment, Operation

Data = dict[str, Any]
PAPERS = {"letter": "us-letter", "a4": "a4"}
LINE = 12  # columns
WHOLE_LINE = ("long", "choices", "photo")
ROOM = {"long": 30, "photo": 70}  # points left for handwriting
LONG_LOG = 300  # rows
TALLER_THAN_A_PAGE = 250  # letters, in the narrowest cell
LETTERS_ACROSS = {False: 100, True: 140}  # of a page, by whether it is landscape
BRANCHES = ("operations", "planning", "logistics", "admin")
FOOTER = _("Printed by Rappel, {date}. Modelled on the ICS forms; not an agency's official issue.")


@dataclass(frozen=True)
class Copy:
    """A sheet as one reader may have it."""

    filled: Filled
    signatures: Sequence[Signature] = ()
    is_public: bool = False
    is_blank: bool = False  # to be filled by hand


@dataclass
class Layout:
    reader: Reader
    operation: Operation
    paper: str
    pictures: dict[str, bytes] = field(default_factory=dict)
    _across: int = 0

    def __post_init__(self) -> None:
        self._printed_at, self.reader = (
            self.reader.now,
            replace(self.reader, now=None),
        )  # paper has no "today"

    def document(self, title: Text, copies: Sequence[Copy]) -> Data:
        return {
            "language": self.reader.language,
            "paper": PAPERS[self.paper],
            "title": self._words(title),
            "footer": self._words(FOOTER.filled(date=self._dated(self._printed_at))),
            "page": self._words(_("Page {page} of {pages}", page="{page}", pages="{pages}")),
            "sheets": [self._sheet(copy) for copy in copies],
        }

    def _words(self, text: Text, share: float = 1) -> str:
        """Render text for a cell, with places to break in a word that would run over its edge."""
        words = plain(text, self.reader)
        fits = max(4, int((self._across or 100) * share))
        if len(words) <= fits:
            return words
        return re.sub(rf"[^\s-]{{{fits + 1},}}", lambda found: "\u200b".join(found[0]), words)

    def _dated(self, moment: datetime | None) -> Text:
        if moment is None:
            return None
        return [moment.astimezone(self.reader.zone).date(), on_the_clock(moment, self.reader)]

    def _sheet(self, copy: Copy) -> Data:
        filled = copy.filled
        operation = self.operation
        form = filled.form
        found = list(copy.signatures)
        self._across = LETTERS_ACROSS[form.landscape]
        is_draft = approvals.is_draft(found)
        revision = approvals.revision(found)
        is_secret = form.readers == "command" or any(
            one.secret for part in form.sections for one in part.fields
        )
        marks = [
            EXERCISE_MARK if operation.exercise_id else None,
            dotted(
                _("DRAFT") if is_draft else None,
                _("revision {number}", number=revision) if revision > 1 else None,
            ),
            _("CONFIDENTIAL") if is_secret and not copy.is_public and _is_commands(filled) else None,
        ]
        number = None if copy.is_blank or copy.is_public else sheet_number(form, filled.sheet)
        return {
            "number": f"ICS {form.key}",
            "title": self._words(_("Missing person") if copy.is_public else form.label),
            "subtitle": self._words(dotted(_("Operation {number}", number=operation.number), number)),
            "landscape": form.landscape,
            "marks": list(filter(None, map(self._words, marks))),
            "watermark": self._words(marks[0] or (_("DRAFT") if is_draft and not copy.is_blank else None)),
            "parts": list(self._parts(copy)),
        }

    def _parts(self, copy: Copy) -> Iterator[Data]:
        filled = copy.filled
        form = copy.filled.form
        split = [one for one in form.sections if one.split_by]
        names = [self._words(line[str(one.split_by)]) for one in split for line in filled.lines(one)]
        for page, name in enumerate(dict.fromkeys(names) or [""]):
            if page:
                yield {"kind": "break"}
            if not copy.is_public:
                yield self._head(copy)
            if form.note:
                yield {"kind": "note", "text": self._words(form.note)}
            for section in form.sections:
                lines = filled.lines(section)
                if section.split_by:
                    lines = [line for line in lines if self._words(line[section.split_by]) == name]
                yield from self._section(section, lines, name, is_public=copy.is_public)
            signed = [
                one for one in copy.signatures if one.holds or not one.step.optional or form.key != "301"
            ]
            if signed:
                yield self._signatures(signed)

    def _head(self, copy: Copy) -> Data:
        filled = copy.filled
        operation = self.operation
        span = filled.span
        whole = filled.form.per == "operation"
        period = period_line(span) if not whole else dotted(operation.opened_at, operation.closed_at)
        prepared = (
            None if copy.is_blank else (filled.form.family != "itself" and filled.sheet.begun_by) or "Rappel"
        )
        cells = [
            self._cell(_("Operation"), dotted(operation.number, operation.title), 5),
            self._cell(_("Opened, closed") if whole else _("Operational period"), period, 4),
            self._cell(_("Prepared by"), prepared, 3),
        ]
        return {"kind": "head", "title": "", "cells": cells}

    def _signatures(self, found: Sequence[Signature]) -> Data:
        cells = []
        for one in found:
            at = self._dated(one.approval.signed_at) if one.approval and one.holds else None
            cells += [self._cell(one.step.label, signer(one), 8), self._cell(_("Date and time"), at, 4)]
        return {"kind": "fields", "title": self._words(_("Approval")), "secret": "", "cells": cells}

    def _cell(self, label: Text, text: Text, width: int, **more: Any) -> Data:
        words = {"label": self._words(label), "text": self._words(text, width / LINE)}
        return {**words, "width": width, "options": [], "photos": [], "room": 10, **more}

    def _section(self, section: Section, lines: list[Line], name: str, *, is_public: bool) -> Iterator[Data]:
        secret = CONFIDENTIAL if section.secret and not section.gate else None
        title = self._words(dotted(section.label, name if section.split_by else None))
        part = {"kind": "fields", "title": title, "secret": self._words(secret)}
        if section.shape == "chart":
            yield {**part, "kind": "chart", **self._chart(lines)}
        elif section.shape in ("table", "log"):
            yield {**part, "kind": "table", **self._table(section, lines, named=bool(name))}
        else:
            for number, line in enumerate(lines or [Line(None)] * min(2, section.blank_rows)):
                cells = self._fields(section, line, is_public=is_public)
                yield {**part, "title": "" if number else title, "cells": cells}

    def _fields(self, section: Section, line: Line, *, is_public: bool) -> list[Data]:
        cells: list[Data] = []
        left = LINE
        for one in section.fields:
            width = round(one.width or (LINE if one.kind in WHOLE_LINE else 6))
            if width > left:
                cells[-1]["width"] += left
                left = LINE
            cells.append(self._field(one, line[one.key], width, is_public=is_public))
            left -= width
        if cells:
            cells[-1]["width"] += left
        return cells

    def _field(self, one: Field, value: Any, width: int, *, is_public: bool) -> Data:
        if one.kind == "photo":
            photos = list(filter(None, map(self._picture, value or ())))
            lacking = (
                _("Some photos are missing, or cannot be read.") if len(photos) < len(value or ()) else None
            )
            height = 9 if is_public or one.key in ("map", "sketch") else 5.5
            return self._cell(one.label, lacking, width, photos=photos, photo_cm=height, room=ROOM["photo"])
        if one.kind == "tick":
            return self._cell(
                one.label, None, width, options=[{"label": self._words(_("yes")), "ticked": bool(value)}]
            )
        if one.options and not is_public and (value is None or picked(value)):
            options = [
                {"label": self._words(it.label), "ticked": it.key in picked(value)} for it in one.options
            ]
            return self._cell(one.label, None, width, options=options)
        return self._cell(one.label, shown(one, value), width, room=ROOM.get(one.kind, 10))

    def _picture(self, attachment: Attachment) -> str | None:
        name = f"{attachment.id}.jpg"
        if name not in self.pictures and (picture := as_jpeg(attachment.content or b"")):
            self.pictures[name] = picture
        return name if name in self.pictures else None

    def _table(self, section: Section, lines: list[Line], *, named: bool) -> Data:
        fields = [one for one in section.fields if not (named and one.key == section.split_by)]
        if section.shape == "log":  # its day is on a band, and its time comes first
            fields.sort(key=lambda one: one.kind != "time")
        widths = [one.width or 3 for one in fields]
        shares = [width / sum(widths) for width in widths]
        rows: list[Any] = []
        day = None
        for line in lines:
            if (
                section.shape == "log"
                and line["at"]
                and day != line["at"].astimezone(self.reader.zone).date()
            ):
                day = line["at"].astimezone(self.reader.zone).date()
                rows.append(self._words(day))
            cells = zip(fields, shares, strict=True)
            rows.append([self._entry(section, one, line[one.key], share) for one, share in cells])
        if section.shape == "log" and len(rows) > LONG_LOG:
            rows = _in_runs(rows, [share * self._across for share in shares])
        if not lines:
            rows += [[False if one.kind == "tick" else {"room": 12} for one in fields]] * section.blank_rows
        if len(lines) > 0 and any(one.total for one in fields):
            sums = [shown(one, total(lines, one.key)) if one.total else None for one in fields]
            rows.append([{"total": self._words(text)} for text in (_("Total"), *sums[1:])])
        return {"headers": [self._words(one.label) for one in fields], "widths": widths, "rows": rows}

    def _entry(self, section: Section, one: Field, value: Any, share: float) -> Any:
        if one.kind == "tick":
            return bool(value)
        if section.shape == "log" and isinstance(value, datetime):
            return on_the_clock(value, self.reader)
        words = self._words(shown(one, value), share)
        return {"long": words} if len(words) > TALLER_THAN_A_PAGE or words.count("\n") > 10 else words

    def _chart(self, lines: list[Line]) -> Data:
        def posts(branch: str) -> list[Data]:
            own = (line for line in lines if (line["branch"] or "operations") == branch)
            return [{key: self._words(line[key], 0.2) for key in ("position", "name")} for line in own]

        branches = [found for found in map(posts, BRANCHES) if found] or [[]]
        return {"command": posts("command"), "staff": posts("staff"), "branches": branches}


def _in_runs(rows: list[Any], letters: list[float]) -> list[Any]:
    """Gather the rows that need no cells of their own into runs. The log is then set without rules."""

    def is_simple(row: Any) -> bool:
        if not isinstance(row, list) or not all(isinstance(cell, str) for cell in row):
            return False
        leading = zip(row[:-1], letters, strict=False)
        return all(len(cell) <= most and "\n" not in cell for cell, most in leading)

    runs = ((simple, list(run)) for simple, run in groupby(rows, is_simple))
    return [row for simple, run in runs for row in ([{"run": run}] if simple else run)]


def _is_commands(filled: Filled) -> bool:
    """Return whether the copy is for command only. A section released to searchers does not count."""
    return filled.form.readers == "command" or any(
        one.secret for section in filled.form.sections if not section.gate for one in section.fields
    )
