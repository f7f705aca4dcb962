"""Defines a sheet with its contents, in which people's answers override what Rappel knows."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from bot.engine.work import Work
from bot.forms.definitions import Field, Form, Section
from bot.rules.paperwork.periods import Span
from bot.wording import Reader, Shape, Text, html
from db.models import Member, Place, Sheet

ADDED = "+"  # begins the key of a row that someone added


def path_of(section: Section, row: str | None, *keys: str) -> str:
    """Return the key under which an answer is stored. With no field, it is that of the row itself."""
    return ".".join((section.key, str(row), *keys) if section.has_rows else keys)


def is_blank(value: Any) -> bool:
    return value is None or value in ("", [], {})


def value_of(work: Work, one: Field, answer: Any) -> Any:
    """Return a stored JSON answer as its field's type."""
    if is_blank(answer):
        return None
    match one.kind:
        case "time":
            return datetime.fromisoformat(answer)
        case "place":
            return Place(**answer)
        case "member":
            return work.session.get(Member, answer)
        case "members":
            return [work.session.get(Member, member_id) for member_id in answer]
    return answer


@dataclass(frozen=True)
class Drawn(Shape):
    """Rappel's wording around answers from another form. An approval follows those answers."""

    text: Text
    answers: list[Any]

    def html(self, reader: Reader) -> str:
        return html(self.text, reader)


@dataclass
class Line:
    """One row of a table or, with no key, the fields that are in no table."""

    key: str | None
    values: dict[str, Any] = field(default_factory=dict)
    answered: set[str] = field(default_factory=set)
    aside: dict[str, Any] = field(default_factory=dict)  # for the rules: neither shown nor approved
    locked: bool = False  # taken from the journal, so it cannot be edited
    tracks: bool = False  # comes and goes with events, and needs no new approval

    def __getitem__(self, key: str) -> Any:
        return self.values.get(key)

    def offer(self, **known: Any) -> None:
        """Set the values that Rappel knows, except where someone has answered or erased the field."""
        self.values |= {key: value for key, value in known.items() if key not in self.answered}

    @property
    def is_added(self) -> bool:
        return bool(self.key and self.key.startswith(ADDED))


@dataclass
class Filled:
    """A sheet with the values of its single fields and of its tables' rows."""

    form: Form
    sheet: Sheet
    span: Span
    single: Line
    rows: dict[str, list[Line]]
    _answers: dict[tuple[str, str], dict[str, Any]] = field(default_factory=dict)  # by section and row

    @classmethod
    def answered(cls, work: Work, form: Form, sheet: Sheet, span: Span) -> "Filled":
        """Return the sheet with people's answers only, before Rappel adds what it knows."""
        answers = sheet.answers
        given = {
            one.key: value_of(work, one, answers[one.key])
            for one in form.single_fields()
            if one.key in answers
        }
        filled = cls(form, sheet, span, Line(None, given, set(given)), {})
        for path, answer in answers.items():
            match path.split("."):
                case [key, row, name] if (section := form.section(key)) and (one := section.field(name)):
                    filled._answers.setdefault((key, row), {})[name] = value_of(work, one, answer)
        for section in (one for one in form.sections if one.has_rows):
            filled.rows[section.key] = []
            for preset in section.presets:
                filled.add(section.key, preset.key, **preset.cells)
            for row in added_rows(sheet, section):
                if answers[path_of(section, row)]:
                    filled.add(section.key, row)
        return filled

    def __getitem__(self, key: str) -> Any:
        return self.single[key]

    def add(self, section: str, row: str, /, **known: Any) -> Line:
        given = self._answers.get((section, row), {})
        line = Line(row, {**known, **given}, set(given))
        self.rows[section].append(line)
        return line

    def lines(self, section: Section) -> list[Line]:
        return self.rows[section.key] if section.has_rows else [self.single]

    def line(self, section: Section, row: str | None) -> Line | None:
        return next((line for line in self.lines(section) if line.key == row), None)

    def put_in_order(self) -> None:
        for section in (one for one in self.form.sections if one.has_rows):
            lines = self.rows[section.key]
            lines.sort(key=lambda line: line.is_added)
            if key := section.order_by:
                ranked = sorted((line for line in lines if _can_rank(line[key])), key=lambda line: line[key])
                lines[:] = [*ranked, *(line for line in lines if not _can_rank(line[key]))]


def _can_rank(value: Any) -> bool:
    return value is not None and not isinstance(value, Shape)


def added_rows(sheet: Sheet, section: Section) -> list[str]:
    """Return the keys of rows added by hand, removed ones included so that no key is used twice."""
    start = path_of(section, ADDED)
    numbers = [path.removeprefix(start) for path in sheet.answers if path.startswith(start)]
    return [f"{ADDED}{number}" for number in sorted(map(int, filter(str.isdigit, numbers)))]


def total(lines: Iterable[Line], key: str) -> Any:
    found = [line[key] for line in lines if isinstance(line[key], int | float | timedelta)]
    return sum(found[1:], found[0]) if found else None
