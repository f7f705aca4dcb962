"""Orders that are reversed, lapse, or cannot be delivered."""

from tests.harness.stories import call_out, on_scene, setting_off, small_team, under_way


def set_level(officer, level):
    officer.say(f"/level {level}")
    officer.press("Change the level")


def test_lowering_to_an_overhead_team_turns_members_around_and_raising_again_lets_them_go_on(net):
    team = setting_off(net)
    set_level(team.officer, 331)
    team.members[0].expect("Turn around: 331")
    set_level(team.officer, 333)
    team.members[0].expect("You are en route", "333 Full callout", "[Acknowledge]")
    team.members[0].say("/ack")
    net.ignore(team.officer, team.chief, *team.members)
    net.skip("30m")


def test_availability_lapses_and_a_higher_level_asks_again(net):
    team = small_team(net, 2)
    call_out(team.officer, "222 Lost hiker\navailability: yes")
    for phone, words in zip((team.chief, *team.members), ("/command", "yes", "no"), strict=True):
        phone.say(words)
    net.skip("13h")
    net.ignore(team.officer, team.chief, *team.members)
    set_level(team.officer, 333)
    for member in team.members:
        member.expect("333 Full callout", "Can you go?")
    net.ignore(team.officer, team.chief)


def test_when_the_commander_withdraws_those_who_have_not_left_wait(net):
    team = under_way(net, 2)
    team.members[1].say("/enroute")
    team.chief.say("/no")
    team.members[0].expect("do not leave yet")
    team.members[1].expect("has no commander for now")
    net.ignore(team.officer, team.chief, team.members[1])


def test_someone_committed_to_one_operation_is_not_sent_to_or_given_command_of_another(net):
    team, other_chief = setting_off(net), net.member("Dale", "commander")
    ana = team.members[0]
    call_out(team.officer, "333 Overdue canoeist")
    team.chief.say("/command")
    team.chief.expect("on scene in another operation")
    other_chief.say("/command")
    ana.say("yes")
    ana.expect("committed to another operation")
    for words in ("/arrived", "/leaving", "/arrived"):
        ana.say(words)
    net.ignore(team.officer, ana, other_chief)
    ana.say("/arrived")
    ana.expect("You are recorded as home. Nothing changed.")
    ana.say("/home")
    ana.expect("You are not out")


def test_those_sent_get_the_place_when_it_comes_and_the_bulletins_they_missed(net):
    team = under_way(net, 1)
    late = net.member("Lou Late")
    team.officer.say("/intake place: Church hall")
    team.members[0].expect("Meet at Church hall")
    team.officer.say("/bulletin directions Bridge out on 299")
    team.officer.say("yes")
    late.say("/enroute")
    late.expect("Church hall", "New directions: Bridge out on 299")
    net.ignore(team.officer, team.chief, *team.members, late)


def test_someone_who_cannot_be_reached_is_to_be_phoned_at_once(net):
    team = under_way(net, 1)
    una = net.member("Una", linked=False)
    team.officer.say("/post dispatcher, una")
    team.officer.expect("Rappel cannot reach Una", una.number)
    team.members[0].say("/enroute")
    team.officer.expect("Member 001: en route")
    team.officer.say("/record una")
    team.officer.press("Says yes")
    team.officer.expect("Phone Una", "the order to go did not reach them")
    team.chief.say("/standdown found")
    team.chief.say("yes")
    team.officer.expect("Told not to leave, and no reply", "Una", "not on Telegram")
    net.ignore(team.officer, team.chief, *team.members)


def test_someone_told_to_go_who_never_leaves_is_asked_again_and_then_reported(net):
    team = under_way(net, 1)
    team.chief.say("/arrived")
    net.ignore(team.officer, team.chief)
    net.skip("71m")
    assert len(team.members[0].ignore("Go now")) == 2
    team.officer.expect("Agreed to go, and no word since", "Member 001")


def test_a_commander_who_left_and_an_operation_left_open_are_chased(net):
    team, area = on_scene(net, 1), net.member("Avery", "area_command")
    team.chief.say("/home")
    net.skip("11m")
    area.expect("Chris Chief left", "still has command")
    team.officer.say("/standdown found")
    team.officer.say("yes")
    team.members[0].say("/home")
    net.ignore(team.officer, team.chief, *team.members)
    net.skip("61m")
    team.officer.expect("Everyone is home")


def test_a_rider_who_turns_back_does_not_turn_the_car(net):
    team = under_way(net, 2)
    driver, rider = team.members
    driver.say("/car 2")
    rider.say("/car")
    rider.press("Ride with")
    driver.say("/enroute")
    rider.say("/leaving")
    team.officer.sees("En route 1 · Homeward 1")
    net.ignore(team.officer, *team.members)


def test_a_dispatcher_with_no_group_calls_out_nobody(net):
    small_team(net, 1)
    loose = net.member("Lou Loose", "group_dispatcher")
    loose.say("/callout 333 Lost hiker")
    loose.expect("no district or group of your own")
