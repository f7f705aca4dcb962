"""Turning around, and closing only when everyone is accounted for."""

from db.models import Operation, Response, Stage
from tests.harness.stories import call_out, on_scene, under_way


def test_a_single_team_with_no_desks_districts_or_settings_runs_a_callout_from_start_to_close(net):
    admin, (ana, ben) = net.member("Ada", "admin"), net.members(2)
    call_out(admin)
    admin.expect("103 No commander")
    admin.press("Take command")
    ana.press("Yes")
    ana.press("I am on my way")
    ben.press("No")
    for phone in (admin, ana):
        phone.say("/arrived")
    net.ignore(admin, ana)

    admin.say("/standdown")
    admin.press("Found")
    admin.press("Turn everyone around")
    ana.expect("Found. Stand down", "say when you leave")
    ben.expect("Found. Stand down")
    admin.expect("cannot close", "Member 001")
    for phone in (admin, ana):
        phone.say("/leaving")
        phone.say("/home")
    admin.expect("Everyone is home")
    admin.press("Close the operation")
    admin.sees("is closed")
    assert not ana.keys
    net.ignore(admin, ana)
    net.skip("2d")
    ana.say("/arrived")
    ana.expect("No operation is open")


def test_a_car_that_does_not_acknowledge_is_listed_as_incoming_and_holds_dispatch_open(net):
    net.configure(contacts={"cog": "1 800 555-0199"})
    desk = net.member("Gail Group", "group_dispatcher", group="Ridge")
    team = under_way(net, 4)
    driver, rider, solo, at_home = team.members
    desk.ignore()
    desk.press("No")
    driver.say("/car 3")
    rider.say("/car")
    rider.press("Ride with")
    for phone in (driver, solo):
        phone.say("/enroute")
    team.chief.say("/arrived")
    team.chief.say("/standdown found")
    net.ignore(desk, team.officer, team.chief, driver, rider, solo)
    team.chief.press("Turn everyone around")

    warned = [phone.expect("Turn around: Found") for phone in (driver, rider, solo)]
    assert max(one.sent_at for one in warned) <= desk.expect("Stand down").sent_at
    at_home.expect("Do not leave")
    at_home.press("Understood, staying")
    solo.press("Turning around")
    solo.expect("You are homeward")
    solo.say("/home")
    net.ignore(desk, team.officer, team.chief, solo, at_home)
    net.skip("6m")
    incoming = team.chief.expect("Still incoming", driver.number, rider.number)
    assert "Member 003" not in incoming.text
    team.chief.say("/home")

    team.officer.say("/close")
    team.officer.expect("Dispatch cannot close", "Member 001", "Member 002", "still incoming")
    for data in ("c.closedispatch:1", "c.close:1"):
        assert "Not home yet: Member 001, Member 002" in team.officer.forge(data)
    team.officer.press("Ask their group dispatchers")
    desk.expect("Will you follow these members home?")
    assert "Who can" in team.officer.forge(desk.button("Accept Member 001")[1])
    desk.press("Accept Member 001")
    assert "Not home yet: Member 002" in team.officer.forge("c.closedispatch:1")
    desk.press("Accept Member 002")
    team.officer.press("Close dispatch")
    team.officer.expect("Tell these", "COG: 1 800 555-0199")
    desk.expect("Dispatch is closed", "accepted by Gail Group")
    assert "Not home yet" in team.officer.forge("c.close:1")

    rider.say("/ack")
    driver.say("/home")
    team.officer.press("Close the operation")
    closed, stages = net.look(
        lambda work: (work.get(Operation, 1).closed_at, {one.stage for one in work.all(Response)})
    )
    assert closed and stages == {Stage.STANDBY, Stage.HOME, Stage.RELEASED}
    net.ignore(desk, team.officer, team.chief, driver, rider)


def test_an_officer_records_home_someone_who_forgot_so_that_nobody_is_left_on_scene(net):
    team = on_scene(net, 1)
    team.chief.say("/standdown suspended")
    team.chief.say("yes")
    team.chief.say("/home")
    assert "Not home yet: Member 001" in team.officer.forge("c.close:1")
    team.officer.say("/record member 001")
    team.officer.press("Home")
    team.members[0].expect("You are home", "Recorded by Alex Officer")
    team.officer.press("Close the operation")
    assert "is closed" in team.members[0].forge("c.move:1:home:on_scene")
    net.ignore(team.officer, team.chief, *team.members)


def test_someone_who_sets_off_after_the_stand_down_is_tracked_and_turned_around(net):
    team = under_way(net, 1)
    team.officer.say("/standdown found")
    team.officer.say("yes")
    team.members[0].say("/enroute")
    team.members[0].expect("Turn around")
    team.officer.sees("Board:", "Still incoming", "Member 001")
    net.ignore(team.officer, team.chief, *team.members)
