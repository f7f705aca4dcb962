"""No request dies between two desks, and each desk sees what changed."""

import pytest

from db.models import Offer, Operation
from tests.harness.stories import ask_for, desks


@pytest.fixture
def desk(net):
    return desks(net)


def confirmed(net, desk, volunteers):
    ask_for(desk.cso, len(volunteers))
    desk.cog.press("Relay as")
    desk.coordinator.press("Poll the district")
    for volunteer in volunteers:
        volunteer.press("Yes")
    desk.coordinator.say("/respond all")
    desk.cog.press("Confirm")
    desk.cso.press("Acknowledge")
    net.ignore(desk.cso, desk.coordinator, *volunteers)


def test_of_two_officers_who_act_at_once_one_takes_effect_and_the_other_sees_who(net, desk):
    colleague = net.member("Gwen Government", "cog")
    ask_for(desk.cso, 12)
    net.ignore(desk.cso, desk.cog, colleague)
    with net.bot_down():
        desk.cog.press("Relay as")
        colleague.press("Relay as")
    assert list(net.world.taps.values())[-1].toast.startswith(
        "Already done: 14:00 · Relayed as 2026-001 · Gil"
    )
    assert "[Relay" not in colleague.transcript()
    colleague.sees("Relayed as 2026-001 · Gil Government")
    desk.coordinator.expect("Can you find")
    assert net.look(lambda work: (len(work.all(Operation)), len(work.all(Offer)))) == (1, 1)


def test_when_nobody_at_the_cog_answers_the_cso_is_told_and_records_the_step_by_phone(net, desk):
    net.configure(contacts={"cog": "1 800 555-0199"})
    ask_for(desk.cso, 12)
    net.ignore(desk.cso, desk.cog)
    net.skip("301s")
    desk.cog.expect("Request to relay")
    desk.cso.expect_nothing()
    net.skip("5m")
    desk.cso.expect("No answer from COG", "1 800 555-0199", desk.cog.number)

    desk.cso.press("Record for COG, by phone")
    desk.cso.expect("Whom did you speak to?")
    desk.cso.say("Night duty officer")
    desk.cso.press("Relay")
    desk.cso.press("2026-001")
    by_phone = "Relayed as 2026-001 · Sam Police for COG, spoke to Night duty officer"
    desk.cso.expect(by_phone)
    desk.coordinator.expect("Can you find", by_phone)
    desk.cog.expect("recorded a step in your desk's name", by_phone)

    desk.cog.press("Dispute it")
    desk.cog.expect("Disputes what Sam Police recorded")
    for party in (desk.cso, desk.coordinator):
        party.expect("Gil Government disputes a step", desk.cog.number)
    assert "Who can" in desk.cog.press("Dispute it")


def test_a_silent_coordinator_is_chased_and_the_cog_records_their_answer(net, desk):
    ask_for(desk.cso, 12)
    desk.cog.press("Relay as")
    net.ignore(desk.cso, desk.coordinator)
    net.skip("11m")
    desk.coordinator.expect("Can you find")
    desk.cog.expect("No answer from Coordinator · Estrie", desk.coordinator.number)
    desk.cog.press("Record for Coordinator, by phone")
    desk.cog.say("spoke to: Cora\nnumber: 12\nwhen: tomorrow 8h")
    desk.cog.press("Send the answer")
    desk.cog.expect("12 of 12 found, confirm", "Gil Government for Coordinator, spoke to Cora")
    desk.coordinator.expect("recorded a step", "[Dispute it]")
    net.ignore(desk.cog, desk.coordinator)


def test_a_desk_that_cannot_be_reached_is_reported_at_once(net, desk):
    desk.cog.block()
    ask_for(desk.cso, 12)
    desk.cso.expect("No answer from COG")
    desk.cso.ignore()


def test_an_amendment_tells_every_desk_and_volunteer_what_changed(net, desk):
    volunteers = net.members(2, district="Estrie")
    confirmed(net, desk, volunteers)
    desk.cso.press("Amend")
    desk.cso.press("Meeting place")
    desk.cso.say("Parking P5")
    desk.cso.press("Send the changes")
    desk.cso.expect("Meeting place: Parking P5")
    for party in (desk.cog, desk.coordinator):
        party.expect("Request amended", "Changed Parking P2, Mont Albert to Parking P5")
    for volunteer in volunteers:
        volunteer.expect("Your meeting has changed", "Parking P5")
        assert "P2" not in volunteer.expect("You are confirmed", "[Understood").text


def test_asking_for_more_goes_back_to_the_district_and_for_fewer_turns_the_surplus_around(net, desk):
    volunteers = net.members(2, district="Estrie")
    confirmed(net, desk, volunteers)
    desk.cso.press("Amend")
    desk.cso.say("number: 1")
    desk.cso.press("Send the changes")
    volunteers[1].expect("Do not leave")
    volunteers[0].expect_nothing()
    desk.cog.press("Confirm")
    net.ignore(desk.cso, desk.cog, desk.coordinator)
    desk.cso.press("Amend")
    desk.cso.say("number: 5")
    desk.cso.press("Send the changes")
    desk.coordinator.expect("More are needed. Can you find 4 on foot")
    net.ignore(desk.cso, desk.cog, desk.coordinator)


def test_a_revised_answer_is_told_to_all_and_reopens_the_search(net, desk):
    net.member("Bea Beauce", "coordinator", district="Beauce")
    confirmed(net, desk, net.members(3, district="Estrie"))
    desk.coordinator.say("/respond 2")
    desk.coordinator.expect("This turns 1 person around: Member 003")
    desk.coordinator.say("yes")
    desk.cso.expect("Answer revised", "revised 3 on foot to 2 on foot")
    desk.aqbrs.expect("1 on foot short")
    net.ignore(desk.cog, desk.coordinator, "Member 003")


def test_a_withdrawn_request_turns_its_volunteers_around_and_stops_every_chase(net, desk):
    driving, waiting = net.members(2, district="Estrie")
    confirmed(net, desk, [driving, waiting])
    driving.say("/enroute")
    net.ignore(desk.coordinator, driving)
    desk.cso.press("Withdraw")
    desk.cso.say("Found by a patrol")
    desk.cso.press("Withdraw the request")
    for party in (desk.cso, desk.cog, desk.coordinator):
        party.expect("Request withdrawn")
    driving.expect("Turn around")
    waiting.expect("Do not leave")
    driving.say("/ack")
    waiting.say("/ack")
    driving.say("/home")
    desk.coordinator.press("Close the operation")
    net.ignore(desk.cso, desk.coordinator, driving, waiting)
    net.skip("3h")


def test_a_request_is_withdrawn_before_the_cog_has_read_it(net, desk):
    ask_for(desk.cso, 12)
    card, relay = desk.cog.button("Relay as")
    desk.cso.press("Withdraw")
    desk.cso.press("Skip")
    desk.cso.say("yes")
    net.ignore(desk.cso, desk.cog)
    assert "Already done" in desk.cog.forge(relay, card)
    net.skip("1h")


def test_a_new_time_asks_the_district_again(net, desk):
    confirmed(net, desk, net.members(1, district="Estrie"))
    desk.cso.press("Amend")
    desk.cso.say("when: tomorrow 18h")
    desk.cso.press("Send the changes")
    desk.coordinator.expect("Can you find 1 on foot for Estrie, Dec 22, 18:00?", "[Poll the district]")
    desk.coordinator.say("1")
    desk.cog.expect("1 of 1 found, confirm", "probably Dec 22, 18:00")
    net.ignore(desk.cso, desk.cog, desk.coordinator, "Member 001")


def test_an_amendment_leaves_alone_what_someone_else_changed_meanwhile(net, desk):
    confirmed(net, desk, net.members(1, district="Estrie"))
    desk.cso.press("Amend")
    desk.coordinator.say("/bulletin base Church hall")
    desk.coordinator.say("yes")
    desk.cso.expect("Meet at Church hall")
    desk.cso.say("contact: Sgt Roy 418 555-0177")
    desk.cso.press("Send the changes")
    desk.cog.sees("Meeting place: Church hall", "555-0177")
    net.ignore(desk.cso, desk.cog, desk.coordinator, "Member 001")


def test_nobody_more_is_sent_on_a_higher_answer_until_the_cog_confirms_it(net, desk):
    first, spare, other = net.members(3, district="Estrie")
    ask_for(desk.cso, 2)
    desk.cog.press("Relay as")
    desk.coordinator.press("Poll the district")
    for volunteer in (first, spare):
        volunteer.press("Yes")
    desk.coordinator.say("/respond 1")
    desk.aqbrs.press("Report what stays unfilled")
    desk.cog.press("Confirm")
    desk.coordinator.say("/respond 2")
    other.say("/no")
    assert not spare.ignore("You are confirmed")
    desk.cog.press("Confirm")
    spare.expect("You are confirmed")
    net.ignore(desk.cso, desk.cog, desk.aqbrs, desk.coordinator, first, spare, other)


def test_a_second_poll_takes_nobody_from_the_first_and_a_yes_counts_for_the_card_it_was_on(net, desk):
    quick, slow = net.members(2, district="Estrie")
    ask_for(desk.cso, 1)
    desk.cog.press("Relay as")
    desk.coordinator.press("Poll the district")
    first_card, first_yes = slow.button("Yes")
    quick.press("Yes")
    ask_for(desk.cso, 3)
    desk.cog.press("Attach to")
    second = desk.coordinator.sees("Can you find 3")
    assert "in another poll" in desk.coordinator.press("Poll the district", on=second)
    desk.coordinator.press("Answer 1")
    desk.coordinator.press("Skip")
    desk.coordinator.press("Send the answer")
    desk.cog.press("Confirm")
    assert desk.coordinator.press("Poll the district", on=second) == "1 person polled."
    assert "out of date" in slow.forge(first_yes, first_card)
    net.ignore(desk.cso, desk.coordinator, quick, slow)


def test_withdrawing_the_last_request_stands_down_those_on_scene(net, desk):
    (volunteer,) = net.members(1, district="Estrie")
    confirmed(net, desk, [volunteer])
    volunteer.say("/arrived")
    desk.cso.press("Withdraw")
    desk.cso.press("Skip")
    desk.cso.say("yes")
    volunteer.expect("No longer needed. Stand down")
    volunteer.say("/home")
    desk.coordinator.expect("Everyone is home")
    net.ignore(desk.cso, desk.cog, desk.coordinator, volunteer)
