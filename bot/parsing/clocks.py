"""Reads hours of the day, such as "2345", "23 h 45", "11:45pm" and "midi et demi"."""

import re
from dataclasses import dataclass
from datetime import timedelta
from enum import Enum, auto

from bot.parsing.lengths import HOURS, MINUTES
from bot.parsing.spelled import BELOW_A_HUNDRED, RUN

DAY = timedelta(hours=24)
LAST_HOUR_SAID_FOR_AFTERNOON = 5  # in Québec "4h" is as often 16:00, whereas "7h" is the morning


class Part(Enum):
    MORNING = auto()
    AFTERNOON = auto()
    EVENING = auto()
    NIGHT = auto()


# The words, the day that they imply, and the part of it.
PARTS_OF_DAY = [
    (r"ce soir|a soir|tonight|tonite|this evening", "today", Part.EVENING),
    (r"last night|(?:la )?nuit (?:derniere|passee)", "last night", Part.NIGHT),
    (r"cet(?:te)? (?:apres[ -]midi|aprem|pm)|this afternoon", "today", Part.AFTERNOON),
    (r"ce matin|a matin|cet avant[ -]midi|this morning", "today", Part.MORNING),
    (r"(?:du |au |le )?soir|(?:en )?soiree|(?:in the )?evening|(?:at )?night", "", Part.EVENING),
    (r"(?:cette|dans la|de la) nuit", "", Part.NIGHT),
    (r"(?:de l'|dans l'|en )?apres[ -]midi|(?:in the )?afternoon", "", Part.AFTERNOON),
    (r"(?:du |au |le )?matin|(?:de l'|dans l'|en )?avant[ -]midi|(?:in the )?morning", "", Part.MORNING),
]
LAST_SMALL_HOUR = {Part.EVENING: 3, Part.NIGHT: 6}  # "ce soir 1h" is after midnight
CLOCK = re.compile(
    rf"(?:(?P<noon>midi|noon)|(?P<midnight>minuit|midnight))(?: (?P<after>[0-9]{{1,2}}))?"
    rf"|(?:(?P<packed>[0-9]{{3,4}})|(?P<hour>[0-9]{{1,2}})"
    rf"(?: ?(?P<mark>{HOURS}|[:.;]) ?(?:(?P<minute>[0-9]{{2}})(?::[0-5][0-9])?)?| ?o'? ?clock)?)"
    rf"(?: ?(?P<unit>{HOURS}|{MINUTES}))?(?: ?(?P<half>[ap])(?:\.? ?m\.?)?)?"
)
FRACTIONS = {"demi": 30, "demie": 30, "half": 30, "quart": 15, "quarter": 15}
# Each way to say minutes beside an hour, and whether they come after it or before.
OFFSETS = {
    r"(?P<hour>.+) et (?P<minutes>demie?|quart)": 1,
    r"(?P<hour>midi|minuit) et (?P<minutes>[0-9]{1,2})": 1,
    r"(?P<hour>.+) moins (?:le |1 )?(?P<minutes>quart|[12]?[0-9])": -1,
    rf"(?:a )?(?P<minutes>half|quarter|[12]?[0-9])(?: ?{MINUTES})? past (?P<hour>.+)": 1,
    rf"(?:a )?(?P<minutes>quarter|[12]?[0-9])(?: ?{MINUTES})? to (?P<hour>.+)": -1,
}
# In this order. They rewrite what `plainly` leaves of an hour that was said in words.
SAYINGS = {
    r"\b(quarter|5|10|20|25) after (?=[0-9]|noon|midnight)": r"\1 past ",
    r"\b(quarter) (?:of|till?|before) ": r"\1 to ",
    r"\boh? ([1-9][0-5][0-9])\b": r"0\1",
    r"\b([0-9]{1,2}) oh? ([1-9])\b": r"\1:0\2",
    r"\b([0-9]{1,2} heures?) (?:et )?([1-9])$": r"\1 0\2",
    r"\b([0-9]{1,2} heures?) et ([1-5][0-9])$": r"\1 \2",
    r"\bmoins sept\b": "moins 7",
    r"\bce midi\b": "aujourd'hui midi",
}


@dataclass(frozen=True)
class Clock:
    since_midnight: timedelta | None  # None for an hour that no clock shows
    either_half: bool = False  # "7:30" may be 19:30, unlike "07:30" and "7h30"
    bare: bool = False  # a lone number, which is an hour only where the rest says so
    spoken: bool = False  # "ten to five" or "4ish", which people say of an hour that is near
    marked: bool = False  # "4h30", which is on the 24-hour clock once its day is named


def hours_in_figures(text: str) -> str:
    """Rewrite hours that are said in words, such as "four thirty" and "7 oh 5", as a clock shows them."""
    text = RUN.sub(lambda found: _hour_and_minutes(found[0]), text)
    for saying, meaning in SAYINGS.items():
        text = re.sub(saying, meaning, text)
    return text


def _hour_and_minutes(run: str) -> str:
    first, _space, rest = run.replace("-", " ").partition(" ")
    hour = BELOW_A_HUNDRED.get(first, 0)
    minutes = BELOW_A_HUNDRED.get(rest, 0)
    return f"{hour}:{minutes}" if 1 <= hour < 20 and 10 <= minutes < 60 else run


def split_part_of_day(text: str) -> tuple[str, str, Part | None]:
    """Split off words like "tonight". Return the rest, the day that they imply and the part of it."""
    for words, day, part in PARTS_OF_DAY:
        rest, count = re.subn(rf"\b(?:{words})\b", " ", text)
        if count:
            return rest, day, part
    return text, "", None


def read_hour(text: str, part: Part | None) -> Clock | None:
    """Read an hour of the day, or return None if the text is not written like one."""
    text, shift = _split_offset(text)
    found = CLOCK.fullmatch(text)
    if not found or (found["unit"] and found["unit"][0] == "m" and not found["minute"]):
        return None
    if found["noon"] or found["midnight"]:
        minute = int(found["after"] or 0)
        return Clock(
            timedelta(hours=12 if found["noon"] else 24, minutes=minute) + shift if minute < 60 else None
        )
    hour, minute = (
        divmod(int(found["packed"]), 100)
        if found["packed"]
        else (int(found["hour"]), int(found["minute"] or 0))
    )
    if minute > 59 or (hour, minute) > (24, 0) or (found["half"] and not _agrees(hour, found["half"])):
        return Clock(None)
    marked = (found["mark"] or "").startswith("h")
    on_a_dial = 1 <= hour <= 12 and text[0] != "0" and not (found["half"] or part or found["unit"])
    on_a_dial &= len(found["packed"] or "") < 4
    on_a_dial &= not marked or bool(shift) or hour <= LAST_HOUR_SAID_FOR_AFTERNOON
    return Clock(
        timedelta(hours=_of_twenty_four(hour, found["half"], part), minutes=minute) + shift,
        either_half=on_a_dial,
        bare=text.isdigit() and not (found["packed"] or part or shift),
        spoken=bool(shift),
        marked=marked and not shift,
    )


def _split_offset(text: str) -> tuple[str, timedelta]:
    """Split "10 to 5" into the hour that it names and the minutes to add to it."""
    for words, sign in OFFSETS.items():
        if found := re.fullmatch(words, text):
            minutes = FRACTIONS.get(found["minutes"]) or int(found["minutes"])
            return found["hour"], timedelta(minutes=sign * minutes)
    return text, timedelta()


def _agrees(hour: int, half: str) -> bool:
    return 1 <= hour <= 12 or (hour == 0 and half == "a")


def _of_twenty_four(hour: int, half: str | None, part: Part | None) -> int:
    """Return the hour on a 24-hour clock, or past 24 for the small hours that end an evening."""
    if half:
        hour = hour % 12 + (12 if half == "p" else 0)
    if part in LAST_SMALL_HOUR and (hour <= LAST_SMALL_HOUR[part] or (hour == 12 and not half)):
        return 24 + hour % 12
    if half or part is None or hour > 12:
        return hour + (24 if half == "a" and part in LAST_SMALL_HOUR else 0)
    return hour % 12 + (0 if part == Part.MORNING else 12)
