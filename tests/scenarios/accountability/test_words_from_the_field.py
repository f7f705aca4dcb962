"""Words that are no OK never count as one, and reach a person."""

import pytest

from db.models import JournalEntry, Mayday
from tests.harness.stories import call_out, setting_off, small_team
from tests.scenarios.accountability.scenes import last_heard, the_mayday


@pytest.fixture
def overdue(net, teams):
    net.skip("81m")
    net.ignore(teams.officer, teams.chief, teams.ana, teams.sam, teams.luc)
    return teams


def has_no_good_news(phone):
    return not any("✅" in message.text for message in phone.unread)


@pytest.mark.parametrize(
    "words",
    ["au secours", "Luc broke his leg, we can't move", "non", "/ok mayday", "/log Luc est blessé", "/no"],
)
def test_distress_from_an_overdue_team_reaches_those_alarmed_and_the_alarm_stands(net, overdue, words):
    before = last_heard(net, "Team 1")
    overdue.ana.say(words)
    for officer in (overdue.chief, overdue.officer):
        assert has_no_good_news(officer)
        officer.expect("Ana Roy may need help", words.removeprefix("/ok "), "alarm stands")
    overdue.ana.expect("went to command", "[Declare a MAYDAY]")
    net.restart()
    overdue.luc.say("ok")
    assert last_heard(net, "Team 1") == before
    overdue.chief.sees("⛔ Overdue: Team 1", "no OK since 14:00")
    net.skip("1m")
    overdue.ana.say("ok")
    overdue.chief.expect("✅ Team 1", "checked in")
    net.ignore(overdue.officer, overdue.chief, overdue.ana, overdue.luc)


def test_other_words_from_an_overdue_team_end_the_alarm_and_are_shown_instead_of_a_tick(net, overdue):
    overdue.ana.say("on longe le ruisseau")
    assert has_no_good_news(overdue.chief)
    overdue.officer.expect("Ana Roy: on longe le ruisseau")
    overdue.chief.sees("Heard from Team 1", "on longe le ruisseau")
    overdue.ana.expect("went to command")
    overdue.ana.expect_nothing()
    overdue.chief.say("/radio team 2 Sam twisted a knee")
    overdue.officer.expect("Heard from Team 2", "Sam twisted a knee")
    overdue.chief.ignore()


@pytest.mark.parametrize("kind", ["voice", "sticker"])
def test_a_file_from_an_overdue_team_goes_to_those_alarmed(net, overdue, kind):
    overdue.ana.send_file(kind)
    assert has_no_good_news(overdue.officer)
    overdue.officer.expect(f"Ana Roy: [{kind}]")
    assert not overdue.ana.ignore("passed it to nobody")
    net.ignore(overdue.officer, overdue.chief, overdue.ana)


def test_a_no_to_the_prompt_is_told_at_once_and_the_team_still_becomes_overdue(net, teams):
    net.skip("61m")
    teams.ana.say("no")
    teams.chief.expect("Ana Roy: no", "[MAYDAY for Ana Roy]")
    teams.sam.say("oui")
    teams.sam.expect("Checked in")
    net.skip("10m")
    teams.chief.expect("Overdue: Team 1")
    teams.ana.press("Declare a MAYDAY")
    teams.chief.expect("🆘 MAYDAY: Ana Roy")
    net.ignore(teams.chief, teams.ana, teams.sam, teams.luc)


@pytest.mark.parametrize(
    "words", ["no", "ça va pas", "/ok not ok, I am injured", "/ok but I lost Luc", "ok sauf Sam"]
)
def test_words_that_take_back_an_ok_do_not_answer_a_par(net, teams, words):
    teams.chief.say("/par")
    teams.ana.say(words)
    teams.chief.expect("may need help", words.removeprefix("/ok "))
    teams.ana.expect("not counted as OK", "[Declare a MAYDAY]")
    teams.chief.sees("PAR: 0 of 4")
    net.ignore(teams.chief, teams.ana, teams.sam, teams.luc)


def test_harmless_words_go_with_an_ok_and_a_later_not_ok_takes_it_back(net, teams):
    teams.chief.say("/par")
    teams.ana.say("/ok no injuries, at the ridge")
    teams.chief.expect("Ana Roy: OK no injuries, at the ridge")
    teams.chief.sees("PAR: 1 of 4")
    teams.ana.say("not ok")
    teams.chief.sees("PAR: 0 of 4")
    net.ignore(teams.chief, teams.ana, teams.sam, teams.luc)


@pytest.mark.parametrize(
    "line", ["team 1 no answer", "team 1 not responding, tried 3 times", "équipe 1 ne répond pas"]
)
def test_a_call_with_no_answer_is_logged_and_changes_no_clock(net, overdue, line):
    before = last_heard(net, "Team 1")
    overdue.chief.say(f"/radio {line}")
    overdue.chief.expect("call with no answer", "last heard at 14:00")
    overdue.officer.expect_nothing()
    assert last_heard(net, "Team 1") == before
    overdue.chief.press("I did hear from Team 1")
    assert last_heard(net, "Team 1") > before
    net.ignore(overdue.officer, overdue.chief)


def test_a_near_miss_from_someone_who_is_out_reaches_base_without_a_tap(net, scene):
    scene.ana.say("au secours")
    scene.chief.expect("Ana Roy: au secours", "[MAYDAY for Ana Roy]")
    scene.ana.expect("Is this a MAYDAY?", "went to command")


@pytest.mark.parametrize("command", ["log", "ok", "retour", "message", "clue", "par"])
def test_the_word_inside_a_command_reaches_base_and_is_one_tap_from_a_mayday(net, scene, command):
    scene.ana.say(f"/{command} mayday I am stuck")
    scene.chief.expect("may need help", "mayday I am stuck")
    assert not scene.ana.ignore("Checked in")
    scene.ana.press("Declare a MAYDAY")
    scene.chief.expect("🆘 MAYDAY: Ana Roy\nI am stuck")
    net.ignore(scene.officer, scene.chief, scene.ana, scene.sam, scene.luc)


def test_a_mayday_heard_by_radio_is_declared_for_the_person_named(net, teams):
    teams.chief.say("/radio Team 1 MAYDAY Luc fell")
    teams.chief.press("MAYDAY for Luc Gagnon")
    teams.chief.expect("🆘 MAYDAY: Luc Gagnon", "Luc fell")
    net.ignore(teams.officer, teams.chief, teams.ana, teams.sam, teams.luc)


@pytest.fixture
def simulated(net):
    team = small_team(net, 1)
    team.ana = team.members[0]
    team.officer.say("/drill\nname: Winter drill\ndirector: me\ndegree: really move\noutside calls: no")
    team.officer.press("Start the exercise")
    team.officer.say("/drill callout 333 Lost hiker")
    team.officer.press("Send the callout")
    team.chief.press("Take command")
    for phone in (team.chief, team.ana):
        phone.say("/arrived")
    team.ana.say("MAYDAY EXERCISE")
    net.ignore(team.officer, team.chief, team.ana)
    return team


def test_a_casualty_who_says_it_is_no_exercise_makes_it_real(net, simulated):
    simulated.ana.say("c'est pas un exercice, je suis vraiment blessée")
    simulated.ana.say("pour vrai")
    simulated.chief.expect("REAL, NOT AN EXERCISE", "[Acknowledge]")
    real = net.look(lambda work: work.all(Mayday, Mayday.ended_at.is_(None)))
    assert [(one.exercise_id, one.location) for one in real] == [(None, None)]
    net.ignore(simulated.officer, simulated.chief, simulated.ana)


def test_doubtful_words_in_a_simulation_ask_both_sides_unmarked(net, simulated):
    simulated.ana.say("it really hurts")
    for phone in (simulated.ana, simulated.chief):
        assert phone.expect("now a real one?", "[🆘 This is real]").text.startswith("🆘 Is the")
    net.ignore(simulated.chief, simulated.ana)


@pytest.mark.parametrize(
    "taps", [["It is for Sam Patel", "It is for Luc Gagnon"], ["It is for Sam Patel and Luc Gagnon"]]
)
def test_a_call_can_be_for_two_people(net, scene, taps):
    scene.ana.say("Mayday, Sam et Luc ensevelis sous l'avalanche")
    for label in taps:
        scene.ana.press(label)
    subjects = net.look(lambda work: sorted(one.subject.name for one in work.all(Mayday)))
    assert subjects == ["Luc Gagnon", "Sam Patel"]
    scene.chief.sees("🆘 MAYDAY: Luc Gagnon", "avalanche")
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc)


def test_a_second_casualty_named_later_is_no_location(net, scene):
    scene.ana.say("Mayday pour Sam")
    scene.ana.press("It is for Sam")
    scene.ana.say("Luc aussi est dessous")
    assert the_mayday(net).location is None
    scene.ana.press("MAYDAY for Luc")
    scene.chief.expect("🆘 MAYDAY: Luc Gagnon")
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc)


def test_an_edited_answer_replaces_the_old_one_and_is_marked(net, scene):
    scene.ana.say("MAYDAY")
    answer = scene.ana.say("sentier nord km 3")
    net.restart()
    for words in ("sentier SUD km 3", "sentier SUD km 4"):
        scene.ana.edit(answer, words)
        scene.chief.expect("Correction", words)
        assert the_mayday(net).location.words == words
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc)


def test_pleas_are_no_location_and_a_false_alarm_asks_for_cancellation(net, scene):
    scene.ana.say("MAYDAY")
    for words in ("urgence", "pan pan", "false alarm", "fausse alerte, désolée"):
        scene.ana.say(words)
        scene.chief.expect(words)
    assert the_mayday(net).location is None
    scene.chief.sees("asks for the MAYDAY to be cancelled", "false alarm")
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc)


def test_a_hold_until_a_time_that_has_passed_is_queried(net, teams):
    net.skip("100m")
    teams.chief.say("/extend team 2 14:30")
    teams.chief.expect("No check-in would be due for 22 h")
    teams.chief.say("15:35")
    assert not teams.chief.ignore("no check-in due before")
    teams.chief.say("16:30")
    teams.chief.expect("no check-in due before 16:30")
    net.ignore(teams.officer, teams.chief, teams.ana, teams.sam, teams.luc)


def test_the_leader_hears_that_a_casualtys_team_is_back_and_what_those_on_scene_write(net, teams):
    teams.sam.say("MAYDAY")
    teams.luc.say("ok")
    teams.luc.say("I can see Sam, he is 50 m downstream")
    teams.chief.expect("Luc Gagnon: I can see Sam, he is 50 m downstream")
    teams.sam.press("The team is back at base")
    teams.chief.expect("Sam Patel reports that Team 2 is back at base", "stays open")
    net.ignore(teams.chief, teams.ana, teams.sam, teams.luc)


@pytest.mark.parametrize("words", ["ok", "/recu"])
def test_command_learns_that_dispatch_saw_its_page(net, scene, words):
    scene.ana.say("MAYDAY")
    scene.chief.press("Acknowledge")
    scene.chief.press("Have dispatch start")
    scene.officer.say(words)
    scene.officer.expect("Command is told")
    scene.chief.expect("Alex Officer has acknowledged: Have dispatch start")
    net.ignore(scene.officer, scene.chief, scene.ana, scene.sam, scene.luc)


def test_yes_or_no_answers_is_it_done_and_not_an_earlier_draft(net, scene):
    scene.ana.say("MAYDAY")
    for label in ("Acknowledge", "Send the FAST team", "Tell the operations officer"):
        scene.chief.press(label)
    scene.chief.say("non")
    scene.chief.expect("This step stays open")
    scene.chief.say("yes")
    scene.chief.sees("✅ Tell the operations officer", "by radio or phone")
    assert not scene.chief.ignore("does not name")
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc)


def test_a_channel_a_repeat_and_a_sticker_read_well(net, scene):
    scene.ana.say("MAYDAY")
    scene.ana.say("Mayday?")
    scene.chief.expect("Ana Roy: MAYDAY")
    scene.ana.send_file("sticker")
    scene.chief.expect("from Ana Roy")
    scene.chief.press("Acknowledge")
    scene.chief.press("Enter the alternate channel")
    scene.chief.say("canal 4")
    scene.sam.expect("Switch to channel 4")
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc)


def test_a_no_from_someone_on_the_road_changes_nothing_and_offers_to_turn_back(net):
    (member,) = setting_off(net).members
    member.say("/non")
    member.expect("Nothing changed: you are still en route")
    member.press("I am turning back")
    assert "Back home" in str(member.keys)
    net.ignore("Alex Officer", member)


def test_a_leading_no_is_not_taken_for_the_answer(net):
    team = small_team(net, 3)
    call_out(team.officer)
    sentences = ("no problem, I'll be there", "No car but I can come", "non seulement moi, mon frère aussi")
    for member, words in zip(team.members, sentences, strict=True):
        member.say(words)
        assert not member.ignore("You said no")
    team.members[0].say("non, je travaille")
    team.members[0].expect("You said no")
    net.ignore(team.officer, team.chief, *team.members)


def test_a_replacement_leader_is_journalled(net, teams):
    teams.chief.say("/team\nname: Team 3\nleader: Ana")
    teams.chief.say("yes")
    (entry,) = net.look(lambda work: work.all(JournalEntry, JournalEntry.event == "callout.team_leader"))
    assert (entry.facts["team"], entry.facts["leader"]["row"][1]) == ("Team 1", teams.luc.member_id)
    net.ignore(teams.chief, teams.ana, teams.luc)
