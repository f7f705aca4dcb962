"""Nobody goes until someone has command."""

from tests.harness.stories import call_out, on_scene, small_team


def test_with_no_commander_the_poll_goes_out_nobody_leaves_and_area_command_names_a_representative(net):
    officer, area = net.member("Alex Officer", "alert_officer"), net.member("Avery Area", "area_command")
    ana, ben = net.members(2)
    call_out(officer)
    area.expect("103 No commander")
    ana.press("Yes")
    ana.sees("do not leave yet", "until a commander has accepted")
    ben.say("/enroute")
    ben.expect("You are en route", "you were not told to go")
    net.ignore(officer, area, ben)

    area.press("Name an agency representative")
    area.say("member 002")
    ana.expect_nothing()
    ben.expect("Will you lead 2026-001", "agency representative")
    ben.press("I accept")
    ana.expect("Go now")
    officer.expect("Agency representative of 2026-001", "Member 002")
    net.ignore(area, ben)

    chief = net.member("Chris Chief", "commander")
    chief.say("/command")
    ben.expect("Incident commander of 2026-001", "Chris Chief")
    assert "Agency representative" not in officer.sees("Board:").text
    net.ignore(officer, chief)


def test_when_commanders_stay_silent_area_command_is_paged_and_then_the_officer_is_told_whom_to_call(net):
    net.configure(contacts={"chair": "Chair 418 555-0111"})
    team, area = small_team(net, 1), net.member("Avery Area", "area_command")
    call_out(team.officer)
    assert not area.ignore("103")
    net.skip("5m")
    area.expect("103 No commander")
    net.skip("11m")
    team.officer.expect("The network cannot respond yet", "Chair 418 555-0111")
    net.ignore(team.officer, team.chief, *team.members, area)


def test_when_the_only_commander_says_no_area_command_is_paged_at_once(net):
    team, area = small_team(net, 1), net.member("Avery Area", "area_command")
    call_out(team.officer)
    team.chief.press("No")
    area.expect("103 No commander")
    area.press("I have nobody to name")
    team.officer.expect("cannot respond")
    net.ignore(team.officer, *team.members, area)


def test_of_two_commanders_the_soonest_is_proposed_and_the_first_to_arrive_has_command(net):
    team, other = small_team(net, 1), net.member("Dale Deputy", "commander")
    call_out(team.officer)
    team.chief.say("/yes 16:00")
    other.say("/yes 15:00")
    team.officer.sees("Proposed commander: Dale Deputy · 15:00")
    team.chief.say("/command")
    other.say("/command")
    other.expect("Chris Chief has command")
    for commander in (team.chief, other):
        commander.say("/enroute")
    net.ignore(team.officer, team.chief, *team.members, other)

    other.say("/arrived")
    other.expect("Your post", "Incident commander")
    team.chief.expect("Incident commander of 2026-001", "Dale Deputy")
    team.chief.say("/arrived")
    team.officer.sees("Board:", "Incident commander: Dale Deputy")
    net.ignore(team.officer, team.chief, other)


def test_a_transfer_is_offered_accepted_and_announced(net):
    team, relief = on_scene(net, 1), net.member("Dale Deputy", "commander")
    team.officer.say("/post incident commander, dale")
    team.officer.expect("Who can: Chris Chief or Area command")
    team.chief.say("/post incident commander, dale")
    relief.expect("Will you take command")
    team.officer.sees("Board:", "Incident commander: Chris Chief")
    relief.say("yes")
    team.members[0].expect("Command of 2026-001", "passes to Dale Deputy")
    team.chief.say("/standdown")
    team.chief.expect("Who can")
    net.ignore(team.officer, team.chief, relief)


def test_a_commander_who_withdraws_starts_the_search_again(net):
    team, other = small_team(net, 1), net.member("Dale Deputy", "commander")
    call_out(team.officer)
    team.chief.press("Take command")
    net.ignore(team.officer, team.chief, *team.members, other)
    team.chief.say("/no")
    team.officer.expect("Chris Chief withdrew", "has no commander")
    other.expect("[Take command]")
    team.members[0].press("Yes")
    team.members[0].sees("do not leave yet")
    net.ignore(team.officer, team.chief)


def test_the_alert_officer_is_released_once_groups_are_notified_and_dispatch_is_staffed(net):
    team = small_team(net, 1)
    desk = net.member("Gail Group", "group_dispatcher", group="Ridge")
    dispatcher, rival = net.members(2, "Dispatcher", "dispatcher")
    supervisor = net.member("Sue Supervisor", "dispatch_supervisor")
    call_out(team.officer)
    supervisor.expect("106 Dispatch supervisor needed")
    card, take = rival.button("I take it")
    dispatcher.press("I take it")
    assert "Dispatcher 001 has already taken it" in rival.forge(take, card)
    supervisor.press("I take it")
    assert not team.officer.ignore("You are released")
    desk.press("Acknowledge")
    team.officer.expect("You are released")
    net.ignore(team.officer, team.chief, *team.members, desk, dispatcher, rival, supervisor)
    team.members[0].say("/enroute")
    for both in (dispatcher, desk):
        both.expect("Member 001: en route")
    team.members[0].ignore()


def test_anyone_pages_the_alert_officers_and_the_first_to_take_it_is_announced(net):
    first, second = net.members(2, "Officer", "alert_officer")
    ana = net.member("Ana")
    ana.say("/page Sheriff asks for a search, 418 555-0123")
    ana.press("Send the page")
    ana.expect("not yet taken")
    for officer in (first, second):
        officer.expect("100 Alert officer needed", "418 555-0123")
    first.press("I take it")
    second.expect("101 Officer 001 has taken the call")
    ana.expect("Officer 001 took your page")
    first.press("Start the intake")
    first.expect("What is happening")
    net.skip("30m")


def test_a_page_that_nobody_takes_goes_to_the_next_one_up(net):
    officer, admin, ana = net.member("Alex", "alert_officer"), net.member("Ada", "admin"), net.member("Ana")
    ana.say("/page 418 555-0123")
    ana.say("yes")
    net.ignore(officer, ana)
    net.skip("11m")
    officer.expect("100 Alert officer needed")
    ana.expect("Nobody has taken your page", officer.number)
    admin.expect("100 Alert officer needed")
