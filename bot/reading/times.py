"""Times as people type them, in either language. A text with two readings gives both."""

import re
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from bot.reading.words import Unreadable, fold
from bot.wording import _

LONGEST_TEXT = 60
JUST_PASSED = timedelta(minutes=30)  # "23:05" typed at 23:10 is not tomorrow
NIGHT_ENDS = 5  # before this hour, "tomorrow" may mean the morning about to come
LONGEST_TRIP_HOURS = 12
MONTHS = [
    "jan|janv|janvier|january",
    "feb|fev|fevr|fevrier|february",
    "mar|mars|march",
    "apr|avr|avril|april",
    "may|mai",
    "jun|juin|june",
    "jul|juil|juill|juillet|july",
    "aug|aou|aout|august",
    "sep|sept|septembre|september",
    "oct|octobre|october",
    "nov|novembre|november",
    "dec|decembre|december",
]
WEEKDAYS = [
    "lun|lundi|mon|monday",
    "mar|mardi|tue|tues|tuesday",
    "mer|mercredi|wed|wednesday",
    "jeu|jeudi|thu|thursday",
    "ven|vendredi|fri|friday",
    "sam|samedi|sat|saturday",
    "dim|dimanche|sun|sunday",
]
RELATIVE_DAYS = {
    **dict.fromkeys(("aujourd'hui", "auj", "today"), 0),
    **dict.fromkeys(("demain", "tomorrow"), 1),
    **dict.fromkeys(("hier", "yesterday"), -1),
    "apres-demain": 2,
}
HOURS = r"(?:h|hrs?|hours?|heures?)"
MINUTES = r"(?:m|mn|mins?|minutes?)"
CLOCK = (
    r"(?P<noon>midi|noon)|(?P<midnight>minuit|midnight)|(?P<packed>[0-9]{3,4})h?"
    rf"|(?P<hour>[0-9]{{1,2}})(?: ?(?P<mark>{HOURS}|[:.]) ?(?P<minute>[0-9]{{2}})?)?"
    r"(?: ?(?P<half>[ap])\.?m\.?)?"
)
FILLERS = r"\b(?:at|a|vers|around|about|on|le|after|apres(?!-)|from|des|partir de|by|until|jusqu'a)\b|[,@~]"
PARTS_OF_DAY = {
    r"\b(?:ce soir|tonight|this evening|cet apres-midi|this afternoon)\b": ("today", "p"),
    r"\b(?:ce matin|this morning)\b": ("today", "a"),
    r"\b(?:(?:du |au )?soir|evening|night|(?:de l')?apres-midi|afternoon)\b": ("", "p"),
    r"\b(?:(?:du |au )?matin|morning)\b": ("", "a"),
}


def read_length(text: str) -> timedelta | None:
    """A length of time; a bare number is minutes."""
    folded = fold(text)
    if found := re.fullmatch(r"([0-9]{1,5}) ?(?:s|sec|seconde?s?)", folded):
        return timedelta(seconds=int(found[1]))
    if found := re.fullmatch(rf"([0-9]{{1,4}}) ?{MINUTES}?", folded):
        return timedelta(minutes=int(found[1]))
    if found := re.fullmatch(
        rf"([0-9]{{1,3}}(?:[.,][0-9]{{1,2}})?) ?{HOURS}(?: ?([0-5]?[0-9]) ?{MINUTES}?)?", folded
    ):
        return timedelta(hours=float(found[1].replace(",", ".")), minutes=int(found[2] or 0))
    if found := re.fullmatch(r"([0-9]{1,3}) ?(?:d|j|days?|jours?)", folded):
        return timedelta(days=int(found[1]))
    return None


def read_time(text: str, now: datetime, zone: tzinfo, *, arrival: bool = False) -> list[datetime]:
    """Every reading of a time to come, in UTC. For an `arrival`, "2h" may also be a length."""
    folded = fold(text).rstrip(".!")
    readings = _readings(folded, now.astimezone(UTC), zone, arrival) if len(folded) <= LONGEST_TEXT else []
    if not readings:
        raise Unreadable(_("I cannot read that as a time. Try 14:30, tomorrow 7:00 or in 45 min."))
    return sorted(set(readings))


def _readings(text: str, now: datetime, zone: tzinfo, arrival: bool) -> list[datetime]:
    if text in ("now", "maintenant", "asap", "tout de suite", "right now", "immediatement"):
        return [now]
    if ahead := re.fullmatch(r"(?:dans |in |d'ici |\+ ?)(.+)", text):
        length = read_length(ahead[1])
        return [] if length is None else [now + length]
    length = read_length(text)
    is_clock = re.fullmatch(rf"[0-9]{{3,4}}h?|[0-9]{{1,2}} ?{HOURS}(?: ?[0-9]{{2}})?", text)
    if length is not None and not is_clock:
        readings = [now + length]
        if text.isdigit() and int(text) < 24 and not arrival:  # "18" may be an hour too
            readings += _clock_readings(f"{text}h", now, zone)
        return readings
    readings = _clock_readings(text, now, zone)
    may_be_length = arrival and "h" in text and not re.match("0[0-9]|0 ?h", text)
    if readings and length and may_be_length and length < timedelta(hours=LONGEST_TRIP_HOURS):
        readings.append(now + length)
    return readings


def _clock_readings(text: str, now: datetime, zone: tzinfo) -> list[datetime]:
    half = ""
    for pattern, (day, meaning) in PARTS_OF_DAY.items():
        if re.search(pattern, text):
            text, half = f"{day} {re.sub(pattern, ' ', text)}", meaning
    text = " ".join(re.sub(r"\ba\.m", "am", re.sub(r"(?<=\d)t(?=\d)", " ", text)).split())
    words = re.sub(FILLERS, " ", text).split()
    local = now.astimezone(zone)
    for cut in range(len(words) + 1):
        before, after = " ".join(words[:cut]), " ".join(words[cut:])
        for day_text, clock_text in ((before, after), (after, before)):
            since_midnight = _since_midnight(clock_text, half)
            if since_midnight is None:
                continue
            if not day_text:
                return _next_occurrence(since_midnight, local, zone)
            days = _days(day_text, local, since_midnight)
            if days:
                return [moment for day in days for moment in _moments(day, since_midnight, zone)]
    return []


def _since_midnight(text: str, half: str) -> timedelta | None:
    found = re.fullmatch(CLOCK, text)
    if not found:
        return None
    if found["noon"] or found["midnight"]:
        return timedelta(hours=12 if found["noon"] else 24)
    if found["packed"]:
        hour, minute = divmod(int(found["packed"]), 100)
    elif found["mark"] or found["half"] or half:
        hour, minute = int(found["hour"]), int(found["minute"] or 0)
    else:
        return None
    if found["half"] and not 1 <= hour <= 12:
        return None
    if (half := found["half"] or half) and 1 <= hour <= 12:
        hour = hour % 12 + (12 if half == "p" else 0)
    return timedelta(hours=hour, minutes=minute) if minute < 60 and (hour, minute) <= (24, 0) else None


def _next_occurrence(since_midnight: timedelta, local: datetime, zone: tzinfo) -> list[datetime]:
    for shift in (-1, 0, 1):
        day = local.date() + timedelta(days=shift)
        moments = _moments(day, since_midnight, zone)
        coming = [moment for moment in moments if moment >= local.astimezone(UTC) - JUST_PASSED]
        skipped = not moments and datetime.combine(day, time()) + since_midnight > local.replace(tzinfo=None)
        if coming or skipped:
            return coming
    return []


def _moments(day: date, since_midnight: timedelta, zone: tzinfo) -> list[datetime]:
    """Two when the clocks go back over that time, none when they jump over it."""
    wall = datetime.combine(day, time()) + since_midnight
    moments = {wall.replace(tzinfo=zone, fold=side).astimezone(UTC) for side in (0, 1)}
    return [moment for moment in moments if moment.astimezone(zone).replace(tzinfo=None) == wall]


def _days(text: str, local: datetime, since_midnight: timedelta) -> list[date]:
    today = local.date()
    if text in RELATIVE_DAYS:
        day = today + timedelta(days=RELATIVE_DAYS[text])
        still_ahead = since_midnight > timedelta(hours=local.hour, minutes=local.minute)
        return [today, day] if RELATIVE_DAYS[text] == 1 and local.hour < NIGHT_ENDS and still_ahead else [day]
    if (weekday := _position(text, WEEKDAYS)) is not None:
        ahead = (weekday - today.weekday()) % 7
        passed = since_midnight + JUST_PASSED < timedelta(hours=local.hour, minutes=local.minute)
        return [today + timedelta(days=7 if ahead == 0 and passed else ahead)]
    return read_dates(text, today)


def read_dates(text: str, today: date) -> list[date]:
    """A date with no year is the nearest one that is not long past."""
    candidates: list[tuple[str | None, int, int]] = []
    if found := re.fullmatch(r"([0-9]{4})[-/]([0-9]{1,2})[-/]([0-9]{1,2})", text):
        candidates = [(found[1], int(found[2]), int(found[3]))]
    elif found := re.fullmatch(r"([0-9]{1,2})/([0-9]{1,2})(?:/([0-9]{4}))?", text):
        candidates = [(found[3], int(found[1]), int(found[2])), (found[3], int(found[2]), int(found[1]))]
    elif found := re.fullmatch(
        r"(?:([0-9]{1,2})(?:er)? ([a-z]+)\.?|([a-z]+)\.? ([0-9]{1,2})(?:st|nd|rd|th)?)(?: (2[0-9]{3}))?", text
    ):
        month = _position(found[2] or found[3], MONTHS)
        candidates = [] if month is None else [(found[5], month + 1, int(found[1] or found[4]))]
    dates = set()
    for year, month_number, day in candidates:
        for tried in [int(year)] if year else [today.year - 1, today.year, today.year + 1]:
            try:
                candidate = date(tried, month_number, day)
            except ValueError:
                continue
            if 2000 <= tried < 2200 and (year or candidate >= today - timedelta(days=7)):
                dates.add(candidate)
                break
    return sorted(dates)


def _position(word: str, spellings: list[str]) -> int | None:
    return next((at for at, names in enumerate(spellings) if word.rstrip(".") in names.split("|")), None)
