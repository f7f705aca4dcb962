"""One whole path through each procedure, with every message accounted for."""

from tests.harness.stories import REQUEST, desks, on_scene, small_team


def test_a_request_goes_from_the_police_to_the_district_and_back(net):
    desk = desks(net)
    desk.cso.say(REQUEST.format(number=12))
    desk.cso.expect("check and confirm", "Dec 22, 07:00", "This pages 1 person", "COG: Gil Government")
    desk.cso.say("yes")
    desk.cso.expect("Request: 12 on foot · Estrie", "Now with COG: Gil Government")

    desk.cog.expect("🚨 Request to relay: 12 on foot · Estrie", "Duty sergeant 418 555-0142")
    desk.cog.press("Relay as 2026-001")
    desk.coordinator.expect("Can you find 12 on foot for Estrie, Dec 22, 07:00?", "Operation: 2026-001")
    desk.coordinator.say("/respond 12 tomorrow 6h30")
    desk.coordinator.expect("Found: 12 of 12", "Now with COG")

    desk.cog.expect("12 of 12 found, confirm", "probably Dec 22, 06:30")
    desk.cog.press("Confirm to CSO")
    desk.coordinator.expect("Confirmed: 12 on foot from your district")
    desk.cso.expect("12 of 12 confirmed, acknowledge", "Estrie · 12 on foot · probably Dec 22, 06:30")
    desk.cso.press("Acknowledge")
    desk.cog.sees("✅ 12 of 12 confirmed", "Acknowledged · Sam Police")
    net.skip("1h")


def test_a_callout_runs_from_the_page_to_the_scene(net):
    team = small_team(net, 2)
    officer, chief, (ana, ben) = team.officer, team.chief, team.members
    officer.say("/callout 333 Lost hiker, Mont Albert")
    officer.expect("check and confirm", "333 Full callout", "This pages 3 people", "you attest")
    officer.press("Send the callout")
    board = officer.expect("Board: 2026-001", "No commander yet")
    officer.expect("Who is the responsible agent?")
    officer.press("Finish")

    chief.expect("333 Full callout: Lost hiker, Mont Albert. Can you go?", "102 A commander is needed")
    for member in (ana, ben):
        member.expect("Can you go?", "next 72 hours", "[Yes]", "[Later]", "[No]")
    ana.press("Yes")
    ana.sees("Stand by, do not leave yet", "until a commander has accepted")
    ben.say("/no")
    ben.expect("You said no")
    assert "Available 1 · Unavailable 1 · Silent 1" in board.text

    chief.press("Take command")
    chief.expect("Your post in 2026-001", "Incident commander")
    chief.expect("Board: 2026-001")
    officer.expect("Incident commander of 2026-001", "Chris Chief")
    ana.expect("Go now", "Command: Chris Chief")
    ana.press("I am on my way")
    ana.expect("You are en route", "within 1 h")
    assert {"✅ OK", "🆘 MAYDAY"} <= set(ana.keys)
    officer.expect("Member 001: en route")

    net.skip("1h")
    chief.expect("Go now")  # he has not said that he left
    officer.expect("No responsible agent is recorded")
    ana.expect("Check in now")
    ana.say("✅ OK")
    ana.expect("Checked in at 15:00")
    ana.say("📍 Arrived on scene")
    ana.expect("You are on scene")
    officer.expect("Member 001: on scene")
    assert "Told to go 1 · On scene 1 · Unavailable 1" in board.text


def test_a_mayday_repeats_collects_lunar_starts_a_par_and_is_cancelled_by_the_commander(net):
    team = on_scene(net)
    chief, (ana, ben, cam) = team.chief, team.members
    ana.say("MAYDAY fell into a gully")
    alarm = chief.expect("🆘 MAYDAY: Member 001", "fell into a gully", ana.number, "[Acknowledge]")
    assert alarm.text.startswith("🆘 MAYDAY: Member 001\n")
    ana.expect("Sent, not yet acknowledged", "9-1-1", "PASS alarm")
    for phone in (chief, ben, cam):
        phone.expect("PAR: are you OK?")

    ana.expect("Where?")
    ana.say("East of the second bridge")
    chief.expect("Location: East of the second bridge")
    ana.expect("Who is in trouble?")
    ana.press("Me")
    ana.press("Skip")
    ana.say("A rope and a litter")
    chief.expect("Resources needed: A rope and a litter")
    ana.expect("MAYDAY: Member 001")

    net.skip("20s")
    chief.expect("🆘 MAYDAY: Member 001", "Location: East of the second bridge")
    chief.press("Acknowledge")
    ana.expect("Acknowledged by Chris Chief")
    count = chief.expect("PAR: 0 of 4 accounted for", "MAYDAY: Member 001")
    chief.press("I am OK")
    ben.say("ok")
    ben.expect("you are counted")
    assert "2 of 4 accounted for" in count.text

    net.skip("2m")
    cam.expect("PAR: are you OK?")
    chief.expect("Member 003 is unaccounted for", cam.number, "[MAYDAY for Member 003]")
    chief.press("Member 003 is OK")

    ana.say("mayday cancelled")
    ana.expect("Only Chris Chief can cancel")
    chief.expect("Member 001 asks for the MAYDAY to be cancelled")
    chief.press("Cancel the MAYDAY")
    chief.press("Seen out and safe")
    chief.press("I attest")
    chief.expect("Say on the radio", "Ridge command to dispatch")
    ana.expect("MAYDAY cancelled: Member 001", "Seen out and safe")
    chief.expect("PAR complete: 4 of 4")
    net.skip("30m")
