"""Reads times as people type them, in either language. A text with two readings gives both."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from bot.parsing.clocks import DAY, Clock, Part, hours_in_figures, read_hour, split_part_of_day
from bot.parsing.dates import RELATIVE_DAYS, is_weekday, read_dates, read_days
from bot.parsing.lengths import HOURS, LONGEST_TEXT, MINUTES, plainly, read_length
from bot.parsing.words import Unreadable, fold
from bot.wording import _

__all__ = ["as_expected", "looks_like_a_time", "read_dates", "read_end_of_day", "read_length", "read_time"]

JUST_PASSED = timedelta(minutes=30)  # "23:05" typed at 23:10 is not tomorrow
FAST_WATCH = timedelta(minutes=5)  # and "23:12" for a past time, typed at 23:10, is not yesterday
NIGHT_ENDS = 5  # before this hour, "tomorrow" may mean the morning about to come
LONGEST_TRIP = timedelta(hours=12)
LONGEST_IN_BARE_MINUTES = 300  # "120" may be 01:20; "730" is not twelve hours
NEAR = timedelta(hours=4)  # "ten to five" this soon is not the one twelve hours later
AS_EXPECTED = timedelta(hours=2)
DAWN = timedelta(hours=6)
LAST_MINUTE = timedelta(hours=23, minutes=59)
NOW = r"(?:right |just )?now|maintenant|asap|tout de suite|immediate(?:ment|ly)|des que possible|a l'instant"
ROUGHLY = (
    r"\b(?:environ|env|approx[a-z]*|about|around|roughly|a peu pres|eta|or so|sharp|pile|tapantes?)\b[.:]?"
    r"|~|\bish\b"
)
ISH = r"(?:(?<=[0-9])|(?<=[a-z]{3}))-?ish\b"
# Words around the earliest time that someone can give.
EARLIEST = (
    r"(?:pas avant|not (?:before|until|till?)|no (?:earlier|sooner) than|as of|a compter d[eu]|a partir du"
    r"|starting(?: at| from)?|au plus tot|(?:at the )?earliest) (.+)"
    r"|(.+) (?:onwards?|au plus tot|at the earliest|et apres|or later|ou plus tard)"
)
LAST_DAY = r"^(?:(?:up )?to|through|thru|til) |,? (?:inclus|inclusive(?:ment|ly)?|included)$"
OF_A_CLOCK = (
    r"(?:at|a partir de|a|vers les|vers|sur les|autour de|pour|(?<!day )after|apres(?![ -]demain)|from|des|by"
    r"|until|till|jusqu'a|jusqu'au|since)"
)
FILLERS = rf"\b(?:{OF_A_CLOCK}(?![.']| m\b)|on|le(?! quart)|the|of)\b|[,@]"
LIKE_A_TIME = (
    r"(?<![0-9])[0-9]{1,4} ?(?:h(?![a-z]{2})|hrs?\b|hours?|heures?|mins?\b|minutes?|[ap]\.?m\b|-?ish\b)"
    r"|[0-9][:;][0-9]|\b(?:eta|o'?clock|half past|quarter (?:to|past))\b|^[0-9]+$"
)
ZONE_NAMES = {"hne": "est", "hae": "edt", "hna": "ast", "haa": "adt", "hnc": "cst", "hac": "cdt"}
ZONE_NAMES |= {"hnr": "mst", "har": "mdt", "hnp": "pst", "hap": "pdt", "hnt": "nst", "hat": "ndt"}


@dataclass(frozen=True)
class Asked:
    """The moment at which a text was sent, and the kind of time that was asked for."""

    now: datetime
    zone: tzinfo
    arrival: bool
    past: bool
    roughly: bool = False  # "4ish" and "vers 4" name an hour, where "4" may be minutes

    @property
    def local(self) -> datetime:
        return self.now.astimezone(self.zone)

    def away(self, length: timedelta) -> datetime:
        return self.now - length if self.past else self.now + length

    def allows(self, moment: datetime) -> bool:
        return moment <= self.now + FAST_WATCH if self.past else moment >= self.now - JUST_PASSED


class NoSuchTime(Exception):
    """The text is written like a time, but no clock or calendar shows it."""


class NearlyATime(Unreadable):
    """The text is unreadable but clearly meant as a time, so it must not pass for a remark."""


def read_time(
    text: str, now: datetime, zone: tzinfo, *, arrival: bool = False, past: bool = False
) -> list[datetime]:
    """Return each reading, in UTC, of a time to come or of one in the `past`.

    For an `arrival`, or any question that a length answers as well as an hour, "2h" is both.
    """
    words = _plain_words(text)
    roughly = bool(re.search(r"\b(?:ish|around|vers|autour)\b", words))
    asked = Asked(now.astimezone(UTC), zone, arrival, past, roughly)
    words = " ".join(re.sub(ROUGHLY, " ", words).split())
    try:
        readings = _to_the_hour(words, asked) or _either_end(words, asked) or _readings(words, asked)
    except NoSuchTime:
        raise NearlyATime(
            _("There is no such time. Try 14:30, yesterday 19:00 or 45 min ago.")
            if past
            else _("There is no such time. Try 14:30, tomorrow 7:00 or in 45 min.")
        ) from None
    if readings:
        return sorted(set(readings))
    if _days(split_part_of_day(words)[0], asked) or re.fullmatch(r"\s+", split_part_of_day(words)[0]):
        raise NearlyATime(_("I need the hour too, such as: {text} 7:00", text=text.strip()))
    raise Unreadable(
        _("I cannot read that as a time. Try 14:30, yesterday 19:00 or 45 min ago.")
        if past
        else _("I cannot read that as a time. Try 14:30, tomorrow 7:00 or in 45 min.")
    )


def read_end_of_day(text: str, now: datetime, zone: tzinfo) -> list[datetime]:
    """Return the last minute of each day that the text may name, or nothing if it is not just a day."""
    asked = Asked(now.astimezone(UTC), zone, arrival=False, past=False)
    words = re.sub(r"\b(le|the|au) ([0-9]{1,2})$", r"\1 \2th", re.sub(LAST_DAY, "", _plain_words(text)))
    return [_moments(day, LAST_MINUTE, asked)[-1] for day in _days(words, asked) or ()]


def as_expected(readings: list[datetime], expected: Iterable[datetime]) -> list[datetime]:
    """Return the one reading that is near a time already spoken of or, failing that, all of them."""
    near = {one for moment in expected for one in readings if abs(one - moment) <= AS_EXPECTED}
    return list(near) if len(near) == 1 else readings


def looks_like_a_time(text: str) -> bool:
    """Return whether the text holds something written like an hour or a length, readable or not."""
    return bool(re.search(LIKE_A_TIME, fold(text)))


def _plain_words(text: str) -> str:
    if len(text.strip()) > LONGEST_TEXT:
        return ""
    return hours_in_figures(plainly(re.sub(ISH, " ish", fold(text))))


def _to_the_hour(text: str, asked: Asked) -> list[datetime]:
    """Read "10 to 5" as 4:50. "5 to 10" may be a range as well."""
    found = re.search(
        rf"(?<![0-9:])(?:(5|10|20|25)|[0-9]{{1,2}} ?{MINUTES}) to ([0-9]{{1,2}})(?![0-9:])", text
    )
    if not found or int(found[2]) > 12 or re.search(rf"[0-9] ?{HOURS}\b", text):
        return []
    moments = _on_the_clock(text, asked)
    may_be_a_range = moments and found[1] and int(found[1]) < int(found[2])
    return [*moments, *_either_end(text, replace(asked, arrival=True))] if may_be_a_range else moments


def _either_end(text: str, asked: Asked) -> list[datetime]:
    """Return both ends of a range, such as "30-45 min" or "demain entre 7h et 8h"."""
    figure = rf"[0-9]{{1,4}}(?: ?(?:{HOURS}|:) ?(?:[0-9]{{2}})?| ?{MINUTES}| ?[ap]m)?"
    link = " et | and " if re.search("entre|between", text) else " ?[-–] ?| a | to | ou | or "
    found = re.fullmatch(rf"([^0-9]*)({figure})(?:{link})({figure})([^0-9]*)", text)
    if (
        not found
        or re.search(r"\b(?:le|the) $", found[1])
        or (found[1] and _days(found[1] + found[2], asked))
    ):
        return []
    before, first, last, after = re.sub("entre |between ", "", found[1]), *found.groups()[1:]
    if first.isdigit() and len(first) < 3:
        if ":" in last or (
            last.isdigit() and (before or after) and before not in ("in ", "dans ")
        ):  # "22-12", or "22 à 7:30", is a date
            return []
        first += re.sub(r"^[0-9]+|[0-9]+$", "", last)
    with suppress(NoSuchTime):
        ends = [_readings(f"{before}{end}{after}", asked) for end in (first, last)]
        return [*ends[0], *ends[1]] if all(ends) else []
    return []


def _readings(text: str, asked: Asked) -> list[datetime]:
    if re.fullmatch(NOW, text):
        return [asked.now]
    if found := re.fullmatch(EARLIEST, text):
        return _readings(re.sub(r"^(?=(?:1?[0-9]|2[0-3])$)", "at ", found[1] or found[2]), asked)
    if found := re.fullmatch(r"(?:dans |ds |in |within |\+ ?)(.+)|(.+) from now", text):
        return _relative(found[1] or found[2], replace(asked, past=False))
    if found := re.fullmatch(r"(?:il y a |y a |ca fait |voila |[-−] ?)(.+)|(.+) ago", text):
        return _relative(found[1] or found[2], replace(asked, past=True))
    if found := re.fullmatch(r"(?:for|pendant) (.+)", text):
        return _relative(found[1], asked)
    if found := re.fullmatch(r"(d'ici|depuis|pour) (.+)", text):  # each goes before an hour or a length
        return _readings(found[2], replace(asked, arrival=True, past=asked.past or found[1] == "depuis"))
    length = read_length(text)
    if length is None:
        return _on_the_clock(text, asked)
    if text.isdigit():
        return _bare_number(text, asked)
    if re.fullmatch(rf"(?:[0-9]{{4}}|0[0-9]{{2}}|[1-9][03]0) ?{HOURS}", text):
        return _on_the_clock(text, asked)
    if LONGEST_TRIP <= length < DAY and re.fullmatch("[0-9]{2} ?h ?[0-9]{2} ?min", text):  # a formal 23:45
        return [*_on_the_clock(text, asked), asked.away(length)]
    if not (found := re.fullmatch(r"([0-9]{1,2}) ?(h|hres?|heures?|hrs?)(?: ?[0-9]{2})?", text)):
        return [asked.away(length)]
    in_a_word = found[2] != "h"
    if in_a_word and length > DAY:
        return [asked.away(length)]
    short = length < LONGEST_TRIP and not text.startswith("0")
    is_length = (short and (asked.arrival or in_a_word)) or (length == DAY and not text.endswith("00"))
    try:
        return [*_on_the_clock(text, asked), *([asked.away(length)] * is_length)]
    except NoSuchTime:
        if not is_length:
            raise
        return [asked.away(length)]


def _relative(text: str, asked: Asked) -> list[datetime]:
    length = read_length(re.sub(r"^([0-9]{1,2}):(?=[0-9]{2}$)", r"\1h", text))
    return [] if length is None else [asked.away(length)]


def _bare_number(text: str, asked: Asked) -> list[datetime]:
    """Read a lone number as minutes from now, as an hour of the day, or as both."""
    number = int(text)
    if asked.roughly and 1 <= number <= 12:
        may_be_minutes = asked.arrival and number % 5 == 0
        return [
            *_on_the_clock(f"at {text}", asked),
            *[asked.away(timedelta(minutes=number))] * may_be_minutes,
        ]
    if len(text) < 3:
        hour = _on_the_clock(f"at {text}", asked) if number < 24 and not asked.arrival else []
        return [asked.away(timedelta(minutes=number)), *hour]
    if text.startswith("0") or number > LONGEST_IN_BARE_MINUTES:
        return _on_the_clock(text, asked)
    return [asked.away(timedelta(minutes=number)), *(_on_the_clock(text, asked) if number % 100 < 60 else [])]


def _on_the_clock(text: str, asked: Asked) -> list[datetime]:
    if re.fullmatch(r"2[01][0-9]{2}-[0-9-]{5}[t ][0-9:.]+(?:z|[-+][0-9:]+)", text):
        with suppress(ValueError):
            return [datetime.fromisoformat(text.upper()).astimezone(UTC)]
    if found := re.fullmatch(r"(.+?) ?(?<![a-z])(?:z|zulu|utc)", text):
        return _on_the_clock(found[1], replace(asked, zone=UTC))
    rest, _space, last = text.rpartition(" ")
    name = ZONE_NAMES.get(last.strip("()"), last.strip("()"))
    seasons = (asked.now + timedelta(days=days) for days in range(0, 365, 60))
    if rest and any(_zone_name(moment, asked) == name for moment in seasons):
        moments = _on_the_clock(rest, asked)  # people write EST all year: it only settles a repeated hour
        return [moment for moment in moments if _zone_name(moment, asked) == name] or moments
    text, implied_day, part = split_part_of_day(re.sub(r"(?<=\d)t(?=\d)", " ", text))
    announced = re.search(rf"\b{OF_A_CLOCK} [0-9]{{1,2}}$", text.strip())
    words = _words(text)
    for cut in range(len(words) + 1):
        before = " ".join(words[:cut])
        after = " ".join(words[cut:])
        for day_text, clock_text in ((before, after), (after, before)):
            clock = read_hour(clock_text, part)
            days = _days(day_text, asked) if clock and day_text else None
            if clock is None or (day_text and days is None):
                continue
            if not (announced or day_text in RELATIVE_DAYS) and (
                clock.bare or _is_year(clock_text, day_text, asked)
            ):
                continue
            if clock.since_midnight is None or days == []:
                raise NoSuchTime
            return _resolved(clock, clock.since_midnight, day_text or implied_day, part, asked)
    if _days(text, asked) == []:
        raise NoSuchTime
    return []


def _zone_name(moment: datetime, asked: Asked) -> str:
    return (moment.astimezone(asked.zone).tzname() or "").lower()


def _words(text: str) -> list[str]:
    text = re.sub(r"\b(?:le|the|au) ([0-9]{1,2})\b(?= (?:a |at |vers |[0-9]))", r"le \1th", text)
    return re.sub(FILLERS, " ", text.replace("apres demain", "apres-demain")).split()


def _days(text: str, asked: Asked) -> list[date] | None:
    return read_days(" ".join(_words(text)), asked.local.date(), past=asked.past)


def _is_year(clock_text: str, day_text: str, asked: Asked) -> bool:
    """Return whether the figures are a date's year, so that "Dec 22 2026" is not read as 20:26."""
    is_date = re.search("[0-9]", day_text) and not re.search("[0-9]{4}", day_text)
    return bool(is_date) and clock_text.isdigit() and abs(int(clock_text) - asked.now.year) <= 1


def _resolved(
    clock: Clock, hour: timedelta, day_text: str, part: Part | None, asked: Asked
) -> list[datetime]:
    today = asked.local.date()
    small_hours = asked.local.hour < NIGHT_ENDS
    other = (hour + DAY / 2) % DAY
    spoken = clock.spoken or asked.roughly
    tonight = day_text == "today" and part == Part.EVENING and (hour >= DAY or (asked.past and small_hours))
    if not day_text or tonight:
        moments = _nearest(hour, asked)
        rivals = _nearest(other, asked) if clock.either_half else []
        if clock.marked:
            rivals = [one for one in rivals if _is_near(one, asked)]
        if moments and rivals and abs(rivals[0] - asked.now) < abs(moments[0] - asked.now):
            moments = rivals if spoken and abs(rivals[0] - asked.now) <= NEAR else moments + rivals
    else:
        days = _days("yesterday" if day_text == "last night" else day_text, asked) or []
        shift = RELATIVE_DAYS.get(day_text, 0)
        if shift and small_hours:  # whoever has not slept yet is still in yesterday
            earlier = days[0] - DAY
            days += [earlier] * (shift != 1 or any(one > asked.now for one in _moments(earlier, hour, asked)))
        if is_weekday(day_text) and len(days) == 2:
            days = days[:1] if any(map(asked.allows, _moments(today, hour, asked))) else days[1:]
        in_doubt = clock.bare or (hour < DAWN and not clock.marked)
        hours = [hour, other] if in_doubt and clock.either_half and hour < DAY / 2 else [hour]
        if days == [today] and clock.either_half and not any(map(asked.allows, _moments(today, hour, asked))):
            hours = [other] if any(map(asked.allows, _moments(today, other, asked))) else hours
        moments = [moment for day in days for one in hours for moment in _moments(day, one, asked)]
    if not moments:
        raise NoSuchTime
    return moments


def _is_near(moment: datetime, asked: Asked) -> bool:
    return timedelta() < (asked.now - moment if asked.past else moment - asked.now) <= NEAR


def _nearest(since_midnight: timedelta, asked: Asked) -> list[datetime]:
    """Return the hour's next occurrence, or its last if `past`. None counts if the clocks skip it."""
    local = asked.local
    for shift in sorted((-1, 0, 1), reverse=asked.past):
        day = local.date() + timedelta(days=shift)
        moments = _moments(day, since_midnight % DAY, asked)
        ahead = datetime.combine(day, time()) + since_midnight % DAY > local.replace(tzinfo=None)
        if (allowed := list(filter(asked.allows, moments))) or (not moments and ahead != asked.past):
            return allowed
    return []


def _moments(day: date, since_midnight: timedelta, asked: Asked) -> list[datetime]:
    """Return a local time in UTC: twice if the clocks go back over it, and not at all if they skip it."""
    wall = datetime.combine(day, time()) + since_midnight
    moments = {wall.replace(tzinfo=asked.zone, fold=side).astimezone(UTC) for side in (0, 1)}
    return sorted(one for one in moments if one.astimezone(asked.zone).replace(tzinfo=None) == wall)
