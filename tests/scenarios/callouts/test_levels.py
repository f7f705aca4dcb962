"""Who is paged, polled and sent at each level."""

from types import SimpleNamespace

import pytest

from tests.harness.stories import call_out


@pytest.fixture
def world(net):
    return SimpleNamespace(
        officer=net.member("Alex Officer", "alert_officer"),
        near=net.member("Nat Near", group="Near", qualifications="FTL"),
        walker=net.member("Wes Walker", group="Near", qualifications="FTM"),
        far=net.member("Fay Far", group="Far"),
        near_desk=net.member("Nell Desk", "group_dispatcher", group="Near"),
        far_desk=net.member("Finn Desk", "group_dispatcher", group="Far"),
        chief=net.member("Chris Chief", "commander", group="Near"),
    )


def commanded(net, world, line):
    call_out(world.officer, line)
    world.chief.press("Take command")
    for desk in (world.near_desk, world.far_desk):
        desk.press("No")
    net.ignore(*vars(world).values(), "Fay Far")


@pytest.mark.parametrize("level", ["111 Notification", "222 Alert"])
def test_a_notification_or_a_plain_alert_reaches_only_group_dispatchers_who_acknowledge(net, world, level):
    call_out(world.officer, f"{level[:3]} Search near Sutton")
    board = world.officer.expect("Board:", "yet to acknowledge: Nell Desk, Finn Desk")
    for desk in (world.near_desk, world.far_desk):
        desk.expect(f"{level}: Search near Sutton. Acknowledge")
    world.near_desk.say("/reçu")
    world.near_desk.expect("Acknowledged")
    assert "yet to acknowledge: Finn Desk" in board.text
    net.skip("11m")
    world.far_desk.expect("Acknowledge for your group")
    world.officer.expect("have not acknowledged", world.far_desk.number)


def test_an_alert_with_availability_polls_the_chosen_groups_and_sends_nobody(net, world):
    call_out(world.officer, "222 Search near Sutton\ngroups: near\navailability: yes")
    world.near.expect("222 Alert", "Are you available?", "next 12 hours")
    world.far_desk.expect("Acknowledge for your group")
    world.far.expect_nothing()
    world.chief.say("/command")
    world.near.press("Yes")
    world.near.sees("Stand by")
    net.ignore(world.officer, world.walker, world.near_desk, world.chief)


def test_an_overhead_team_is_one_commander_and_three_staff(net, world):
    staff = net.members(4, "Staff", "incident_staff", group="Near")
    commanded(net, world, "331 Lost hunter")
    net.ignore(*staff)
    assert staff[3].received[0].sent_at <= world.near.received[0].sent_at
    for phone in (world.near, *staff):
        phone.press("Yes")
    assert [phone.sees("Lost hunter").text[:8] for phone in (*staff, world.near)] == ["✅ Go now"] * 3 + [
        "⏳ Stand "
    ] * 2


def test_a_limited_callout_sends_the_stated_kinds_from_the_chosen_groups(net, world):
    lapsed = net.member("Lou Lapsed", group="Near", qualifications="FTL:2026-01-01")
    world.far = net.member("Fran Far", group="Far", qualifications="FTL")
    commanded(net, world, "332 Lost hunter\ngroups: Near\nneeded: 1 FTL, 1 FTM")
    lapsed.ignore()
    for phone in (world.far, lapsed, world.near, world.walker):
        phone.press("Yes")
    world.far.sees("Stand by", "222 Alert")
    lapsed.sees("Stand by")
    world.near.sees("Go now")
    world.walker.sees("Go now")
    world.officer.sees(
        "Needed: 1 FTL · committed: 1",
        "Needed: 1 FTM · committed: 1",
        "Told to go: Chris Chief, 1 FTL, 1 FTM",
    )

    world.officer.press("People")
    world.officer.press("Lou Lapsed")
    world.officer.press("Tell them to go")
    lapsed.expect("Go now")
    world.officer.press("Release those on standby")
    world.officer.expect("This pages 1 person")
    world.officer.press("Release them")
    world.far.expect("You are released")


def test_a_level_is_raised_for_one_group_and_lowered_again_and_those_affected_are_told(net, world):
    commanded(net, world, "333 Lost child\ngroups: Near")
    world.far.press("Yes")
    world.officer.say("/level 333 Far")
    world.officer.expect("This pages 3 people")
    world.officer.press("Change the level")
    world.far.expect("Go now")
    world.far_desk.expect("333 Full callout", "Acknowledge")
    world.near.expect_nothing()
    world.far.say("/enroute")
    net.ignore(world.officer, world.far, world.far_desk, world.chief)

    world.officer.say("/level 222 Far")
    world.officer.say("yes")
    world.far.expect("Turn around: 222 Alert")
    world.near.expect_nothing()
    net.ignore(world.officer, world.far_desk, world.chief)


def test_a_notification_raised_to_a_full_callout_polls_everyone(net, world):
    call_out(world.officer, "111 Search near Sutton")
    net.ignore(world.officer, world.near_desk, world.far_desk)
    world.officer.say("/niveau 333")
    world.officer.say("oui")
    for phone in (world.chief, world.near, world.far):
        phone.expect("333 Full callout", "Can you go?")
    net.ignore(world.officer, world.walker, world.near_desk, world.far_desk)


def test_a_group_dispatcher_calls_out_their_own_group_only(net, world):
    call_out(world.near_desk, "333 Lost child")
    for phone in (world.near, world.walker, world.chief):
        phone.expect("Can you go?")
    world.near_desk.expect("Board:")
    world.near.say("/callout 333 prank")
    world.near.expect("Who can: Alert officer, Dispatcher, Coordinator, or Group dispatcher")


def test_a_callout_that_would_reach_nobody_says_so_before_it_is_sent(net):
    officer = net.member("Alex Officer", "alert_officer")
    net.member("Nora Noaccount", linked=False)
    officer.say("/callout 333 Lost child")
    officer.expect("This would reach nobody", "Nora Noaccount")


def test_the_intake_walks_through_the_questions_and_needs_only_the_agent(net, world):
    commanded(net, world, "333 Lost hunter")
    net.configure(home_agency="the provincial police")
    net.restart()
    officer = world.officer
    officer.say("/callout")
    officer.say("Overdue canoeist, Lac Brome")
    officer.expect("Who is the responsible agent?")
    officer.say("/skip")
    officer.expect("This answer is needed")
    officer.say("Sgt Roy 418 555-0142")
    officer.press("Now")
    for _ in range(11):
        officer.press("Skip")
    officer.sees("Does the agent want us?", "containment", "point last seen")
    officer.press("Skip")
    officer.press("Yes")
    officer.sees("Which level?", "Also open: 2026-001 Lost hunter, 1 committed", "Are we equipped")
    officer.press("222")
    for _ in range(3):
        officer.press("Skip")
    assert "attest" not in officer.sees("check and confirm", "inform the provincial police").text
    officer.press("Send the callout")
    officer.say("/urgency age: 2\nweather: 3")
    officer.press("2026-002")
    officer.expect("Urgency: intermediate (provisional: 5 factors unknown)")
    net.ignore(officer, world.near_desk, world.far_desk)


def test_after_a_one_line_callout_the_intake_follows_and_keeps_each_answer(net, world):
    world.officer.say("/callout 333 Lost child")
    world.officer.say("yes")
    world.officer.say("Sgt Roy 418 555-0142")
    world.officer.say("Church parking lot")
    world.near.sees("Meeting place: Church parking lot")
    world.chief.press("Take command")
    world.chief.say("/intake")
    world.chief.expect("Intake: 2026-001", "Responsible agent: Sgt Roy")
    net.ignore(
        world.officer, world.near, world.walker, world.far, world.near_desk, world.far_desk, world.chief
    )
