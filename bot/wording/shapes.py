"""Defines the ways to arrange and mark up text."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from html import escape

from babel.lists import format_list
from babel.numbers import format_decimal

from bot.wording.rendering import LOCALES, Reader, Shape, Text, html, on_the_clock


@dataclass(frozen=True)
class Bold(Shape):
    text: Text

    def html(self, reader: Reader) -> str:
        return f"<b>{html(self.text, reader)}</b>"


@dataclass(frozen=True)
class Link(Shape):
    text: Text
    url: str

    def html(self, reader: Reader) -> str:
        return f'<a href="{escape(self.url)}">{html(self.text, reader)}</a>'


@dataclass(frozen=True)
class Joined(Shape):
    """Parts joined by a separator, leaving out the empty ones."""

    separator: str
    parts: Sequence[Text]

    def html(self, reader: Reader) -> str:
        return escape(self.separator).join(filter(None, (html(part, reader) for part in self.parts)))


def dotted(*parts: Text) -> Joined:
    return Joined(" · ", parts)


def spaced(*parts: Text) -> Joined:
    return Joined(" ", parts)


@dataclass(frozen=True)
class Spoken(Shape):
    """A list as a sentence has it: "A, B and C", or with `or`."""

    parts: Sequence[Text]
    either: bool = False

    def html(self, reader: Reader) -> str:
        parts = [html(part, reader) for part in self.parts]
        return format_list(parts, "or" if self.either else "standard", LOCALES[reader.language])


@dataclass(frozen=True)
class Figure(Shape):
    """A number, with the reader's decimal sign and no sign between thousands."""

    number: float

    def html(self, reader: Reader) -> str:
        return format_decimal(self.number, "0.###", LOCALES[reader.language])


@dataclass(frozen=True)
class Hour(Shape):
    """A time that drops its date when that is today."""

    moment: datetime | None

    def html(self, reader: Reader) -> str:
        if self.moment is None:
            return ""
        local = self.moment.astimezone(reader.zone)
        if reader.now is None or reader.now.astimezone(reader.zone).date() != local.date():
            return html(self.moment, reader)
        return on_the_clock(local, reader)


@dataclass(frozen=True)
class Minutes(Shape):
    """A length of time, in units that read alike in both languages."""

    length: timedelta

    def html(self, reader: Reader) -> str:
        seconds = max(0, int(self.length.total_seconds()))
        hours, minutes = divmod(seconds // 60, 60)
        if hours:
            return f"{hours} h {minutes:02} min" if minutes else f"{hours} h"
        return f"{minutes} min" if minutes or not seconds else f"{seconds} s"


@dataclass(frozen=True)
class Stopwatch(Shape):
    length: timedelta

    def html(self, reader: Reader) -> str:
        minutes, seconds = divmod(max(0, round(self.length.total_seconds())), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
