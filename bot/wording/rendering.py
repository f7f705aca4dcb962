"""Turns values into Telegram's HTML for one reader. A plain `str` is always text, never markup."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, tzinfo
from enum import Enum, StrEnum
from functools import lru_cache
from html import escape, unescape
from typing import Protocol, TypeAlias, TypeVar

from babel.dates import format_date, format_datetime

from bot.wording.positions import written_position
from db.models import Notation, Place, Role

LOCALES = {"fr": "fr_CA", "en": "en_US"}
DAY_FORMATS = {"fr": "d MMM", "en": "MMM d"}
DATE_FORMATS = {"fr": "d MMM y", "en": "MMM d, y"}
HOUR_FORMATS = {"fr": "H\u00a0'h'\u00a0mm", "en": "HH:mm"}
YEAR_SHOWN_AFTER_DAYS = 180
SHORTEST_QUOTED = 24  # shorter words are not worth shortening
TAG = re.compile(r"<[^>]*>")


class Medium(StrEnum):
    """The place where words are read. The values are stored with each fixed message."""

    CHAT = "chat"
    DESK = "desk"  # My messages
    LINK = "link"  # an SMS or an e-mail, and its card on the page that it leads to
    SHARED = "shared"  # a member's own page, which anyone who holds their link can open


@dataclass(frozen=True)
class Reader:
    """Everything about a reader that changes how text is rendered."""

    language: str
    zone: tzinfo = UTC
    now: datetime | None = None
    role_names: Mapping[Role, "Shape"] = field(default_factory=dict)
    is_hiding: Callable[[int], bool] = lambda chat_id: False
    medium: Medium = Medium.CHAT
    notation: Notation = Notation.DEGREES


class Shape(ABC):
    """Text that can render itself as HTML for a reader."""

    @abstractmethod
    def html(self, reader: Reader) -> str: ...


class Named(Protocol):
    @property
    def name(self) -> str: ...


Text: TypeAlias = Shape | str | int | date | Enum | Place | Named | Sequence["Text"] | None
Kind = TypeVar("Kind", bound=Enum)

# By class as well as member: string enums with one value are equal, whatever their class.
_LABELS: dict[tuple[str, str], Shape] = {}


def labels(kind: type[Kind], names: Mapping[Kind, Shape]) -> None:
    """Register the label of each member of an enum."""
    for member in kind:
        _LABELS[kind.__name__, str(member.value)] = names[member]


def label(kind: str, value: str) -> Shape:
    return _LABELS[kind, value]


def html(text: Text, reader: Reader) -> str:
    """Render any text or value as Telegram's HTML for one reader."""
    if type(text) is str and reader.medium != Medium.LINK:  # the commonest case, and the last to be matched
        return escape(text, quote=False)
    match text:
        case None:
            return ""
        case Shape():
            return text.html(reader)
        case Role() if text in reader.role_names:
            return reader.role_names[text].html(reader)
        case Enum():
            return label(type(text).__name__, str(text.value)).html(reader)
        case str() if reader.medium == Medium.LINK and len(text) >= SHORTEST_QUOTED and "\n" not in text:
            return f"<bdi>{escape(text, quote=False)}</bdi>"  # what a short SMS may shorten
        case str() | int():
            return escape(str(text), quote=False)
        case datetime():
            return _moment(text, reader)
        case date():
            return format_date(text, DATE_FORMATS[reader.language], LOCALES[reader.language])
        case Place():
            return _place(text, reader)
        case Sequence():
            separator = " " if isinstance(text, tuple) else ", "  # a tuple is one thing: (12, "on foot")
            return separator.join(filter(None, (html(item, reader) for item in text)))
    return escape(text.name, quote=False)


def plain(text: Text, reader: Reader) -> str:
    """Render text without markup, for buttons, toasts and the command line."""
    return strip_markup(html(text, reader))


def strip_markup(markup: str) -> str:
    return unescape(TAG.sub("", markup))


def _moment(moment: datetime, reader: Reader) -> str:
    far = reader.now is not None and abs((moment - reader.now).days) > YEAR_SHOWN_AFTER_DAYS
    day = (DATE_FORMATS if far else DAY_FORMATS)[reader.language]
    return on_the_clock(moment, reader, f"{day}, ")


def on_the_clock(moment: datetime, reader: Reader, day_format: str = "") -> str:
    """Format a moment in the reader's zone, naming the zone if the clocks go back over that hour."""
    local = moment.astimezone(reader.zone)
    minute = local.replace(second=0, microsecond=0, tzinfo=None)
    text = _formatted(minute, day_format + HOUR_FORMATS[reader.language], LOCALES[reader.language])
    repeated = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    return f"{text} {local.tzname()}" if repeated else text


@lru_cache(maxsize=256)
def _formatted(minute: datetime, pattern: str, locale: str) -> str:
    return format_datetime(minute, pattern, locale=locale)


def _place(place: Place, reader: Reader) -> str:
    words = escape(place.words, quote=False)
    if place.latitude is None or place.longitude is None:
        return words
    # The figures stay in view: they get read out on the radio.
    figures = written_position(place.latitude, place.longitude, reader.notation, reader.language)
    link = f'<a href="https://www.google.com/maps?q={place.latitude:.5f},{place.longitude:.5f}">{figures}</a>'
    return f"{words} ({link})" if words else link
