import json
from io import BytesIO
from zipfile import ZipFile

import gpxpy
import pytest
from pypdf import PdfReader

from tests.harness.papers import last_file, printed, send_photo, text_of
from tests.harness.stories import on_scene


@pytest.fixture
def team(net):
    return on_scene(net, 3)


def paste(phone, form, section, text, button="Fill in what is missing"):
    phone.say(f"/form {form}")
    phone.press(section)
    phone.press(button)
    phone.say(text)


def test_a_clue_takes_three_messages_and_base_hears_of_it_at_the_first(net, team):
    ana, chief = team.members[0], team.chief
    ana.say("/clue Red glove <b>")
    chief.expect("Clue C1, from Member 001", "Red glove <b>")
    ana.send_pin(48.9, -66.1)  # out of turn: it asked for the photo
    net.restart()
    send_photo(ana, "left hand")

    ana.expect("Clue C1", "1 photo", "48.90000, -66.10000")
    assert "photo" in chief.expect("C1 · Member 001 · left hand").extra
    chief.sees("Clue C1", "48.90000, -66.10000")
    ana.press("📄 PDF")
    pdf = last_file(ana)
    assert "Red glove <b>" in text_of(pdf)
    assert len(PdfReader(BytesIO(pdf)).pages[0].images) == 1

    send_photo(team.members[1], "Boot print")
    team.members[1].press("It is a clue")
    team.members[1].say("48.95, -66.15")
    team.members[2].send_file("voice")
    team.members[2].expect("Kept with", "passed to base")
    team.members[2].say("/form 204C 1")
    team.members[2].expect("You cannot do this")

    record = ZipFile(BytesIO(printed(net, "record", 0)))
    points = gpxpy.parse(record.read("map.gpx").decode()).waypoints
    assert [(one.name, one.description, one.latitude) for one in points] == [
        ("C1", "Red glove <b>", 48.9),
        ("C2", "Boot print", 48.95),
    ]
    assert json.loads(record.read("map.geojson"))["features"][0]["properties"]["title"] == "C1"
    assert record.read("attachments/3-voice.bin") == b"invented"
    net.ignore(chief, ana, team.members[1])


def test_an_assignment_from_its_briefing_to_the_signed_debriefing(net, team):
    chief, (ana, ben, _other) = team.chief, team.members
    chief.say("/form")
    chief.press("204")
    chief.press("New sheet")
    chief.say("North creek")
    chief.say("Both banks, to the falls")
    chief.press("Finish")
    chief.press("✏️ Team")
    chief.press("Fill in what is missing")
    chief.say("team: Alpha\nleader: Member 001\nmembers: Member 002")
    ana.say("/form 204 1")
    ana.expect("You cannot do this")
    chief.press("Approve, and send it")

    for phone in (ana, ben):
        phone.expect("Your assignment: North creek", "Both banks, to the falls", "approved")
    net.skip("21m")
    chief.expect("Assignment 1 is not marked as started")
    ana.press("We are starting")
    chief.expect("Alpha started: North creek")
    chief.say("/form 221")
    chief.press("Approve")
    assert chief.press("Sign: everyone is out") == "Still in the field: Member 001, Member 002"

    ana.press("We have finished")
    ana.press("Completed")
    ana.press("No")
    ana.say("Walked both banks")
    ana.press("Skip")
    ana.press("Skip")
    ana.say("- Blue hat by the falls\n- none")
    ana.say("Ice on the east bank")
    chief.expect("Clue C1, from Member 001", "Blue hat by the falls")
    ana.press("Sign the debriefing")
    ana.press("The team is back at base")
    assert "Signed" in chief.press("Sign: everyone is out")

    text = text_of(printed(net, "204"))
    assert "Debriefing signed by the team leader Member 001" in text
    assert "C1 Blue hat by the falls" in text
    assert "C2" not in text
    assert "DRAFT" not in text
    net.ignore(chief, ana, ben)


def test_a_message_is_chased_until_it_is_read(net, team):
    ana, chief = team.members[0], team.chief
    ana.say("/message We need a litter")
    ana.press("Chris Chief")
    ana.press("Send it to Chris Chief")
    chief.expect("Message from Member 001", "We need a litter")
    net.skip("11m")
    ana.expect("Your message 1 is not read yet")
    chief.say("/ack")
    ana.expect("Chris Chief has read your message 1")
    assert ana.forge("f.fill:1:message::text") == "It was sent, and can no longer be changed."
    assert "Incident commander" in text_of(printed(net, "213"))
    chief.ignore()


def test_walk_ins_and_equipment_are_accounted_for_at_the_end(net, team):
    chief = team.chief
    chief.say("/walkin Zoé Tremblay\nphone: 418 555-0177\nnext of kin: Luc 418 555-0178")
    chief.say("/walkin zoe tremblay")
    chief.expect("Zoé Tremblay is already checked in")
    paste(chief, "303", "✏️ Equipment", "item: Radio\nholder: Zoé\nissued: 2", "Add a row")
    chief.press("1 · Radio")
    chief.press("Quantity returned")
    chief.say("3")
    chief.expect("cannot be more than")
    chief.say("1")

    net.skip("20m")
    chief.say("/standdown found")
    chief.press("Turn everyone around")
    chief.expect("Equipment still out", "1 × Radio · Zoé")
    assert "Radio Zoé 1" in text_of(printed(net, "221"))
    chief.press("Take it back in")
    chief.press("Back: 1 × Radio")
    assert "Radio" not in text_of(printed(net, "221"))
    chief.say("/form 211")
    chief.press("Check out Zoé Tremblay")
    text = text_of(printed(net, "211"))
    assert "Walk-in volunteers" in text
    assert "Luc 418 555-0178 Dec 21, 14:00 Dec 21, 14:20 20 min" in text

    for phone in (chief, *team.members):
        phone.say("/home")
    team.officer.press("Close the operation")
    team.officer.say("/roster Zoé")
    assert not team.officer.ignore("418-555-0177")
    net.ignore(team.officer, chief, *team.members)


def test_the_plans_are_worked_out_approved_revised_and_carried_forward(net, team):
    chief, planner = team.chief, team.members[0]
    chief.say("/post planning officer, Member 001")
    area = "task: Ravine\npoa: 7\npod: 60\naccess: 1\nsearch: 4h\nexit: 60 min\nsearchers: 5"
    paste(planner, "215A", "Priority =", area, "Add a row")
    paste(planner, "215A", "Hours =", "size: 2\npeople: 10\nspeed: 2\nspacing: 20")
    text = text_of(printed(net, "215A"))
    assert "Ravine 7 60 420 1 4 1 5 30 14 1" in text
    assert "Hours needed: 5" in text

    # Five are required, and two are on hand without a post.
    chief.say("/form 215")
    chief.press("Request volunteers: 3 any searcher")
    team.officer.sees("3 on foot", "reinforcement")

    paste(planner, "202", "Urgency factors", "age: very young")
    planner.press("Finish")
    team.officer.sees("Urgency: highest (provisional: 6 factors unknown)")
    planner.press("Ask Chris Chief to sign")
    asked = chief.expect("Please sign ICS 202")
    _message, seen = chief.button("Approve the plan", asked)
    paste(planner, "206", "Medical emergency procedures", "Stay with the casualty")
    assert "has changed since you saw it" in chief.forge(seen, asked)
    chief.press("Approve the plan")
    planner.expect("ICS 202", "Plan approved by the incident commander · Chris Chief")
    chief.say("/form 206")
    assert planner.forge(chief.button("Mark as reviewed")[1]) == "You cannot do this. Who can: Chris Chief."
    chief.press("Mark as reviewed")
    plan = text_of(printed(net, "plan"))
    order = [plan.index(f"ICS {number} {name}") for number, name in PLAN]
    assert order == sorted(order)
    assert "DRAFT" not in plan

    paste(planner, "206", "Medical emergency procedures", "Call base first", "What to do")
    assert "DRAFT · revision 2" in text_of(printed(net, "202"))
    chief.say("/period")
    chief.press("Begin period 2")
    planner.expect("Period 2 has begun", "206 Medical plan", "211 Check-in list")
    carried = text_of(printed(net, "plan", 2))
    assert all(part in carried for part in ("Call base first", "Ravine", "DRAFT"))
    assert "revision" not in carried
    net.ignore(team.officer, chief, planner)


PLAN = [
    ("202", "Incident objectives"),
    ("207", "Organisation chart"),
    ("205", "Communications plan"),
    ("206", "Medical plan"),
    ("215", "Operations plan"),
    ("301", "Subject profile"),
    ("302", "Lost person questionnaire"),
]


def test_a_press_statement_is_an_ics_306_and_is_approved_once(net, team):
    team.officer.say("/press The search goes on.")
    team.officer.press("Send for approval")
    assert "DRAFT" in text_of(printed(net, "306"))
    team.chief.press("Approve")
    team.chief.say("Sgt Roy")
    text = text_of(printed(net, "306"))
    assert "The search goes on." in text
    assert "Sgt Roy, recorded by Chris Chief" in text
    assert "DRAFT" not in text
    net.ignore(team.officer, team.chief)


def test_two_who_answer_one_question_in_chat_are_both_told(net, team):
    for phone in (team.chief, team.officer):
        phone.say("/form 206")
        phone.press("Medical emergency procedures")
        phone.press("Fill in what is missing")
    team.chief.say("Radio base")
    team.officer.say("Phone 9-1-1")
    for phone in (team.chief, team.officer):
        phone.expect("Alex Officer replaced what Chris Chief had just written: Radio base")
    net.ignore(team.officer, team.chief)
