"""Reads a roster file into rows of checked values."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

from bot.parsing.people import values
from bot.parsing.people.columns import FAMILY, GIVEN, MIDDLE, Column, Layout
from bot.parsing.people.decoding import decode, must_be_small_enough
from bot.parsing.people.faults import BadRoster, Fault
from bot.parsing.people.table import Rows, Table, read_table
from bot.parsing.people.vcards import is_vcard, read_vcards
from bot.parsing.people.workbooks import is_workbook, read_workbook
from bot.parsing.words import Unreadable, fold, without_code_fence
from bot.wording import Text, _
from db.models import Role

# A column that is absent is left as it is on file; None erases it.
Details = dict[Column, Any]
Readers = Mapping[Column, Callable[[str], Any]]
Tracker = Callable[[Rows], Iterable[tuple[int, list[str]]]]  # shows how far the reading is

LONGEST_CELL = 1000
REPEATED_CELLS = 5000  # groups, roles and languages come back row after row
LISTS = (Column.ROLES, Column.QUALIFICATIONS)  # read whole, so an empty cell is an empty list
NEVER_ERASED = (Column.ID, Column.TELEGRAM_ID, Column.LANGUAGE)
# One of these that cannot be read costs its row, and not the file: address books are full of them.
CONTACTS = (Column.PHONE, Column.EMAIL, Column.NEXT_OF_KIN_PHONE)
DASHES = ("-", "–", "—")
UNKNOWN = ("", "n/a", "#n/a", "s/o", "s.o.", "n/d", "null")
# What is left of an accent after a file was opened in the wrong encoding and saved again.
DAMAGED = re.compile("\ufffd|[ÃÂ][\x80-\xbf‰€‡ˆŠ”Ž]|Å[“’]|â€")
FAILED_FORMULA = re.compile(r"#(?:REF!|NAME\?|NOM\?|VALUE!|VALEUR!|DIV/0!|ERROR!|##+)")
TOTAL = re.compile(r"(grand |sous-)?total\W*[0-9]*")


@dataclass(frozen=True)
class RosterRow:
    number: int
    details: Details


@dataclass(frozen=True)
class Roster:
    layout: Layout
    rows: list[RosterRow]
    guessed_encoding: str | None
    unused_sheets: Sequence[str]
    left_out: Sequence[Fault] = ()  # why each row that is not among `rows` was left out

    def fault(self, row: RosterRow, column: Column, cause: Text) -> Fault:
        return Fault(cause, row.number, self.layout.header(column))


def read_roster(
    raw: bytes,
    region: str,
    renamed: Mapping[str, Role] | None = None,
    encoding: str | None = None,
    track: Tracker = iter,
) -> Roster:
    """Read a roster. Raises BadRoster with every fault, so that one round of corrections is enough.

    A row whose only fault is a phone or an e-mail is left out, unless no other row remains.
    """
    table, guessed = _table(raw, encoding)
    read = lru_cache(REPEATED_CELLS)(partial(_read, readers=_readers(region, renamed or {})))
    layout = table.layout
    rows = []
    faults = []
    left_out: list[Fault] = []
    for number, cells in track(table.rows):
        if any(map(values.tidy, cells[len(layout.headers) :])):
            cause = _("There are more cells than headers. Put quotation marks around a cell with a comma.")
            faults.append(Fault(cause, number))
        elif not _is_furniture(layout, cells, used := _cells(layout, cells)):
            details: Details = {}
            is_whole = True
            for column, cell in used.items():
                try:
                    details |= read(column, cell)
                except Unreadable as error:
                    fault = Fault(error.why, number, _header_of(layout, cells, column, cell))
                    (left_out if column in CONTACTS else faults).append(fault)
                    is_whole = False
            if is_whole:
                rows.append(RosterRow(number, details))
    if faults or (left_out and not rows):
        raise BadRoster(*faults, *left_out)
    return Roster(layout, rows, guessed, table.unused_sheets, left_out)


def _header_of(layout: Layout, cells: list[str], column: Column, cell: str) -> str:
    """Return the header above the cell, since a phone or an e-mail may come from one of several."""
    above = (at for at in layout.positions.get(column, ()) if cell and at < len(cells) and cell in cells[at])
    return next((layout.headers[at] for at in above), layout.header(column))


def _table(raw: bytes, encoding: str | None) -> tuple[Table, str | None]:
    """Read the file as the format that its content shows, since its name is often wrong."""
    must_be_small_enough(len(raw))
    if is_workbook(raw):
        return read_workbook(raw), None
    text, guessed = decode(raw, encoding)
    text = without_code_fence(text)
    return read_vcards(text) if is_vcard(text) else read_table(text), guessed


def _readers(region: str, renamed: Mapping[str, Role]) -> Readers:
    return {
        Column.ID: values.read_member_number,
        Column.NAME: values.read_name,
        Column.GROUP: values.read_groups,
        Column.DISTRICT: values.read_name,
        Column.ROLES: lambda cell: values.read_roles(cell, renamed),
        Column.QUALIFICATIONS: values.read_qualifications,
        Column.LANGUAGE: values.read_language,
        Column.PHONE: lambda cell: values.read_roster_phone(cell, region),
        Column.EMAIL: values.read_email,
        Column.TELEGRAM_ID: values.read_telegram_id,
        Column.ADDRESS: values.tidy,
        Column.NEXT_OF_KIN: values.tidy,
        Column.NEXT_OF_KIN_PHONE: lambda cell: values.read_roster_phone(cell, region),
    }


def _is_furniture(layout: Layout, cells: list[str], used: dict[Column, str]) -> bool:
    """Return whether the row is no person: empty, the header again, or a count at the bottom."""
    filled = [cell for cell in map(values.tidy, cells) if cell]
    if not any(map(values.tidy, used.values())):
        return True
    if len(filled) > 1 and filled == [header for header in layout.headers if header]:
        return True
    return bool(TOTAL.fullmatch(filled[0].lower())) and all(cell.isdigit() for cell in filled[1:])


def _cells(layout: Layout, cells: list[str]) -> dict[Column, str]:
    """Return the row's cells by column, leaving out the columns that a short row lacks."""
    found = {
        meaning: next(filter(None, present), "")
        for meaning, positions in layout.positions.items()
        if (present := [cells[position] for position in positions if position < len(cells)])
    }
    if layout.labels and Column.PHONE in found:
        by_position = dict(enumerate(cells))
        found[Column.PHONE] = values.best_phone(
            (by_position.get(at, ""), by_position.get(layout.labels[at], "") if at in layout.labels else "")
            for at in layout.positions[Column.PHONE]
        )
    parts = " ".join(found.get(part, "") for part in (GIVEN, MIDDLE, FAMILY))
    found[Column.NAME] = found.get(Column.NAME) or parts
    return {column: found[column] for column in Column if column in found}


def _read(column: Column, cell: str, readers: Readers) -> Details:
    if len(cell) > LONGEST_CELL:
        raise Unreadable(
            _("That is {length} characters; the most is {longest}.", length=len(cell), longest=LONGEST_CELL)
        )
    if DAMAGED.search(cell):
        raise Unreadable(
            _("The accents are damaged in “{text}”. Type it again.", text=values.tidy(cell)[:60])
        )
    if FAILED_FORMULA.fullmatch(cell):
        raise Unreadable(_("The spreadsheet shows the error {text} here.", text=cell[:20]))
    word = fold(cell) if len(cell) < 10 else values.tidy(cell)
    if column == Column.NAME or word not in (*UNKNOWN, *DASHES):
        return {column: readers[column](cell)}
    if column in LISTS:
        return {column: readers[column]("")}
    return {column: None} if word in DASHES and column not in NEVER_ERASED else {}
