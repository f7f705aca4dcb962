"""Two periods, over midnight and the night on which the clocks go back. Nobody opens a form."""

import csv
import json
import re
from datetime import UTC, datetime, timedelta
from io import BytesIO, StringIO
from zipfile import ZipFile

import gpxpy
from openpyxl import load_workbook

from bot.flows.operations.events import LOGGED
from db.models import Member, Operation
from tests.harness.papers import SENTENCE, last_file, picture, printed, send_photo, text_of
from tests.harness.stories import call_out, on_scene


def at(net, hour, minute=0):
    """UTC on 7 November 2027. Toronto is 4 hours behind until 06:00, then 5."""
    net.clock.move_to(datetime(2027, 11, 7, hour, minute, tzinfo=UTC))
    net.skip("1s")


def has(net, form, number, *fragments, language="en"):
    text = text_of(printed(net, form, number, language))
    assert not [one for one in fragments if one not in text], text
    return text


def test_the_forms_of_a_two_period_search_write_themselves(net):
    net.configure(timers={"travel_checkin": "12h", "field_checkin": "12h", "base_contact": "12h"})
    net.clock.move_to(datetime(2027, 11, 7, 2, 0, tzinfo=UTC))
    officer = net.member("Alex Officer", "alert_officer")
    chief = net.member("Chris Chief", "commander", group="Ridge")
    ana = net.member("Ana Bélanger", group="Ridge", qualifications="FTL")
    ben = net.member("=Ben Roy", group="Valley")
    call_out(officer)
    chief.press("Take command")
    for phone in (ana, ben):
        phone.press("Yes")
        phone.say("/enroute")
    at(net, 2, 30)
    chief.say("/arrived")
    at(net, 3)
    ana.say("/arrived")
    ben.say("/arrived")
    chief.say("/team\nname: Alpha\nleader: Ana\nmembers: Ben")
    chief.press("Form the team")
    at(net, 5, 30)
    ana.say("/log Creek crossed")
    ana.send_pin(48.9, -66.1)
    at(net, 6, 30)
    ana.say("/log Ridge reached")
    ana.send_pin(48.91, -66.12)
    send_photo(ben, "a red glove")

    has(net, "201A", 1, "Ridge SAR group", "Valley SAR group", "Total 3 0 3")
    has(net, "221", 1, "Ana Bélanger, =Ben Roy", "Alpha 2")
    at(net, 7)
    chief.say("/period")
    chief.press("Begin period 2")
    # Right after the change: all of the hours are the first period's, and everyone is on both lists.
    first = ("Nov 6, 22:30 Nov 7, 02:00 4 h 30 min", "Nov 6, 23:00 Nov 7, 02:00 4 h", "stays into period 2")
    has(net, "211", 1, *first, "Total 8 h 30 min", "12 h 30 min")
    has(net, "211", 2, "Chris Chief", "Ana Bélanger", "=Ben Roy", "from period 1", "Total 0 min")
    has(net, "207", 2, "Incident commander Chris Chief", "Alpha Ana Bélanger and 1 more", "DRAFT")
    has(net, "201", 2, "Incident commander: Chris Chief", "Operational period 2 began")

    at(net, 8)
    ana.press("The team is back at base")
    ben.say("/leaving")
    at(net, 8, 30)
    ben.say("/enroute")
    at(net, 9)
    ben.say("/arrived")  # a second visit
    at(net, 10)
    chief.say("/standdown found")
    chief.press("Turn everyone around")
    for phone in (ana, ben, chief):
        phone.say("/leaving")
    at(net, 11)
    for phone in (ana, ben, chief):
        phone.say("/home")
    ben.say("/km 84,5")
    officer.press("Close the operation")
    net.skip("3h")
    net.restart()

    has(net, "211", 1, *first, "Total 8 h 30 min", "12 h 30 min")
    has(net, "211", 2, "Nov 7, 02:00 Nov 7, 03:00 1 h", "Nov 7, 04:00 Nov 7, 05:00 1 h 84.5", "2 h in all")
    has(net, "211", 2, "7 nov., 2 h 00 7 nov., 5 h 00 3 h", "84,5", "Page 2 de 2", language="fr")
    log = has(
        net,
        "309",
        1,
        "01:30 EDT Base Ana Bélanger Log: Creek crossed",
        "01:30 EST Base Ana Bélanger Log: Ridge",
    )
    assert log.index("Nov 6, 2027 22:00") < log.index("23:00") < log.index("Nov 7, 2027 01:30 EDT")
    assert "Operation closed" in log
    has(
        net,
        "214",
        1,
        "Ana Bélanger Team leader Ridge",
        "=Ben Roy Searcher Valley",
        "01:30 EDT Log: Creek crossed",
    )
    assert "Creek crossed" not in has(net, "214", 2, "03:00 Alpha is back at base")
    has(net, "201A", 1, "Total 3 0 3")
    has(net, "207", 1, "Incident commander Chris Chief", "Alex Officer")
    has(net, "209", 1, "Ridge 2 8 h 30 min", "Valley 1 4 h", "Total 3 12 h 30 min")
    has(net, "209", 2, "Ridge 2 6 h", "Valley 1 2 h", "20 h 30 min")
    has(net, "201", 1, "Nov 6, 23:00 Alpha formed, led by Ana Bélanger", "Incident commander: Chris Chief")
    has(net, "221", 1, "Nov 7, 05:00", "Found", "nobody", "Ridge 2 0", "Valley 1 0", "Nov 7, 03:00")
    has(net, "307", 1, "Ana Bélanger 1 Home Base", "Nov 6, 22:00 Nov 6, 23:00 1 h")
    has(net, "307", 2, "Chris Chief 1 Base Home", "Nov 7, 05:00 Nov 7, 06:00 1 h")

    net.ignore(officer, chief, ana, ben)
    chief.say("/form")
    chief.press("🗂 The whole record")
    record = ZipFile(BytesIO(last_file(chief)))
    assert {"forms/ICS-211-2.pdf", "forms/ICS-309-1.pdf", "2027-001-Incident-action-plan-period-2.pdf"} < set(
        record.namelist()
    )
    assert record.read("attachments/1-photo.jpg") == picture()
    entries = json.loads(record.read("journal.json"))
    rows = list(csv.DictReader(StringIO(record.read("journal.csv").decode("utf-8-sig"))))
    assert [str(entry["id"]) for entry in entries] == [row["id"] for row in rows]
    assert [row["said_at"][11:] for row in rows if row["what"].startswith("Log:")] == [
        "01:30:01-04:00",
        "01:30:01-05:00",
    ]
    assert "'=Ben Roy" in {row["who"] for row in rows}
    volunteers = load_workbook(BytesIO(record.read("volunteers.xlsx")))["Volunteers"]
    assert list(volunteers.values)[1:] == [
        ("Chris Chief", "Ridge", 7.5, None),
        ("Ana Bélanger", "Ridge", 7, None),
        ("=Ben Roy", "Valley", 6, 84.5),
    ]
    assert volunteers["A4"].data_type == "s"
    (track,) = gpxpy.parse(record.read("map.gpx").decode()).tracks
    assert (track.name, [point.latitude for point in track.segments[0].points]) == (
        "Ana Bélanger",
        [48.9, 48.91],
    )
    (line,) = json.loads(record.read("map.geojson"))["features"]
    assert line["geometry"] == {"type": "LineString", "coordinates": [[-66.1, 48.9], [-66.12, 48.91]]}


def test_a_long_log_keeps_every_entry_in_order_under_its_day(net):
    team = on_scene(net, 3)
    wordy = net.member("Marie-Ève Saint-Onge-Deschênes de la Rivière")

    def write(work):
        for number in range(400):
            work.actor = work.get(Member, (team.chief if number % 50 else wordy).member_id)
            work.said_at = work.now + timedelta(minutes=2 * number)
            LOGGED.record(work, work.get(Operation, 1), text=f"#{number}* {SENTENCE * (number % 7 // 2)}")

    net.look(write)
    text = text_of(printed(net, "309"))
    assert re.findall(r"#(\d+)\*", text) == [str(number) for number in range(400)]
    assert text.index("#299*") < text.index("Dec 22, 2026") < text.index("#300*")
    assert text.count("très escarpé.") == sum(number % 7 // 2 for number in range(400))
