"""Loads the ICS forms. A form's conversations, page, validation and PDF all come from its file in `ics`.

The keys of forms, sections, rows, fields, options and steps are stored, so none is renamed or reused.
"""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any, Literal

from bot.wording import Localized

Kind = Literal[
    "words",
    "long",
    "count",
    "number",
    "duration",
    "time",
    "tick",
    "choice",
    "choices",
    "place",
    "photo",
    "member",
    "members",
    "needs",
]
Signer = Literal["commander", "planning", "safety", "agency", "leader"]
Family = Literal["itself", "field", "interview", "plan"]
ACTION_PLAN = ("202", "207", "205", "206", "215")
INTERVIEWS = ("301", "302", "302A")


@dataclass(frozen=True)
class Labelled:
    key: str
    en: str
    fr: str

    @property
    def label(self) -> Localized:
        return Localized(self.fr, self.en)


@dataclass(frozen=True)
class Field(Labelled):
    kind: Kind = "words"
    options: tuple[Labelled, ...] = ()
    width: float | None = None  # twelfths of a line; in a table, its share
    least: int = 0
    most: int | None = None
    longest: int | None = None
    secret: bool = False  # for command alone
    public: bool = False  # may be chosen for the public version
    picks_public: bool = False  # its options are the public fields
    fixed: bool = False  # only Rappel writes it
    tracks: bool = False  # follows events, so that a change in it needs no new approval
    fresh: bool = False  # not carried into the next period
    later: bool = False  # asked only when picked
    past: bool = False  # a time that has already come
    stamped: bool = False  # starts as the time at which its row or sheet was begun
    total: bool = False


@dataclass(frozen=True)
class Preset:
    """A row that the form has from the start."""

    key: str
    cells: dict[str, Any]


@dataclass(frozen=True)
class Section(Labelled):
    fields: tuple[Field, ...] = ()
    # A log's own rows cannot be edited. Cards are rows too wide for a table.
    shape: Literal["fields", "table", "cards", "log", "chart"] = "fields"
    presets: tuple[Preset, ...] = ()
    blank_rows: int = 3  # printed when it is empty, to be filled by hand
    closed: bool = False  # takes no added row
    order_by: str | None = None
    split_by: str | None = None  # a page for each value of this field
    secret: bool = False
    gate: str | None = None  # the step that shows it, as approved, to those outside command
    by_searchers: bool = False  # those whose sheet it is may write it

    @property
    def has_rows(self) -> bool:
        return self.shape != "fields"

    def field(self, key: str) -> Field | None:
        return next((one for one in self.fields if one.key == key), None)


@dataclass(frozen=True)
class Step(Labelled):
    """An approval or a signature."""

    button: Localized
    by: Signer
    covers: tuple[str, ...] = ()  # sections; by default all
    includes: tuple[str, ...] = ()  # other forms of the same period
    optional: bool = False  # the form is no draft without it
    after: str | None = None


@dataclass(frozen=True)
class Form(Labelled):
    family: Family
    per: Literal["operation", "period", "sheet"]
    sections: tuple[Section, ...]
    steps: tuple[Step, ...] = ()
    note: Localized | None = None
    # "own": the officers, and the searchers whom the sheet names.
    readers: Literal["command", "officers", "own", "everyone"] = "officers"
    written_by: Literal["command", "officers"] = "officers"
    open_to_all: bool = False  # any searcher may begin a sheet
    first_exists: bool = False  # its first sheet is there before anyone opens it
    frozen_by: str | None = None  # the field after which nothing may change
    part_of: str | None = None  # a draft until that form is approved
    carried: bool = False  # into the next period
    renewed: bool = False  # listed for revision at the start of a period
    landscape: bool = False
    hidden_until: str | None = None  # the step that must hold before searchers may read it

    def section(self, key: str) -> Section | None:
        return next((one for one in self.sections if one.key == key), None)

    def step(self, key: str) -> Step | None:
        return next((one for one in self.steps if one.key == key), None)

    def single_fields(self) -> Iterator[Field]:
        """Yield the fields that are in no table. Their keys are unique in the form."""
        return (field for section in self.sections if not section.has_rows for field in section.fields)


@cache
def forms() -> dict[str, Form]:
    """Return every form by its number, in order."""
    found = sorted((files(__package__) / "ics").iterdir(), key=lambda file: file.name)
    return {form.key: form for form in (_form(tomllib.loads(file.read_text("utf-8"))) for file in found)}


def form_named(text: str) -> Form | None:
    """Return the form that a text names, such as "309", "ics 204c" or "ICS-215A"."""
    return forms().get("".join(filter(str.isalnum, text)).upper().removeprefix("ICS"))


def _form(data: dict[str, Any]) -> Form:
    fields = (field for section in data["sections"] for field in section["fields"])
    public = tuple(Labelled(one["key"], one["en"], one["fr"]) for one in fields if one.get("public"))
    data["key"] = data.pop("number")
    data["sections"] = tuple(_section(one, public) for one in data["sections"])
    data["steps"] = tuple(map(_step, data.get("steps", ())))
    return Form(**{**data, "note": Localized(**data["note"]) if "note" in data else None})


def _section(data: dict[str, Any], public: tuple[Labelled, ...]) -> Section:
    def field(one: dict[str, Any]) -> Field:
        listed = tuple(Labelled(**option) for option in one.get("options", ()))
        secret = data.get("secret") or one.get("secret", False)
        return Field(**{**one, "secret": secret, "options": public if one.get("picks_public") else listed})

    def preset(one: dict[str, Any]) -> Preset:
        cells = one["cells"].items()
        return Preset(one["key"], {key: Localized(**it) if isinstance(it, dict) else it for key, it in cells})

    fields = tuple(map(field, data["fields"]))
    presets = tuple(map(preset, data.get("presets", ())))
    return Section(**{**data, "fields": fields, "presets": presets})


def _step(data: dict[str, Any]) -> Step:
    lists = {name: tuple(data.get(name, ())) for name in ("covers", "includes")}
    return Step(**{**data, **lists, "button": Localized(**data["button"])})
