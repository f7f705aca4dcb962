"""Sets a document's data as a PDF."""

import json
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts()


def to_pdf(data: dict[str, Any]) -> bytes:
    template = (files(__package__) / "document.typ").read_bytes()
    return typst.compile(template, format="pdf", font_paths=_fonts(), sys_inputs={"data": json.dumps(data)})


def sheets_to_pdf(data: dict[str, Any], pictures: Mapping[str, bytes]) -> bytes:
    """`pictures` are JPEGs, by the names that the data gives them."""
    with TemporaryDirectory(prefix="rappel-") as folder:
        main = Path(folder, "sheets.typ")
        main.write_bytes((files(__package__) / main.name).read_bytes())
        for name, picture in pictures.items():
            Path(folder, name).write_bytes(picture)
        # Tagging would take longer than the rest of a long log.
        compiler = typst.Compiler(main, font_paths=_fonts(), sys_inputs={"data": json.dumps(data)})
        pdf = compiler.compile(format="pdf", pdf_tags=False)
    assert isinstance(pdf, bytes)
    return pdf
