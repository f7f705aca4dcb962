"""Recognises the ways that people write "OK"."""

import re

from bot.parsing.words import bare

SIGNS = re.compile("[👍👌✅✔🆗]")
WORDS = re.compile(
    r"(?:(?:ok+|o k|okay|okey|oki|oke|d ?accord|d ?acc?) ?)+(?:merci|thanks|thank you|parfait)?"
    r"|(?:i am|i m|im|all|je suis|tout est|c est) ok(?:ay)?|all is well|all good|tout va bien"
)
ONLY_DECORATION = re.compile("[\\s.!\ufe0f\U0001f3fb-\U0001f3ff]*")


def is_ok(text: str) -> bool:
    """Return whether the text says OK and nothing else. A question ("ok?") does not."""
    if "?" in text:
        return False
    if words := bare(text):
        return bool(WORDS.fullmatch(words))
    return bool(SIGNS.search(text) and ONLY_DECORATION.fullmatch(SIGNS.sub("", text)))
