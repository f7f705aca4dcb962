"""Brings the French catalogues in step with the source: `python -m locales.extract`."""

import ast
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from babel.messages.catalog import Catalog, Message
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).parent.parent
FRENCH = ROOT / "locales" / "fr"
# A string belongs to the catalogue named by a folder or file on its path, else to `common`.
AREAS = (
    "practice",
    "people",
    "requests",
    "callouts",
    "accountability",
    "evacuation",
    "exercises",
    "paperwork",
    "live_board",
    "fallback",
    "maintenance",
)
HEADER = """msgid ""
msgstr ""
"Language: fr_CA\\n"
"Content-Type: text/plain; charset=utf-8\\n"
"Plural-Forms: nplurals=2; plural=(n > 1);\\n"

"""


class Key(NamedTuple):
    context: str | None
    text: str | tuple[str, ...]


def key_of(message: Message) -> Key:
    return Key(message.context, message.id if isinstance(message.id, str) else tuple(message.id))


def strings_in(source: str, name: str) -> Iterator[Key]:
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
        function = call.func.id if isinstance(call.func, ast.Name) else None
        if function not in ("_", "ngettext", "pgettext"):
            continue
        wanted = call.args[: 1 if function == "_" else 2]
        texts = [arg.value for arg in wanted if isinstance(arg, ast.Constant) and isinstance(arg.value, str)]
        if len(texts) != len(wanted):
            raise ValueError(f"{name}:{call.lineno}: only a literal can be translated")
        if function == "pgettext":
            yield Key(texts[0], texts[1])
        else:
            yield Key(None, texts[0] if function == "_" else tuple(texts))


def source_strings() -> dict[str, list[Key]]:
    found: dict[str, dict[Key, None]] = defaultdict(dict)
    for path in sorted((ROOT / "bot").rglob("*.py")):
        parts = path.relative_to(ROOT).with_suffix("").parts
        area = next((area for area in AREAS if area in parts), "common")
        for key in strings_in(path.read_text("utf-8"), path.name):
            found[area][key] = None
    return {area: list(keys) for area, keys in found.items()}


def catalogues() -> dict[str, dict[Key, Message]]:
    found = {}
    for path in sorted(FRENCH.glob("*.po")):
        with path.open("rb") as file:
            found[path.stem] = {key_of(message): message for message in read_po(file) if message.id}
    return found


def known_translations() -> dict[Key, Message]:
    messages = (item for catalogue in catalogues().values() for item in catalogue.items())
    return {key: message for key, message in messages if message.string and all(message.string)}


def write(known: dict[Key, Message]) -> None:
    for area, keys in source_strings().items():
        catalog = Catalog()
        for key in keys:
            old = known.get(key)
            added = catalog.add(key.text, old.string if old else None, context=key.context)
            added.flags = {"fuzzy"} if old and old.fuzzy else set()
        with (FRENCH / f"{area}.po").open("wb") as file:
            file.write(HEADER.encode())
            write_po(file, catalog, width=0, omit_header=True)


if __name__ == "__main__":
    write(known_translations())
