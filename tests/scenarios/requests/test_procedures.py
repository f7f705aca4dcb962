"""Procedures 1 and 2, from the police to the volunteers."""

from types import SimpleNamespace

import pytest

from tests.harness.stories import REQUEST, ask_for, desks


@pytest.fixture
def world(net):
    return SimpleNamespace(
        **vars(desks(net)),
        beauce=net.member("Bea Beauce", "coordinator", district="Beauce"),
        monteregie=net.member("Mo Montérégie", "coordinator", district="Montérégie", language="fr"),
        far=net.member("Gus Gaspésie", "coordinator", district="Gaspésie"),
        volunteers=net.members(7, group="Estrie SAR", district="Estrie"),
    )


def relayed(net, world, number=12):
    ask_for(world.cso, number)
    world.cog.press("Relay as")
    net.ignore(world.cso, world.coordinator)


def test_twelve_are_found_as_five_from_the_district_and_seven_from_a_neighbour_then_relieved(net, world):
    net.members(9, "Beauceron", group="Beauce SAR", district="Beauce")
    relayed(net, world)
    assert world.coordinator.press("Poll the district") == "7 people polled."
    for volunteer in world.volunteers:
        volunteer.expect("Volunteers needed", "Dec 22, 07:00", "Parking P2")
    for volunteer in world.volunteers[:5]:
        volunteer.press("Yes")
    world.volunteers[5].press("No")
    world.coordinator.sees("Poll: 5 on foot available; 1 of 7 silent")
    world.coordinator.press("Answer 5")
    world.coordinator.press("As asked")
    world.coordinator.press("Send the answer")
    world.coordinator.expect("Found: 5 of 12")

    world.cog.expect("Shortfall: 7 on foot", "Now with AQBRS officer")
    facts = ("relief", "12 on foot", "Dec 22, 07:00", "418 555-0142", "Parking P2", "Operation: 2026-001")
    world.aqbrs.expect("7 on foot short", *facts, "Neighbour Beauce: 10 could be polled")
    world.aqbrs.press("Ask Beauce, Montérégie")
    world.monteregie.expect("Pouvez-vous trouver des bénévoles (7 à pied)")
    world.beauce.expect("Can you find 7 on foot")
    world.beauce.say("/respond 7 tomorrow 8h")
    world.beauce.expect("Found: 12 of 12")
    world.monteregie.expect("votre district est libéré")

    world.aqbrs.expect("12 of 12 found, report")
    world.aqbrs.press("Report to COG")
    world.coordinator.expect("Reported 12 on foot")
    world.cog.expect("12 of 12 found, confirm")
    world.cog.press("Confirm to CSO")
    world.cso.expect(
        "12 of 12 confirmed",
        "Estrie · 5 on foot · probably Dec 22, 07:00",
        "Beauce · 7 on foot · probably Dec 22, 08:00",
    )
    world.coordinator.expect("Confirmed: 5 on foot")
    world.beauce.expect("Confirmed: 7 on foot")
    for volunteer in world.volunteers[:5]:
        volunteer.expect("You are confirmed", "Meeting place: Parking P2", "Dec 22, 07:00")
    world.cso.press("Acknowledge")

    world.cso.press("Ask for more volunteers")
    world.cso.press("relief")
    world.cso.say("tomorrow 19h")
    world.cso.expect("2026-001", "Number: 12", "Parking P2", "Dec 22, 19:00")
    world.cso.press("Send the request")
    world.cso.expect("Request: 12 on foot")
    world.cog.expect("Request to relay", "Dec 22, 19:00")
    world.cog.press("Relay as 2026-001")
    world.coordinator.expect("Can you find 12", "Operation: 2026-001")
    assert world.coordinator.press("Poll the district") == "2 people polled."
    for rested in world.volunteers[5:]:
        rested.expect("Volunteers needed", "Dec 22, 19:00")


def test_volunteers_not_needed_are_kept_on_standby_and_replace_one_who_withdraws(net, world):
    first, second, spare = world.volunteers[:3]
    relayed(net, world, 2)
    world.coordinator.press("Poll the district")
    for volunteer in (first, second, spare):
        volunteer.press("Yes")
    world.coordinator.say("/respond all")
    world.cog.press("Confirm")
    spare.expect("kept on standby")
    net.ignore(world.cso, world.coordinator, *world.volunteers)

    first.say("/no")
    first.expect("You said no")
    world.coordinator.expect("Member 001 withdrew", "You answered 2; the poll now covers 2")
    spare.expect("You are confirmed")
    second.press("Change to no")
    world.coordinator.expect("Member 002 withdrew", "the poll now covers 1")
    world.coordinator.ignore()


def test_several_kinds_are_counted_from_valid_qualifications_only(net, world):
    handler = net.member("Dana Dog", district="Estrie", qualifications="DOG:2027-05-01")
    lapsed = net.member("Lou Lapsed", district="Estrie", qualifications="DOG:2026-05-01")
    world.cso.say(REQUEST.format(number=1) + "\nalso: 2 dog")
    world.cso.press("Send the request")
    world.cog.press("Relay as")
    world.coordinator.press("Poll the district")
    handler.press("Yes")
    lapsed.press("Yes")
    world.coordinator.sees("1 on foot, 1 dog handler available")
    world.coordinator.say("/respond 1 on foot, 1 dog in 2h")
    world.aqbrs.expect("1 dog handler short")
    net.ignore(world.cso, world.cog, world.coordinator, *world.volunteers)


def test_what_no_district_can_fill_is_reported_as_unfilled(net, world):
    relayed(net, world)
    world.coordinator.press("We have none")
    world.aqbrs.say("yes")
    world.beauce.say("/respond 3")
    world.monteregie.say("/repondre aucun")
    world.aqbrs.expect("3 of 12 found, report")
    world.aqbrs.press("Pick districts")
    world.aqbrs.say("gaspesie")
    world.far.expect("Can you find 9 on foot")
    world.aqbrs.press("Report what stays unfilled")
    world.far.expect("no longer asked")
    world.cog.press("Confirm")
    world.cso.expect("3 of 12 confirmed", "Shortfall: 9 on foot")
    net.ignore(world.cog, world.aqbrs, world.coordinator, world.beauce, world.monteregie)


def test_a_neighbour_is_not_taken_for_more_than_the_shortfall(net, world):
    relayed(net, world)
    world.coordinator.say("/respond 10")
    world.aqbrs.press("Ask Beauce")
    world.beauce.say("/respond 9")
    world.beauce.expect("Only 2 on foot were still needed")
    world.aqbrs.expect("12 of 12 found")
    net.ignore(world.cog, world.coordinator, world.beauce, world.monteregie)


def test_a_coordinators_request_is_subject_to_the_cso(net, world):
    ask_for(world.coordinator, 4)
    world.cog.expect_nothing()
    world.cso.expect("Approve or decline")
    world.cso.press("Decline")
    world.cso.say("We have enough officers")
    world.coordinator.expect("Request declined", "We have enough officers")
    ask_for(world.coordinator, 6)
    world.cso.press("Approve")
    world.cog.expect("Request to relay: 6 on foot")
    net.ignore(world.cso, world.coordinator)


def test_the_cog_returns_a_request_with_a_question_then_gives_its_own_number(net, world):
    ask_for(world.cso, 12)
    world.cog.press("Return with a question")
    world.cog.say("Which parking lot?")
    world.cso.expect("Question on your request", "Which parking lot?")
    world.cso.press("Answer the question")
    world.cso.say("The upper one")
    world.cog.expect("Request to relay", "Reply: The upper one")
    world.cog.press("Use another number")
    world.cog.say("SQ-4471")
    world.coordinator.expect("Can you find", "Operation: SQ-4471")
    ask_for(world.cso, 3)
    world.cog.press("Attach to SQ-4471")
    world.coordinator.expect("Can you find 3", "Operation: SQ-4471")
    net.ignore(world.cso, world.cog)


def test_a_vacant_desk_falls_to_the_next_one_up_and_the_sender_is_told(net):
    cso, admin = net.member("Sam", "cso"), net.member("Ada", "admin")
    ask_for(cso, 2)
    cso.expect("Admin: Ada (COG is vacant)")
    admin.press("Relay as")
    admin.press("We have all")
    admin.press("Skip")
    admin.press("Send the answer")
    admin.press("Confirm to CSO")
    cso.expect("2 of 2 confirmed")
