"""Reads days as people name them, such as "demain", "mardi 22", "Dec 22" and "22/12"."""

import re
from contextlib import suppress
from datetime import date, timedelta

LEEWAY = timedelta(days=7)  # a date this far the wrong way is a slip, not another year's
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
    "jeu|jeudi|thu|thur|thurs|thursday",
    "ven|vendredi|fri|friday",
    "sam|samedi|sat|saturday",
    "dim|dimanche|sun|sunday",
]
RELATIVE_DAYS = {
    **dict.fromkeys(("aujourd'hui", "aujourdhui", "aujourd hui", "auj", "ajd", "today"), 0),
    **dict.fromkeys(("demain", "dem", "tomorrow", "tomorow", "tommorow", "tmrw", "tmr", "2morrow"), 1),
    **dict.fromkeys(("apres-demain", "day after tomorrow"), 2),
    **dict.fromkeys(("hier", "yesterday"), -1),
    **dict.fromkeys(("avant-hier", "avant hier", "day before yesterday"), -2),
}
DAY = r"([0-9]{1,2})(?:er|st|nd|rd|th)?"
WHICH_WEEK = r"(?:(this|ce|next|last) )?([a-z]+)\.?(?: (prochain|dernier|passe))?"


def read_days(text: str, today: date, *, past: bool = False) -> list[date] | None:
    """Return each day that the text may name, or None if it is no day. Today's weekday gives two."""
    if text in RELATIVE_DAYS:
        return [today + timedelta(days=RELATIVE_DAYS[text])]
    found = re.fullmatch(WHICH_WEEK, text)
    if found and (weekday := _position(found[2], WEEKDAYS)) is not None:
        return [today + timedelta(days=days) for days in _days_to(weekday, found[1] or found[3], today, past)]
    dates = _dates(text, today, past)
    first, _space, rest = text.partition(" ")
    if (weekday := _position(first, WEEKDAYS)) is not None:  # "mar 22" may be March too
        named = _dates(rest, today, past) if not rest.isdigit() else _dates(f"{rest}th", today, past)
        if named is not None:
            return [*(dates or []), *(day for day in named if day.weekday() == weekday)]
    return dates


def read_dates(text: str, today: date, *, past: bool = False) -> list[date]:
    """Return each date that the text may name. With no year, it is the next one or, if `past`, the last."""
    return _dates(text, today, past) or []


def is_weekday(text: str) -> bool:
    return _position(text.removeprefix("ce ").removeprefix("this "), WEEKDAYS) is not None


def _days_to(weekday: int, which: str | None, today: date, past: bool) -> list[int]:
    ahead = (weekday - today.weekday()) % 7
    behind = (today.weekday() - weekday) % 7
    if which in ("next", "prochain"):  # said on a Monday, "next Friday" is either
        return [ahead, ahead + 7] if 0 < ahead < 7 - today.weekday() else [ahead or 7]
    if which in ("last", "dernier", "passe"):
        return [-behind, -behind - 7] if 0 < behind <= today.weekday() else [-behind or -7]
    if ahead == 0:
        return [0, -7 if past else 7]
    return [-behind if past else ahead]


def _dates(text: str, today: date, past: bool) -> list[date] | None:
    candidates: list[tuple[str | None, int, int]]
    if found := re.fullmatch(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})", text):
        candidates = [(found[1], int(found[2]), int(found[3]))]
    elif found := re.fullmatch(r"([0-9]{1,2})([-/]|\.(?=.+\.))([0-9]{1,2})(?:\2((?:20)?[0-9]{2}))?", text):
        year = found[4] and f"20{found[4][-2:]}"
        candidates = [(year, int(found[1]), int(found[3])), (year, int(found[3]), int(found[1]))]
    elif found := re.fullmatch(
        rf"(?:{DAY}[ -]?([a-z]+)\.?|([a-z]+)\.?[ -]?{DAY})(?:[ -](2[0-9]{{3}}))?", text
    ):
        month = _position(found[2] or found[3], MONTHS)
        if month is None:
            return _day_of_the_month(text, today, past)
        candidates = [(found[5], month + 1, int(found[1] or found[4]))]
    else:
        return None
    dates = {_in_its_year(*candidate, today, past) for candidate in candidates}
    return sorted(day for day in dates if day)


def _day_of_the_month(text: str, today: date, past: bool) -> list[date] | None:
    found = re.fullmatch(r"([0-9]{1,2})(?:er|st|nd|rd|th)", text)
    days = (today + timedelta(days=-shift if past else shift) for shift in range(62))
    return [day for day in days if day.day == int(found[1])][:1] if found else None


def _in_its_year(year: str | None, month: int, day: int, today: date, past: bool) -> date | None:
    for tried in [int(year)] if year else sorted(range(today.year - 1, today.year + 2), reverse=past):
        with suppress(ValueError):
            named = date(tried, month, day)
            if 2000 <= tried < 2200 and (year or (named - today if past else today - named) <= LEEWAY):
                return named
    return None


def _position(word: str, spellings: list[str]) -> int | None:
    return next((at for at, names in enumerate(spellings) if word.rstrip(".") in names.split("|")), None)
