"""Defines the kinds of answer, and how each is offered, read and shown back."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import datetime, timedelta
from enum import Enum
from typing import Any

from bot.conversation.declaration import Choice, Context, Kind
from bot.conversation.said import Said
from bot.parsing.numbers import PEOPLE, has_phone, read_count, read_phone
from bot.parsing.places import read_place, read_places
from bot.parsing.spelled import in_figures
from bot.parsing.times import FAST_WATCH, as_expected, read_end_of_day, read_time
from bot.parsing.words import Unreadable, bare, fold
from bot.rules.positions import base_of, doubt_about
from bot.wording import Minutes, Reader, Text, _, plain, spaced
from db.models import Place
from locales import LANGUAGES

Options = Callable[[Context], Sequence[Choice]]
LONG_TEXT = 3000
LONGEST_PAST = timedelta(hours=1)
LONE_NUMBER = r"(?:around )?[0-9]+(?:[ -]?ish)?"
NUMBER_OR_RANGE = r"(?<![0-9])[0-9]{1,4}(?: ?(?:[-–]|a|to|ou|or) ?[0-9]{1,4})?(?![0-9])"


def spellings(text: Text) -> set[str]:
    """Return the text's bare words in both languages, so that either can be typed."""
    return {bare(plain(text, Reader(language))) for language in LANGUAGES}


def typed(said: Said) -> str:
    if not said.text.strip():
        raise Unreadable(_("I need this one in writing."))
    return said.text.strip()


def matching(choices: Sequence[Choice], text: str) -> list[Choice]:
    """Return the choices that the text names in full or, failing that, in part."""
    wanted = bare(text)
    names = [(choice, spellings(choice.label) | set(map(bare, choice.words))) for choice in choices]
    exact = [choice for choice, known in names if wanted in known]
    part = [choice for choice, known in names if any(f" {wanted} " in f" {name} " for name in known)]
    return (exact or part) if wanted else []


@dataclass
class Words(Kind):
    longest: int = 1000
    suggestions: Options = lambda context: ()

    def choices(self, context: Context) -> list[Choice]:
        return list(self.suggestions(context))

    def read(self, context: Context, said: Said) -> list[Any]:
        text = typed(said)
        if len(text) > self.longest:
            raise Unreadable(
                _(
                    "That is {length} characters; the most is {longest}.",
                    length=len(text),
                    longest=self.longest,
                )
            )
        return [text]

    def doubt(self, context: Context, readings: list[Any]) -> Text:
        return _too_long_to_trust(readings[0])

    def label(self, context: Context, value: Any) -> Text:
        return _("Use it") if _too_long_to_trust(value) else self.show(context, value)


def _too_long_to_trust(text: object) -> Text:
    """Return a doubt about a very long answer, which is more often a pocket or a wrong paste."""
    length = len(text) if isinstance(text, str) else 0
    return (
        _("That is a very long answer: {length} characters.", length=length) if length > LONG_TEXT else None
    )


@dataclass
class Contact(Words):
    """A name and a number to call, kept as typed."""

    longest: int = 200

    def read(self, context: Context, said: Said) -> list[Any]:
        if not has_phone(typed(said)):
            raise Unreadable(_("I need a phone number too, such as: Sgt Roy 418 555-0142."))
        return super().read(context, said)


class Phone(Kind):
    def read(self, context: Context, said: Said) -> list[Any]:
        return [read_phone(typed(said), context.work.settings.region)]


@dataclass
class Count(Kind):
    least: int = 1
    offered: Sequence[int] = ()

    def choices(self, context: Context) -> list[Choice]:
        return [Choice(number, number) for number in self.offered]

    def read(self, context: Context, said: Said) -> list[Any]:
        counts = [count for count in read_count(typed(said)) if count >= self.least]
        if not counts:
            raise Unreadable(_("I need at least {least}.", least=self.least))
        return counts


@dataclass
class Time(Kind):
    offered_minutes: Sequence[int] = (0, 60, 120)
    arrival: bool = False  # a bare "15" is then minutes, and never 15:00
    suggestions: Options = lambda context: ()
    past: bool = False
    # Times already spoken of. They settle "7h", which could be 07:00 or in seven hours.
    expected: Callable[[Context], Sequence[datetime]] = lambda context: ()

    def choices(self, context: Context) -> list[Choice]:
        phrase, sign = (_("{length} ago"), "-") if self.past else (_("In {length}"), "+")
        return [*self.suggestions(context)] + [
            Choice(phrase.filled(length=Minutes(timedelta(minutes=n))) if n else _("Now"), typed=f"{sign}{n}")
            for n in self.offered_minutes
        ]

    def read(self, context: Context, said: Said) -> list[Any]:
        now = context.work.said_at
        zone = context.work.settings.timezone
        # Every question about a time can be answered with a length, so "2h" is always asked about.
        times = read_time(typed(said), now, zone, arrival=True, past=self.past)
        if re.fullmatch(LONE_NUMBER, fold(said.text)) and not self.arrival:
            times = read_time(said.text, now, zone, past=self.past)
        fitting = [
            one for one in times if (one <= now + FAST_WATCH if self.past else one > now - LONGEST_PAST)
        ]
        if fitting:
            return [moment.isoformat() for moment in as_expected(fitting, self.expected(context))]
        if self.past:
            raise Unreadable(_("{time} is still to come.", time=times[0]))
        raise Unreadable(_("{time} has already passed.", time=times[-1]))

    def show(self, context: Context, value: Any) -> Text:
        return datetime.fromisoformat(value)


class Until(Time):
    """The end of something long. A day without an hour lasts through that day."""

    def read(self, context: Context, said: Said) -> list[Any]:
        ends = read_end_of_day(typed(said), context.work.said_at, context.work.settings.timezone)
        if ends and ends[-1] < context.work.said_at:
            raise Unreadable(_("{time} has already passed.", time=ends[-1]))
        return [end.isoformat() for end in ends if end >= context.work.said_at] or super().read(context, said)


@dataclass
class Where(Words):
    longest: int = 500
    queried: bool = True  # False where there is no time to ask about a position that looks wrong

    def read(self, context: Context, said: Said) -> list[Any]:
        base = base_of(context.subject)
        if not self.queried:
            return [asdict(said.place or read_place(super().read(context, said)[0], base))]
        places = [said.place] if said.place else read_places(super().read(context, said)[0], base)
        doubt = None if said.place else doubt_about(context.work, places[-1], context.subject)
        return [asdict(place) for place in (*(doubt.likely if doubt else ()), *places)]

    def doubt(self, context: Context, readings: list[Any]) -> Text:
        doubt = doubt_about(context.work, Place(**readings[-1]), context.subject) if self.queried else None
        return doubt.why if doubt else _too_long_to_trust(readings[-1]["words"])

    def label(self, context: Context, value: Any) -> Text:
        place = Place(**value)
        return place if place.latitude is None else replace(place, words="")

    def show(self, context: Context, value: Any) -> Text:
        return Place(**value)


@dataclass
class OneOf(Kind):
    options: Options

    def choices(self, context: Context) -> list[Choice]:
        return list(self.options(context))

    def read(self, context: Context, said: Said) -> list[Any]:
        found = matching(self.choices(context), typed(said))
        if not found:
            raise Unreadable(_("That is not one of the choices."))
        return [choice.value for choice in found]

    def show(self, context: Context, value: Any) -> Text:
        labels = (choice.label for choice in self.options(context) if choice.value == value)
        return next(labels, _("no longer a choice"))


def one_of(kind: type[Enum]) -> OneOf:
    return OneOf(lambda context: [Choice(member, member.value) for member in kind])


YES_OR_NO = OneOf(lambda context: [Choice(_("Yes"), True), Choice(_("No"), False)])


class SeveralOf(OneOf):
    several = True

    def read(self, context: Context, said: Said) -> list[Any]:
        choices = list(self.options(context))
        values = []
        whole = matching(choices, typed(said))
        for name in [said.text] if len(whole) == 1 else re.split(r"[,;\n]| et | and ", said.text):
            found = matching(choices, name)
            if len(found) != 1 and name.strip():
                raise Unreadable(_("“{name}” does not name one of the choices.", name=name.strip()[:60]))
            values += [choice.value for choice in found]
        return [list(dict.fromkeys(values))]

    def show(self, context: Context, value: Any) -> Text:
        return [OneOf.show(self, context, one) for one in value]


@dataclass
class Counts(Kind):
    """A count for each kind: "8 on foot, 2 ATV". A bare number means anyone, or else each kind in turn."""

    kinds: Options
    suggestions: Options = lambda context: ()

    def choices(self, context: Context) -> list[Choice]:
        return list(self.suggestions(context))

    def read(self, context: Context, said: Said) -> list[Any]:
        kinds = self.kinds(context)
        text = fold(typed(said).replace("\n", ","))
        if suggested := [one for one in self.choices(context) if bare(text) in map(bare, one.words)]:
            return [suggested[0].value]
        try:
            plain_counts = read_count(text)
        except Unreadable:
            return self._by_kind(kinds, text)
        unnamed = [kind for kind in kinds if kind.value == ""] or kinds
        return [{kind.value: count} for count in plain_counts for kind in (unnamed if count else unnamed[:1])]

    def _by_kind(self, kinds: Sequence[Choice], text: str) -> list[dict[str, int]]:
        """Read a count for each kind. A range gives two readings, its low and its high end."""
        low: Counter[str] = Counter()
        high: Counter[str] = Counter()
        text = in_figures(text)
        # Between kinds: after the name in "8 on foot 2 ATV", after the number in "on foot 8 ATV 2".
        gap = (
            r"(?<=[a-z])(?<!\d a)(?<!\d to)(?<!\d o[ur]) (?=\d)"
            if text[:1].isdigit()
            else r"(?<=\d) (?=[a-z])"
        )
        parts = list(filter(str.strip, re.split(rf"[,;+\n]| et | and |{gap}", text)))
        for part in parts or [text]:
            number = re.search(NUMBER_OR_RANGE, part)
            name = part.replace(number[0], " ", 1).strip() if number else ""
            name = re.sub(rf"^{PEOPLE}(?: ?(?:x|en|in|on|with|avec)\b)?|\bx$", "", name)
            found = matching(kinds, name) or matching(kinds, re.sub(r"s\b", "", name))
            found = found or [kind for kind in kinds if kind.value == "" and not name.strip()]
            if len(found) != 1 or not number:
                example = [spaced(2, kind.label) for kind in kinds[:2]]
                raise Unreadable(_("Give a number and a kind, such as: {example}", example=example))
            counts = read_count(number[0])
            low[found[0].value] += counts[0]
            high[found[0].value] += counts[-1]
        return [dict(low)] if low == high else [dict(low), dict(high)]

    def show(self, context: Context, value: Any) -> Text:
        names = {kind.value: kind.label for kind in self.kinds(context)}
        return [spaced(count, names.get(key, key)) for key, count in value.items() if count] or 0
