"""The kinds of answer: how each is offered, read and shown back."""

import re
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta
from enum import Enum
from typing import Any

from bot.conversation.declaration import Choice, Context, Kind
from bot.conversation.said import Said
from bot.reading.numbers import has_phone, read_count, read_phone
from bot.reading.places import read_place
from bot.reading.times import read_time
from bot.reading.words import Unreadable, bare, fold
from bot.wording import Minutes, Reader, Text, _, plain, spaced
from db.models import Place
from locales import LANGUAGES

Options = Callable[[Context], Sequence[Choice]]
LONGEST_PAST = timedelta(hours=1)


def spellings(text: Text) -> set[str]:
    """In both languages, whatever the member's own."""
    return {bare(plain(text, Reader(language))) for language in LANGUAGES}


def typed(said: Said) -> str:
    if not said.text.strip():
        raise Unreadable(_("I need this one in writing."))
    return said.text.strip()


def matching(choices: Sequence[Choice], text: str) -> list[Choice]:
    """Those it names in full; failing that, those it names in part."""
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
    arrival: bool = False
    suggestions: Options = lambda context: ()

    def choices(self, context: Context) -> list[Choice]:
        return [*self.suggestions(context)] + [
            Choice(_("In {length}", length=Minutes(timedelta(minutes=n))) if n else _("Now"), typed=f"+{n}")
            for n in self.offered_minutes
        ]

    def read(self, context: Context, said: Said) -> list[Any]:
        work = context.work
        times = read_time(typed(said), work.said_at, work.settings.timezone, arrival=self.arrival)
        coming = [moment.isoformat() for moment in times if moment > work.said_at - LONGEST_PAST]
        if not coming:
            raise Unreadable(_("{time} has already passed.", time=times[-1]))
        return coming

    def show(self, context: Context, value: Any) -> Text:
        moment = datetime.fromisoformat(value)
        local = moment.astimezone(context.work.settings.timezone)
        repeated = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
        return spaced(moment, local.tzname()) if repeated else moment


@dataclass
class Where(Words):
    longest: int = 500

    def read(self, context: Context, said: Said) -> list[Any]:
        return [asdict(said.place or read_place(super().read(context, said)[0]))]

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
        labels = (choice.label for choice in self.choices(context) if choice.value == value)
        return next(labels, _("no longer a choice"))


def one_of(kind: type[Enum]) -> OneOf:
    return OneOf(lambda context: [Choice(member, member.value) for member in kind])


YES_OR_NO = OneOf(lambda context: [Choice(_("Yes"), True), Choice(_("No"), False)])


class SeveralOf(OneOf):
    several = True

    def read(self, context: Context, said: Said) -> list[Any]:
        choices, values = self.choices(context), []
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
    """So many of each kind: "8 on foot, 2 ATV". A bare number is of the first kind."""

    kinds: Options
    suggestions: Options = lambda context: ()

    def choices(self, context: Context) -> list[Choice]:
        return list(self.suggestions(context))

    def read(self, context: Context, said: Said) -> list[Any]:
        kinds, text = self.kinds(context), fold(typed(said))
        if suggested := [one for one in self.choices(context) if bare(text) in map(bare, one.words)]:
            return [suggested[0].value]
        try:
            plain_counts = read_count(text)
        except Unreadable:
            return [self._by_kind(kinds, text)]
        unnamed = [kind for kind in kinds if kind.value == ""] or kinds
        return [{kind.value: count} for count in plain_counts for kind in (unnamed if count else unnamed[:1])]

    def _by_kind(self, kinds: Sequence[Choice], text: str) -> dict[str, int]:
        counts: dict[str, int] = {}
        for part in filter(str.strip, re.split(r"[,;+\n]| et | and |(?<=[a-z]) (?=[0-9]+ )", text)):
            number, _space, name = re.sub(r"^([0-9]+) ?x\b", r"\1", part.strip()).partition(" ")
            found = matching(kinds, name) or matching(kinds, name.removesuffix("s"))
            if len(found) != 1 or not re.fullmatch("[0-9]{1,4}", number):
                example = [spaced(2, kind.label) for kind in kinds[:2]]
                raise Unreadable(_("Give a number and a kind, such as: {example}", example=example))
            counts[found[0].value] = counts.get(found[0].value, 0) + int(number)
        return counts

    def show(self, context: Context, value: Any) -> Text:
        names = {kind.value: kind.label for kind in self.kinds(context)}
        return [spaced(count, names.get(key, key)) for key, count in value.items() if count] or 0
