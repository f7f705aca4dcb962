"""Lays positions out on a plot. It is Web Mercator, so that map tiles fit under it."""

import math
from dataclasses import dataclass

from bot.cards.live_board.fields import Mark

WIDTH = 560
HEIGHT = 400
MARGIN = 46
TILE = 256
EQUATOR_METRES = 40_075_016.7
LAST_LATITUDE = 85.05  # where the projection ends
CLOSEST_ZOOM = 16.0
LONGEST_BAR = 150
# the room that a label takes
LETTER = 11
LINE = 21
GRAVEST_FIRST = ("mayday", "missing", "base", "clue", "person", "traveller", "track")
Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class Dot:
    mark: Mark
    label: str
    x: float
    y: float
    label_at: tuple[float, float] | None  # none where it would cover another


@dataclass(frozen=True)
class Far:
    mark: Mark
    kilometres: int
    bearing: int  # from the middle of the plot


@dataclass(frozen=True)
class Plot:
    dots: list[Dot]
    far: list[Far]
    bar_metres: int
    bar_length: float
    tiles: list[tuple[str, float, float, float]]  # address, left, top, side


def _projected(mark: Mark, near: float = 0.5) -> tuple[float, float]:
    """Project a mark onto a world that is one unit wide, and is cut opposite `near`."""
    latitude = math.radians(max(-LAST_LATITUDE, min(LAST_LATITUDE, mark.latitude)))
    x = mark.longitude / 360 + 0.5
    return x - round(x - near), 0.5 - math.asinh(math.tan(latitude)) / math.tau


def plot(marks: list[Mark], labels: list[str], tiles: str | None) -> Plot | None:
    """Lay out the marks. A car still far away is listed instead, as it would shrink the scene to a dot."""
    if not marks:
        return None
    scene = [mark for mark in marks if mark.kind != "traveller"]
    near = _projected(marks[0])[0]
    xs, ys = zip(*(_projected(mark, near) for mark in (scene if len(scene) > 1 else marks)), strict=True)
    spread = max((max(xs) - min(xs)) / (WIDTH - 2 * MARGIN), (max(ys) - min(ys)) / (HEIGHT - 2 * MARGIN))
    # In quarter steps, so that the picture holds still while people walk.
    zoom = min(CLOSEST_ZOOM, math.floor(-4 * math.log2(spread * TILE)) / 4) if spread else CLOSEST_ZOOM - 1
    world = TILE * 2**zoom
    left = round((max(xs) + min(xs)) / 2 * world - WIDTH / 2, -1)
    top = round((max(ys) + min(ys)) / 2 * world - HEIGHT / 2, -1)
    metres = EQUATOR_METRES / world / math.cosh(math.pi * (1 - 2 * (top + HEIGHT / 2) / world))
    inside = []
    far = []
    for mark, label in sorted(
        zip(marks, labels, strict=True), key=lambda one: GRAVEST_FIRST.index(one[0].kind)
    ):
        x, y = _projected(mark, near)
        x = round(x * world - left, 1)
        y = round(y * world - top, 1)
        if 0 <= x <= WIDTH and 0 <= y <= HEIGHT:
            inside.append((mark, label, x, y))
        else:
            east = x - WIDTH / 2
            north = HEIGHT / 2 - y
            distance = max(1, round(math.hypot(east, north) * metres / 1000))
            far.append(Far(mark, distance, round(math.degrees(math.atan2(east, north))) % 360))
    bar = _round_length(LONGEST_BAR * metres)
    under = _tiles(tiles, zoom, left, top) if tiles else []
    return Plot(_labelled(inside), far, bar, round(bar / metres, 1), under)


def _round_length(most: float) -> int:
    power: int = 10 ** max(0, math.floor(math.log10(most)))
    return next((step * power for step in (5, 2) if step * power <= most), power)


def _labelled(inside: list[tuple[Mark, str, float, float]]) -> list[Dot]:
    """Place the labels. The gravest marks choose their place first, and are drawn last."""
    corners = [(0, HEIGHT - 44, LONGEST_BAR + 24, HEIGHT), (WIDTH - 48, 0, WIDTH, 64)]
    taken: list[Box] = [
        *corners,
        *((x - 9, y - 9, x + 9, y + 9) for m, _l, x, y in inside if m.kind != "track"),
    ]
    dots = []
    for mark, label, x, y in inside:
        width = len(label) * LETTER
        gap = 20 if mark.kind == "mayday" else 14
        beside = [(x + gap, y - LINE / 2), (x - gap - width, y - LINE / 2)]
        shifts = (-width / 2, -10, 10 - width)
        around = [(x + shift, top) for shift in shifts for top in (y - gap - LINE, y + gap)]
        boxes = [(left, top, left + width, top + LINE) for left, top in (*beside, *around)] if label else []
        fitting = [
            box for box in boxes if box[0] >= 0 and box[1] >= 0 and box[2] <= WIDTH and box[3] <= HEIGHT
        ]
        free = next((box for box in fitting if not any(_overlap(box, other) for other in taken)), None)
        if free is None and mark.kind in ("mayday", "missing"):
            free = next(iter(fitting or boxes), None)
        if free:
            taken.append(free)
        dots.append(
            Dot(mark, label, x, y, free and (round((free[0] + free[2]) / 2, 1), round(free[3] - 4, 1)))
        )
    return dots[::-1]


def _overlap(one: Box, other: Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]


def _tiles(address: str, zoom: float, left: float, top: float) -> list[tuple[str, float, float, float]]:
    level = max(0, round(zoom))
    side = TILE * 2 ** (zoom - level)
    count = 2**level
    return [
        (
            address.replace("{z}", str(level)).replace("{x}", str(column % count)).replace("{y}", str(row)),
            round(column * side - left, 1),
            round(row * side - top, 1),
            round(side + 0.4, 1),  # a little larger, or a seam shows
        )
        for row in range(max(0, math.floor(top / side)), min(count, math.ceil((top + HEIGHT) / side)))
        for column in range(math.floor(left / side), math.ceil((left + WIDTH) / side))
    ]
