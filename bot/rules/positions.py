"""Judges whether a position is plausible, given where the work is, and how far it can be trusted."""

import re
import zoneinfo
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cache
from importlib.resources import files
from pathlib import Path

from bot.engine.work import Work
from bot.parsing.places import kilometres, slips
from bot.rules.operations import OUT, own_responses
from bot.wording import Hour, Minutes, Reader, Shape, Spoken, Text, _, dotted, html, spaced
from db.models import Member, Operation, Place, Row

FROM_THE_OPERATION_KM = 100
FROM_THE_TIME_ZONE_KM = 2500  # Toronto's zone reaches Baffin Island


@dataclass(frozen=True)
class Doubt:
    why: Text
    likely: list[Place]  # what was probably meant, if a slip explains it

    @property
    def warning(self) -> Text:
        likely = Spoken([replace(place, words="") for place in self.likely], either=True)
        return spaced("⚠️", self.why, _("It may be {position}.", position=likely) if self.likely else None)


def with_accuracy(place: Place, metres: float | None) -> Place:
    """Return the position with its accuracy as its words, so that the two are never shown apart."""
    return replace(place, words=f"±{max(1, round(metres))} m" if metres else "")


@dataclass(frozen=True)
class PositionOf(Shape):
    """A member's last known position, with its accuracy, its time and its age."""

    member: Member

    def html(self, reader: Reader) -> str:
        place = self.member.position
        at = self.member.position_at
        if place is None or at is None:
            return ""
        age = timedelta(minutes=((reader.now or at) - at) // timedelta(minutes=1))
        parts = (
            replace(place, words=""),
            place.words or _("accuracy unknown"),
            Hour(at),
            _("{length} ago", length=Minutes(age)) if age > timedelta() else None,
        )
        return html(dotted(*parts), reader)


def base_of(subject: Row | None) -> Place | None:
    """Return the operation's base, if it has a position. `subject` is an operation, or belongs to one."""
    operation = subject if isinstance(subject, Operation) else getattr(subject, "operation", None)
    base: Place | None = operation.place if operation else None
    return base if base and base.latitude is not None else None


def base_near(work: Work, member: Member | None) -> Place | None:
    """Return the base of an operation in which the member is out, if one has a position."""
    out = own_responses(work, member, *OUT) if member else []
    return next(filter(None, map(base_of, out)), None)


def doubt_about(work: Work, place: Place | None, subject: Row | None) -> Doubt | None:
    """Return a doubt if the position is far from the base, or else from the time zone's city.

    `subject` is an operation, or belongs to one.
    """
    if place is None or place.latitude is None:
        return None
    if base := base_of(subject):
        limit = FROM_THE_OPERATION_KM
        why = _("That position is {distance} km from the operation's base.")
    else:
        base = _city_of(work.settings.timezone.key)
        limit = FROM_THE_TIME_ZONE_KM
        why = _("That position is {distance} km from {city}.")
    if base is None or (distance := kilometres(place, base)) <= limit:
        return None
    likely = [one for one in slips(place) if kilometres(one, base) <= limit]
    return Doubt(why.filled(distance=round(distance), city=base.words), likely)


def warning_about(work: Work, place: Place | None, subject: Row | None) -> Text:
    """Return the doubt about a position as a warning, for when there is no time to ask."""
    doubt = doubt_about(work, place, subject)
    return doubt.warning if doubt else None


@cache
def _city_of(zone: str) -> Place | None:
    """Return the position of a time zone's city from the zone database, so that no setting is needed."""
    tables = [Path(folder, "zone.tab") for folder in zoneinfo.TZPATH]
    try:
        table = (
            next((one for one in tables if one.exists()), None) or files("tzdata") / "zoneinfo" / "zone.tab"
        )
        text = table.read_text("utf-8")
    except (ImportError, OSError):
        return None
    zone = {"America/Montreal": "America/Toronto", "Canada/Eastern": "America/Toronto"}.get(zone, zone)
    found = re.search(rf"\t([-+]\d\d)(\d\d)\d*([-+]\d\d\d)(\d\d)\d*\t{re.escape(zone)}\s", text)
    if not found:
        return None
    north, east = (int(found[at]) + int(found[at][0] + found[at + 1]) / 60 for at in (1, 3))
    return Place(zone.rpartition("/")[2].replace("_", " "), north, east)
