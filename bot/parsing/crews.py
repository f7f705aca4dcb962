"""Reads the teams and cars that open a line, such as "teams 1 and 2, at the ridge"."""

import re
from collections.abc import Callable

from bot.parsing.words import bare

MOST_WORDS_IN_A_NAME = 6
TOKEN = re.compile(r"[,;:&+/]|[^\s,;:&+/]+")
PLURAL = re.compile(r"\b(team|equipe)s\b")
AND = {"and", "et", "&", "+", "/"}
COMMAS = {",", ";"}
# After a name, these make it the subject of what was said: "team 1, team 2 is not answering".
VERB = re.compile(r"(?:is|isn|was|has|hasn|does|doesn|did|not|never|missing|est|etait|a|ne|n|pas|manque)\b")
# Given some words, and whether a member's name may stand for their crew: the one crew named, if any.
Finder = Callable[[str, bool], int | None]


def split_crews(line: str, find: Finder) -> tuple[list[int], str]:
    """Return the crews that the line opens with, and the rest of it. A crew named later is not among them."""
    tokens = list(TOKEN.finditer(line))
    words = [token[0] for token in tokens]
    first = _name_at(words, 0, lambda name: find(PLURAL.sub(r"\1", name), True))
    if first is None:
        return [], line
    crews = [first[0]]
    end = first[1]
    opening = bare(" ".join(words[:end]))
    stem = PLURAL.sub(r"\1", opening).rpartition(" ")[0]
    is_plural = bool(PLURAL.search(opening))
    while found := _next_name(words, end, find, stem, is_plural=is_plural):
        crews.append(found[0])
        end = found[1]
    return list(dict.fromkeys(crews)), line[tokens[end - 1].end() :].lstrip(" \t,;:-–")


def _next_name(
    words: list[str], at: int, find: Finder, stem: str, *, is_plural: bool
) -> tuple[int, int] | None:
    start = at
    while start < len(words) and words[start].casefold() in AND | COMMAS:
        start += 1
    joined = any(word.casefold() in AND for word in words[at:start])
    found = _name_at(words, start, lambda name: find(name, False))
    # "Team 1, 2 people found" names one team; "team 1, 2 and 3" names three.
    continues = start + 1 < len(words) and words[start + 1].casefold() in AND | COMMAS
    if found is None and stem and start > at and (joined or is_plural or continues):
        found = _name_at(words, start, lambda name: find(f"{stem} {name}", False))
    if found is None and joined:
        found = _name_at(words, start, lambda name: None if name.isdigit() else find(name, True))
    if found is None or (not joined and VERB.match(bare(" ".join(words[found[1] : found[1] + 1])))):
        return None
    return found


def _name_at(words: list[str], start: int, find: Callable[[str], int | None]) -> tuple[int, int] | None:
    """Return the crew named by the most words from `start`, and where its name ends."""
    for end in range(min(len(words), start + MOST_WORDS_IN_A_NAME), start, -1):
        if bare(words[start]) and bare(words[end - 1]):
            crew = find(bare(" ".join(words[start:end])))
            if crew is not None:
                return crew, end
    return None
