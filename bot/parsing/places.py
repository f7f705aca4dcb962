"""Reads places, which are words, a position or both."""

import math
import re

from bot.parsing.coordinates import Found, find_positions
from bot.parsing.short_positions import complete_positions
from bot.parsing.words import Unreadable
from bot.wording import Text, _
from db.models import Place

EARTH_RADIUS_KM = 6371
SAME_DATUM = re.compile(r"(?i)\(?\b(?:datum:? )?(?:WGS[ -]?(?:19)?84|NAD[ -]?(?:19)?83(?: ?\(?CSRS)?)\b\)?")
# Figures on these look like any others, and are from tens of metres to hundreds of kilometres off.
OTHER_DATUM = re.compile(
    r"(?i)\b(?:NAD[ -]?(?:19)?27|ATS[ -]?77|ED[ -]?(?:19)?50|OSGB[ -]?(?:19)?36|AGD[ -]?(?:66|84)|NTF)\b"
)
MTM = re.compile(r"(?i)\b(?:MTM|SCOPQ)(?![a-z])")


def read_places(text: str, near: Place | None = None) -> list[Place]:
    """Return one place, or one for each distinct position. Raises Unreadable for an impossible one.

    A position that leaves out its zone or its square is completed from `near`.
    """
    text = text.strip()
    found = _positions(text, near)
    words = _words_around(text, found) if found else text
    places: list[Place] = []
    for one in found:
        if one.bad_fix:
            raise Unreadable(_("That GPS line is garbled, or has no fix yet. Send it again."))
        if one.point is None:
            raise Unreadable(
                _(
                    "{figures} is no position on Earth. Latitude comes first: 46.8139, -71.2080.",
                    figures=text[one.start : one.end][:60],
                )
            )
        place = Place(words, *one.point)
        if all(kilometres(place, other) > 0.02 for other in places):  # skips a link that repeats the figures
            places.append(place)
    if len(places) > 1:
        return [Place(text, place.latitude, place.longitude) for place in places]
    return places or [Place(text)]


def _positions(text: str, near: Place | None) -> list[Found]:
    """Return the text's positions in order. Raises Unreadable if they are on another datum or grid."""
    # Blanked letter for letter, so that "315 868 NAD83" stands alone and the offsets hold.
    figures = text
    for name in (SAME_DATUM, OTHER_DATUM, MTM):
        figures = name.sub(lambda found: " " * len(found[0]), figures)
    found = list(find_positions(figures))
    if not found and near and near.latitude is not None and near.longitude is not None:
        found = list(complete_positions(figures, (near.latitude, near.longitude)))
    if found and (datum := OTHER_DATUM.search(text)):
        why = _(
            "That position is in {datum}, which can be 200 m from the same figures in WGS 84. "
            "Set the GPS to WGS 84 or NAD83 and read it again, or send a pin."
        )
        raise Unreadable(why.filled(datum=datum[0].upper()))
    if found and MTM.search(text):
        raise Unreadable(_("I cannot read MTM coordinates. Give UTM or degrees, or send a pin."))
    return sorted(found, key=lambda one: one.start)


def read_place(text: str, near: Place | None = None) -> Place:
    """Return the text as a place, and never fail: what is not exactly one position is kept as typed."""
    try:
        places = read_places(text, near)
    except Unreadable:
        places = []
    return places[0] if len(places) == 1 else Place(text.strip())


def position_in(text: str, near: Place | None = None) -> Place | None:
    """Return the text's position without the words around it, if it holds exactly one."""
    place = read_place(text, near)
    return None if place.latitude is None else Place("", place.latitude, place.longitude)


def why_no_position(text: str, near: Place | None = None) -> Text:
    """Return why a text that is written as a position cannot be used, or None."""
    try:
        read_places(text, near)
    except Unreadable as refusal:
        return refusal.why
    return None


def _words_around(text: str, found: list[Found]) -> str:
    for one in reversed(found):
        before = text[: one.start].rstrip()
        after = text[one.end :].lstrip()
        if before[-1:] + after[:1] in ("()", "[]"):
            text = f"{before[:-1].rstrip(' ,')} {after[1:].lstrip()}"
        else:
            text = f"{before.rstrip(' ,;:@')} {after.lstrip(' ,;:.')}"
        text = text.rstrip()
    text = SAME_DATUM.sub("", text).strip(" ,;") if SAME_DATUM.search(text) else text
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
