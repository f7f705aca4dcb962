"""TOML as it comes out of Notepad or a word processor."""

import re

BEFORE_A_VALUE = re.compile(r"(?m)^[\w \u00a0]+=[ \u00a0]*")
# A quoted value that is a path, by its key, its drive or its ending.
PATH = re.compile(
    r'(?:(?:data_dir|folder|_file) *= *"[^"]*|= *"[A-Za-z]:\\[^"]*|= *"[^"]*\.toml)(?=")', re.IGNORECASE
)


def with_plain_spaces(text: str) -> str:
    """Word processors put no-break spaces around a key, where TOML takes only plain ones."""
    return BEFORE_A_VALUE.sub(lambda found: found[0].replace("\u00a0", " "), text)


def line_of_a_windows_path(text: str) -> int | None:
    r"""TOML would read "C:\rappel\temp" without complaint, as a return and a tab."""
    for number, line in enumerate(text.split("\n"), 1):
        found = None if line.lstrip().startswith("#") else PATH.search(line)
        if found and "\\" in found[0].replace("\\\\", ""):
            return number
    return None
