"""From a file's text to its header and numbered rows of cells."""

import csv
import json
from collections.abc import Iterator
from dataclasses import dataclass
from io import StringIO
from itertools import islice

from bot.reading.people.columns import Layout, layout_of
from bot.reading.people.decoding import MOST_BYTES
from bot.reading.people.faults import BadRoster, Fault
from bot.reading.people.values import tidy
from bot.wording import _

MOST_ROWS = 100_000
SEPARATORS = ",;\t|"
HEADER_WITHIN = 50  # rows that are not empty
END = "\x01"  # read after the last line: if it ends up inside a cell, a quotation mark was left open
UNCLOSED = _("A quotation mark is opened and not closed.")
NO_HEADER = _("No header row names the members. One column must be called “name” or “nom”.")

Rows = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class Table:
    layout: Layout
    rows: Rows


def read_table(text: str) -> Table:
    if not text.strip():
        raise BadRoster(Fault(_("The file is empty.")))
    listed = _json_list(text)
    table = _from_csv(text) if listed is None else _from_json(listed)
    if len(table.rows) > MOST_ROWS:
        raise BadRoster(Fault(_("The file is over the limit of 100,000 rows.")))
    return table


def _from_csv(text: str) -> Table:
    csv.field_size_limit(MOST_BYTES + len(END) + 1)  # a cell too long is refused later, with its place
    candidates = [
        (layout, number, separator)
        for separator in SEPARATORS
        for number, cells in islice(_records(text, separator), HEADER_WITHIN)
        if (layout := layout_of([tidy(_unguarded(cell)) for cell in cells])).has_names
    ]
    if not candidates:
        raise BadRoster(Fault(NO_HEADER))
    layout, start, separator = max(candidates, key=lambda one: (len(one[0].positions), -one[1]))
    if layout.repeated:
        raise BadRoster(Fault(_("Two columns have this header."), start, layout.repeated[0]))
    below = (record for record in _records(text, separator) if record[0] > start)
    rows = list(islice(below, MOST_ROWS + 2))
    for number, cells in rows:
        if any(_holds_other_rows(cell, separator, len(layout.headers)) for cell in cells):
            raise BadRoster(Fault(UNCLOSED, number))
    return Table(layout, [(number, list(map(_unguarded, cells))) for number, cells in rows if cells != [END]])


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(StringIO(f"{text}\n{END}"), delimiter=separator, skipinitialspace=True)
    return ((number, cells) for number, cells in enumerate(reader, 1) if "".join(cells).strip())


def _holds_other_rows(cell: str, separator: str, width: int) -> bool:
    """An address may span lines, but has not a whole row's separators."""
    return "\n" in cell and (END in cell or cell.count(separator) >= max(width - 1, 3))


def _unguarded(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from computing a cell."""
    cell = cell.strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell.removeprefix("'")


def _json_list(text: str) -> list[object] | None:
    try:
        listed = json.loads(text) if text.lstrip().startswith("[") else None
    except (ValueError, RecursionError):  # a title may begin with a bracket too
        return None
    return listed


def _from_json(listed: list[object]) -> Table:
    """The form that an export takes."""
    people = [one for one in listed if isinstance(one, dict)]
    headers = list(people[0]) if people else ["name"]
    if len(people) != len(listed) or any(person.keys() != people[0].keys() for person in people):
        raise BadRoster(Fault(_("A JSON roster is a list of objects that all have the same keys.")))
    layout = layout_of(headers)
    if not layout.has_names:
        raise BadRoster(Fault(NO_HEADER))
    return Table(layout, [(n, [_cell(one[key]) for key in headers]) for n, one in enumerate(people, 1)])


def _cell(value: object) -> str:
    if isinstance(value, list):
        return ";".join(map(str, value))
    return "" if value is None else str(value)
