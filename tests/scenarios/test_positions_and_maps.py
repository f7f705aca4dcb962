"""The key that sends a position, the maps that open in navigation, and the buttons that copy."""

from tests.harness.browsing import serve_pages
from tests.harness.phone import copied, labels
from tests.harness.stories import call_out, on_scene, small_team, under_way
from tests.scenarios.accountability.scenes import position_of, the_mayday
from tests.scenarios.fallback.test_notations import DEGREES, UTM, choose
from tests.scenarios.live_board.test_access import signed_in

HERE = (46.8139, -71.208)
FURTHER = (46.83, -71.22)


def venue_of(phone):
    (message,) = phone.ignore()
    assert message.silent
    return message, message.extra["venue"]


def called_to_a_position(net):
    team = small_team(net, 2)
    call_out(team.officer, "333 Lost hiker")
    team.chief.press("Take command")
    team.officer.say(f"/bulletin base Parking P2 {DEGREES}")
    team.officer.press("Send the bulletin")
    net.ignore(team.officer, team.chief, *team.members)
    return team


def test_the_keys_pin_is_ones_own_even_far_from_the_last_measure(net):
    team = on_scene(net, 1)
    (ana,) = team.members
    ana.send_pin(*HERE, accuracy=5)
    ana.expect("Your position is noted")
    ana.send_pin(*FURTHER)
    ana.expect("not taken as your position")
    ana.press_position_key(*FURTHER)
    assert not ana.expect("Your position is noted").buttons
    assert position_of(net, ana) == FURTHER


def test_a_caller_who_is_not_out_is_lent_the_key_until_the_mayday_ends(net):
    team = small_team(net, 1)
    (ana,) = team.members
    ana.say("MAYDAY")
    assert ana.expect("sends your position").silent and ana.keys == ["📌 My position"]
    ana.press_position_key(*HERE)
    team.officer.sees("MAYDAY", DEGREES)
    assert the_mayday(net).location.latitude == HERE[0] and position_of(net, ana) == HERE
    ana.press("Give details")
    assert not ana.ignore("sends your position")
    for label in ("Acknowledge", "Cancel the MAYDAY", "Seen", "I attest"):
        team.officer.press(label)
    assert ana.expect("no longer needed").silent and ana.keys == []
    net.ignore(team.officer, team.chief, ana)


def test_a_caller_who_is_out_keeps_their_keys(net):
    team = on_scene(net, 1)
    (ana,) = team.members
    keys = ana.keys
    ana.say("MAYDAY")
    ana.press_position_key(*HERE)
    team.chief.sees("MAYDAY", DEGREES)
    assert ana.keys == keys and not ana.ignore("sends your position")
    net.ignore(team.officer, team.chief, ana)


def test_the_meeting_place_goes_as_a_map_only_to_whoever_asks(net):
    team = called_to_a_position(net)
    ana, ben = team.members
    choose(ana, "UTM")
    for member in team.members:
        member.press("Yes")
    net.ignore(team.officer, team.chief, ana, ben)
    card, data = ana.button("🗺 Map")
    ana.press("🗺 Map")
    message, venue = venue_of(ana)
    assert (venue["title"], venue["address"]) == ("Meeting place: Parking P2", UTM)
    assert tuple(venue["location"].values()) == HERE and copied(message) == [UTM]
    assert not [one for one in ben.received if "venue" in one.extra]
    ana.say("/arrived")
    assert "🗺 Map" not in labels(card) and "out of date" in ana.forge(data, card)
    net.ignore(team.officer, team.chief, ana)


def test_a_place_with_no_position_has_no_map(net):
    (ana,) = under_way(net, 1).members
    assert "🗺 Map" not in labels(ana.sees("Go now"))


def test_the_leader_of_a_rescue_gets_each_position_as_a_map_and_can_copy_it(net):
    team = on_scene(net, 1)
    (ana,) = team.members
    ana.send_pin(*FURTHER, accuracy=8)
    ana.say(f"MAYDAY broken leg {DEGREES}")
    assert labels(team.chief.sees("MAYDAY", "broken leg")) == ["Acknowledge"]
    team.chief.press("Acknowledge")
    net.ignore(team.officer, team.chief, ana)
    card, data = team.chief.button("🗺 Map")
    assert copied(card) == [DEGREES, "46.83000, -71.22000"]
    team.chief.press("🗺 Map")
    assert venue_of(team.chief)[1]["address"] == DEGREES
    team.chief.press("🗺 Last position")
    assert "Last known position: 14:0" in venue_of(team.chief)[1]["title"]
    assert "You cannot do this" in ana.forge(data)


def test_dispatch_can_copy_a_members_number(net):
    team = on_scene(net, 1)
    (ana,) = team.members
    ana.send_pin(*HERE, accuracy=5)
    team.officer.say("/record Member 001")
    assert copied(team.officer.expect("Member 001")) == [f"+1 {ana.number}", DEGREES]
    ana.ignore()


def test_a_page_has_the_figures_and_their_link_in_place_of_the_buttons(net):
    serve_pages(net)
    team = on_scene(net, 1)
    browser = signed_in(net, team.chief)
    team.members[0].say(f"MAYDAY broken leg {DEGREES}")
    team.chief.press("Acknowledge")
    page = browser.get("/desk").text
    assert "Send the FAST team" in page and "maps?q=46.81390,-71.20800" in page
    assert "📋 Coordinates" not in page and "m.map" not in page
    net.ignore(team.officer, team.chief, *team.members)
