"""Places: words, or a position in decimal degrees."""

import re

from db.models import Place

DECIMAL_PAIR = re.compile(r"(?<![\d.,-])(-?\d{1,2}[.,]\d{3,15})(?:\s*[,;]\s*|\s+)(-?\d{1,3}[.,]\d{3,15})\s*$")


def read_place(text: str) -> Place:
    """Anything but a closing pair of decimal degrees is kept as typed."""
    text = text.strip()
    if pair := DECIMAL_PAIR.search(text):
        latitude, longitude = (float(figure.replace(",", ".")) for figure in pair.groups())
        words = text[: pair.start()].strip(" ,;:")
        if abs(latitude) <= 90 and abs(longitude) <= 180:
            return Place("" if words == "geo" or "://" in words else words, latitude, longitude)
    return Place(text)
