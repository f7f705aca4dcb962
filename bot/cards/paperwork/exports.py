"""Exports an operation's record in the formats that other programs read."""

import json
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from io import BytesIO
from itertools import groupby
from typing import Any

import gpxpy.gpx
from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font

from bot.engine import journal
from bot.parsing.people.writing import guarded_csv
from bot.rules.paperwork.autofill.attendance import by_person
from bot.rules.paperwork.filled import total
from bot.rules.paperwork.geography import Find, finds
from bot.rules.paperwork.record import Record
from bot.wording import Reader, Text, _, plain
from db.models import Fix, JournalEntry, Member

COLUMNS = ("id", "said_at", "recorded_at", "event", "who", "what")
HOUR = timedelta(hours=1)


def journal_files(record: Record, reader: Reader) -> dict[str, bytes]:
    def told(entry: JournalEntry) -> dict[str, Any]:
        return {
            "id": entry.id,
            "said_at": entry.said_at.astimezone(reader.zone).isoformat(timespec="seconds"),
            "recorded_at": entry.recorded_at.astimezone(reader.zone).isoformat(timespec="seconds"),
            "event": entry.event,
            "who": plain(journal.who(entry), reader),
            "what": plain(journal.what(record.work, entry), reader),
            "facts": entry.facts,
        }

    entries = [told(entry) for entry in record.entries()]
    rows = [COLUMNS, *([str(entry[column]) for column in COLUMNS] for entry in entries)]
    return {
        "journal.json": json.dumps(entries, ensure_ascii=False, indent=1).encode(),
        "journal.csv": guarded_csv(rows).encode("utf-8-sig"),  # the mark tells Excel the encoding
    }


def attachment_list(record: Record, reader: Reader) -> bytes:
    rows = [["id", "kind", "sent_at", "who", "caption", "kept"]]
    for one in record.attachments:
        sent_at = one.sent_at.astimezone(reader.zone).isoformat(timespec="seconds")
        rows.append(
            [
                str(one.id),
                one.kind,
                sent_at,
                plain(one.member, reader),
                one.caption,
                str(bool(one.content)).lower(),
            ]
        )
    return guarded_csv(rows).encode("utf-8-sig")


def volunteers_workbook(record: Record, reader: Reader) -> bytes:
    visits = [(filled.span.number, line) for filled in record.every("211") for line in filled.rows["visits"]]
    workbook = Workbook()
    out = BytesIO()
    workbook.remove(workbook.worksheets[0])

    def add(title: Text, headers: Sequence[Text], rows: Iterable[Sequence[Any]]) -> None:
        sheet = workbook.create_sheet(plain(title, reader))
        for row in (headers, *rows):
            sheet.append([_cell(value, reader) for value in row])
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            sheet.column_dimensions[cell.coordinate.rstrip("0123456789")].width = 24
            cell.font = Font(bold=cell.row == 1)
            if isinstance(cell.value, str):
                cell.data_type = "s"  # a name that begins with "=" is no formula
        sheet.freeze_panes = "A2"

    people = by_person([line for _period, line in visits]).values()
    add(
        _("Volunteers"),
        [_("Name"), _("Group"), _("Hours"), "km"],
        ([own[0]["name"], own[0]["group"], total(own, "hours"), total(own, "km")] for own in people),
    )
    add(
        _("Visits"),
        [_("Operational period"), _("Name"), _("Group"), _("Time in"), _("Time out"), _("Hours"), "km"],
        (
            [period, *(line[key] for key in ("name", "group", "in", "out", "hours", "km"))]
            for period, line in visits
        ),
    )
    workbook.save(out)
    return out.getvalue()


def _cell(value: Any, reader: Reader) -> Any:
    match value:
        case None | int() | float():
            return value
        case timedelta():
            return round(value / HOUR, 2)
        case datetime():
            return value.astimezone(reader.zone).replace(tzinfo=None, microsecond=0)
    return _printable(plain(value, reader))


def _printable(text: str) -> str:
    """Replace with spaces the characters that XML cannot hold."""
    return ILLEGAL_CHARACTERS_RE.sub(" ", text).replace("\ufffe", " ").replace("\uffff", " ")


def map_files(record: Record, reader: Reader) -> dict[str, bytes]:
    work = record.work
    operation = record.operation
    points = finds(work, operation)
    if (base := operation.place) and base.latitude is not None and base.longitude is not None:
        name = plain(_("Base"), reader)
        points.append(Find(name, "base", base.latitude, base.longitude, operation.opened_at, base.words))
    fixes = sorted(work.all(Fix, operation_id=operation.id), key=lambda fix: (fix.member_id, fix.taken_at))
    tracks = {member: list(own) for member, own in groupby(fixes, lambda fix: fix.member)}
    return {"map.gpx": _gpx(operation.number, points, tracks), "map.geojson": _geojson(points, tracks)}


def _gpx(name: str, points: list[Find], tracks: dict[Member, list[Fix]]) -> bytes:
    gpx = gpxpy.gpx.GPX()
    gpx.creator = "Rappel"
    gpx.name = _printable(name)
    for one in points:
        point = gpxpy.gpx.GPXWaypoint(one.latitude, one.longitude, time=one.at, name=one.label, type=one.kind)
        point.description = _printable(one.description)
        gpx.waypoints.append(point)
    for member, fixes in tracks.items():
        track = gpxpy.gpx.GPXTrack(_printable(member.name))
        path = [gpxpy.gpx.GPXTrackPoint(fix.latitude, fix.longitude, time=fix.taken_at) for fix in fixes]
        track.segments.append(gpxpy.gpx.GPXTrackSegment(path))
        gpx.tracks.append(track)
    return gpx.to_xml("1.1").encode()


def _geojson(points: list[Find], tracks: dict[Member, list[Fix]]) -> bytes:
    """Return the points and tracks as GeoJSON. CalTopo labels a feature by its `title`."""

    def feature(places: Sequence[Find | Fix], title: str, **properties: Any) -> dict[str, Any]:
        pairs = [[one.longitude, one.latitude] for one in places]
        geometry = (
            {"type": "LineString", "coordinates": pairs}
            if pairs[1:]
            else {"type": "Point", "coordinates": pairs[0]}
        )
        return {"type": "Feature", "geometry": geometry, "properties": {"title": title, **properties}}

    features = [
        *(
            feature([one], one.label, kind=one.kind, description=one.description, time=one.at.isoformat())
            for one in points
        ),
        *(
            feature(fixes, member.name, kind="searcher", times=[fix.taken_at.isoformat() for fix in fixes])
            for member, fixes in tracks.items()
        ),
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False).encode()
