"""A sheet of slips to cut apart, each with a QR code."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from importlib.resources import files
from io import BytesIO

import segno
import typst


@dataclass(frozen=True)
class Slip:
    link: str
    language: str
    name: str
    detail: str
    instructions: str


def slips_pdf(title: str, slips: Sequence[Slip], paper: str) -> bytes:
    data = {
        "title": title,
        "paper": "a4" if paper == "a4" else "us-letter",
        "slips": [{**asdict(slip), "code": _drawn(slip.link)} for slip in slips],
    }
    template = (files(__package__) / "slips.typ").read_bytes()
    return typst.compile(template, format="pdf", sys_inputs={"data": json.dumps(data)})


def _drawn(link: str) -> str:
    image = BytesIO()
    segno.make_qr(link, error="m").save(image, kind="svg", xmldecl=False)
    return image.getvalue().decode()
