"""Reads places, which are words, a position or both."""

import math
import re

from bot.parsing.coordinates import Found, find_positions
from bot.parsing.words import Unreadable
from bot.wording import _
from db.models import Place

EARTH_RADIUS_KM = 6371


def read_places(text: str) -> list[Place]:
    """Return one place, or one for each distinct position. Raises Unreadable for an impossible one."""
    text = text.strip()
    found = sorted(find_positions(text), key=lambda one: one.start)
    places: list[Place] = []
    for one in found:
        if one.point is None:
            raise Unreadable(
                _(
                    "{figures} is no position on Earth. Latitude comes first: 46.8139, -71.2080.",
                    figures=text[one.start : one.end][:60],
                )
            )
        place = Place(_words_around(text, found), *one.point)
        if all(kilometres(place, other) > 0.02 for other in places):  # skips a link that repeats the figures
            places.append(place)
    if len(places) > 1:
        return [Place(text, place.latitude, place.longitude) for place in places]
    return places or [Place(text)]


def read_place(text: str) -> Place:
    """Return the text as a place, and never fail: what is not exactly one position is kept as typed."""
    try:
        places = read_places(text)
    except Unreadable:
        places = []
    return places[0] if len(places) == 1 else Place(text.strip())


def position_in(text: str) -> Place | None:
    """Return the text's position without the words around it, if it holds exactly one."""
    place = read_place(text)
    return None if place.latitude is None else Place("", place.latitude, place.longitude)


def _words_around(text: str, found: list[Found]) -> str:
    for one in reversed(found):
        before = text[: one.start].rstrip()
        after = text[one.end :].lstrip()
        if before[-1:] + after[:1] in ("()", "[]"):
            text = f"{before[:-1].rstrip(' ,')} {after[1:].lstrip()}"
        else:
            text = f"{before.rstrip(' ,;:@')} {after.lstrip(' ,;:.')}"
        text = text.rstrip()
    return "" if re.fullmatch(r"(?i)\s*(?:gps|pos|position|coords?)?", text) else text.strip()


def kilometres(one: Place, other: Place) -> float:
    """Return the distance over the ground between two positions."""
    (north, east), (other_north, other_east) = (
        (math.radians(place.latitude or 0), math.radians(place.longitude or 0)) for place in (one, other)
    )
    chord = (
        math.sin((north - other_north) / 2) ** 2
        + math.cos(north) * math.cos(other_north) * math.sin((east - other_east) / 2) ** 2
    )
    return 2 * EARTH_RADIUS_KM * math.asin(min(1, math.sqrt(chord)))


def slips(place: Place) -> list[Place]:
    """Return the positions that were meant if a minus sign was lost or added, or the numbers swapped."""
    north = place.latitude or 0
    east = place.longitude or 0
    pairs = [(a * x, b * y) for x, y in ((north, east), (east, north)) for a in (1, -1) for b in (1, -1)]
    return [Place(place.words, *pair) for pair in dict.fromkeys(pairs[1:]) if abs(pair[0]) <= 90]
