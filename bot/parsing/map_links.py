"""Finds the position in a link to a map. The link is read, and never fetched."""

import re
from urllib.parse import unquote_plus

DECIMAL = r"[-+ ]?[0-9]{1,3}\.[0-9]{1,20}"
LAT = rf"(?P<lat>{DECIMAL})"
LON = rf"(?P<lon>{DECIMAL})"
ZOOM = r"[0-9]{1,2}(?:\.[0-9]{1,20})?"
# Only forms whose order is known: a guess could swap the latitude and the longitude.
MARKERS = [
    rf"^.*!3d{LAT}!4d{LON}",  # Google; the last is the place that was chosen
    rf"^(?=.*[?&]mlat={LAT})(?=.*[?&]mlon={LON})",  # OpenStreetMap
    rf"^(?=.*gaiagps).*[?&]popupLoc={LON}/{LAT}",
    rf"[?&#](?:pin|marker)={LAT}, ?{LON}",  # OsmAnd, CalTopo
    rf"[?&](?:q|query|destination|daddr|finish|coordinate)=(?:loc:)?{LAT}, ?{LON}",
    rf"[?&]sp=point\.{LAT}_{LON}",  # Bing
    rf"[?&]to=ll\.{LAT},{LON}",  # Waze
    rf"/maps/(?:place|search)/{LAT}, ?{LON}",
]
CENTRES = [
    rf"^(?=.*[?&#]lat(?:itude)?={LAT})(?=.*[?&#](?:lon|lng|longitude)={LON})",
    rf"^(?!.*yandex).*[?&#](?:ll|cp)={LAT}[,~]{LON}",
    rf"^(?!.*/dir/).*/@{LAT},{LON}",
    rf"^(?=.*(?:openstreetmap|osm\.org|opentopomap|osmand)).*#(?:map=)?{ZOOM}/{LAT}/{LON}",
    rf"^(?=.*gaiagps).*[?&]loc={ZOOM}/{LON}/{LAT}",
    r"^geo:(?!0,0\b)(?P<lat>-?[0-9]{1,3}(?:\.[0-9]{1,20})?),(?P<lon>-?[0-9]{1,3}(?:\.[0-9]{1,20})?)",
]
IN_A_LINK = [*MARKERS, *CENTRES]


def point_in_link(link: str) -> tuple[float, float] | None:
    """Return the latitude and longitude of the link's marker or, if it has none, of its map's centre."""
    link = unquote_plus(link)
    for pattern in IN_A_LINK:
        if found := re.search(pattern, link, re.IGNORECASE):
            return float(found["lat"]), float(found["lon"])
    return None
