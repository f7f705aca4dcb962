"""Reads a phrase file, and names what is wrong with it."""

import re
import tomllib
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from bot.parsing.replies.kinds import LEADS, PHRASE_KINDS, TAILS, WORD_KINDS
from bot.parsing.toml import decoded, with_plain_spaces
from bot.parsing.words import Unreadable
from bot.wording import Text, _

# The keys that each table may have, or None if they are free.
TABLES = {
    "phrases": PHRASE_KINDS,
    "times": LEADS | TAILS,
    "words": WORD_KINDS,
    "lists": None,
    "spellings": None,
}
LARGEST_FILE = 200_000


class BadPhrases(Unreadable):
    """A phrase file cannot be used. `why` names the line or key, and the cause."""


@dataclass(frozen=True)
class Entry:
    """One string of a phrase file."""

    path: Path
    table: str
    key: str
    text: str

    def refused(self, cause: Text) -> BadPhrases:
        why = _("{file}, {key}: “{phrase}” cannot be used: {cause}.")
        key = f"{self.table}.{self.key}"
        return BadPhrases(why.filled(file=str(self.path), key=key, phrase=self.text[:60], cause=cause))


def read_entries(path: Path) -> list[Entry]:
    """Return every string of the file. Raises BadPhrases."""
    entries = []
    for table, content in _parsed(path).items():
        if table not in TABLES or not isinstance(content, dict):
            why = _("{file}: {key} must be under one of these headings: {headings}.")
            headings = ", ".join(f"[{name}]" for name in TABLES)
            raise BadPhrases(why.filled(file=str(path), key=table, headings=headings))
        for key, value in content.items():
            _check_key(path, table, key)
            texts = value if isinstance(value, list) else [value]
            if not all(isinstance(text, str) for text in texts):
                why = _('{file}, {key}: write phrases between quotes, such as ["count me in", "all set"].')
                raise BadPhrases(why.filled(file=str(path), key=f"{table}.{key}"))
            entries += [Entry(path, table, key, text) for text in texts]
    return entries


def _parsed(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            raw = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise BadPhrases(_("Cannot read {file}: {cause}", file=str(path), cause=error.strerror)) from None
    if len(raw) > LARGEST_FILE:
        why = _("{file} is too large for a phrase file: the limit is {size} kB.")
        raise BadPhrases(why.filled(file=str(path), size=LARGEST_FILE // 1000))
    text = with_plain_spaces(decoded(raw))
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        if curly := re.search(r"(?m)^[^#\n\"']*[“”«]", text):
            why = _('{file}, line {line}: write straight quotes (") around each phrase.')
            raise BadPhrases(why.filled(file=str(path), line=text.count("\n", 0, curly.end()) + 1)) from None
        raise BadPhrases(_("{file} is not valid TOML: {cause}", file=str(path), cause=str(error))) from None


def _check_key(path: Path, table: str, key: str) -> None:
    known = TABLES[table]
    if known is not None and key not in known:
        nearest = get_close_matches(key.lower(), known, n=3) or sorted(known)
        why = _("{file}: [{table}] has no key named {key}. Try: {keys}.")
        raise BadPhrases(why.filled(file=str(path), table=table, key=key, keys=", ".join(nearest)))
