"""Sets a document's data as a PDF."""

import json
from importlib.resources import files
from typing import Any

import typst


def to_pdf(data: dict[str, Any]) -> bytes:
    template = (files(__package__) / "document.typ").read_bytes()
    return typst.compile(template, format="pdf", sys_inputs={"data": json.dumps(data)})
