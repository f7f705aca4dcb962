"""Radio traffic for several teams, its correction, teams that replace others, and people in no team."""

import pytest

from tests.harness.papers import printed, text_of
from tests.scenarios.accountability.scenes import last_heard


@pytest.mark.parametrize("line", ["Team 1 and Team 2 at the ridge", "équipes 1, 2 : at the ridge"])
def test_traffic_from_two_teams_restarts_both_clocks_and_the_309_names_each(net, teams, line):
    net.skip("50m")
    teams.chief.say(f"/radio {line}")
    teams.chief.expect("Logged", "Heard from: Team 1, Team 2")
    net.skip("55m")
    log = text_of(printed(net, "309"))
    assert "Team 1 · logged by" in log and "Team 2 · logged by" in log
    assert "Heard from Sam Patel: at the ridge" in log


def test_a_team_that_is_only_spoken_of_is_credited_in_one_tap_and_not_before(net, teams):
    before = last_heard(net, "Team 2")
    net.skip("50m")
    teams.chief.say("/radio team 1 has met team 2")
    assert last_heard(net, "Team 2") == before
    teams.chief.press("Also heard from Team 2")
    assert last_heard(net, "Team 2") == last_heard(net, "Team 1")
    teams.chief.ignore()


def test_both_teams_can_be_out_of_coverage(net, teams):
    teams.chief.say("/extend team 1 et team 2 18:00")
    assert len(teams.chief.ignore("no check-in due before 18:00")) == 2


def test_a_correction_restores_both_clocks_and_the_journal_keeps_both_entries(net, teams):
    before = last_heard(net, "Team 1")
    net.skip("50m")
    teams.chief.say("/radio team 1 all well")
    logged_at = last_heard(net, "Team 1")
    net.skip("5m")
    net.restart()
    teams.chief.press("It was not Team 1")
    teams.chief.press("Team 2")
    teams.chief.expect("Corrected", "Team 1: last heard at 14:00", "Team 2: last heard at 14:50")
    assert (last_heard(net, "Team 1"), last_heard(net, "Team 2")) == (before, logged_at)
    assert "already corrected" in teams.chief.press("It was not Team 1")
    net.skip("6m")
    teams.ana.expect("Check in now")
    teams.sam.expect_nothing()
    log = text_of(printed(net, "309"))
    assert "(corrected later)" in log and "Team 1 · Correction: the traffic logged at" in log
    teams.luc.ignore()


def test_a_wrong_entry_that_ended_an_alarm_brings_it_back(net, teams):
    net.skip("71m")
    teams.chief.press("I have heard from them", on=teams.chief.expect("Overdue: Team 1"))
    net.ignore(teams.chief, teams.ana, teams.sam, teams.luc)
    teams.chief.say("/radio correct")
    teams.chief.press("15:11 · Team 1")
    teams.chief.press("None of them")
    net.skip("1s")
    teams.chief.expect("⛔ Overdue: Team 1", "silent since 14:00")
    net.ignore(teams.chief, teams.ana, teams.luc)


def test_a_correction_keeps_real_contact_and_undoes_several_wrong_entries(net, teams):
    before, replies = last_heard(net, "Team 2"), []
    for line in ("team 1 fine", "team 2 fine", "team 2 still fine"):
        net.skip("10m")
        teams.chief.say(f"/radio {line}")
        replies.append(teams.chief.expect("Logged"))
    teams.luc.say("ok")
    really_heard = last_heard(net, "Team 1")
    for reply in replies:
        teams.chief.press("It was not", on=reply)
        teams.chief.press("None of them")
    assert (last_heard(net, "Team 1"), last_heard(net, "Team 2")) == (really_heard, before)
    net.ignore(teams.chief, teams.luc)


def test_the_preview_says_what_taking_a_teams_name_and_people_will_do(net, teams):
    teams.chief.say("/team\nname: team 1\nleader: Sam")
    teams.chief.expect(
        "Team 1 is already in the field",
        "Check-ins stop for Ana Roy, Luc Gagnon",
        "Nobody is left in Team 2",
        "This pages 3 people",
    )
    teams.chief.say("yes")
    teams.ana.expect("no longer in", "[Check-ins for Ana Roy]")
    net.ignore(teams.chief, teams.sam, teams.luc)


def test_a_team_that_loses_its_leader_gets_another(net, teams):
    teams.chief.say("/team\nname: Team 3\nleader: Ana")
    teams.chief.expect("Taken from Team 1: Ana Roy", "Luc Gagnon will lead Team 1", "This pages 2 people")
    teams.chief.say("yes")
    teams.luc.expect("Luc Gagnon leads Team 1")
    net.ignore(teams.chief, teams.ana)


def test_someone_in_no_team_is_listed_and_can_be_put_on_a_clock_of_their_own(net, scene):
    scene.chief.say("/solo")
    listed = scene.chief.expect("On scene, in no team", "Ana Roy", "Sam Patel", "Luc Gagnon")
    scene.chief.press("Check-ins for Ana Roy")
    scene.sam.say("/solo")
    scene.chief.expect("Sam Patel is out alone")
    assert "Luc Gagnon" in listed.text and "Ana Roy" not in listed.text
    net.ignore(scene.chief, scene.ana, scene.sam)
    net.skip("71m")
    scene.chief.expect("Overdue: Solo 1 (Ana Roy)")
    scene.chief.expect("Overdue: Solo 2 (Sam Patel)")
    scene.luc.expect_nothing()
    net.ignore(scene.ana, scene.sam)
