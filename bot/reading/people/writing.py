"""Writes a roster in the forms that the reader takes back."""

import csv
import json
from collections.abc import Iterable
from io import StringIO
from typing import Any

from bot.reading.people.columns import Column
from bot.reading.people.roster import Details
from bot.reading.people.values import written_qualifications
from db.models import Role

# A spreadsheet computes a cell that starts so. The reader drops one apostrophe, so that needs one too.
GUARDED_STARTS = tuple("=+-@\t\r\n＝＋－＠'")


def written(column: Column, value: Any) -> Any:
    """As JSON has it."""
    if column == Column.ROLES:
        return [role.value for role in Role if role in value]
    return written_qualifications(value) if column == Column.QUALIFICATIONS else value


def as_cell(column: Column, value: Any) -> str:
    if not value:
        return ""
    plain = written(column, value)
    return ";".join(plain) if isinstance(plain, list) else str(plain)


def as_csv(people: Iterable[Details]) -> str:
    out = StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(Column)
    for details in people:
        cells = (as_cell(column, details[column]) for column in Column)
        writer.writerow(f"'{cell}" if cell.startswith(GUARDED_STARTS) else cell for cell in cells)
    return out.getvalue()


def as_json(people: Iterable[Details]) -> str:
    listed = [{column.value: written(column, details[column]) for column in Column} for details in people]
    return json.dumps(listed, ensure_ascii=False, indent=2) + "\n"
