"""Gives each field of a form its kind of answer, in chat and on a page alike."""

import re
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any

from bot.conversation import choices
from bot.conversation.declaration import Choice, Context, Kind
from bot.conversation.kinds import YES_OR_NO, Count, Counts, OneOf, SeveralOf, Time, Where, Words, typed
from bot.conversation.said import Said
from bot.forms.definitions import Field
from bot.parsing.paperwork import read_figure
from bot.parsing.words import Unreadable
from bot.rules.operations import NOT_HOME, dispatchers, people
from bot.rules.paperwork.autofill.plans import kinds_of_people
from bot.rules.paperwork.filled import is_blank
from bot.wording import Figure, Reader, Text, _, ngettext, plain
from db.models import Member, Place, Stage

LONGEST = {"words": 500, "long": 4000}
USUAL_MOST = {"km": 2000, "h": 100}  # by unit; more is queried, since it is usually a slip of the thumb


@dataclass
class Decimal(Kind):
    unit: str = ""

    def read(self, context: Context, said: Said) -> list[Any]:
        return list(read_figure(typed(said), self.unit))

    def doubt(self, context: Context, readings: list[Any]) -> Text:
        if self.unit not in USUAL_MOST or max(readings) <= USUAL_MOST[self.unit]:
            return None
        return _("{figure} {unit} is far more than usual.", figure=Figure(max(readings)), unit=self.unit)

    def show(self, context: Context, value: Any) -> Text:
        return Figure(value)


class AnyTime(Time):
    """A time to come or a past one, since a plan may be written up afterwards."""

    def read(self, context: Context, said: Said) -> list[Any]:
        try:
            return super().read(context, said)
        except Unreadable:
            return Time(past=True).read(context, said)


class Photo(Kind):
    """A photo as an answer. Its value is the file just sent, or how many the field has."""

    def read(self, context: Context, said: Said) -> list[Any]:
        if not said.file or said.file["kind"] != "photo":
            is_a_file = said.file is not None and said.file["kind"] == "document"
            raise Unreadable(
                _("Send it as a photo, not as a file.") if is_a_file else _("That is not a photo.")
            )
        return [said.file]

    def show(self, context: Context, value: Any) -> Text:
        return ngettext("{count} photo", "{count} photos", value) if isinstance(value, int) else "📷"


@dataclass
class Bounded(Kind):
    """A field's own kind of answer, with the field's limits added. A dash erases the answer."""

    inner: Kind
    field: Field

    def __post_init__(self) -> None:
        self.several = self.inner.several

    def choices(self, context: Context) -> list[Choice]:
        return self.inner.choices(context)

    def read(self, context: Context, said: Said) -> list[Any]:
        if said.text.strip() in ("-", "–", "—") and self.field.kind != "photo":
            return [""]
        readings = self.inner.read(context, said)
        most = self.field.most
        fitting = [one for one in readings if most is None or one <= most]
        if not fitting:
            raise Unreadable(_("The most is {most}.", most=most))
        return fitting

    def doubt(self, context: Context, readings: list[Any]) -> Text:
        return None if readings == [""] else self.inner.doubt(context, readings)

    def label(self, context: Context, value: Any) -> Text:
        return self.inner.label(context, value)

    def show(self, context: Context, value: Any) -> Text:
        return "–" if value == "" else self.inner.show(context, value)


def _participants(context: Context) -> list[Choice]:
    """Return the operation's people as choices, those on scene first."""
    work = context.work
    operation = context.subject.operation
    posted = [post.member for post in operation.posts]
    here = people(work, operation, Stage.ON_SCENE)
    everyone = [*here, *posted, *dispatchers(work, operation), *people(work, operation, *NOT_HOME)]
    return choices.people(everyone)


def kind_of(field: Field) -> Kind:
    options = [Choice(one.label, one.key) for one in field.options]
    unit = re.search(r"\((h|%|km²)\)|(?i:^(km)|^hours)", field.en)
    kinds: dict[str, Kind] = {
        "count": Count(field.least),
        "number": Decimal((unit[1] or unit[2] or "h").lower() if unit else ""),
        "time": Time((0, 15, 60), past=True) if field.past else AnyTime((60, 120, 240)),
        "tick": YES_OR_NO,
        "choice": OneOf(lambda context: options),
        "choices": SeveralOf(lambda context: options),
        "place": Where(),
        "photo": Photo(),
        "member": OneOf(_participants),
        "members": SeveralOf(_participants),
        "needs": Counts(
            lambda context: [Choice(name, code) for code, name in kinds_of_people(context.work).items()]
        ),
    }
    return Bounded(kinds.get(field.kind) or Words(field.longest or LONGEST.get(field.kind, 500)), field)


def as_answer(field: Field, value: Any, reader: Reader) -> Any:
    """Return a sheet's value, whether typed or filled in by Rappel, in the shape of an answer."""
    if is_blank(value):
        return None
    match field.kind, value:
        case "words" | "long", _:
            return plain(value, reader) or None
        case "place", _:
            words = plain(value, reader)
            return asdict(value if isinstance(value, Place) else Place(words)) if words else None
        case "photo", _:
            return len(value)
        case "members", _:
            return [member.id for member in value]
        case _, Member():
            return value.id
        case _, datetime():
            return value.isoformat()
    return value if isinstance(value, str | int | float | list | dict) else None
