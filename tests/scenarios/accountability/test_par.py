"""The roll call."""

from datetime import timedelta

import pytest

from db.models import JournalEntry, Response, RollCall, Stage
from tests.harness.stories import on_scene, under_way


def answers(net):
    entries = net.look(lambda work: work.all(JournalEntry, JournalEntry.event == "par.answered"))
    return [(entry.actor_id, entry.for_member_id) for entry in entries]


def test_of_200_the_one_who_is_silent_is_named_at_a_deadline_that_runs_from_their_own_question(net):
    team = on_scene(net, 1)
    crowd = net.members(199, "Searcher")
    here = [
        Response(operation_id=1, member_id=one.member_id, stage=Stage.ON_SCENE, stage_since=net.clock.now())
        for one in crowd
    ]
    net.look(lambda work: work.session.add_all(here))
    *answering, silent = crowd
    silent.send_pin(46.8139, -71.208)
    started_at = net.clock.now()
    team.chief.say("/par")
    asked_at = silent.expect("PAR: are you OK?").sent_at
    assert asked_at - started_at > timedelta(seconds=6)
    with net.bot_down():
        for phone in (team.chief, *team.members, *answering):
            phone.say("✅ OK")
    net.ignore(team.chief, *team.members, *crowd)

    net.skip("2m")
    silent.expect("PAR: are you OK?")
    alarm = team.chief.expect(
        "⛔ PAR: Searcher 199 is unaccounted for. 200 of 201", "last contact 14:00", "46.81390"
    )
    assert timedelta(minutes=2) <= alarm.sent_at - asked_at < timedelta(minutes=2, seconds=2)
    assert silent.number in alarm.text
    team.chief.press("MAYDAY for Searcher 199")
    team.officer.expect("🆘 MAYDAY: Searcher 199", "Declared by: Chris Chief")
    net.ignore(team.chief, silent)


def test_several_who_are_silent_reach_command_as_one_list_and_it_never_ends_by_itself(net):
    team = on_scene(net, 30)
    team.chief.say("/par")
    team.chief.say("ok")
    net.ignore(team.chief, *team.members)
    net.skip("150s")
    team.chief.expect("30 are unaccounted for")
    team.chief.expect_nothing()
    net.skip("1h")
    assert team.chief.ignore("30 are unaccounted for")
    assert "Who can" in team.officer.forge("m.parclose:1")
    team.chief.press("Close with a reason")
    team.chief.say("All counted by voice at the bus")
    team.chief.expect("PAR closed: 1 of 31", "All counted by voice")
    net.ignore(team.officer, team.chief, *team.members)
    net.skip("1h")


def test_a_team_leaders_and_a_radio_operators_answers_count_under_both_names(net):
    team = on_scene(net, 4)
    leader, crew, heard, radio = team.members
    team.chief.say("/team\nname: Team 1\nleader: member 001\nmembers: member 002")
    team.chief.say("yes")
    team.chief.say("/post operations officer, member 004")
    team.chief.say("/par")
    leader.press("Member 002 is OK")
    assert "Who can" in leader.forge(f"m.ok:1:{heard.member_id}")
    assert "Who can" in crew.forge(f"m.ok:1:{leader.member_id}")
    radio.say("/status")
    radio.press("Member 003 is OK")
    assert answers(net) == [(leader.member_id, crew.member_id), (radio.member_id, heard.member_id)]
    team.chief.sees("PAR: 2 of 5")
    net.ignore(team.officer, team.chief, *team.members)


def test_it_covers_those_on_scene_and_those_who_arrive_but_nobody_else(net):
    team = under_way(net, 3)
    here, coming, at_home = team.members
    for phone in (team.chief, here):
        phone.say("/arrived")
    coming.say("/enroute")
    net.ignore(team.officer, team.chief, here, coming)
    team.chief.say("/dénombrement")
    for absent in (coming, at_home):
        absent.expect_nothing()
    team.chief.say("ok")
    coming.say("/arrived")
    coming.expect("PAR: are you OK?")
    coming.press("I am OK")
    here.say("/leaving")
    team.chief.sees("PAR: 2 of 3", "Member 001")
    here.press("Need help")
    team.chief.expect("🆘 MAYDAY: Member 001")
    net.ignore(team.officer, team.chief, here, coming)


def test_an_ok_sent_before_the_par_began_does_not_count(net):
    team = on_scene(net, 1)
    ana, before = team.members[0], int(net.clock.now().timestamp())
    net.skip("1m")
    team.chief.say("/par")
    ana.say("ok", date=before)  # held up by a weak signal
    ana.expect("sent before the PAR began")
    assert answers(net) == []
    net.ignore(team.chief, ana)


def test_a_team_leader_calls_only_their_team_and_a_plain_member_nobody(net):
    team = on_scene(net, 3)
    leader, crew, other = team.members
    team.chief.say("/team\nname: Team 1\nleader: member 001\nmembers: member 002")
    team.chief.say("yes")
    net.ignore(team.chief, leader, crew)
    other.say("/par")
    other.expect("Who can")
    leader.say("/par")
    crew.expect("PAR: are you OK?")
    other.expect_nothing()
    for phone in (leader, crew):
        phone.say("ok")
    leader.expect("PAR complete: 2 of 2")
    net.ignore(leader, crew)


@pytest.mark.parametrize("words", ["/par every 20", "/denombrement aux 20 min"])
def test_it_repeats_at_an_interval_until_stopped(net, words):
    team = on_scene(net, 1)
    team.chief.say(words)
    for _round in range(2):
        for phone in (team.chief, *team.members):
            phone.press("I am OK", on=phone.expect("PAR: are you OK?"))
        team.chief.expect("PAR complete")
        team.chief.ignore("PAR")
        net.skip("20m")
    team.chief.say("/par stop")
    for phone in (team.chief, *team.members):
        phone.say("ok")
    net.ignore(team.chief, *team.members)
    net.skip("1h")
    assert len(net.look(lambda work: work.all(RollCall))) == 3
