"""Writes a position in the notation that its reader uses."""

from db.models import Notation

# UTM and MGRS stop short of the poles.
SOUTHERNMOST = -80
NORTHERNMOST = 84


def written_position(latitude: float, longitude: float, notation: Notation, language: str) -> str:
    """Return the position as it is read out on the radio. Each form can be typed back."""
    if notation in (Notation.UTM, Notation.MGRS) and SOUTHERNMOST <= latitude < NORTHERNMOST:
        return _utm(latitude, longitude) if notation == Notation.UTM else _mgrs(latitude, longitude)
    if notation in (Notation.MINUTES, Notation.SECONDS):
        angle = _with_minutes if notation == Notation.MINUTES else _with_seconds
        north = "N" if latitude >= 0 else "S"
        east = "E" if longitude >= 0 else "O" if language == "fr" else "W"
        return f"{angle(abs(latitude))}{north} {angle(abs(longitude))}{east}"
    return f"{latitude:.5f}, {longitude:.5f}"


def _with_minutes(angle: float) -> str:
    degrees, thousandths = divmod(round(angle * 60_000), 60_000)
    return f"{degrees}°{thousandths / 1000:06.3f}'"


def _with_seconds(angle: float) -> str:
    degrees, rest = divmod(round(angle * 36_000), 36_000)
    minutes, tenths = divmod(rest, 600)
    return f"{degrees}°{minutes:02}'{tenths / 10:04.1f}\""


def _utm(latitude: float, longitude: float) -> str:
    import utm

    easting, northing, zone, band = utm.from_latlon(round(latitude, 7), longitude)
    return f"{zone}{band} {easting:06.0f} {northing:07.0f}"


def _mgrs(latitude: float, longitude: float) -> str:
    import mgrs

    packed = mgrs.MGRS().toMGRS(round(latitude, 7), longitude)
    return f"{packed[:3]} {packed[3:5]} {packed[5:10]} {packed[10:]}"
