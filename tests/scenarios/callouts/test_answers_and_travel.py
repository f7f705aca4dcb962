"""Answers, cars, and several operations at once."""

import pytest

from db.models import JournalEntry, Response, Stage
from tests.harness.stories import call_out, on_scene, small_team, under_way


def commanded(net, members):
    team = small_team(net, members)
    call_out(team.officer)
    team.chief.press("Take command")
    net.ignore(team.officer, team.chief, *team.members)
    return team


@pytest.mark.parametrize(
    "words", ["/later 18:00", "No, but after 18:00", "/non mais après 18h", "yes after 6pm"]
)
def test_a_conditional_answer_keeps_its_condition_and_comes_due(net, words):
    team = commanded(net, 1)
    ana = team.members[0]
    team.chief.say("/arrived")
    net.ignore(team.officer, team.chief)
    ana.say(words)
    ana.expect("Available from 18:00")
    team.officer.sees("Later 1")
    net.skip("239m")
    ana.expect_nothing()
    net.skip("2m")
    ana.expect("Go now")


def test_an_answer_takes_optional_details_and_can_be_changed(net):
    team = commanded(net, 1)
    ana = team.members[0]
    ana.press("Yes")
    ana.press("Times and ride")
    ana.expect("When would you arrive?")
    ana.say("2h")
    ana.press("Dec 21, 16:00")
    team.officer.expect("Member 001: arrives 16:00")
    ana.say("23:00")
    ana.press("needs a ride")
    team.officer.expect("Member 001 needs a ride")
    ana.say("Bad knee")
    team.officer.press("People")
    team.officer.expect("arrives 16:00 · until 23:00 · needs a ride · Bad knee")
    ana.press("Change to no")
    team.officer.expect("Member 001 can no longer go")


def test_the_silent_are_reminded_once_then_listed_to_their_dispatcher_with_the_unreachable_first(net):
    team = small_team(net)
    desk = net.member("Gail Group", "group_dispatcher", group="Ridge")
    silent, quick, blocker = team.members
    blocker.block()
    call_out(team.officer)
    team.chief.press("Take command")
    quick.press("No")
    desk.press("No")
    net.ignore(team.officer, team.chief, silent, desk)
    net.skip("6m")
    silent.expect("Can you go?")
    net.skip("5m")
    listed = desk.expect("Phone 2 silent members").text.splitlines()
    assert (
        listed[1].startswith("Member 003") and "blocked the bot" in listed[1] and silent.number in listed[2]
    )
    net.skip("30m")

    assert desk.press("Page the silent again") == "2 people paged again."
    silent.expect("Can you go?")
    desk.press("Member 001: yes")
    silent.expect("Gail Group recorded your answer")
    silent.expect("Go now")
    entry = net.look(lambda work: work.all(JournalEntry, JournalEntry.event == "callout.answered")[-1])
    assert (entry.actor_id, entry.for_member_id) == (desk.member_id, silent.member_id)


def test_someone_away_is_not_polled(net):
    team = small_team(net, 2)
    away, back = team.members
    for member in team.members:
        member.say("/away tomorrow 18h")
    back.say("/away")
    net.ignore(*team.members)
    call_out(team.officer)
    away.expect_nothing()
    back.expect("Can you go?")
    net.ignore(team.officer, team.chief)


def test_one_tap_moves_the_car_and_a_rider_can_leave_it(net):
    team = under_way(net, 4)
    driver, rider, absent, late = team.members
    driver.say("/car 2")
    for phone in (rider, absent):
        phone.press("Cars")
        phone.press("Ride with Member 001")
    assert "no seat free" in late.forge("c.ride:1:1")
    driver.ignore()

    driver.say("/enroute 15:30")
    team.officer.expect("Member 001, Member 002, Member 003: en route", "arrives 15:30")
    rider.expect("You are en route", "Recorded by Member 001")
    absent.press("I am not in that car")
    team.officer.expect("Member 003 is not in that car")
    team.officer.sees("Member 001's car · left 14:00 · due 15:30")
    rider.say("/arrived")
    driver.expect("You are on scene")
    team.officer.sees("Told to go 3 · On scene 2")
    net.ignore(team.officer, driver, rider, absent)

    rider.say("/leaving")
    driver.expect_nothing()
    team.officer.sees("On scene 1 · Homeward 1")
    net.ignore(team.officer, rider)


def test_someone_who_never_answered_or_was_never_polled_is_checked_in_by_arrived(net):
    team = commanded(net, 1)
    newcomer = net.member("Nico New")
    for phone in (team.members[0], newcomer):
        phone.say("/arrivé")
        phone.expect("You are on scene")
    team.officer.sees("On scene 2")
    net.ignore(team.officer, newcomer)
    net.skip("30m")


def test_a_member_on_scene_in_one_operation_is_not_recruited_for_a_second(net):
    team = on_scene(net, 1)
    free = net.member("Fred Free")
    team.officer.say("/callout 333 Overdue canoeist")
    team.officer.expect("Also open: 2026-001", "2 committed", "This pages 1 person")
    team.officer.press("Send the callout")
    free.expect("Overdue canoeist")
    team.members[0].expect_nothing()
    team.chief.expect_nothing()
    team.officer.ignore()


def test_a_member_polled_for_two_answers_each_separately_and_nothing_lands_after_going_home(net):
    team = commanded(net, 1)
    ana = team.members[0]
    call_out(team.officer, "333 Overdue canoeist")
    ana.say("/yes")
    ana.expect("Which one?", "2026-001", "2026-002")
    ana.press("2026-001")
    ana.expect("Go now: Lost hiker")
    ana.say("/no")
    ana.expect("You said no: Overdue canoeist")
    for move in ("/enroute", "/arrived", "/leaving", "/arrived"):
        ana.say(move)
    mine = net.look(
        lambda work: [one.stage for one in work.all(Response, Response.member_id == ana.member_id)]
    )
    assert mine == [Stage.HOME, Stage.STANDBY]
    net.ignore(team.officer, team.chief, ana)

    before = net.look(lambda work: len(work.all(JournalEntry)))
    ana.say("/log Good night all")
    ana.expect("Who can")
    ana.say("ok")
    ana.expect("No check-in is due")
    assert net.look(lambda work: len(work.all(JournalEntry))) == before


def test_free_text_from_the_field_goes_to_base_and_a_forwarded_one_after_one_tap(net):
    team = on_scene(net, 1)
    team.members[0].say("Found a blue hat by the road")
    team.members[0].expect("Your words went to Chris Chief")
    team.chief.expect("Member 001 writes", "Found a blue hat by the road")
    forwarded = {"type": "hidden_user", "date": 1797872400, "sender_user_name": "Sgt Roy"}
    team.members[0].say("Found a red glove by the creek", forward_origin=forwarded)
    team.members[0].expect("passed it to nobody")
    team.members[0].press("Send it to base")
    team.members[0].expect("Logged in 2026-001")
    team.chief.expect("Member 001 logs", "Found a red glove by the creek")
