"""Prints a sheet of slips to cut apart, each with a QR code."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from io import BytesIO

import segno

from bot.forms.pdf import to_pdf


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
    return to_pdf(data, "slips.typ")


def _drawn(link: str) -> str:
    image = BytesIO()
    segno.make_qr(link, error="m").save(image, kind="svg", xmldecl=False)
    return image.getvalue().decode()
