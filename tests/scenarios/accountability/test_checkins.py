"""Cars and teams that go quiet."""

import pytest

from tests.harness.stories import on_scene, setting_off


@pytest.fixture
def road(net):
    desk = net.member("Gail Group", "group_dispatcher", group="Ridge")
    team = setting_off(net)
    desk.ignore()
    team.desk, team.dispatcher, team.ana = desk, net.member("Dee Dispatcher", "dispatcher"), team.members[0]
    desk.press("No")
    team.officer.say("/post dispatcher, dee")
    net.ignore(team.officer, team.chief, team.dispatcher)
    return team


@pytest.fixture
def field(net):
    team = on_scene(net, 2)
    team.chief.say("/team\nname: Équipe 1\nleader: member 001\nmembers: member 002")
    team.chief.say("yes")
    net.ignore(team.chief, *team.members)
    return team


def test_an_overdue_car_goes_to_dispatch_then_the_alert_officer_and_a_late_check_in_tells_both(net, road):
    net.skip("1h")
    road.ana.expect("Check in now")
    net.skip("10m")
    road.ana.expect("Check in now")
    road.dispatcher.expect("⛔ Overdue: Member 001", road.ana.number, "silent since 14:00")
    road.officer.expect_nothing()
    net.skip("10m")
    road.officer.expect("⛔ Overdue: Member 001")
    road.ana.press("All is well")
    for alarmed in (road.dispatcher, road.officer):
        alarmed.expect("Member 001 checked in at 15:20")
    net.skip("59m")


def test_after_dispatch_has_closed_it_goes_to_the_group_dispatcher_then_the_alert_officers_and_reopens(
    net, road
):
    on_call = net.member("Olga Oncall", "alert_officer")
    road.officer.say("/standdown found")
    road.officer.say("yes")
    road.ana.say("/ack")
    road.chief.say("/home")
    road.officer.press("Ask their group dispatchers")
    road.desk.press("Accept Member 001")
    road.dispatcher.press("Close dispatch")
    net.skip("65m")
    net.ignore(road.desk, road.officer, road.chief, road.ana, road.dispatcher)
    net.skip("10m")
    road.desk.expect("⛔ Overdue: Member 001")
    road.ana.expect("Check in now")
    road.dispatcher.expect_nothing()
    net.skip("10m")
    for officer in (road.officer, on_call):
        officer.expect("⛔ Overdue: Member 001", "100 Alert officer needed")
    road.dispatcher.expect("Dispatch is reopened")


def test_any_deliberate_contact_resets_the_clock_but_a_moving_live_position_does_not(net, road):
    net.skip("30m")
    live = road.ana.send_pin(46.8, -71.2)
    road.ana.expect("position is noted")
    net.skip("45m")
    road.ana.edit(live, location={"latitude": 46.9, "longitude": -71.3})
    road.ana.expect_nothing()
    net.skip("16m")
    road.ana.expect("Check in now")
    net.skip("10m")
    road.dispatcher.expect("Overdue", "46.90000, -71.30000")
    road.dispatcher.press("I have heard from them")
    road.ana.ignore()
    net.skip("59m")


def test_a_passed_arrival_time_prompts_and_the_way_home_is_watched_too(net, road):
    road.ana.say("/enroute 20 min")
    net.ignore(road.desk, road.ana, road.dispatcher)
    net.skip("20m")
    road.ana.expect("Check in now", "expected at 14:20")
    road.ana.say("/arrived")
    net.ignore(road.desk, road.ana, road.dispatcher)
    net.skip("3h")
    road.ana.expect_nothing()
    road.ana.say("/leaving")
    net.ignore(road.desk, road.ana, road.dispatcher)
    net.skip("1h")
    road.ana.expect("Check in now")


def test_logged_radio_traffic_resets_a_teams_clock_and_an_overdue_team_goes_to_the_commander(net, field):
    net.skip("50m")
    field.chief.say("/radio equipe 1 at the ridge, all well")
    field.chief.expect("Logged")
    net.skip("59m")
    field.members[0].expect_nothing()
    net.skip("12m")
    field.chief.expect("⛔ Overdue: Équipe 1 (Member 001, Member 002)")
    field.members[1].say("ok")
    field.chief.expect("checked in")
    net.ignore(*field.members)


def test_a_team_out_of_coverage_gets_an_extension_and_one_back_at_base_no_clock(net, field):
    field.chief.say("/extend équipe 1 18:00")
    field.chief.expect("no check-in due before 18:00")
    net.skip("239m")
    field.members[0].expect_nothing()
    net.skip("1m")
    for member in field.members:
        member.expect("Check in now")
    field.members[0].press("The team is back at base")
    net.skip("110m")


def test_a_must_be_out_by_prompts_the_team(net):
    team = on_scene(net, 1)
    team.chief.say("/team\nname: Team 1\nleader: member 001\nmust be out by: 14:30")
    team.chief.say("yes")
    net.ignore(team.chief, *team.members)
    net.skip("30m")
    team.members[0].expect("was to be out by 14:30")
