"""Reads plus codes (Open Location Codes), such as 87RCRQ7R+HR."""

DIGITS = "23456789CFGHJMPQRVWX"
FULL = rf"[{DIGITS[:9]}][{DIGITS[:18]}][{DIGITS}]{{6}}\+[{DIGITS}]{{2,5}}"
SHORT = rf"[{DIGITS}]{{4}}\+[{DIGITS}]{{2,5}}"  # without the four that name a square of one degree
PAIRED = 10  # the digits after these each name a cell of a grid
ROWS = 5
COLUMNS = 4


def point_of(code: str) -> tuple[float, float]:
    """Return the latitude and longitude of the middle of a full code's area."""
    values = [DIGITS.index(digit) for digit in code.upper().replace("+", "")]
    south = -90.0
    west = -180.0
    height = width = 400.0
    for row, column in zip(values[0:PAIRED:2], values[1:PAIRED:2], strict=True):
        height = width = height / len(DIGITS)
        south += row * height
        west += column * width
    for value in values[PAIRED:]:
        height /= ROWS
        width /= COLUMNS
        south += value // COLUMNS * height
        west += value % COLUMNS * width
    return south + height / 2, west + width / 2


def point_near(short: str, near: tuple[float, float]) -> tuple[float, float]:
    """Return the nearest of the positions, one in each square degree, that a short code names."""
    north, east = point_of(f"2222{short}")
    return north + round(near[0] - north), (east + round(near[1] - east) + 180) % 360 - 180
