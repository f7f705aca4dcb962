"""Reads hours of the day, such as "2345", "23 h 45", "11:45pm" and "midi et demi"."""

import re
from dataclasses import dataclass
from datetime import timedelta
from enum import Enum, auto

from bot.parsing.lengths import HOURS, MINUTES

DAY = timedelta(hours=24)


class Part(Enum):
    MORNING = auto()
    AFTERNOON = auto()
    EVENING = auto()
    NIGHT = auto()


# The words, the day that they imply, and the part of it.
PARTS_OF_DAY = [
    (r"ce soir|a soir|tonight|this evening", "today", Part.EVENING),
    (r"last night|(?:la )?nuit (?:derniere|passee)", "last night", Part.NIGHT),
    (r"cet(?:te)? (?:apres[ -]midi|pm)|this afternoon", "today", Part.AFTERNOON),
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
OFFSETS = {
    r"(.+) et demie?|half past (.+)": 30,
    r"(.+) et quart|(?:a )?quarter past (.+)": 15,
    r"(.+) moins (?:le )?quart|(?:a )?quarter to (.+)": -15,
    **{rf"(.+) moins {minutes}": -minutes for minutes in range(5, 30, 5)},
}


@dataclass(frozen=True)
class Clock:
    since_midnight: timedelta | None  # None for an hour that no clock shows
    either_half: bool = False  # "7:30" may be 19:30, unlike "07:30" and "7h30"
    bare: bool = False  # a lone number, which is an hour only where the rest says so


def split_part_of_day(text: str) -> tuple[str, str, Part | None]:
    """Split off words like "tonight". Return the rest, the day that they imply and the part of it."""
    for words, day, part in PARTS_OF_DAY:
        rest, count = re.subn(rf"\b(?:{words})\b", " ", text)
        if count:
            return rest, day, part
    return text, "", None


def read_hour(text: str, part: Part | None) -> Clock | None:
    """Read an hour of the day, or return None if the text is not written like one."""
    shift = timedelta()
    for words, minutes in OFFSETS.items():
        if found := re.fullmatch(words, text):
            text = next(filter(None, found.groups()))
            shift = timedelta(minutes=minutes)
            break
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
    on_a_dial = 1 <= hour <= 12 and text[0] != "0" and not (found["half"] or part or found["unit"])
    on_a_dial &= len(found["packed"] or "") < 4 and not (found["mark"] or "").startswith("h")
    since_midnight = timedelta(hours=_of_twenty_four(hour, found["half"], part), minutes=minute) + shift
    return Clock(since_midnight, on_a_dial, bare=text.isdigit() and not (found["packed"] or part or shift))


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
