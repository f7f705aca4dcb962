"""Reads an XLSX workbook into a table."""

import re
import warnings
from collections.abc import Iterator
from datetime import datetime
from io import BytesIO
from itertools import islice
from typing import Any
from zipfile import ZipFile

from bot.parsing.people.decoding import MOST_BYTES, MOST_MEGABYTES
from bot.parsing.people.faults import BadRoster, Fault
from bot.parsing.people.table import MOST_COLUMNS, MOST_ROWS, NO_HEADER, Table, find_header, unguarded
from bot.wording import _

ZIP_MARK = b"PK\x03\x04"
OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"  # XLS, or any workbook with a password
HEADER_WITHIN_ROWS = 200
LAST_ROW = 1_048_576
MOST_SHEETS = 50
# A result that is an empty text is marked as text; one that was never computed is not.
BARE_FORMULA = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f[^<>]*>[^<>]*</f>(?:<v ?/>|<v></v>)?</c>')
NOT_XLSX = _(
    "This is not an XLSX workbook that Rappel can open. Save it as XLSX with no password, or as CSV."
)


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((ZIP_MARK, OLD_OFFICE_MARK))


def read_workbook(raw: bytes) -> Table:
    """Read the visible sheet whose header names the most columns. A formula gives its saved result."""
    from openpyxl import load_workbook

    warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, which are not read
    try:
        with ZipFile(BytesIO(raw)) as archive:  # which never unpacks more than a part's stated size
            if sum(part.file_size for part in archive.infolist()) > MOST_BYTES:
                why = _("Unpacked, the workbook is over the limit of {most} MB. Save the sheet as CSV.")
                raise BadRoster(Fault(why.filled(most=MOST_MEGABYTES)))
            parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
            has_bare_formulas = any(map(BARE_FORMULA.search, parts))
        workbook = load_workbook(BytesIO(raw), read_only=True, data_only=True, keep_links=False)
        sheet, table = _table([sheet for sheet in workbook.worksheets if sheet.sheet_state == "visible"])
        if has_bare_formulas:
            _must_be_computed(
                load_workbook(BytesIO(raw), read_only=True, keep_links=False)[sheet.title], table
            )
        return table
    except BadRoster:
        raise
    except Exception:  # a damaged part raises whatever its parser meets
        raise BadRoster(Fault(NOT_XLSX)) from None


def _must_be_computed(formulas: Any, table: Table) -> None:
    """Refuse a formula with no saved result: read as an empty cell, it would take roles away."""
    results = dict(table.rows)
    layout = table.layout
    used = [at for positions in layout.positions.values() for at in positions]
    for number, cells in _rows(formulas, table.rows[0][0] if table.rows else 1, LAST_ROW, max(used) + 1):
        for at in used:
            if cells[at].startswith("=") and not (number in results and results[number][at]):
                why = _("This formula has no saved result. Open the file in a spreadsheet and save it again.")
                raise BadRoster(Fault(why, number, layout.headers[at]))


def _table(sheets: list[Any]) -> tuple[Any, Table]:
    found = {
        sheet: header
        for sheet in sheets[:MOST_SHEETS]
        if (header := find_header(_rows(sheet, 1, HEADER_WITHIN_ROWS, MOST_COLUMNS)))
    }
    if not found:
        raise BadRoster(Fault(NO_HEADER))
    sheet = max(found, key=lambda one: len(found[one].layout.positions))
    header = found[sheet]
    header.must_be_clear()
    width = max(at for at, name in enumerate(header.layout.headers, 1) if name)
    rows = list(islice(_rows(sheet, header.number + 1, LAST_ROW, width), MOST_ROWS + 1))
    return sheet, Table(header.layout, rows, [other.title for other in sheets if other is not sheet])


def _rows(sheet: Any, first: int, last: int, width: int) -> Iterator[tuple[int, list[str]]]:
    """Yield the filled rows within these bounds, since the size that a sheet states is often wrong."""
    for number, values in enumerate(sheet.iter_rows(first, last, 1, width, values_only=True), first):
        if values.count(None) < len(values) and any(cells := list(map(_cell, values))):
            yield number, cells


def _cell(value: object) -> str:
    match value:
        case None:
            return ""
        case float() if value.is_integer():
            return str(int(value))
        case datetime():
            return value.date().isoformat()
    return unguarded(str(value).replace("_x000D_", ""))
