"""Orders of events in which a MAYDAY could be lost, orphaned or wrongly ended."""

import pytest

from db.models import Mayday
from tests.harness.stories import call_out, on_scene, setting_off, under_way


@pytest.fixture
def team(net):
    team = on_scene(net, 2)
    team.ana, team.ben = team.members
    return team


def open_for(net):
    return net.look(lambda work: [one.subject.name for one in work.all(Mayday, Mayday.ended_at.is_(None))])


def witness_for_ben(team):
    team.ana.say("MAYDAY")
    team.ana.press("It is for someone else")
    team.ana.say("member 002")
    team.ana.press("Member 002")


def test_a_witness_who_gets_into_trouble_raises_their_own(net, team):
    witness_for_ben(team)
    team.ana.say("mayday mayday")
    team.ana.expect("Added to the MAYDAY for Member 002", "[I am in trouble too]")
    assert open_for(net) == ["Member 002"]
    team.ana.say("🆘 Need help")
    assert open_for(net) == ["Member 002", "Member 001"]
    net.ignore(team.chief, *team.members)


def test_when_the_leading_commander_falls_the_other_mayday_sounds_again(net, team):
    team.ana.say("MAYDAY")
    team.chief.say("/ack")
    team.chief.say("MAYDAY floor collapsed")
    card = team.officer.expect("🆘 MAYDAY: Member 001\n")
    team.officer.press("Acknowledge", on=card)
    assert {"Send the FAST team", "Cancel the MAYDAY"} <= {one["text"] for row in card.buttons for one in row}
    assert "Who can" in team.chief.forge("m.parclose:1")
    net.ignore(team.officer, team.chief, *team.members)


def test_when_the_leader_becomes_unreachable_it_widens_again(net, team):
    team.ana.say("MAYDAY")
    team.chief.say("/ack")
    team.chief.chat.refusal = "user is deactivated"
    team.ana.say("MAYDAY no air left")
    net.skip("61s")
    team.officer.expect("🆘 MAYDAY: Member 001\n", "[Acknowledge]")
    team.ana.sees("not yet acknowledged")
    net.ignore(team.chief, *team.members)


def test_lines_sent_before_the_questions_are_notes_and_not_answers(net, team):
    with net.bot_down():
        for words in ("✅ OK", "MAYDAY", "leg broken", "Chris", "basement east"):
            team.ana.say(words)
            net.skip("5s")
    assert open_for(net) == ["Member 001"]
    told = "\n".join(one.text for one in team.chief.unread)
    assert all(f"Member 001: {words}" in told for words in ("leg broken", "Chris", "basement east"))
    assert "Member 001: OK" not in told and "safe" not in told
    net.ignore(team.chief, *team.members)


def test_a_mayday_that_overtakes_its_callers_arrival_follows_them_into_the_operation(net):
    team = under_way(net, 1)
    team.chief.say("/arrived")
    late = net.member("Lou Late")
    with net.bot_down():
        late.say("/arrived")
        late.say("MAYDAY")
    team.chief.say("/ack")
    team.chief.say("ok")
    team.chief.sees("PAR: 1 of 2", "MAYDAY: Lou Late")
    net.ignore(team.officer, team.chief, late)


def test_a_fresh_call_voids_a_cancellation_under_way(net, team):
    team.ana.say("MAYDAY")
    team.chief.say("mayday cancelled")
    team.chief.press("Seen out")
    preview, attest = team.chief.button("I attest")
    team.ana.say("MAYDAY trapped again")
    assert "out of date" in team.chief.forge(attest, preview)
    assert open_for(net) == ["Member 001"]
    net.ignore(team.chief, *team.members)


def test_a_late_copy_after_the_cancellation_declares_nothing(net, team):
    team.ana.say("MAYDAY")
    for words in ("mayday cancelled", "seen out and safe", "yes", "Mayday reçu"):
        team.chief.say(words)
    team.chief.expect("Is this a MAYDAY?")
    assert open_for(net) == []
    net.ignore(team.chief, *team.members)


def test_an_overdue_drivers_call_reaches_those_who_were_alarmed_and_is_not_good_news(net):
    team = setting_off(net)
    net.skip("71m")
    net.ignore(team.officer, *team.members)
    team.members[0].say("Need help")
    team.officer.expect("🆘 MAYDAY: Member 001\n", "[Acknowledge]")
    assert not team.officer.ignore("checked in")
    net.ignore(team.chief, *team.members)


def test_a_mayday_for_someone_in_another_operation_reaches_their_commander(net, team):
    other_chief, zed = net.member("Dale", "commander"), net.member("Zed")
    call_out(team.officer, "333 Overdue canoeist")
    for phone in (other_chief, zed):
        phone.say("/arrived")
    team.ana.say("MAYDAY")
    team.ana.press("It is for someone else")
    team.ana.say("zed")
    team.ana.press("Zed")
    other_chief.expect("🆘 MAYDAY: Zed", "2026-002", "[Acknowledge]")
    net.ignore(team.officer, team.chief, *team.members, other_chief, zed)


def test_in_a_group_a_tap_declares_for_the_author_whose_next_words_follow(net, team):
    admin, group, stranger = net.member("Ada", "admin"), net.group_chat("Ridge chat"), net.stranger("Pat")
    net.act(lambda world: world.set_bot_status(group.chat, "administrator", admin.chat))
    admin.say("/link", to=group)
    stranger.say("au secours je suis pris", to=group)
    team.ben.press("Declare a MAYDAY", on=group.expect("Is this a MAYDAY?"))
    team.chief.expect("🆘 MAYDAY: Pat", "au secours je suis pris")
    group.expect("write here where you are")
    stranger.say("under the bridge", to=group)
    team.chief.expect("Pat: under the bridge")
    team.ben.say("OK", to=group)
    team.ben.expect("you are counted")
    net.ignore(group, team.chief, *team.members)


def test_a_near_miss_keeps_its_photo_and_command_can_write_back_and_hears_the_air_run_out(net, team):
    team.ana.send_file("photo", "SOS")
    team.ana.press("Declare a MAYDAY")
    assert "photo" in team.chief.expect("from Member 001").extra
    team.ana.say("air: 2")
    team.chief.say("/ack")
    team.chief.press("Write to the caller")
    team.chief.say("Hold on, we are at the stairs")
    team.ana.expect("Command, Chris Chief", "Hold on")
    net.ignore(team.chief, *team.members)
    net.skip("2m")
    team.chief.expect("🆘 MAYDAY, Member 001", "Air ran out")
    net.ignore(team.officer, team.chief, team.ben)


def test_a_par_alarm_that_command_leaves_unanswered_goes_to_dispatch(net, team):
    team.chief.say("/par")
    team.chief.say("ok")
    net.skip("6m")
    team.officer.expect_nothing()
    net.skip("2m")
    team.officer.expect("2 are unaccounted for")
    net.ignore(team.chief, *team.members)


def test_re_forming_an_overdue_team_is_no_contact(net, team):
    team.chief.say("/team\nname: T1\nleader: member 001\nmembers: member 002")
    team.chief.say("yes")
    net.skip("71m")
    overdue = team.chief.expect("Overdue: T1")
    team.chief.say("/team\nname: T1\nleader: member 001")
    team.chief.say("yes")
    team.ben.expect("no longer in T1")
    net.skip("10m")
    assert overdue.text.startswith("⛔")
    team.officer.expect("Overdue: T1")
    net.ignore(team.chief, *team.members)
