"""Reads CSV and JSON into a header and its numbered rows."""

import csv
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from io import StringIO
from itertools import islice

from bot.parsing.people.columns import KNOWN, Layout, header_key, layout_of
from bot.parsing.people.decoding import MOST_BYTES
from bot.parsing.people.faults import BadRoster, Fault
from bot.parsing.people.values import tidy
from bot.wording import _

MOST_ROWS = 100_000
MOST_COLUMNS = 500
LONGEST_HEADER = 100
SEPARATORS = ",;\t|"
HEADER_WITHIN = 50  # rows that are not empty
END = "\x01"  # read after the last line: if it ends up inside a cell, a quotation mark was left open
UNCLOSED = _("A quotation mark is opened and not closed.")
TOO_MANY_ROWS = _("The file is over the limit of 100,000 rows.")
NO_HEADER = _("No header row names the members. One column must be called “name” or “nom”.")

# It opens a list of objects, perhaps after comments, as no title of a CSV file does.
LIKE_JSON = re.compile(r"(?:\s*+//.*+)*+\s*+\[\s*+\{")

Rows = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class Table:
    layout: Layout
    rows: Rows
    unused_sheets: Sequence[str] = ()

    def __post_init__(self) -> None:
        if len(self.rows) > MOST_ROWS:
            raise BadRoster(Fault(TOO_MANY_ROWS))


@dataclass(frozen=True)
class Header:
    layout: Layout
    number: int

    @property
    def merit(self) -> tuple[int, int]:
        return len(self.layout.positions), -self.number

    def must_be_clear(self) -> None:
        if self.layout.repeated:
            raise BadRoster(Fault(_("Two columns have this header."), self.number, self.layout.repeated[0]))


def find_header(rows: Iterable[tuple[int, list[str]]]) -> Header | None:
    """Return the one of the first rows that names the most columns."""
    headers = [
        Header(layout_of([tidy(unguarded(cell[:LONGEST_HEADER])) for cell in cells[:MOST_COLUMNS]]), number)
        for number, cells in islice(rows, HEADER_WITHIN)
    ]
    return max((one for one in headers if one.layout.has_names), key=lambda one: one.merit, default=None)


def read_table(text: str) -> Table:
    if not text.strip():
        raise BadRoster(Fault(_("The file is empty.")))
    listed = _json_list(text)
    return _from_csv(text) if listed is None else _from_json(listed)


def _from_csv(text: str) -> Table:
    csv.field_size_limit(MOST_BYTES + len(END) + 1)  # a cell too long is refused later, with its place
    found = {one: header for one in SEPARATORS if (header := find_header(_records(text, one)))}
    if not found:
        raise BadRoster(Fault(NO_HEADER))
    separator = max(found, key=lambda one: found[one].merit)
    found[separator].must_be_clear()
    layout = found[separator].layout
    start = found[separator].number
    below = (record for record in _records(text, separator) if record[0] > start)
    rows = list(islice(below, MOST_ROWS + 2))
    for number, cells in rows:
        if any(_holds_other_rows(cell, separator, len(layout.headers)) for cell in cells):
            raise BadRoster(Fault(UNCLOSED, number))
    return Table(layout, [(number, list(map(unguarded, cells))) for number, cells in rows if cells != [END]])


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(StringIO(f"{text}\n{END}"), delimiter=separator, skipinitialspace=True)
    return ((number, cells) for number, cells in enumerate(reader, 1) if "".join(cells).strip())


def _holds_other_rows(cell: str, separator: str, width: int) -> bool:
    """Return whether an unclosed quote made this cell swallow rows. An address may span lines too."""
    return "\n" in cell and (END in cell or cell.count(separator) >= max(width - 1, 3))


def unguarded(cell: str) -> str:
    """Return the cell without the marks that keep a spreadsheet from computing it."""
    cell = cell.strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell.removeprefix("'")


def _json_list(text: str) -> list[object] | None:
    try:
        listed = json.loads(text) if text.lstrip().startswith("[") or LIKE_JSON.match(text) else None
    except (ValueError, RecursionError) as error:
        if isinstance(error, json.JSONDecodeError) and LIKE_JSON.match(text):
            why = _(
                "The JSON is not valid at line {line}. Look for a stray comma, a comment or a missing quote."
            )
            raise BadRoster(Fault(why.filled(line=error.lineno))) from None
        return None  # a title may begin with a bracket too
    return listed


def _from_json(listed: list[object]) -> Table:
    """Read a list of people as an export writes it."""
    people = [one for one in listed if isinstance(one, dict)]
    keys = dict.fromkeys(key for person in people for key in person)
    headers = list(keys)[:MOST_COLUMNS] if people else ["name"]
    used = {key for key in headers if header_key(key) in KNOWN}
    # A missing key would pass for an empty cell, which takes away roles.
    if len(people) != len(listed) or any(not used <= person.keys() for person in people):
        raise BadRoster(Fault(_("A JSON roster is a list of objects that all have the same keys.")))
    layout = layout_of(headers)
    if not layout.has_names:
        raise BadRoster(Fault(NO_HEADER))
    return Table(layout, [(n, [_cell(one.get(key)) for key in headers]) for n, one in enumerate(people, 1)])


def _cell(value: object) -> str:
    if isinstance(value, list):
        return ";".join(map(str, value))
    return "" if value is None else str(value)
