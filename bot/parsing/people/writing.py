"""Writes a roster in the forms that the reader takes back."""

import csv
import json
from collections.abc import Iterable, Sequence
from io import BytesIO, StringIO
from typing import Any

from bot.parsing.people.columns import Column
from bot.parsing.people.roster import Details
from bot.parsing.people.table import unguarded
from bot.parsing.people.values import written_qualifications
from db.models import Role

# A spreadsheet computes a cell that starts so. The reader drops one apostrophe, so that needs one too.
GUARDED_STARTS = tuple("=+-@\t\r\n＝＋－＠'")
WIDEST_COLUMN = 40


def written(column: Column, value: Any) -> Any:
    """Return the value as an export in JSON holds it."""
    if column == Column.ROLES:
        return [role.value for role in Role if role in value]
    return written_qualifications(value) if column == Column.QUALIFICATIONS else value


def as_cell(column: Column, value: Any) -> str:
    if not value:
        return ""
    plain = written(column, value)
    return ";".join(plain) if isinstance(plain, list) else str(plain)


def guarded_csv(rows: Iterable[Sequence[str]]) -> str:
    out = StringIO()
    guarded = ([f"'{cell}" if cell.startswith(GUARDED_STARTS) else cell for cell in row] for row in rows)
    csv.writer(out, lineterminator="\n").writerows(guarded)
    return out.getvalue()


def _rows(people: Iterable[Details]) -> list[list[str]]:
    cells = ([as_cell(column, details[column]) for column in Column] for details in people)
    return [[column.value for column in Column], *cells]


def as_csv(people: Iterable[Details]) -> str:
    return guarded_csv(_rows(people))


def as_xlsx(people: Iterable[Details]) -> bytes:
    """Return a workbook in which every cell is text, and stays text when it is edited."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell, WriteOnlyCell
    from openpyxl.utils import get_column_letter

    workbook = Workbook(write_only=True)
    rows = _rows(people)
    out = BytesIO()
    sheet = workbook.create_sheet("Rappel")
    sheet.freeze_panes = "A2"
    for number, cells in enumerate(zip(*rows, strict=True), 1):
        sheet.column_dimensions[get_column_letter(number)].width = min(
            max(map(len, cells)) + 2, WIDEST_COLUMN
        )

    def as_text(text: str) -> Cell:
        cell = WriteOnlyCell(
            sheet, ILLEGAL_CHARACTERS_RE.sub(" ", text if unguarded(text) == text else f"'{text}")
        )
        cell.data_type = "s"
        cell.number_format = "@"
        return cell

    for row in rows:
        sheet.append([as_text(text) if text else None for text in row])
    workbook.save(out)
    return out.getvalue()


def as_json(people: Iterable[Details]) -> str:
    listed = [{column.value: written(column, details[column]) for column in Column} for details in people]
    return json.dumps(listed, ensure_ascii=False, indent=2) + "\n"
