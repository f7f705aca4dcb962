"""Every procedure as an exercise, and what stays real in one."""

from io import BytesIO

import pytest
from pypdf import PdfReader

from db.models import Mayday, Operation, TimerRow
from tests.harness.stories import REQUEST, call_out, desks, small_team

MARKS = ("EXERCISE / EXERCICE · ", "EXERCICE / EXERCISE · ")
SETUP = "/drill\nname: Winter drill\ndirector: me\ndegree: really move\noutside calls: no"


def begin(net, director, more=""):
    director.say(SETUP + more)
    director.press("Start the exercise")
    director.ignore()
    net.since = {phone: len(phone.received) for phone in net.phones}


def since_it_began(net):
    return [one for phone in net.phones for one in phone.received[net.since.get(phone, 0) :]]


def unmarked(net):
    return [one.text for one in since_it_began(net) if not one.text.startswith(MARKS)]


def only_real_from_now(net):
    net.ignore("Alex Officer", "Chris Chief", "Member 001", "Member 002")
    net.since = {phone: len(phone.received) for phone in net.phones}


@pytest.fixture
def drill(net):
    """An exercise callout, with the commander and two members on scene."""
    team = small_team(net, 2)
    team.ana, team.ben = team.members
    begin(net, team.officer)
    team.officer.say("/drill callout 333 Lost hiker")
    team.officer.press("Send the callout")
    team.officer.press("Finish")
    team.chief.press("Take command")
    for phone in (team.chief, *team.members):
        phone.say("/arrived")
    net.ignore(team.officer, team.chief, *team.members)
    return team


def test_it_names_a_director_goes_through_the_checks_and_then_runs_what_was_asked(net):
    team, outsider = small_team(net, 1), net.member("Val Valley", group="Valley")
    team.members[0].say("/drill")
    team.members[0].expect("Who can")
    team.officer.say("/exercice appel 333 Lost hiker")
    team.officer.say("Winter drill")
    team.officer.press("Chris Chief")
    team.officer.say("ridge")
    team.officer.press("Nobody moves")
    team.officer.press("No")
    team.officer.press("The scenario is realistic")
    team.officer.press("Done")
    team.officer.sees("This pages 2 people", "Not checked: Practice booklets are ready")
    team.officer.press("Start the exercise")
    team.members[0].expect(
        "EXERCISE", "Under way: Winter drill", "Director: Chris Chief", "Call no outside party"
    )
    team.chief.expect("[Inject a MAYDAY]", "[End the exercise]")
    team.officer.press("Send the callout")
    team.members[0].expect("EXERCISE / EXERCICE · 🚨 333 Full callout", "EX-2026-001")
    outsider.expect_nothing()
    assert "Who can" in team.members[0].forge("x.end:1")
    assert "Who can" in outsider.forge("x.run:1:callout")
    net.ignore(team.officer, team.chief)


def test_a_request_runs_as_an_exercise_with_every_message_marked(net):
    net.configure(contacts={"cog": "1 800 555-0199"})
    desk, volunteer = desks(net), net.member("Émile", district="Estrie", language="fr")
    begin(net, desk.cso)
    desk.cso.say(REQUEST.format(number=1).replace("/request", "/drill request"))
    desk.cso.say("yes")
    net.skip("11m")
    desk.cso.expect("No answer from COG", "555-0199 (do not call in this exercise)")
    desk.cog.press("Relay as EX-2026-001")
    assert desk.coordinator.press("Poll the district").startswith(MARKS)
    volunteer.say("oui")
    desk.coordinator.say("/respond 1")
    desk.cog.say("yes")
    desk.cso.say("/ack")
    volunteer.expect("EXERCICE / EXERCISE · ✅ Votre présence est confirmée")
    volunteer.say("/enroute")
    net.skip("75m")
    volunteer.say("ok")
    desk.coordinator.expect("checked in")
    assert len(since_it_began(net)) > 20 and unmarked(net) == []
    net.ignore(desk.cso, desk.cog, desk.aqbrs, desk.coordinator, volunteer)


def test_a_callout_and_a_simulated_mayday_run_to_the_close_with_every_message_marked(net, drill):
    drill.ana.say("🎭 MAYDAY EXERCISE")
    assert {"🎭 MAYDAY EXERCISE", "🆘 MAYDAY"} <= set(drill.ana.keys)
    drill.ana.say("By the creek")
    drill.ana.send_file("voice")
    net.skip("25s")
    drill.chief.expect("🆘 MAYDAY: Member 001", "[🆘 This is real]")
    drill.chief.say("/ack")
    drill.ben.expect("PAR: are you OK?", "[Need real help]")
    drill.ben.say("Mayday reçu")
    for phone in (drill.ben, drill.chief):
        phone.say("✅ OK")
    drill.chief.say("mayday cancelled")
    drill.chief.press("Seen out")
    drill.chief.say("yes")
    drill.chief.expect("PAR complete: 3 of 3")
    drill.chief.say("/standdown found")
    drill.chief.say("yes")
    for phone in (drill.chief, *drill.members):
        phone.say("/home")
    drill.officer.press("Close the operation")
    assert unmarked(net) == []
    net.ignore(drill.officer, drill.chief, *drill.members)


@pytest.mark.parametrize(
    "words",
    [
        "MAYDAY",
        "🆘 MAYDAY",
        "🆘 Need help",
        "mayday not an exercise",
        "MAYDAY exercise cancelled, real injury",
    ],
)
def test_a_plain_mayday_is_real_unmistakable_reaches_the_real_officers_and_pauses_it(net, drill, words):
    on_call = net.member("Olga Oncall", "alert_officer")
    drill.ana.say("MAYDAY EXERCISE")
    only_real_from_now(net)
    drill.ana.say(words)
    for phone in (drill.chief, drill.officer, on_call, drill.ana):
        assert phone.expect("REAL, NOT AN EXERCISE").text.startswith("🆘 MAYDAY: Member 001")
    assert drill.ben.expect("PAR: are you OK?").text.startswith("⚠️")
    drill.ana.say("Under the bridge")
    assert drill.chief.expect("🆘 MAYDAY, Member 001\nLocation: Under the bridge").text.startswith("🆘")
    drill.chief.say("/ack")
    drill.ben.say("ok")
    drill.ben.say("/log I see her by the creek")
    assert drill.chief.expect("I see her by the creek").text.startswith("📝")
    net.skip("50s")
    marked = [one.text for one in since_it_began(net) if one.text.startswith(MARKS)]
    assert len(marked) == 4 and all("Paused for a real event" in text for text in marked)
    for order in ("/drill resume", "/drill end"):
        drill.officer.say(order)
        drill.officer.expect("A real MAYDAY is open")
    net.ignore(drill.officer, drill.chief, *drill.members, on_call)


def test_the_word_exercise_simulates_nothing_for_someone_who_is_in_none(net, drill):
    newcomer = net.member("Nico New")
    newcomer.say("MAYDAY EXERCISE")
    assert drill.officer.expect("MAYDAY: Nico New").text.startswith("🆘")
    net.ignore(drill.officer, drill.chief, *drill.members, newcomer)


@pytest.mark.parametrize("how", ["button", "edit"])
def test_a_simulated_mayday_is_made_real(net, drill, how):
    message = drill.ana.say("MAYDAY EXERCICE leg broken")
    simulated = drill.chief.expect("EXERCISE", "leg broken")
    if how == "button":
        drill.ana.press("🆘 This is real")
        assert "turned out to be real" in simulated.text
        assert "already a real one" in drill.chief.forge("m.real:1")
    else:
        drill.ana.edit(message, "MAYDAY leg broken")
    drill.officer.expect("MAYDAY: Member 001 · REAL", "leg broken")
    net.ignore(drill.officer, drill.chief, *drill.members)


def test_the_director_injects_a_mayday(net, drill):
    drill.officer.say("/drill mayday member 002")
    drill.chief.expect("EXERCISE / EXERCICE · 🆘 MAYDAY: Member 002")
    assert unmarked(net) == []
    assert "Who can" in drill.ana.forge("x.inject:1")
    net.ignore(drill.officer, drill.chief, *drill.members)


@pytest.mark.parametrize("button", ["Inject a MAYDAY", "End the exercise"])
def test_a_real_mayday_is_raised_from_the_directors_conversations(net, drill, button):
    drill.officer.press(button)
    drill.officer.say("MAYDAY")
    drill.chief.expect("MAYDAY: Alex Officer · REAL")
    net.ignore(drill.officer, drill.chief, *drill.members)


def test_a_real_callout_recruits_those_in_the_exercise_which_is_paused_and_later_resumed(net, drill):
    drill.ben.say("/leaving")
    drill.chief.say("/par")
    only_real_from_now(net)
    call_out(drill.officer, "333 Real fire")
    assert drill.ana.expect("Real fire. Can you go?", "2026-001").text.startswith("🚨")
    drill.ana.expect("Paused for a real event")
    assert "The exercise is paused" in drill.chief.press("Member 001 is OK")
    drill.chief.say("/command")
    drill.ana.say("yes")
    drill.ana.say("/enroute")
    assert drill.ana.expect("You are en route: 2026-001 Real fire").text.startswith("You are")
    drill.ben.say("/no")
    drill.ana.say("/arrived")
    net.ignore(drill.officer, drill.chief, *drill.members)

    net.skip("61m")
    drill.ben.expect("EXERCISE", "Check in now")  # really on the road
    assert not drill.chief.ignore("PAR")
    drill.ben.say("/home")
    drill.officer.say("/drill resume")
    drill.chief.expect("EXERCISE", "PAR: are you OK?")
    net.skip("3m")
    drill.chief.expect("EXERCISE", "unaccounted for")
    net.ignore(drill.officer, drill.chief, *drill.members)


def test_ending_closes_everything_and_reports_the_steps_times_and_who_has_had_no_exercise(net, drill):
    net.member("Nico Never", group="Valley")
    drill.ana.say("MAYDAY EXERCISE")
    net.skip("42s")
    drill.chief.say("/ack")
    drill.officer.say("/drill end")
    drill.officer.expect("Check-ins stop for Chris Chief, Member 001, Member 002")
    drill.officer.say("yes")
    drill.ben.expect("Over, thank you")
    assert not drill.ben.keys and unmarked(net) == []

    file = drill.officer.expect("Exercise report: Winter drill").extra["document"]
    pages = [page.extract_text() for page in PdfReader(BytesIO(net.world.files[file["file_id"]])).pages]
    steps, never = " ".join(pages).split("No exercise in the past year")
    assert file["file_name"] == "Exercise-report-Winter-drill.pdf" and all(
        "EXERCISE / EXERCICE" in page for page in pages
    )
    assert "0:00:4" in next(line for line in steps.splitlines() if "MAYDAY acknowledged" in line)
    assert "Member" not in steps and "Chris" not in steps
    assert "Nico Never" in never and "Member 001" not in never

    assert net.look(lambda work: (work.all(TimerRow), bool(work.get(Operation, 1).closed_at))) == ([], True)
    net.ignore(drill.officer, drill.chief, *drill.members)
    net.skip("3h")
    drill.ana.say("MAYDAY EXERCISE")
    assert net.look(lambda work: work.get(Mayday, 2).exercise_id) is None
    net.ignore(drill.officer, drill.chief, drill.ana)


def test_a_simulated_casualtys_yes_goes_to_the_real_poll(net, drill):
    drill.ben.say("MAYDAY EXERCISE")
    call_out(drill.officer, "333 Real fire")
    drill.ben.say("MAYDAY EXERCISE")
    drill.ben.expect("Is this a MAYDAY?")
    drill.officer.say("/drill resume")
    drill.ben.say("yes")
    assert drill.ben.expect("Stand by", "Real fire").text.startswith("⏳")
    net.ignore(drill.officer, drill.chief, *drill.members)


def test_a_centres_exercise_menu_orders_nothing_real_and_a_real_lockdown_keeps_it_paused(net):
    lead, operator = (
        net.member("Lee", "operations_lead", group="North"),
        net.member("Ana", "operator", group="North"),
    )
    begin(net, lead)
    lead.press("Run the centre's plan")
    menu, order = lead.button("Immediate evacuation")
    lead.forge(order, menu)
    lead.say("yes")
    operator.expect("EXERCISE", "Immediate evacuation")
    assert unmarked(net) == []

    operator.say("/evacuation out")
    operator.expect("EXERCISE", "You are recorded as")

    lead.say("/evacuation lockdown shooter")
    lead.expect("REAL, NOT AN EXERCISE")
    lead.say("yes")
    lead.say("/drill resume")
    lead.expect("has a real event open")
    operator.say("MAYDAY")
    lead.expect("MAYDAY: Ana · REAL")
    assert "noise" not in operator.expect("Stay hidden and quiet").text
    net.ignore(lead, operator)


def test_an_exercise_that_is_refused_as_it_starts_says_why(net):
    lead = net.member("Lee Lead", "operations_lead", group="Centre")
    operator = net.member("Ana", "operator", group="Centre")
    lead.say("/drill\nname: Winter drill\ndirector: me\ndegree: really move\noutside calls: no")
    operator.say("/evacuation alert Smoke")
    operator.say("yes")
    lead.ignore()
    lead.say("yes")
    assert not lead.expect("has a real event open").text.startswith(MARKS)
    net.ignore(lead, operator)
