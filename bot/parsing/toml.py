"""Deals with TOML as it comes out of Notepad or a word processor."""

import re

from bot.parsing.words import without_code_fence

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


def decoded(raw: bytes) -> str:
    """Return the text of a file, in any encoding that Notepad saves."""
    # Notepad saves UTF-16, UTF-8 with a mark, or Windows-1252.
    marks = {b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16"}
    unmarked = "utf-16-le" if raw[1:2] == b"\0" else "utf-16-be" if raw[:1] == b"\0" else "utf-8-sig"
    try:
        text = raw.decode(marks.get(raw[:2], unmarked))
    except UnicodeDecodeError:
        # Byte by byte, since a line pasted from a Windows-1252 file must not garble every other accent.
        stray = re.compile("[\udc80-\udcff]")
        mixed = raw.decode("utf-8-sig", "surrogateescape")
        text = stray.sub(lambda found: bytes([ord(found[0]) & 0xFF]).decode("cp1252", "replace"), mixed)
    return without_code_fence(text.replace("\r\n", "\n").replace("\r", "\n"))
