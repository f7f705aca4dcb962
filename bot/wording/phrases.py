"""Defines translatable sentences with named values."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from html import escape

from bot.wording.media import COMMAND_AFTER_A_COLON, kept, without_commands
from bot.wording.rendering import Medium, Reader, Shape, Text, html
from bot.wording.shapes import Hour
from locales import translations

BEFORE_A_NAME = re.compile(r"\b(d|qu)e (?=\{(name|member|members|driver|author|sender|team)\})")
VOWEL = re.compile("[AEIOUÀÂÉÈÊÎÔ]", re.IGNORECASE)
# French puts an article before a date, but not before an hour: « à 7 h 30 », « le 22 déc., 7 h 30 ».
BEFORE_A_DATE = {
    "jusqu’à": "jusqu’au",
    "à": "le",
    "de": "du",
    **{word: f"{word} le" for word in ("pour", "depuis", "dès", "avant", "après", "d’ici", "vers")},
}
BEFORE_A_VALUE = re.compile(rf"\b({'|'.join(BEFORE_A_DATE)}) (?=\{{(\w+)\}})", re.IGNORECASE)


@dataclass(frozen=True)
class Phrase(Shape):
    """An English sentence and its values, translated when it is rendered for a reader."""

    english: str
    values: Mapping[str, Text] = field(default_factory=dict)
    plural: str | None = None
    context: str | None = None

    def filled(self, **values: Text) -> "Phrase":
        return Phrase(self.english, {**self.values, **values}, self.plural, self.context)

    def html(self, reader: Reader) -> str:
        catalogue = translations(reader.language)
        if self.plural:
            template = catalogue.ngettext(self.english, self.plural, int(str(self.values["count"])))
        elif self.context:
            template = catalogue.pgettext(self.context, self.english)
        else:
            template = catalogue.gettext(self.english)
        if reader.medium in (Medium.LINK, Medium.SHARED):
            template = without_commands(template)
        rendered = {name: html(value, reader) for name, value in self.values.items()}
        if reader.language == "fr":
            template = BEFORE_A_NAME.sub(partial(_elided, rendered), template)
            dated = {
                name for name, value in self.values.items() if _starts_with_a_date(value, rendered[name])
            }
            if dated:
                template = BEFORE_A_VALUE.sub(partial(_with_article, dated), template)
        markup = escape(template, quote=False).format_map(rendered)
        return kept(markup, reader) if self.english.endswith((".", "!", "?")) else markup


def _starts_with_a_date(value: Text, rendered: str) -> bool:
    return isinstance(value, date) or (isinstance(value, Hour) and "," in rendered)


def _with_article(dated: set[str], found: re.Match[str]) -> str:
    if found[2] not in dated:
        return found[0]
    words = BEFORE_A_DATE[found[1].lower()]
    return f"{words.capitalize() if found[1][0].isupper() else words} "


def _elided(values: Mapping[str, str], found: re.Match[str]) -> str:
    """Elide a French word before a name that starts with a vowel: « de Ana » becomes « d’Ana »."""
    return f"{found[1]}’" if VOWEL.match(values.get(found[2], "").removeprefix("<bdi>")) else found[0]


def _(english: str, /, **values: Text) -> Phrase:
    return Phrase(english, values)


def ngettext(singular: str, plural: str, count: int, /, **values: Text) -> Phrase:
    return Phrase(singular, {"count": count, **values}, plural=plural)


def pgettext(context: str, english: str, /, **values: Text) -> Phrase:
    return Phrase(english, values, context=context)


@dataclass(frozen=True)
class Localized(Shape):
    """Words that a network supplies in both languages, in its settings or plan."""

    fr: str
    en: str

    def html(self, reader: Reader) -> str:
        words = self.fr if reader.language == "fr" else self.en
        takes_commands = reader.medium in (Medium.CHAT, Medium.DESK)
        return html(words if takes_commands else COMMAND_AFTER_A_COLON.sub("", words), reader)
