"""Finds positions in a text: degrees in any notation, UTM, MGRS, plus codes, NMEA and map links."""

import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from operator import xor

from bot.parsing import plus_codes
from bot.parsing.map_links import point_in_link

Point = tuple[float, float]
Convert = Callable[[re.Match[str]], Point]
# One character for one, so that a match's offsets hold in the text as typed.
PLAIN_MARKS = str.maketrans("’‘′´`”“″º˚−–—‑\u00a0\u202f\u2009\t，", "'''''\"\"\"°°----    ,")
BANDS = "CDEFGHJKLMNPQRSTUVWX"  # 8° each from 80° S
FRACTION = r"[.,]\d{1,16}"
ANGLE = (
    rf"[-+]?\d{{1,3}}(?:{FRACTION} ?°?"
    rf"|(?: ?(?:°|deg\b|d(?=\d)) ?|[ :-])\d{{1,2}}(?:{FRACTION} ?'?"
    rf"|(?: ?' ?|[ :-])\d{{1,2}}(?:{FRACTION})?(?: ?(?:\"|''))?| ?')?)"
)
# With no letter to say that it is one, an angle needs its marks or its decimals.
SIGNED = (
    rf"[-+]?\d{{1,3}}(?:[.,]\d{{2,16}} ?°?| \d{{1,2}}[.,]\d{{2,16}}"
    rf"| ?° ?\d{{1,2}}(?:{FRACTION} ?'?| ?'(?: ?\d{{1,2}}(?:{FRACTION})?(?: ?(?:\"|''))?)?))"
)
SIDE = r"(?:nord|north|sud|south|ouest|west|est|east|[NSEWO])"
AXIS = r"(lat(?:itude)?|long?(?:itude)?|lng)\.? ?[:=]? {0,3}"
BETWEEN = r"\s{0,3}[,;/]?\s{0,3}"
START = r"(?<![\w°-])(?<!\d[.,])"
END = r"(?![\w°]|[.,]\d)"
APART = r"(?:\s{0,3}[,;/]\s{0,3}|\s{1,3})"
EAST_OR_WEST = r"(?:[EWO]\b(?!['.-]\w)|(?:ouest|west|east|est)\b(?! ?\w))"  # not "ouest du lac"


class NotAPosition(Exception):
    """The text only looked like a position: a street number, two frequencies, or some other link."""


class BadFix(ValueError):
    """A GPS receiver's sentence holds no position that can be trusted."""


@dataclass(frozen=True)
class Found:
    start: int
    end: int
    point: Point | None  # None if it is written as a position, but is nowhere on Earth
    bad_fix: bool = False


def find_positions(text: str) -> Iterator[Found]:
    """Yield each position in the text, with where it starts and ends."""
    rest = text.translate(PLAIN_MARKS)
    for pattern, convert in NOTATIONS:
        for match in list(pattern.finditer(rest)):
            try:
                yield Found(*match.span(), _on_earth(convert(match)))
            except NotAPosition:
                if convert is not _link:
                    continue
            except ValueError as error:
                yield Found(*match.span(), None, isinstance(error, BadFix))
            rest = rest[: match.start()] + "\0" * len(match[0]) + rest[match.end() :]


def _on_earth(point: Point) -> Point:
    if abs(point[0]) > 90 or abs(point[1]) > 180:
        raise ValueError("out of range")
    return round(point[0], 7), round(point[1], 7)


def _link(match: re.Match[str]) -> Point:
    point = point_in_link(match[0])
    if point is None:
        raise NotAPosition
    return point


def _nmea(match: re.Match[str]) -> Point:
    """Read a GPS receiver's own sentence, unless it is garbled or says that it has no fix."""
    body, _star, checksum = match[0][1:].partition("*")
    if checksum and reduce(xor, body.encode()) != int(checksum, 16):
        raise BadFix
    found = re.search(r",([0-9]{2})([0-9]{2}\.[0-9]+),([NS]),([0-9]{3})([0-9]{2}\.[0-9]+),([EW])", body)
    if not found or not _has_fix(match[1].upper(), body.split(",")):
        raise BadFix
    return _degrees(f"{found[1]} {found[2]}", found[3]), _degrees(f"{found[4]} {found[5]}", found[6])


def _has_fix(kind: str, fields: list[str]) -> bool:
    at, none = {"GGA": (6, "0"), "RMC": (2, "V"), "GLL": (6, "V")}[kind]
    return fields[at : at + 1] != [none]


def _degrees(angle: str, side: str = "") -> float:
    degrees, *parts = (float(part.replace(",", ".")) for part in re.findall(r"\d+(?:[.,]\d+)?", angle))
    if any(part > 60 for part in parts):  # 60 itself comes from rounding
        raise ValueError("minutes or seconds")
    size = degrees + sum(part / 60**rank for rank, part in enumerate(parts, start=1))
    return -size if angle.startswith("-") or side[:1].upper() in ("S", "W", "O") else size


def _with_sides(match: re.Match[str]) -> Point:
    angles = [(match["first"], match["first_side"]), (match["second"], match["second_side"])]
    is_latitude = [side[0].upper() in "NS" for _angle, side in angles]
    precise = all(re.search(r"[.,]\d\d|°|'|\d\D+\d+\D+\d", angle) for angle, _side in angles)
    if is_latitude[0] == is_latitude[1] or not precise:
        raise NotAPosition
    first, second = (_degrees(*one) for one in angles)
    return (first, second) if is_latitude[0] else (second, first)


def _with_one_side(match: re.Match[str]) -> Point:
    """Read two angles of which only one has its letter, as in "46.8139, 71.2080 W"."""
    fine = all(re.search(r"[.,]\d{3}|°", match[name]) for name in ("first", "second"))
    if not (fine or is_alone(match)):
        raise NotAPosition
    sides = match.groupdict()
    first, second = (_degrees(match[name], sides.get(f"{name}_side", "")) for name in ("first", "second"))
    return (first, second) if sides.get("first_side", "N")[0].upper() in "NS" else (second, first)


def _labelled(match: re.Match[str]) -> Point:
    axes = {
        match[at].lower().startswith("lat"): _degrees(match[at + 2], match[at + 1] or match[at + 3] or "")
        for at in (1, 5)
    }
    if len(axes) != 2:
        raise NotAPosition
    return axes[True], axes[False]


def is_alone(match: re.Match[str]) -> bool:
    """Return whether the match is all that the text says."""
    return match[0].strip() == match.string.strip(" .()\n")


def _signed(match: re.Match[str]) -> Point:
    point = _degrees(match[1]), _degrees(match[2])
    marked = re.search(r"°|-\d", match[0]) is not None
    fine = all(re.search(r"[.,]\d{3}|°", angle) for angle in match.groups())
    if not (is_alone(match) or (fine and (marked or abs(point[0]) <= 90))):
        raise NotAPosition
    return point


def _utm(match: re.Match[str]) -> Point:
    import utm

    zone, band, easting, northing = int(match[1]), (match[2] or "N").upper(), *map(_metres, match.group(3, 4))
    for northern in (True, False) if band == "S" else (band >= "N",):
        latitude, longitude = utm.to_latlon(easting, northing, zone, northern=northern)
        if (
            band == "N" or (band == "S" and not northern) or _in_band(latitude, band)
        ):  # N and S: hemispheres too
            return float(latitude), float(longitude)
    raise ValueError("band")


def _metres(figures: str) -> float:
    return float(figures.replace(",", "."))


def _mgrs(match: re.Match[str]) -> Point:
    import mgrs

    halves = match[4].split()
    figures = "".join(halves)
    if len(figures) % 2 or len(set(map(len, halves))) > 1:
        raise ValueError("figures")
    size = len(figures) // 2
    middle = "".join(f"{half}5000"[:5] for half in (figures[:size], figures[size:]))  # of the square it names
    warnings.filterwarnings("ignore", ".*Convert_MGRS_To_Geodetic")  # the band is checked below
    try:
        latitude, longitude = mgrs.MGRS().toLatLon(f"{match[1]:0>2}{match[2]}{match[3]}{middle}".upper())
    except mgrs.core.MGRSError:
        raise ValueError("square") from None
    if not _in_band(latitude, match[2].upper()):
        raise ValueError("band")
    return latitude, longitude


def _in_band(latitude: float, band: str) -> bool:
    south = BANDS.index(band) * 8 - 80
    return south - 0.1 <= latitude <= south + (12.1 if band == "X" else 8.1)


def _notation(pattern: str, convert: Convert) -> tuple[re.Pattern[str], Convert]:
    # Other scripts' digits are kept out of the libraries.
    return re.compile(pattern.replace(r"\d", "[0-9]"), re.IGNORECASE), convert


NOTATIONS = [
    _notation(r"\b(?:https?://|geo:|www\.|maps\.(?:google|apple)\.|osmand\.net/|gaiagps\.com/)\S+", _link),
    _notation(r"\$[A-Z]{2}(GGA|RMC|GLL),[-A-Z0-9.,]{0,100}(?:\*[0-9A-F]{2})?", _nmea),
    _notation(rf"{START}{plus_codes.FULL}{END}", lambda match: plus_codes.point_of(match[0])),
    _notation(
        rf"{START}(?:(?:mgrs|usng):? )?(\d{{1,2}}) ?([{BANDS}]) ?([A-HJ-NP-Z][A-HJ-NP-V]) ?"
        rf"(\d{{2,5}} {{1,2}}\d{{2,5}}|\d{{4,10}}){END}",
        _mgrs,
    ),
    _notation(
        rf"{START}(?:utm:? )?(?:zone )?(\d{{1,2}}) ?([{BANDS}])?[ ,]{{1,3}}"
        rf"(?:E:? ?)?(0?\d{{6}}(?:\.\d{{1,3}})?)"
        rf"(?: ?m)?(?: ?E)?[ ,/]{{1,3}}(?:N:? ?)?(\d{{7}}(?:\.\d{{1,3}})?)(?: ?m)?(?: ?N)?{END}",
        _utm,
    ),
    _notation(
        rf"{START}{AXIS}({SIDE} ?)?({ANGLE})(?: ?({SIDE})\b)?{BETWEEN}"
        rf"{AXIS}({SIDE} ?)?({ANGLE})(?: ?({SIDE})\b)?",
        _labelled,
    ),
    _notation(
        rf"{START}(?P<first_side>{SIDE}) ?(?P<first>{ANGLE}){BETWEEN}"
        rf"(?P<second_side>{SIDE}) ?(?P<second>{ANGLE})(?!\d|[.,]\d)",
        _with_sides,
    ),
    _notation(
        rf"{START}(?P<first>{ANGLE}) ?(?P<first_side>{SIDE}){BETWEEN}"
        rf"(?P<second>{ANGLE}) ?(?P<second_side>{SIDE})\b",
        _with_sides,
    ),
    *(
        _notation(START + pattern, _with_one_side)
        for pattern in (
            rf"(?P<first>{SIGNED}){APART}(?P<second>{SIGNED}) ?(?P<second_side>{EAST_OR_WEST})",
            rf"(?P<first>{SIGNED}) ?(?P<first_side>[NS]|(?<! )[EWO]|[EWO](?=,)){APART}"
            rf"(?P<second>{SIGNED}){END}",
            rf"(?P<first>{SIGNED}){APART}(?P<second_side>[EWO]) ?(?P<second>{SIGNED}){END}",
            # A letter that stands apart in a sentence may be a road's, as in "route 132 S".
            rf"(?P<first_side>^[NS] |[NS])(?P<first>{SIGNED}){APART}(?P<second>{SIGNED}){END}",
        )
    ),
    *(
        _notation(rf"{START}({angle})(?:\s{{0,3}}[,;/]\s{{0,3}}| - |\s{{1,3}}|(?=-))({angle}){END}", _signed)
        for angle in (r"[-+]?\d{1,3}[.,]\d{2,16}(?: ?°)?", SIGNED)
    ),
]
