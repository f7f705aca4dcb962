"""Completes positions that leave out their zone or their square, from a known position nearby."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress

from bot.parsing import plus_codes
from bot.parsing.coordinates import END, PLAIN_MARKS, START, Found, Point, is_alone

SQUARE = 100_000  # metres; a grid reference comes back in each
FARTHEST_UNLABELLED = 20_000  # metres; farther off, "418 555" is more likely some other number
LABEL = r"(?:grid(?: ref(?:erence)?)?|gr|mgrs|utm|coord(?:s|onn[ée]es?)?|carroyage|grille)"


class NotNear(Exception):
    """The figures name no place near enough to be sure that they are a position."""


def complete_positions(text: str, near: Point) -> Iterator[Found]:
    """Yield each short position in the text, as the nearest place that it can name."""
    rest = text.translate(PLAIN_MARKS)
    for pattern, complete in SHORT_FORMS:
        for match in pattern.finditer(rest):
            with suppress(NotNear, ValueError):  # the grid stops short of the poles
                latitude, longitude = complete(match, near)
                yield Found(*match.span(), (round(latitude, 7), round(longitude, 7)))
                rest = rest[: match.start()] + "\0" * len(match[0]) + rest[match.end() :]


def _utm(match: re.Match[str], near: Point) -> Point:
    import utm

    zone = utm.latlon_to_zone_number(*near)
    # A search may cross into the next zone, whose eastings start again.
    points = [
        utm.to_latlon(int(match[1]), int(match[2]), (zone + step - 1) % 60 + 1, northern=near[0] >= 0)
        for step in (0, -1, 1)
    ]
    latitude, longitude = min(points, key=lambda point: abs((point[1] - near[1] + 180) % 360 - 180))
    return float(latitude), float(longitude)


def _grid_reference(match: re.Match[str], near: Point) -> Point:
    import utm

    halves = match["figures"].split()
    figures = "".join(halves)
    size = len(figures) // 2
    if len(figures) % 2 or len(set(map(len, halves))) > 1 or not (match["label"] or is_alone(match)):
        raise NotNear
    east, north = (int(f"{half}50"[:5]) for half in (figures[:size], figures[size:]))  # the square's middle
    near_east, near_north, zone, band = utm.from_latlon(*near)
    east += round((near_east - east) / SQUARE) * SQUARE
    north += round((near_north - north) / SQUARE) * SQUARE
    if not match["label"] and abs(complex(east - near_east, north - near_north)) > FARTHEST_UNLABELLED:
        raise NotNear
    latitude, longitude = utm.to_latlon(east, north, zone, northern=band >= "N", strict=False)
    return float(latitude), float(longitude)


def _plus_code(match: re.Match[str], near: Point) -> Point:
    if not is_alone(match):  # the town after it may be in another square degree
        raise NotNear
    return plus_codes.point_near(match[0], near)


SHORT_FORMS: list[tuple[re.Pattern[str], Callable[[re.Match[str], Point], Point]]] = [
    (re.compile(pattern, re.IGNORECASE), complete)
    for pattern, complete in (
        (
            rf"{START}(?:utm:? )?(?:E:? ?)?(0?[0-9]{{6}})(?: ?m)?(?: ?E)?[ ,/]{{1,3}}"
            rf"(?:N:? ?)?([0-9]{{7}})(?: ?m)?(?: ?N)?{END}",
            _utm,
        ),
        (
            rf"{START}(?P<label>{LABEL}[:.]? ?)?(?P<figures>[0-9]{{3,5}} {{1,2}}[0-9]{{3,5}}"
            rf"|(?(label)[0-9]{{6,10}}|[0-9]{{6}})){END}(?! [0-9]{{3}})",
            _grid_reference,
        ),
        (rf"{START}{plus_codes.SHORT}{END}", _plus_code),
    )
]
