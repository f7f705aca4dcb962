"""Deals with TOML as it comes out of Notepad or a word processor."""

import re

BEFORE_A_VALUE = re.compile(r"(?m)^[\w \u00a0]+=[ \u00a0]*")
# A quoted value that is a path, by its key, its drive or its ending.
PATH = re.compile(
    r'(?:(?:data_dir|folder|_file) *= *"[^"]*|= *"[A-Za-z]:\\[^"]*|= *"[^"]*\.toml)(?=")', re.IGNORECASE
)


def with_plain_spaces(text: str) -> str:
    """Replace the no-break spaces that word processors put around a key, since TOML refuses them."""
    return BEFORE_A_VALUE.sub(lambda found: found[0].replace("\u00a0", " "), text)


def line_of_a_windows_path(text: str) -> int | None:
    """Return the first line with a path in lone backslashes, which TOML may silently read as escapes."""
    for number, line in enumerate(text.split("\n"), 1):
        found = None if line.lstrip().startswith("#") else PATH.search(line)
        if found and "\\" in found[0].replace("\\\\", ""):
            return number
    return None
