"""Reads vCards, versions 2.1 to 4, into a table with a row for each card."""

import quopri
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from bot.parsing.people.columns import Column, Layout
from bot.parsing.people.faults import BadRoster, Fault
from bot.parsing.people.table import MOST_ROWS, TOO_MANY_ROWS, Table
from bot.wording import _

PROPERTIES = {
    Column.NAME: "FN",
    Column.GROUP: "ORG",
    Column.PHONE: "TEL",
    Column.EMAIL: "EMAIL",
    Column.ADDRESS: "ADR",
}
LAYOUT = Layout(list(PROPERTIES.values()), {column: [at] for at, column in enumerate(PROPERTIES)}, [])
NOT_WORTH_NAMING = {*PROPERTIES.values(), "N", "VERSION", "PRODID", "REV", "UID"}
BEGIN = re.compile(r"^[ \t]*(?=BEGIN:VCARD)", re.IGNORECASE | re.MULTILINE)
# Dropped unread, since a picture that was cut short must not cost the card.
MEDIA = re.compile(
    r"^(?:PHOTO|LOGO|SOUND|KEY)[;:].*\n(?:(?:[ \t].*|[\w+/=]*)\n)*+", re.IGNORECASE | re.MULTILINE
)
# Before a fold, a space may be part of the value.
PADDING = re.compile(r"(?<![ \t])[ \t]++(?=\n(?![ \t]))")
# It only repeats that this is a vCard, and the library takes it for the start of another.
PROFILE = re.compile(r"^PROFILE:.*\n", re.IGNORECASE | re.MULTILINE)
# Android and Outlook write accents so. A line goes on after "=", after a fold, or after both.
QUOTED_PRINTABLE = re.compile(
    r"^(?=[^:\n]*+:)([^:\n]*?);(?:ENCODING=)?QUOTED-PRINTABLE([^:\n]*+):"
    r"((?:=\n(?!END:VCARD)|\n[ \t]|.)*+)",
    re.IGNORECASE | re.MULTILINE,
)
CHARSET = re.compile(r";CHARSET=([\w-]+)", re.IGNORECASE)
LONGEST_CARD = 50_000


def is_vcard(text: str) -> bool:
    return text.lstrip()[:11].upper() == "BEGIN:VCARD"


def read_vcards(text: str) -> Table:
    cards = BEGIN.split(text.strip())[1:]
    if len(cards) > MOST_ROWS:
        raise BadRoster(Fault(TOO_MANY_ROWS))
    rows = []
    faults = []
    unused = set()
    for number, written in enumerate(cards, 1):
        try:
            card = _parse(written)
            rows.append((number, _cells(card)))
            unused |= {name.upper() for name in card} - NOT_WORTH_NAMING
        except Exception:  # the library raises whatever it meets
            faults.append(Fault(_("This vCard is damaged or cut short. Export the contacts again."), number))
    if faults:
        raise BadRoster(*faults)
    return Table(replace(LAYOUT, headers=[*LAYOUT.headers, *sorted(unused)]), rows)


def _parse(written: str) -> dict[str, list[Any]]:
    import vobject

    bare = MEDIA.sub("", PADDING.sub("", written))
    if len(bare) > LONGEST_CARD:
        raise ValueError("too long")
    return dict(vobject.readOne(QUOTED_PRINTABLE.sub(_unquoted, PROFILE.sub("", bare))).contents)


def _unquoted(line: re.Match[str]) -> str:
    """Return a quoted-printable line as a plain one."""
    name = line[1] + line[2]
    charset = CHARSET.search(name)
    # Among words, a space after the break is one of theirs; among codes, it can only be a fold.
    joined = re.sub(r"=\n(?:[ \t](?==))?|\n[ \t]", "", line[3]).removesuffix("=")
    parts = (_decoded(part, charset[1] if charset else None) for part in re.split(r"(?<!\\);", joined))
    value = ";".join(re.sub(r"\r\n?|\n", r"\\n", re.sub(r"(?<!\\);", r"\\;", part)) for part in parts)
    return f"{CHARSET.sub('', name)}:{value}"


def _decoded(quoted: str, charset: str | None) -> str:
    raw = quopri.decodestring(quoted.encode(charset or "utf-8"))
    try:
        return raw.decode(charset or "utf-8")
    except UnicodeDecodeError:
        if charset:
            raise
        return raw.decode("cp1252")  # Outlook names no charset


def _cells(card: dict[str, list[Any]]) -> list[str]:
    name, full, address, organisation = (_best(card, key) for key in ("n", "fn", "adr", "org"))
    parts = _joined(" ", (name.given, name.additional, name.family)) if name else ""
    where = ("box", "extended", "street", "city", "region", "code", "country")
    return [
        parts if name and name.given and name.family else full or parts,  # FN may be "Roy, Ana"
        _joined(" ", organisation[:1]) if organisation else "",
        re.sub("^tel:", "", _best(card, "tel") or "").replace(";ext=", " ext. "),
        _best(card, "email") or "",
        _joined(", ", (getattr(address, part) for part in where)) if address else "",
    ]


def _best(card: dict[str, list[Any]], key: str) -> Any:
    """Return the card's mobile entry, else the preferred one, else the first, and never a fax."""

    def kinds(line: Any) -> str:
        return " ".join([*line.singletonparams, *line.params, *line.params.get("TYPE", ())]).lower()

    lines = [line for line in card.get(key, ()) if line.value and "fax" not in kinds(line)]
    lines.sort(key=lambda line: (not re.search("cell|iphone", kinds(line)), "pref" not in kinds(line)))
    return lines[0].value if lines else None


def _joined(separator: str, parts: Iterable[str | list[str]]) -> str:
    return separator.join(
        filter(None, (part if isinstance(part, str) else ", ".join(part) for part in parts))
    )
