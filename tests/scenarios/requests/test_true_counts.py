"""The police, the coordinator, the board and the volunteers read one count and one time."""

from types import SimpleNamespace

import pytest

from bot.rules.paperwork.record import Record
from db.models import Operation
from tests.harness.phone import shown
from tests.harness.stories import REQUEST, ask_for, desks


@pytest.fixture
def desk(net):
    return SimpleNamespace(
        **vars(desks(net)),
        beauce=net.member("Bea Beauce", "coordinator", district="Beauce"),
        home=net.members(4, "Estrien", district="Estrie"),
        neighbours=net.members(2, "Beauceron", district="Beauce"),
    )


def polled(net, desk, number, when="tomorrow 7h"):
    desk.cso.say(REQUEST.format(number=number).replace("tomorrow 7h", when))
    desk.cso.press("Send the request")
    desk.cog.press("Relay as")
    desk.coordinator.press("Poll the district")
    net.ignore(desk.cso, *desk.home)


def confirmed(net, desk, number, of=None):
    """Estrie gives `number` volunteers, and any shortfall is reported as unfilled."""
    polled(net, desk, of or number)
    for volunteer in desk.home[:number]:
        volunteer.press("Yes")
    desk.coordinator.say(f"/respond {number}")
    if of:
        desk.aqbrs.press("Report what stays unfilled")
    desk.cog.press("Confirm")
    desk.cso.press("Acknowledge")
    net.ignore(desk.cog, desk.coordinator, desk.home[0], desk.home[1], desk.home[2])


def one_and_two(net, desk):
    """Three are confirmed: one from Estrie and two from Beauce."""
    polled(net, desk, 3)
    desk.home[0].press("Yes")
    desk.coordinator.say("/respond 1")
    desk.aqbrs.press("Ask Beauce")
    desk.beauce.press("Poll the district")
    for volunteer in desk.neighbours:
        volunteer.press("Yes")
    desk.beauce.say("/respond 2")
    desk.aqbrs.press("Report")
    desk.cog.press("Confirm")
    desk.cso.press("Acknowledge")
    net.ignore(desk.cog, desk.coordinator, desk.beauce, desk.home[0], *desk.neighbours)


def amend(desk, change):
    desk.cso.press("Amend")
    desk.cso.say(change)
    preview = shown(desk.cso.sees("check and confirm"))
    desk.cso.press("Send the changes")
    return preview


def incoming(net):
    return net.look(lambda work: Record(work, work.get(Operation, 1)).filled("201")["incoming"])


@pytest.mark.parametrize(
    "answer",
    [
        "/oui demain 07:00",
        "/later tomorrow 7:00",
        "yes, after 23:30",
        "/yes until 22:00",
        "oui mais pas avant minuit",
        "yes, can't be there before midnight",
        "yes but only at 23:45",
    ],
)
def test_someone_who_cannot_be_there_in_time_is_shown_apart_and_takes_no_place(net, desk, answer):
    late, punctual = desk.home[:2]
    polled(net, desk, 1, "23:00")
    late.say(answer)
    late.sees("You are not counted, since you cannot be there for 23:00")
    desk.coordinator.sees("Poll: 0 available", "cannot be there for 23:00: Estrien 001 (")
    punctual.press("Yes")
    desk.coordinator.say("/respond 1")
    desk.cog.sees("Your confirmation tells these volunteers to go: Estrien 002\n")
    desk.cog.press("Confirm")
    punctual.expect("You are confirmed", "23:00")
    assert not late.ignore("You are confirmed")
    net.ignore(desk.cso, desk.coordinator, late)


def test_a_late_yes_takes_no_vacant_place_until_it_becomes_a_yes_in_time(net, desk):
    confirmed(net, desk, 2)
    desk.home[0].say("/no")
    desk.home[2].say("/yes tomorrow 15:00")
    assert not desk.home[2].ignore("You are confirmed")
    desk.home[2].press("I can be there in time")
    desk.home[2].sees("You are confirmed")
    desk.cso.sees("2 of 2 confirmed")
    net.ignore(desk.coordinator, desk.home[0])


def test_a_confirmed_volunteer_who_will_be_hours_late_gives_up_the_place_but_not_for_minutes(net, desk):
    confirmed(net, desk, 2)
    desk.home[2].say("/yes")
    desk.home[0].say("/yes tomorrow 7:20")
    desk.cso.sees("2 of 2 confirmed", "1 of them arrives later, at Dec 22, 07:20")
    desk.home[1].say("/yes tomorrow 12:00")
    desk.home[1].sees("You are not counted")
    desk.coordinator.expect("Estrien 002 cannot be there in time")
    desk.home[2].expect("You are confirmed")
    assert incoming(net) == 2
    net.ignore(desk.coordinator, desk.home[0], desk.home[1], desk.home[2])


def test_a_request_for_now_counts_those_who_need_time_to_drive_and_tells_the_police_when(net, desk):
    polled(net, desk, 2, "now")
    desk.home[0].say("/yes 14:45")
    desk.home[1].say("/yes tomorrow 8:00")
    desk.coordinator.sees("Poll: 1 on foot available")
    desk.coordinator.say("/respond 1")
    desk.cso.sees("1 on foot · probably Dec 21, 14:45")
    net.ignore(desk.cog, desk.aqbrs, desk.coordinator, desk.home[0], desk.home[1])


def test_those_confirmed_stand_while_more_are_sought(net, desk):
    confirmed(net, desk, 2)
    assert "turns" not in amend(desk, "number: 5")
    desk.coordinator.expect("More are needed. Can you find 3 on foot", "Found: 2 of 5")
    desk.cso.sees("Found: 2 of 5")
    desk.coordinator.press("We have none")
    desk.aqbrs.expect("3 on foot short", "Found: 2 of 5")
    for volunteer in desk.home[:2]:
        volunteer.expect_nothing()
    assert incoming(net) == 2
    net.ignore(desk.cso, desk.cog, desk.coordinator)


@pytest.mark.parametrize(("typed", "total"), [("3", 5), ("all", 5), ("5", 5), ("0", 2), ("1", 3), ("4", 4)])
def test_a_number_typed_when_more_are_sought_never_lowers_the_answer(net, desk, typed, total):
    confirmed(net, desk, 2)
    amend(desk, "number: 5")
    desk.coordinator.say(f"/respond {typed}")
    if total in (3, 4):
        desk.coordinator.expect(f"your answer is {total} on foot")
        desk.coordinator.say("yes")
    desk.cso.sees(f"Found: {total} of 5")
    desk.home[0].expect_nothing()
    net.ignore(desk.cso, desk.cog, desk.aqbrs, desk.coordinator)


def test_a_number_raised_and_lowered_again_leaves_the_answer_as_it_was(net, desk):
    confirmed(net, desk, 2)
    amend(desk, "number: 5")
    amend(desk, "number: 2")
    desk.coordinator.expect("No more are needed from your district. Your 2 on foot stand.")
    desk.cog.expect("2 of 2 found, confirm")
    desk.home[0].expect_nothing()
    net.ignore(desk.cso, desk.cog, desk.coordinator)


def test_each_district_is_asked_again_for_its_own_share_whoever_answers_first(net, desk):
    one_and_two(net, desk)
    amend(desk, "when: tomorrow 9h")
    desk.coordinator.expect("Can you find 1 on foot")
    desk.beauce.expect("Can you find 2 on foot")
    desk.cso.sees("Found: 3 of 3", "Estrie · 1 on foot · ⚠️ still to confirm for the new time")
    assert "[Report" not in shown(desk.aqbrs.sees("Now with"))
    desk.beauce.say("/respond 3")
    desk.beauce.expect("Only 2 on foot were still needed")
    assert not desk.home[0].ignore("Do not leave")
    desk.coordinator.say("/respond all")
    desk.aqbrs.expect("3 of 3 found, report")
    assert incoming(net) == 3
    net.ignore(desk.cso, desk.cog, desk.aqbrs, desk.coordinator, desk.beauce, desk.home[0], *desk.neighbours)


def test_no_answer_turns_anyone_around_without_naming_them_first(net, desk):
    confirmed(net, desk, 2)
    amend(desk, "when: tomorrow 9h")
    net.ignore(desk.cso, desk.cog, desk.coordinator, desk.home[0], desk.home[1])
    desk.coordinator.press("We have none")
    desk.coordinator.expect("This turns 2 people around: Estrien 001, Estrien 002")
    desk.home[0].expect_nothing()


def test_a_preview_counts_the_volunteers_and_names_those_turned_around(net, desk):
    confirmed(net, desk, 3)
    desk.home[2].say("/enroute")
    net.ignore(desk.coordinator, desk.home[2])
    preview = amend(desk, "number: 2\nplace: Parking P5")
    paged = [phone for phone in net.phones if phone.unread and phone is not desk.cso]
    assert f"This pages {len(paged)} people" in preview and len(paged) == 5
    assert "This turns 1 person around: Estrien 002" in preview  # the one on the road keeps the place
    desk.home[1].expect("Do not leave")
    net.ignore(desk.cso, desk.cog, desk.coordinator, paged[2], paged[4])


def test_one_more_yes_to_a_short_request_is_offered_to_the_coordinator_in_one_tap(net, desk):
    confirmed(net, desk, 2, of=6)
    desk.home[2].press("Yes")
    desk.home[2].sees("your coordinator is asked to add you")
    desk.coordinator.expect("You now have 3 on foot. Raise your answer?")
    desk.home[3].press("Yes")
    desk.coordinator.expect_nothing()
    desk.coordinator.press("Answer 4")
    desk.cog.expect("4 of 6 found, confirm")
    desk.cog.press("Confirm")
    for volunteer in desk.home[2:]:
        volunteer.expect("You are confirmed")
    net.ignore(desk.cso, desk.cog, desk.aqbrs, desk.coordinator)


def test_a_higher_answer_that_was_declined_is_not_offered_again(net, desk):
    confirmed(net, desk, 2, of=6)
    desk.home[2].press("Yes")
    desk.coordinator.press("Keep my answer of 2")
    desk.home[2].sees("not needed for now")
    desk.home[3].press("No")
    net.skip("30m")
    assert not desk.coordinator.ignore("Raise your answer")
    net.ignore(desk.coordinator, desk.home[0], desk.home[1])


def test_a_vacant_place_shows_at_once_and_is_chased_until_the_answer_is_lowered(net, desk):
    confirmed(net, desk, 2)
    desk.home[0].press("Change to no")
    desk.coordinator.expect("1 place to fill: you answered 2, and have 1")
    desk.cso.sees("1 of 2 confirmed", "1 other is no longer coming")
    net.restart()
    net.skip("11m")
    for party in (desk.cso, desk.cog):
        party.expect("Estrie answered 2, and now has 1", desk.coordinator.number)
    net.ignore(desk.coordinator, desk.home[1])
    net.skip("1h")
    desk.coordinator.expect("1 place to fill")
    desk.coordinator.press("Lower my answer to 1")
    desk.aqbrs.expect("1 on foot short")
    net.ignore(desk.cso, desk.cog, desk.coordinator, desk.home[1])
    net.skip("3h")
    assert not desk.coordinator.ignore("place to fill")
    net.ignore(desk.cso, desk.aqbrs, desk.coordinator, desk.home[1])


@pytest.mark.parametrize("ending", ["another yes", "the coordinator's word"])
def test_a_vacant_place_is_no_longer_chased_once_it_is_filled(net, desk, ending):
    confirmed(net, desk, 2)
    desk.home[0].say("/enroute")
    desk.home[0].say("/leaving")
    desk.coordinator.expect("1 place to fill")
    if ending == "another yes":
        desk.home[2].say("/yes")
    else:
        desk.coordinator.press("I found someone")
        desk.cso.sees("1 is on the coordinator's word")
    assert "no longer coming" not in shown(desk.cso.sees("2 of 2 confirmed"))
    net.skip("20m")
    assert not desk.coordinator.ignore("place to fill")
    net.ignore(desk.coordinator, desk.home[0], desk.home[1], desk.home[2])


def test_someone_who_came_and_went_home_leaves_no_vacant_place(net, desk):
    confirmed(net, desk, 1)
    desk.home[1].say("/yes")
    desk.home[0].say("/arrived")
    net.skip("1030m")
    for move in ("/leaving", "/home"):
        desk.home[0].say(move)
    desk.cso.sees("1 of 1 confirmed")
    assert not desk.coordinator.ignore("place to fill") and not desk.home[1].ignore("You are confirmed")
    net.ignore(desk.coordinator, desk.home[0], desk.home[1])


def test_a_volunteer_sent_to_another_operation_no_longer_counts(net, desk):
    chief = net.member("Chris Chief", "commander alert_officer")
    polled(net, desk, 1)
    desk.home[0].press("Yes")
    desk.coordinator.say("/respond 1")
    chief.say("/callout 333 Lost child")
    chief.press("Send the callout")
    chief.say("/command")
    chief.press("2026-002")
    desk.home[0].say("/yes")
    desk.coordinator.expect("1 place to fill")
    desk.cog.sees("0 of 1 found")
    net.ignore(desk.cog, desk.coordinator, desk.beauce, *desk.home, *desk.neighbours, chief)


def test_the_volunteers_read_the_time_that_the_police_read(net, desk):
    polled(net, desk, 1, "tomorrow 6:30")
    desk.home[0].press("Yes")
    desk.coordinator.say("/respond 1 tomorrow 9:00")
    desk.cog.press("Confirm")
    desk.cso.expect("probably Dec 22, 09:00")
    assert "06:30" not in desk.home[0].expect("You are confirmed", "Dec 22, 09:00").text
    desk.coordinator.say("/respond 1")
    desk.coordinator.expect("Your answer is already 1 on foot")
    desk.coordinator.say("/respond 1 tomorrow 10:00")
    desk.home[0].expect("Your meeting has changed", "Dec 22, 10:00")
    net.ignore(desk.cso, desk.cog, desk.coordinator, desk.home[0])


def test_dispatch_follows_the_volunteers_to_another_district(net, desk):
    confirmed(net, desk, 1)
    assert "This turns 1 person around: Estrien 001" in amend(desk, "district: Beauce")
    desk.beauce.expect("Bea Beauce", "now dispatches")
    desk.coordinator.say("/standdown found")
    desk.coordinator.expect("You cannot do this")
    desk.beauce.say("/standdown found")
    desk.beauce.press("Turn everyone around")
    desk.cso.expect("Found. Stand down")
    net.ignore(desk.cso, desk.cog, desk.coordinator, desk.beauce, *desk.home)


def test_dispatch_goes_to_the_neighbour_when_the_first_district_sends_nobody(net, desk):
    polled(net, desk, 2)
    desk.coordinator.press("We have none")
    desk.aqbrs.press("Ask Beauce")
    desk.beauce.say("/respond 2")
    desk.beauce.say("/status")
    desk.beauce.expect("Dispatcher: Bea Beauce", "[Stand down]")
    net.ignore(desk.cog, desk.aqbrs, desk.coordinator, desk.beauce)


def test_a_silent_desk_is_chased_for_as_long_as_it_takes_and_those_waiting_are_told(net, desk):
    polled(net, desk, 5)
    desk.home[0].press("Yes")
    desk.coordinator.say("/respond 1")
    net.skip("21m")
    desk.home[0].expect("Not confirmed yet", "waiting for: AQBRS officer", "Do not leave")
    for hours in (1, 2, 4, 4):
        net.ignore(desk.cso, desk.cog, desk.aqbrs, desk.coordinator, desk.home[1], desk.home[2], desk.home[3])
        net.skip(f"{hours}h")
        desk.aqbrs.expect("4 on foot short")
        desk.cso.expect("No answer from AQBRS officer")
        desk.home[0].expect("Not confirmed yet")
    desk.home[1].expect_nothing()
    desk.coordinator.ignore()


@pytest.mark.parametrize("word", ["oui", "yes", "/yes"])
def test_a_yes_at_the_question_about_the_time_keeps_the_number(net, desk, word):
    polled(net, desk, 12)
    desk.coordinator.press("Answer")
    desk.coordinator.say("5")
    desk.coordinator.say(word)
    desk.coordinator.sees("check and confirm", "Number: 5 on foot")
    desk.coordinator.say(word)
    desk.cso.sees("Found: 5 of 12", "probably Dec 22, 07:00")
    net.ignore(desk.cog, desk.aqbrs, desk.coordinator)


def test_a_yes_at_another_step_s_question_does_not_take_the_main_step(net, desk):
    ask_for(desk.cso, 2)
    desk.cog.press("Return with a question")
    desk.cog.say("yes")
    desk.cog.expect("A yes does not answer this question")
    desk.coordinator.expect_nothing()
    net.ignore(desk.cso, desk.cog)


def test_a_request_goes_on_from_its_step_when_the_search_resumes(net, desk):
    polled(net, desk, 2)
    desk.home[0].press("Yes")
    desk.coordinator.say("/standdown suspended")
    desk.coordinator.press("Turn everyone around")
    desk.cso.sees("Stood down")
    net.ignore(desk.cso, desk.cog, desk.coordinator, *desk.home)
    desk.coordinator.say("/resume")
    desk.coordinator.press("Resume the search")
    desk.cso.expect("The search resumes", "The request still stands")
    desk.home[1].expect("Can you go?")
    desk.coordinator.sees("Can you find 2 on foot", "Poll: 1 on foot available")
    net.ignore(desk.cog, desk.coordinator, desk.home[0], desk.home[2], desk.home[3])


def test_a_request_whose_meeting_has_passed_is_not_revived_days_later(net, desk):
    confirmed(net, desk, 1)
    desk.coordinator.say("/standdown suspended")
    desk.coordinator.say("yes")
    desk.home[0].say("/ack")
    desk.coordinator.press("Close the operation")
    net.skip("2d")
    net.ignore(desk.cso, desk.cog, desk.coordinator, *desk.home)
    desk.coordinator.say("/reprendre")
    desk.coordinator.say("oui")
    desk.home[0].expect_nothing()
    desk.cso.expect("This request has ended")
    desk.cso.press("Ask for more volunteers")
    desk.cso.say("reason: relief\nwhen: tomorrow 7h")
    desk.cso.press("Send the request")
    desk.cog.expect("[Relay as 2026-001]")
    net.ignore(desk.cso, desk.cog, desk.coordinator)


def test_a_preview_that_time_has_overtaken_is_shown_again_before_anyone_else_is_turned_around(net, desk):
    polled(net, desk, 2)
    desk.home[0].press("Yes")
    desk.coordinator.say("/respond 2")
    desk.cog.press("Confirm")
    desk.cso.press("Amend")
    desk.cso.say("number: 1")
    desk.home[1].press("Yes")
    desk.cso.press("Send the changes")
    desk.cso.expect("Nothing was sent: this now turns around someone else")
    desk.cso.expect("This turns 1 person around: Estrien 002")
    assert not desk.home[1].ignore("Do not leave:")
    desk.cso.press("Send the changes")
    desk.home[1].expect("Do not leave:")
    net.ignore(desk.cso, desk.cog, desk.coordinator, desk.home[0])


def test_a_colleague_s_identical_request_is_pointed_out(net, desk):
    colleague = net.member("Sue Police", "cso")
    ask_for(desk.cso, 4)
    colleague.say(REQUEST.format(number=4))
    colleague.expect("Sam Police has already asked for this")
    net.ignore(desk.cso, desk.cog)


def test_someone_who_leaves_the_scene_before_the_meeting_is_replaced(net, desk):
    confirmed(net, desk, 1)
    desk.home[1].say("/yes I have a stretcher")
    desk.coordinator.sees("Also said yes, and on standby: 1", "Estrien 002: I have a stretcher")
    for move in ("/arrived", "/leaving"):
        desk.home[0].say(move)
    desk.coordinator.expect("Estrien 001 withdrew", "Told to go in their place: Estrien 002")
    net.ignore(desk.coordinator, desk.home[0], desk.home[1])


def test_a_yes_with_a_vague_time_counts_only_once_the_hour_is_given(net, desk):
    polled(net, desk, 2)
    desk.home[0].say("/oui dans l'après-midi")
    desk.home[0].expect("You are not counted yet")
    desk.coordinator.sees("Poll: 0 available")
    desk.home[0].say("tomorrow 6:00")
    desk.coordinator.sees("Poll: 1 on foot available")
    desk.home[0].ignore()


def test_a_confirmed_volunteer_who_marks_themselves_away_is_asked_and_reported(net, desk):
    confirmed(net, desk, 1)
    desk.home[0].say("/away in 48h")
    desk.home[0].expect("Your yes still counts", "[Change to no]")
    desk.coordinator.expect("Estrien 001 is counted on, and now says: away")
    desk.home[0].ignore()


def test_a_district_that_already_helps_keeps_its_volunteers_when_the_request_moves_there(net, desk):
    one_and_two(net, desk)
    assert "This turns 1 person around: Estrien 001\n" in amend(desk, "district: Beauce")
    desk.beauce.expect("More are needed. Can you find 1 on foot", "Found: 2 of 3")
    desk.neighbours[0].expect_nothing()
    net.ignore(desk.cso, desk.cog, desk.aqbrs, desk.coordinator, desk.beauce, *desk.home)


def test_a_new_kind_is_asked_of_the_first_district_and_no_neighbour_is_shown_as_giving_none(net, desk):
    one_and_two(net, desk)
    amend(desk, "type: dog")
    assert "Beauce · 0" not in desk.coordinator.expect("Can you find 3 dog").text
    desk.coordinator.press("We have none")
    desk.aqbrs.expect("[Ask Beauce]")
    net.ignore(desk.cso, desk.cog, desk.aqbrs, desk.coordinator, desk.beauce, desk.home[0], *desk.neighbours)


def test_someone_on_scene_is_still_shown_to_the_police_after_the_answer_is_lowered(net, desk):
    confirmed(net, desk, 2)
    for volunteer in desk.home[:2]:
        volunteer.say("/arrived")
    desk.coordinator.say("/respond 1")
    desk.cso.sees("Estrie · 1 on foot", "1 more is on the way or on scene, beyond this answer")
    net.ignore(desk.cso, desk.cog, desk.aqbrs, desk.coordinator, desk.home[0], desk.home[1])


def test_the_preview_of_a_new_base_counts_the_desks_that_are_told(net, desk):
    confirmed(net, desk, 1)
    desk.coordinator.say("/bulletin base Church hall")
    desk.coordinator.expect("This pages 3 people", "Sam Police", "Gil Government", "Estrien 001")


def test_someone_who_withdrew_and_then_takes_command_is_counted_again_by_every_desk(net, desk):
    chief = net.member("Chris Chief", "commander", district="Estrie")
    polled(net, desk, 1)
    chief.press("Yes")
    desk.coordinator.say("/respond 1")
    desk.cog.press("Confirm")
    chief.press("Change to no")
    desk.cso.sees("Found: 0 of 1")
    chief.say("/command")
    assert "Found: 1 of 1" in desk.cso.sees("Found:").text
    net.ignore(desk.cso, desk.cog, desk.coordinator, chief)
