"""Reads lengths of time."""

import re
from datetime import timedelta

from bot.parsing.spelled import in_figures
from bot.parsing.words import fold

LONGEST_TEXT = 80
HOURS = r"(?:h|hrs?|hours?|heures?|hres?)"
MINUTES = r"(?:m|mn|mins?|minutes?)"
AMOUNT = r"[0-9]{1,3}(?:[.,][0-9]{1,2})?"
# In this order: "trois quarts d'heure" holds "quart d'heure".
SAYINGS = {
    r"(?:3 quarts?|3[/⁄]4) d'heure|3 quarters of an hour": "45 min",
    r"(?:1 )?(?:quart|1[/⁄]4) d'heure|(?:a )?quarter (?:of an )?hour": "15 min",
    rf"(?:1 )?demie?[ -]heure|(?:a )?half[ -](?:an )?hour|^1[/⁄]2 ?{HOURS}": "30 min",
    r"an hour": "1 hour",
    r"(?:a )?couple (?:of )?hours|(?:1 )?couple d'heures": "2 hours",
    r"a (day|week|minute)": r"1 \1",
    rf"([0-9]+) and a half ({HOURS})": r"\1.5 \2",
    rf"([0-9]+ ?{HOURS}) (?:et demie?|and a half)": r"\1 30",
    rf"([0-9]+ ?{HOURS}) (?:et quart|and a quarter)": r"\1 15",
}
LENGTH = re.compile(
    rf"(?:(?P<weeks>{AMOUNT}) ?(?:w|weeks?|sem|semaines?),? ?(?:et |and )?)?"
    rf"(?:(?P<days>{AMOUNT}) ?(?:d|j|jrs?|days?|jours?),? ?(?:et |and )?)?"
    rf"(?:(?P<hours>{AMOUNT}) ?{HOURS},? ?(?:et |and )?)?"
    rf"(?:(?P<minutes>[0-9]{{1,4}}) ?(?P<unit>{MINUTES}|')?)?"
)


def plainly(text: str) -> str:
    """Fold the text and write its numbers in figures, except a "sept" that may be September."""
    folded = fold(text).rstrip(".!? ")
    parts = re.split(rf"((?<![a-z]-)\bsept\b(?! ?(?:{HOURS}|{MINUTES}|jours)\b))", folded)
    folded = "".join(part if at % 2 else in_figures(part) for at, part in enumerate(parts))
    for saying, meaning in SAYINGS.items():
        folded = re.sub(rf"\b(?:{saying})\b", meaning, folded)
    return folded


def read_length(text: str) -> timedelta | None:
    """Read a length of time, in which a bare number is minutes."""
    folded = plainly(text) if len(text.strip()) <= LONGEST_TEXT else ""
    if found := re.fullmatch(r"([0-9]{1,5}) ?(?:s|secs?|seconde?s?)", folded):
        return timedelta(seconds=int(found[1]))
    found = LENGTH.fullmatch(folded)
    if not found or not folded:
        return None
    parts = {unit: float(found[unit].replace(",", ".")) for unit in ("weeks", "days", "hours") if found[unit]}
    minutes = int(found["minutes"] or 0)
    if parts and found["minutes"] and (minutes > 59 or not (found["hours"] or found["unit"])):
        return None
    return timedelta(**parts, minutes=minutes)
