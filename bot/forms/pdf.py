"""Sets a document's data as a PDF."""

import json
from collections.abc import Callable, Mapping
from functools import cache, partial
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any


@cache
def _typesetter() -> Callable[..., Any]:
    import typst  # 7 MB that most nights never need

    return partial(typst.Compiler, font_paths=typst.Fonts())


def to_pdf(data: dict[str, Any], template: str = "document.typ") -> bytes:
    return _set((files(__package__) / template).read_bytes(), data, tagged=True)


def sheets_to_pdf(data: dict[str, Any], pictures: Mapping[str, bytes]) -> bytes:
    """Set ICS sheets as a PDF. `pictures` are JPEGs, by the names that the data gives them."""
    with TemporaryDirectory(prefix="rappel-") as folder:
        main = Path(folder, "sheets.typ")
        main.write_bytes((files(__package__) / main.name).read_bytes())
        for name, picture in pictures.items():
            Path(folder, name).write_bytes(picture)
        return _set(main, data, tagged=False)  # tagging would take longer than the rest of a long log


def _set(template: Path | bytes, data: dict[str, Any], *, tagged: bool) -> bytes:
    compiler = _typesetter()(template, sys_inputs={"data": json.dumps(data)})
    return bytes(compiler.compile(format="pdf", pdf_tags=tagged))
