"""A form says what the source's does, and what happened."""

import pytest

from bot.forms.definitions import forms
from bot.rules.paperwork.access import Standing
from bot.rules.paperwork.revisions import AS_SENT
from bot.rules.urgency import FACTORS
from db.models import Callout, Crew, CrewKind, Member, Response, Sheet
from tests.harness.papers import printed, send_photo, text_of
from tests.harness.phone import labels
from tests.harness.stories import on_scene, small_team


@pytest.fixture
def team(net):
    return on_scene(net, 3)


def change(phone, form, section, field, answer):
    phone.say(f"/form {form}")
    phone.press(section)
    phone.press(field)
    phone.say(answer)


def in_the_field(net):
    """The team's members and its deadline."""

    def read(work):
        crew = work.first(Crew, Crew.kind == CrewKind.TEAM)
        members = [one.member.name for one in work.all(Response) if one.team is crew]
        return members, f"{crew.due_at.astimezone(work.settings.timezone):%H:%M}"

    return net.look(read)


def forget_what_was_sent(work):
    sheet = work.first(Sheet, Sheet.form == "204")
    sheet.answers = {key: answer for key, answer in sheet.answers.items() if key != AS_SENT}


@pytest.mark.parametrize("sent_by_the_release", [False, True])
def test_a_sent_assignment_that_is_changed_is_an_unsent_revision(net, team, sent_by_the_release):
    chief, (_leader, ben, cy) = team.chief, team.members
    chief.say("/form 204")
    chief.press("New sheet")
    chief.say("North creek")
    chief.press("Finish")
    change(
        chief,
        "204 1",
        "✏️ Team",
        "Fill in",
        "team: Alpha\nleader: Member 001\nmembers: Member 002\nout_by: 18:00",
    )
    chief.press("Approve, and send it")
    if sent_by_the_release:
        net.look(forget_what_was_sent)

    change(chief, "204 1", "✏️ Team", "Must be out by", "out_by: 20:00")
    change(chief, "204 1", "✏️ Team", "Other members", "Member 003")
    text = text_of(printed(net, "204"))
    assert "DRAFT · revision 2" in text
    assert "its alarm keep: Must be out by" in text and "Other members: Member 002" in text
    ben.sees("revision that is not sent yet", "18:00")
    cy.say("/form 204 1")
    cy.expect("You cannot do this")
    assert in_the_field(net) == (["Member 001", "Member 002"], "18:00")
    for searcher in (ben, cy):
        searcher.say("/clue red glove")
        searcher.say("/cancel")
    clues = net.look(lambda work: [one.answers.get("assignment") for one in work.all(Sheet, form="204C")])
    assert clues == [1, None]

    chief.press("Approve, and send it")
    assert in_the_field(net) == (["Member 001", "Member 003"], "20:00")
    cy.expect("Your assignment: North creek", "approved · revision 2")
    text = text_of(printed(net, "204"))
    assert "DRAFT" not in text and "alarm keep" not in text
    net.ignore(chief, *team.members)


def test_a_clue_begun_from_a_photo_gets_its_description_to_base_and_into_the_log(net, team):
    ana = team.members[0]
    send_photo(ana)
    ana.press("It is a clue")
    team.chief.ignore()
    ana.say("Red glove")
    team.chief.expect("Clue C1", "Red glove")
    assert "Description of C1: Red glove" in text_of(printed(net, "309"))
    ana.ignore()


def test_searchers_read_the_objectives_only_while_they_are_approved(net, team):
    chief, ana = team.chief, team.members[0]
    change(chief, "202", "Means", "Other means", "Drain the lake")
    ana.say("/form 202")
    ana.expect("ICS 202 is not approved yet")
    assert "not approved yet" in ana.forge("f.print:1:202:1")
    assert "Drain the lake" not in text_of(printed(net, "plan", standing=Standing.SEARCHER))
    chief.press("Approve the plan")
    ana.say("/form 202")
    card = ana.expect("Drain the lake")
    change(chief, "202", "Means", "Other means", "Burn the forest")
    assert "not approved yet" in card.text
    chief.ignore()


def test_a_route_stands_for_an_area_and_the_reserve_avalanche_team_can_be_assigned(net, team):
    change(team.chief, "215A", "Priority =", "Add a row", "task: Dog team\nroute: Ridge trail\npoa: 5")
    assert "Dog team · Ridge trail" in text_of(printed(net, "215"))
    assert "Reserve avalanche team" in text_of(printed(net, "204", 0))
    team.chief.ignore()


def test_urgency_offers_the_lines_of_form_202(net, team):
    table = {field.key: [one.en for one in field.options] for field in forms()["202"].single_fields()}
    team.officer.say("/urgency")
    for key in FACTORS:
        assert labels(team.officer.sees("[Skip]"))[: len(table[key])] == table[key]
        team.officer.press("Skip")
    team.officer.say("/urgency number: suspected to be apart")
    team.officer.sees("Urgency: highest")
    assert "suspected to be apart" in text_of(printed(net, "202"))
    team.officer.ignore()


def test_a_walk_in_with_a_members_name_is_queried(net, team):
    before = net.look(lambda work: work.count(Member))
    team.chief.say("/walkin member 001")
    team.chief.press("Member 001", team.chief.expect("already has that name"))
    team.chief.expect("Member 001 is already checked in")
    assert net.look(lambda work: work.count(Member)) == before
    team.chief.say("/walkin Member 001")
    team.chief.press("Someone else")
    assert net.look(lambda work: work.count(Member)) == before + 1
    team.officer.ignore()


def test_an_unlikely_distance_is_queried(net, team):
    ana = team.members[0]
    ana.say("/km 99999")
    ana.expect("far more than usual")
    ana.say("99")
    ana.expect("99 km noted")


def test_a_skipped_agent_is_asked_for_until_given(net):
    net.configure(contacts={"chair": "418 555-0100"})
    officer = small_team(net, 0).officer
    for text in ("/callout 111 Lost hiker", "yes", "/skip"):
        officer.say(text)
    net.restart()
    for wait in ("61m", "6h"):
        officer.ignore()
        net.skip(wait)
        officer.expect("No responsible agent is recorded")
    officer.press("Give the name and phone")
    officer.sees("If nobody asked the network to join", "A commander or the chair", "418 555-0100")
    officer.say("Sgt Roy 418 555-0142")
    net.skip("7h")
    assert not officer.ignore("No responsible agent")
    officer.ignore()


def test_an_assignment_that_would_replace_a_team_in_the_field_says_so_first(net, team):
    for number, leader in ((1, "Member 001"), (2, "Member 002")):
        team.chief.say("/form 204")
        team.chief.press("New sheet")
        team.chief.say("North creek")
        team.chief.press("Finish")
        change(
            team.chief, f"204 {number}", "✏️ Team", "Fill in", f"team: Alpha\nleader: {leader}\nout_by: 18:00"
        )
        team.chief.press("Approve, and send it")
    team.chief.expect("Check-ins stop for Member 001")
    assert in_the_field(net)[0] == ["Member 001"]
    team.chief.say("yes")
    assert in_the_field(net)[0] == ["Member 002"]
    net.ignore(team.chief, team.members[0], team.members[1])


def test_an_operation_with_no_intake_is_rated_from_its_202(net, team):
    net.look(lambda work: work.session.delete(work.first(Callout)))  # as one opened by a request
    change(team.chief, "202", "Urgency factors", "Age", "very young")
    assert "highest (provisional: 6 factors unknown)" in text_of(printed(net, "202"))
    team.chief.ignore()


def test_an_unread_message_is_still_chased_an_hour_later(net, team):
    ana = team.members[0]
    ana.say("/message We need a litter")
    ana.press("Chris Chief")
    ana.press("Send it to Chris Chief")
    net.skip("15m")
    net.ignore(team.chief, ana)
    net.skip("1h")
    team.chief.expect("We need a litter")
    ana.expect("not read yet")


def test_a_sent_assignment_says_when_its_team_was_changed_in_the_field(net, team):
    chief = team.chief
    chief.say("/form 204")
    chief.press("New sheet")
    chief.say("North creek")
    chief.press("Finish")
    change(
        chief,
        "204 1",
        "✏️ Team",
        "Fill in",
        "team: Alpha\nleader: Member 001\nmembers: Member 002\nout_by: 18:00",
    )
    chief.press("Approve, and send it")
    assert "Changed since" not in text_of(printed(net, "204"))
    chief.say("/team\nname: alpha\nleader: Member 003\nmembers: Member 001\nout by: 21:00")
    chief.say("yes")
    now = "Leader: Member 003 · Members: Member 001, Member 003 · Must be out by: Dec 21, 21:00"
    assert f"Changed since it was sent. {now}" in text_of(printed(net, "204"))
    chief.say("/form 204 1")
    chief.sees(now)
    net.ignore(chief, *team.members)


def test_the_logs_say_whose_mayday_it_was_and_give_its_caller_no_act_of_rappels(net, team):
    ana, ben, _cy = team.members
    ana.say("MAYDAY broken ankle")
    team.chief.say("/ack")
    ben.say("MAYDAY lost")
    net.skip("3m")
    log = text_of(printed(net, "309"))
    assert "Chris Chief MAYDAY acknowledged (MAYDAY for Member 001)" in log and "Rappel PAR started" in log
    assert "PAR, unaccounted for: Chris Chief, Member 003" in text_of(printed(net, "201"))
    net.ignore(team.officer, team.chief, *team.members)
