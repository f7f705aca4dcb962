"""Cuts a text into words in their standard spelling, each with its place in the text as typed."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from bot.parsing.spelled import BELOW_A_HUNDRED
from bot.parsing.words import fold

LETTERS = r"(?:[^\W\d_]|[\u0300-\u036f])+"
TOKEN = re.compile(
    r"(?P<face>[:;]-?[()]|<3)"
    r"|(?P<dotted>(?<![^\W\d])(?i:[ap]\.m|o\.k|r\.a\.s|e\.t\.a)\b)"
    r"|[0-9]{1,2}[:.][0-9]{2}(?![0-9])|[0-9][.,][0-9](?![0-9])(?= ?h)|[0-9]+"
    rf"|{LETTERS}(?:['’ʼ`´]{LETTERS})*"
    r"|(?P<joint>(?<=[^\W\d])-(?=\w)|(?<=\w)-(?=[^\W\d])|['’*_\ufe0e\ufe0f\u20e3\u200b-\u200f\ufeff♂♀🏻-🏿])"
    r"|(?<=\w)[-–](?=[0-9])|(?P<stop>[-–—.,;:!…()\n])|\S"
)
APOSTROPHES = str.maketrans("’ʼ`´", "''''")
ELIDED = {"j": "je", "m": "me", "t": "te", "s": "se", "l": "le", "d": "de", "n": "ne", "c": "ce", "qu": "que"}
CONTRACTED = {"m": "am", "re": "are", "ll": "will", "ve": "have", "d": "would", "s": "is"}
SIGNS = {"&": "and", "@": "at", "~": "about", "–": "-"}
ARTICLES = ("un", "one")  # numbers only where a unit or a rule says so
BEFORE_A_TIME = ("a", "vers", "dans", "apres", "demain", "ce")
LONGEST_NUMBER = 4  # quatre-vingt-dix-neuf

Spellings = Mapping[str, tuple[str, ...]]


@dataclass(frozen=True, slots=True)
class Token:
    word: str
    start: int
    end: int
    after_stop: bool = False  # punctuation, an emoji or the start of the text comes just before
    capital: bool = False


def tokenize(
    text: str, spellings: Spellings, mend: Callable[[Token], list[str]] | None = None
) -> list[Token]:
    """Return the words of the text. `mend` may replace a word that was mistyped."""
    tokens: list[Token] = []
    stopped = True
    for found in TOKEN.finditer(text):
        if found["stop"] or found["face"]:
            stopped = True
        elif not found["joint"]:
            typed = found[0].replace(".", "") if found["dotted"] else SIGNS.get(found[0], found[0])
            is_emoji = unicodedata.category(typed[0]) == "So"
            token = Token("", *found.span(), stopped or is_emoji, typed[0].isupper() and not text.isupper())
            for word in _standard(typed, spellings):
                token = Token(word, token.start, token.end, token.after_stop, token.capital)
                for mended in mend(token) if mend else [word]:
                    tokens.append(Token(mended, token.start, token.end, token.after_stop, token.capital))
                    token = Token(word, token.start, token.end)
            stopped = is_emoji
    return _without_ne(_in_figures(_paired(tokens, spellings)))


def spelling_key(typed: str) -> str:
    """Return the word as the table of spellings lists it: in lower case, with its accents."""
    return unicodedata.normalize("NFKC", typed.translate(APOSTROPHES)).lower()


def _standard(typed: str, spellings: Spellings) -> list[str]:
    key = spelling_key(typed)
    word = key if key.isascii() or not key[0].isalpha() else fold(key).replace(" ", "")
    if known := spellings.get(key) or spellings.get(word):
        return list(known)
    head, apostrophe, tail = key.partition("'")
    if not apostrophe:
        return [word] if word else []
    if tail == "t" and head.endswith("n") and head != "n":
        return [*_standard(head[:-1], spellings), "not"]
    if head in ELIDED:
        return [ELIDED[head], *_standard(tail, spellings)]
    return [*_standard(head, spellings), *_standard(CONTRACTED.get(tail, tail), spellings)]


def _paired(tokens: list[Token], spellings: Spellings) -> list[Token]:
    """Respell what is written as two words, such as "plus tard", which holds no negation."""
    paired: list[Token] = []
    for token in tokens:
        if paired and not token.after_stop and (words := spellings.get(f"{paired[-1].word} {token.word}")):
            first = replace(paired.pop(), word=words[0], end=token.end)
            paired += [first, *(Token(word, first.start, first.end) for word in words[1:])]
        else:
            paired.append(token)
    return paired


def _in_figures(tokens: list[Token]) -> list[Token]:
    figured = []
    at = 0
    while at < len(tokens):
        token = tokens[at]
        length = 1
        for size in range(LONGEST_NUMBER, 0, -1) if token.word in BELOW_A_HUNDRED else ():
            run = tokens[at : at + size]
            name = " ".join(one.word for one in run).replace(" et un", " un").replace(" et onze", " onze")
            if name in BELOW_A_HUNDRED and name not in ARTICLES and not any(t.after_stop for t in run[1:]):
                token = Token(str(BELOW_A_HUNDRED[name]), token.start, run[-1].end, token.after_stop)
                length = len(run)
                break
        figured.append(token)
        at += length
    return figured


def _without_ne(tokens: list[Token]) -> list[Token]:
    """Drop the "ne" of "ne ... pas", which people write or not. One that stands alone is a negation."""
    kept = []
    stopped = False
    for at, token in enumerate(tokens):
        following = tokens[at + 1 : at + 5]
        if token.word == "ne" and any(one.word in ("pas", "plus", "personne", "rien") for one in following):
            stopped |= token.after_stop
        elif token.word == "ne" and (only := _restriction(tokens, at)):
            tokens[only] = replace(tokens[only], word="seulement")
            stopped |= token.after_stop
        else:
            kept.append(replace(token, after_stop=True) if stopped else token)
            stopped = False
    return kept


def _restriction(tokens: list[Token], ne: int) -> int | None:
    """Return the place of the "que" in "je ne peux qu'à 18h", which means "only"."""
    for at in range(ne + 2, min(ne + 5, len(tokens) - 1)):
        if tokens[at].word == "que" and tokens[at + 1].word in BEFORE_A_TIME:
            return at
    return None
