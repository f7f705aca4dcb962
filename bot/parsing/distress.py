"""Recognises a MAYDAY, and reads what it says about air and exercises."""

import re
from datetime import timedelta
from enum import Enum, auto

from bot.parsing.words import bare


class Distress(Enum):
    DECLARED = auto()
    RELAYED = auto()  # "mayday copy": a note while one is open, a declaration otherwise
    CANCELLATION = auto()
    POSSIBLE = auto()  # worth a one-tap offer


WORD = r"may ?day"
LEADING = re.compile(rf"(?:{WORD} ?)+(?![a-z])")
# Only the plain past participle may have more after it: "fini mon air" and "annulez pas" are calls for help.
CANCELLED = re.compile(
    r"(?:est |is )?(?:(?:annulee?|cancel+ed)\b(?! (?:pas|not)\b)"
    r"|(?:annul(?:er|ez|ation)|cancel(?:lation)?|termine|fini|false alarm|fausse alerte)$)"
)
CANCEL_FIRST = re.compile(rf"(?:annul(?:e|er|ez|ation)|cancel|fin)(?: (?:le|du|mon|the|my))? {WORD}\b")
# Not "Roger est tombé", nor "reçu une poutre".
RECEIVED = re.compile(
    r"(?:bien )?(?:(?:recu|copy|copied|copie|received|acknowledged)\b(?! (?:un|une|des|a|an)\b)"
    r"|(?:roger|roger that|ack)$)"
)
NEAR_MISS = re.compile(
    rf"\b(?:(?:{WORD})+s?|ma[iy]?d+a[iy]+|me[yi]?d[ae]y|mayda|mayady|myday|mayfay|maysay"
    r"|sos|s o s|pan ?pan|au secours)\b"
    r"|^(?:help|(?:i |we )?need help|a l aide|aidez moi|aide moi|m aidez|(?:j ai )?besoin d aide)\b"
)
IN_EARNEST = re.compile(
    r"\b(?:real|really|vrai|vraie|vraiment|reel|reelle|stop\w*|arret\w*|pause\w*|over|suspend\w*)\b"
)
UNIT = r"(?:min|mins|minutes?|mn)\b"
ABOUT = r"(?:about |around |approx |environ |a peu pres )?"
GAS = r"(?:air|oxygen|oxygene|o2)"
# Not "il a l'air", "plein air", "out of air for 2 min" nor "air ambulance".
AIR = re.compile(
    rf"(?<!\ba l )(?<!\bai l )(?<!plein )(?<!\bby )(?<!\bno )(?<!out of )(?<!sans )(?<!pas d )(?<!plus d )"
    rf"\b{GAS} (?:left |remaining |supply |restant |(?:il )?(?:me )?reste )?(?:is |for |pour )?{ABOUT}"
    rf"([0-9]{{1,3}})(?: ?{UNIT}(?! ago)|$)"
    rf"|\b([0-9]{{1,3}}) ?{UNIT} (?:left )?(?:of |d |de )?{GAS}\b(?! (?:ambulance|lift|evac|support|[0-9]))"
)
ONLY_MINUTES = re.compile(rf"{ABOUT}([0-9]{{1,3}}) ?{UNIT}")
MINUTES_LEFT = re.compile(
    rf"\b([0-9]{{1,3}}) ?{UNIT} (?:left|remaining|restantes?)$|\breste {ABOUT}([0-9]{{1,3}}) ?{UNIT}$"
)
# These two are kept for those who import them.
MINUTES = re.compile(rf"\b([0-9]{{1,3}}) ?{UNIT}(?! ago)")
TIME_SPENT = re.compile(rf"\b(?:depuis|il y a|for|since|inside) [0-9]{{1,3}} ?{UNIT}")
EXERCISE = re.compile(r"(?i)exerci[sc]e\b[\s!.,:;-]*")
TYPED = re.compile(r"(?i)^(?:[\W_]*may[\W_]{0,3}day(?:@\w+)?)+[\s!?…‽.,:;-]*")


def read_distress(text: str) -> Distress | None:
    """Return whether the text declares, relays, cancels or only resembles a MAYDAY, or else None."""
    words = bare(text)
    if leading := LEADING.match(words):
        rest = words[leading.end() :].strip()
        if CANCELLED.match(rest):
            return Distress.CANCELLATION
        return Distress.RELAYED if RECEIVED.match(rest) else Distress.DECLARED
    if CANCEL_FIRST.match(words):
        return Distress.CANCELLATION
    is_command = text.lstrip().startswith("/")
    return Distress.POSSIBLE if not is_command and (NEAR_MISS.search(words) or "🆘" in text) else None


def read_air(text: str) -> timedelta | None:
    """Read an answer that is known to be about air, in which a bare number is minutes."""
    words = bare(text)
    return timedelta(minutes=int(words)) if re.fullmatch("[0-9]{1,3}", words) else air_in(text, asked=True)


def air_in(text: str, *, asked: bool = False) -> timedelta | None:
    """Return the minutes that the text gives as air. Once air was `asked`, "10 min left" is enough."""
    found = [match for line in text.splitlines() for match in AIR.finditer(bare(line))]
    if asked and not found:
        words = bare(text)
        found = [one for one in (ONLY_MINUTES.fullmatch(words), MINUTES_LEFT.search(words)) if one]
    minutes = [int(figure) for match in found for figure in match.groups() if figure]
    return timedelta(minutes=min(minutes)) if minutes else None


def without_exercise_word(text: str) -> str | None:
    """Return "MAYDAY exercise …" as a plain MAYDAY, or None if it is unmarked or says that it is real."""
    rest = after_the_word(text)
    marked = EXERCISE.match(rest) if rest != text.strip() else None
    return f"MAYDAY {rest[marked.end() :]}".strip() if marked and not IN_EARNEST.search(bare(rest)) else None


def after_the_word(text: str) -> str:
    """Return what the caller said besides MAYDAY."""
    return TYPED.sub("", text).strip()
