"""Decodes a file's bytes into text."""

import codecs
import re

from bot.parsing.people.faults import BadRoster, Fault
from bot.parsing.people.values import without_terminal_codes
from bot.wording import _, spaced

MOST_MEGABYTES = 10
MOST_BYTES = MOST_MEGABYTES * 1024 * 1024
MARKS = {  # UTF-32's mark begins with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What Excel's three kinds of CSV use in French and English. A tie goes to the first.
CODE_PAGES = ("cp1252", "mac_roman", "cp850", "iso8859_15")
LOWER = "àâçéèêëîïôùûüœ"
UPPER = "ÀÂÇÉÈÊËÎÏÔÙÛÜŒ"
LIKELY = re.compile(
    rf"(?<=[A-Za-z])[{LOWER}]|[{LOWER}](?=[a-z])|(?<![a-z])[ÉÈÀÎ](?=[A-Za-z])"
    rf"|(?<=[A-Z])[{UPPER}](?![a-z])|(?<=[A-Za-z])’(?=[A-Za-z])"
)
UTF8_ACCENT = re.compile(rb"\xc3[\x80-\xbf]")
STRAY_BYTES = re.compile("[\udc80-\udcff]+")
ANOTHER_ALPHABET = re.compile(r"[^\x00-\x7f]{4}")
BINARY = re.compile(r"[\x00-\x08\x0e-\x19]")
NAME_THE_ENCODING = _(
    "Save it as CSV UTF-8, or name its encoding, such as cp1251: with --encoding, or in chat as its caption."
)


def must_be_small_enough(size: int) -> None:
    if size > MOST_BYTES:
        raise BadRoster(Fault(_("The file is over the limit of {most} MB.", most=MOST_MEGABYTES)))


def decode(raw: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """Return the text with plain line ends, and the code page if it had to be guessed."""
    encoding = encoding or _evident_encoding(raw)
    text, guessed = (_decoded(raw, encoding), None) if encoding else _unmarked(raw)
    text = re.sub(r"\r+\n|\r", "\n", text.replace("\ufeff", "")).rstrip("\x00\x1a")
    text = without_terminal_codes(text)  # before the cells are split, since a code may hold a semicolon
    if BINARY.search(text):
        raise BadRoster(Fault(_("This is not a text file. Save the roster as CSV or XLSX.")))
    if guessed and ANOTHER_ALPHABET.search(text):
        raise BadRoster(Fault(spaced(_("The file's encoding is unclear."), NAME_THE_ENCODING)))
    return text, guessed


def _evident_encoding(raw: bytes) -> str | None:
    if marked := next((name for mark, name in MARKS.items() if raw.startswith(mark)), None):
        return marked
    start = raw[:200]
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return name
    return None


def _decoded(raw: bytes, encoding: str) -> str:
    try:
        return raw.decode(encoding)
    except (LookupError, ValueError):
        raise BadRoster(Fault(_("The file cannot be read as {encoding}.", encoding=encoding))) from None


def _unmarked(raw: bytes) -> tuple[str, str | None]:
    """Decode UTF-8, a code page, or a mix of both, which pasting between files produces."""
    # Each byte that is not UTF-8 stands as a surrogate until the code page is known.
    text = raw.decode("utf-8" if UTF8_ACCENT.search(raw) or _is_utf8(raw) else "ascii", "surrogateescape")
    if not STRAY_BYTES.search(text):
        return text, None

    def read_as(page: str) -> str:
        return STRAY_BYTES.sub(
            lambda run: run[0].encode("ascii", "surrogateescape").decode(page, "replace"), text
        )

    page = max(CODE_PAGES, key=lambda name: len(LIKELY.findall(read_as(name))))
    return read_as(page), page


def _is_utf8(raw: bytes) -> bool:
    try:
        raw.decode()
    except UnicodeDecodeError:
        return False
    return True
