"""Whether a message is a MAYDAY."""

import re
from enum import Enum, auto

from bot.reading.words import bare


class Distress(Enum):
    DECLARED = auto()
    RELAYED = auto()  # "mayday copy": a note while one is open, a declaration otherwise
    CANCELLATION = auto()
    POSSIBLE = auto()  # worth a one-tap offer


WORD = r"may ?day"
LEADING = re.compile(rf"(?:{WORD} ?)+(?![a-z])")
CANCELLED = re.compile(r"(?:est |is )?(?:annul(?:e|ee|er|ez|ation)|cancel(?:l?ed|lation)?|termine|fini)\b")
CANCEL_FIRST = re.compile(rf"(?:annul(?:e|er|ez|ation)|cancel|fin)(?: (?:le|du|mon|the|my))? {WORD}\b")
RECEIVED = re.compile(r"(?:bien )?(?:recu|copy|copied|copie|roger|received|ack|acknowledged)\b")
NEAR_MISS = re.compile(
    rf"\b(?:(?:{WORD})+s?|ma[iy]?d+a[iy]+|me[yi]?d[ae]y|mayda|mayady|myday|mayfay|maysay"
    r"|sos|s o s|au secours)\b"
    r"|^(?:help|help me|a l aide|m aidez)$"
)
EXERCISE = re.compile(r"(?i)exerci[sc]e\b[\s!.,:;-]*")
TYPED = re.compile(r"(?i)^(?:[\W_]*may[\W_]{0,3}day(?:@\w+)?)+[\s!.,:;-]*")


def read_distress(text: str) -> Distress | None:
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


def without_exercise_word(text: str) -> str | None:
    """The same message as a plain MAYDAY, if "exercise" directly follows the word."""
    rest = after_the_word(text)
    marked = EXERCISE.match(rest) if rest != text.strip() else None
    return f"MAYDAY {rest[marked.end() :]}".strip() if marked else None


def after_the_word(text: str) -> str:
    """What the caller said besides MAYDAY."""
    return TYPED.sub("", text).strip()
