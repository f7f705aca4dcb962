"""Normalises words, so that they match however they were typed."""

import re
import unicodedata

from bot.wording import Text


class Unreadable(Exception):
    """The text has no reading. `why` names the cause and gives an example."""

    def __init__(self, why: Text) -> None:
        self.why = why


def fold(text: str) -> str:
    """Return the text in lower case, without accents or stray spaces."""
    letters = unicodedata.normalize("NFKD", text.replace("’", "'").casefold().replace("œ", "oe"))
    return " ".join("".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf")).split())


def bare(text: str) -> str:
    """Return the text folded, and without signs or punctuation."""
    return " ".join(re.findall(r"[^\W_]+", fold(text)))


def without_code_fence(text: str) -> str:
    """Empty the ``` lines around a file that was copied from a chat. The other lines keep their numbers."""
    found = re.fullmatch(r"(\s*+)```[a-zA-Z]*+(\n.*\n)```\s*+", text, re.DOTALL)
    return found[1] + found[2] if found else text


def is_yes(text: str) -> bool:
    return bare(text) in ("yes", "oui")


def is_no(text: str) -> bool:
    return bare(text) in ("no", "non")
