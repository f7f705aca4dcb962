"""Spots a figure that may be a length of time, an hour of the day or a count."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from bot.parsing.spelled import BELOW_A_HUNDRED

HOURS = r"(?:h|hr|heure)"
ONE = r"(?:1|a|an|one|un|une)"
LONGEST = 8  # words
SAYINGS = {
    rf"(?:3 quarts?|3 / 4) (?:de |of an )?{HOURS}|3 quarters of an hr": 45,
    rf"(?:{ONE} )?(?:petit |bon )?(?:quart|1 / 4) de heure|(?:a )?quarter (?:of an )?hr": 15,
    rf"(?:{ONE} )?(?:petite |bonne )?demi heure|(?:a )?half (?:an? )?hr|(?:une )?1 / 2 {HOURS}": 30,
    r"(?:an|one) hr and a half": 90,
    r"a couple (?:of )?hr": 120,
}
SAYING = re.compile("|".join(f"({saying}) " for saying in SAYINGS))
IN_MINUTES = re.compile(
    r"(?:[0-9]{1,2} (?:-|a|to|ou|or) )?([0-9]{1,3}) (?:de |more |petites |bonnes )?(?:min|m) "
)
IN_PARTS_OF_HOURS = re.compile(rf"([0-9])(?:[.,]([0-9])| and a half) {HOURS} ")
BEFORE_THE_HOUR = re.compile(r"(?:a )?(half|quarter) (past|after|to) ")
CLOCK = re.compile(
    r"(?:(?P<named>midi|noon|minuit|midnight)"
    rf"|(?P<hour>[0-9]{{1,4}}|(?:an|one|une|un)(?= (?:{HOURS}|oclock|pm)))"
    rf"(?:[:.](?P<minute>[0-9]{{2}}))?(?: (?P<unit>{HOURS}|oclock|hundred))?) "
    r"(?:(?P<offset>et demi|and a half|et quart|et 3 quarts|moins (?:le )?quart|moins (?:5|10|20|25)) "
    r"|(?:et |and )?(?P<after>[0-5][0-9]) (?P<in_minutes>min )?(?!h |hr |heure ))?"
    r"(?:(?P<half>am|pm|p) )?"
)
OFFSETS = {"et demi": 30, "and a half": 30, "et quart": 15, "et 3 quarts": 45}
_SOURCES = [*BELOW_A_HUNDRED, *SAYINGS, IN_MINUTES.pattern, BEFORE_THE_HOUR.pattern, CLOCK.pattern]
WORDS_OF_AMOUNTS = frozenset(re.findall(r"\b[a-z]+", " ".join(_SOURCES))) | {"quart", "quarts"}


@dataclass(frozen=True, slots=True)
class Amount:
    size: int  # in words
    minutes: int | None = None  # as a length
    clock: int | None = None  # as an hour of the day, in minutes since midnight
    on_a_dial: bool = False  # the hour may be before noon or after
    number: int | None = None  # a figure with no unit
    in_hours: bool = False  # "2 hours", which is a length unless the words before it say otherwise


def amount_at(words: Sequence[str], *, announced: bool) -> Amount | None:
    """Read the figure that the words start with. After "at" or "from" it is `announced`."""
    text = " ".join(words[:LONGEST]) + " "
    if found := SAYING.match(text):
        return Amount(found[0].count(" "), list(SAYINGS.values())[(found.lastindex or 1) - 1])
    if found := IN_MINUTES.match(text):
        return Amount(found[0].count(" "), int(found[1]))
    if found := IN_PARTS_OF_HOURS.match(text):
        return Amount(found[0].count(" "), int(found[1]) * 60 + int(found[2] or 5) * 6)
    if (found := BEFORE_THE_HOUR.match(text)) and (hour := _clock(text[found.end() :], announced=False)):
        shift = (30 if found[1] == "half" else 15) * (-1 if found[2] == "to" else 1)
        clock = None if hour.clock is None else hour.clock + shift
        return Amount(found[0].count(" ") + hour.size, None, clock, hour.on_a_dial)
    return _clock(text, announced)


def _clock(text: str, announced: bool) -> Amount | None:
    found = CLOCK.match(text)
    if not found:
        return None
    figures = found["hour"] or ("12" if found["named"] in ("midi", "noon") else "24")
    figures = figures if figures.isdigit() else "1"
    is_marked = found["unit"] or found["named"] or found["half"] or found["minute"]
    if found["after"] and (found["minute"] or len(figures) > 2 or not (is_marked or announced)):
        return _clock(text[: found.start("after")], announced)  # "1 30" is two figures, and "at 1 30" an hour
    hour, minute = divmod(int(figures), 100) if len(figures) > 2 else (int(figures), 0)
    minute += int(found["minute"] or found["after"] or 0)
    is_shown = minute < 60 and (hour, minute) <= (24, 59 if found["named"] else 0)
    if offset := found["offset"]:
        minute += OFFSETS.get(offset) or -(15 if "quart" in offset else int(offset.split()[1]))
    on_a_dial = 1 <= hour <= 12 and figures[0] != "0" and len(figures) < 4 and not found["named"]
    if found["half"]:
        is_shown &= 0 < hour <= 12 or (hour > 12) == (found["half"] != "am")
        hour = hour % 12 + (0 if found["half"] == "am" else 12)
    is_bare = not (is_marked or offset or found["after"])
    is_length = found["unit"] in ("h", "hr", "heure") and len(figures) < 3 and figures[0] != "0"
    is_length &= not (found["half"] or found["minute"] or (offset or "").startswith("moins"))
    return Amount(
        found[0].count(" "),
        minutes=int(figures) if is_bare else hour * 60 + minute if is_length else None,
        clock=hour * 60 + minute if is_shown else None,
        on_a_dial=on_a_dial and not found["half"],
        number=int(figures) if is_bare else None,
        in_hours=is_length and (found["unit"] == "hr" or bool(found["in_minutes"])),
    )
