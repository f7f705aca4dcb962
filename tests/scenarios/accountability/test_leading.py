"""Repeats, widening, the checklist, and who may cancel."""

from datetime import timedelta

import pytest

from bot.practice.simulator.errors import flooded
from db.models import Mayday
from tests.harness.stories import on_scene

ALARM = "🆘 MAYDAY: Member 001\n"


@pytest.fixture
def team(net):
    team = on_scene(net, 4)
    team.ana, team.ben, team.cam, team.safety = team.members
    team.chief.say("/post safety officer, member 004")
    net.ignore(team.officer, team.chief, team.safety)
    return team


def cancel(officer, card=None):
    officer.press("Cancel the MAYDAY", on=card)
    officer.press("Seen out and safe")
    officer.press("I attest")


def still_open(net):
    return net.look(lambda work: [one.id for one in work.all(Mayday, Mayday.ended_at.is_(None))])


def test_a_silent_commander_is_sounded_every_20_seconds_and_it_widens_at_60(net, team):
    team.ana.say("MAYDAY")
    net.skip("55s")
    assert [len(phone.ignore(ALARM)) for phone in (team.chief, team.safety, team.officer)] == [3, 3, 0]
    net.skip("6s")
    team.officer.expect(ALARM, "[Acknowledge]")
    assert not team.ben.ignore(ALARM)
    net.ignore(team.chief, *team.members)


def test_an_acknowledgement_from_afar_stops_the_others_but_command_is_chased_until_reached(net, team):
    team.ana.say("MAYDAY")
    net.skip("65s")
    team.officer.press("Acknowledge")
    team.ana.expect("Acknowledged by Alex Officer")
    team.officer.sees("Command has not acknowledged: Chris Chief")
    net.ignore(team.officer, team.chief, *team.members)
    net.skip("40s")
    assert [len(phone.ignore(ALARM)) for phone in (team.chief, team.safety, team.officer)] == [2, 0, 0]
    team.officer.press("I have reached Chris Chief")
    net.skip("1m")
    assert not team.chief.ignore(ALARM)
    net.ignore(team.officer, team.chief, team.safety)


@pytest.mark.parametrize("known_before", [True, False])
def test_it_widens_at_once_when_the_commander_has_blocked_the_bot(net, team, known_before):
    if known_before:
        team.chief.block()
    team.chief.chat.refusal = "bot was blocked by the user"
    team.ana.say("MAYDAY")
    team.officer.expect(ALARM)
    net.ignore(*team.members)


def test_when_the_commander_is_the_caller_it_widens_and_the_leading_officer_cancels(net, team):
    team.chief.say("MAYDAY")
    for officer in (team.safety, team.officer):
        officer.expect("🆘 MAYDAY: Chris Chief", "[Acknowledge]")
    assert "Who can" in team.chief.forge("m.ack:1")
    team.officer.press("Acknowledge")
    net.ignore(team.officer, team.chief, *team.members)
    net.skip("20s")
    team.safety.expect("🆘 MAYDAY: Chris Chief", "[Acknowledge]")
    team.safety.say("/ack")
    assert "Only Member 004 can cancel" in team.chief.forge("m.cancel:1")
    cancel(team.safety)
    assert not still_open(net)
    net.ignore(team.officer, team.chief, team.safety)


def test_when_nobody_at_all_answers_it_reaches_the_admins(net, team):
    admin = net.member("Ada", "admin")
    team.ana.say("MAYDAY")
    net.skip("121s")
    admin.expect(ALARM)
    net.ignore(team.officer, team.chief, *team.members)


def test_a_repeat_already_queued_is_withdrawn_by_the_acknowledgement(net, team):
    team.ana.say("MAYDAY")
    net.skip("10s")
    net.ignore(team.chief, *team.members)
    card, floods = team.chief.sees(ALARM), [flooded(8), flooded(8)]

    def flood(method, parameters):
        if method == "sendmessage" and floods:
            raise floods.pop()

    net.api.intercept = flood
    with net.holding_time():
        net.act(lambda world: net.clock.move_to(card.sent_at + timedelta(seconds=21)))
        assert not floods, "both repeats are waiting out a flood"
        team.chief.press("Acknowledge", on=card)
    net.api.refused.clear()
    net.skip("30s")
    assert not team.chief.ignore(ALARM) and not team.safety.ignore(ALARM)
    net.ignore(team.chief, team.ana, team.safety)


def test_the_checklist_is_timed_and_pages_the_fast_team_and_moves_the_others_to_the_channel(net, team):
    chief = team.chief
    chief.say("/post operations officer, member 003")
    chief.say("/team\nname: FAST 1\nleader: member 002\nFAST team: yes")
    chief.say("yes")
    team.ana.say("MAYDAY")
    chief.press("Acknowledge")
    net.ignore(team.officer, chief, *team.members)

    chief.press("Have dispatch start")
    team.officer.expect("asks dispatch to start its MAYDAY procedure")
    team.officer.expect(ALARM)
    chief.press("Send the FAST team")
    team.ben.expect("FAST team, go: MAYDAY for Member 001")
    net.skip("41s")
    chief.expect("The FAST team has not acknowledged", team.ben.number)
    team.ben.say("/ack")
    chief.expect("The FAST team is going")
    chief.press("Tell the operations officer")
    team.cam.expect("a MAYDAY rescue is under way")
    chief.press("Ask for a second FAST team")
    team.officer.expect("second FAST team")
    chief.press("Enter the alternate channel")
    chief.say("TAC 4")
    team.ana.expect("Stay on your channel")
    team.cam.expect("Stay on the MAYDAY's channel")
    team.safety.expect("Run the PAR on channel TAC 4")
    assert not any(phone.ignore("Switch") for phone in team.members)
    assert chief.sees(ALARM).text.count(" · 14:0") >= 5
    team.safety.sees("PAR: 0 of 5", "Alternate channel: TAC 4")

    net.configure(unit_name="Station 53", dispatch_name="County")
    net.restart()
    net.ignore(chief, team.ben, team.cam)
    cancel(chief)
    chief.expect("“Station 53 command to County: the MAYDAY is cancelled.")
    for told in (team.officer, *team.members):
        told.expect("MAYDAY cancelled: Member 001")
    net.ignore(chief, team.ben, team.cam, team.safety)


def test_two_at_once_keep_their_own_details_checklists_and_cancellations(net, team):
    chief = team.chief
    team.ana.say("MAYDAY")
    team.ben.say("MAYDAY")
    team.ana.say("Basement")
    team.ben.say("Attic")
    first, second = chief.sees(ALARM, "Basement"), chief.sees("🆘 MAYDAY: Member 002", "Attic")
    assert "Attic" not in first.text
    chief.press("Acknowledge", on=first)
    chief.press("Have dispatch start", on=first)
    assert "✅" not in second.text
    assert len(team.cam.ignore("PAR: are you OK?")) == 1, "the second joined the running PAR"
    cancel(chief, first)
    assert still_open(net) == [2]
    chief.say("/status")
    chief.sees("PAR: 1 of 5", "MAYDAY: Member 002")
    net.ignore(team.officer, chief, team.ana, team.ben, team.safety)
    net.skip("20s")
    chief.expect("🆘 MAYDAY: Member 002", "[Acknowledge]")
    team.safety.ignore()


def test_the_commander_merges_two_calls_about_one_person(net, team):
    team.ana.say("MAYDAY")
    team.ben.say("MAYDAY Ana fell through the floor")
    team.chief.say("/ack")
    team.chief.say("/ack")
    net.ignore(team.chief, *team.members)
    team.chief.press("Same as Member 001's: merge")
    team.chief.press("Merge them")
    assert still_open(net) == [1]
    team.chief.sees(ALARM, "Ana fell through the floor")
    team.ben.expect("PAR: are you OK?")
    team.ben.send_file("voice")
    team.chief.expect("MAYDAY, Member 001: from Member 002")
    cancel(team.chief)
    team.ben.expect("MAYDAY cancelled: Member 001")
    net.ignore(team.chief, team.ana, team.ben, team.safety)


def test_when_command_changes_hands_the_new_commander_is_sounded_and_alone_may_cancel(net, team):
    relief = net.member("Dale Deputy", "commander")
    team.ana.say("MAYDAY")
    team.chief.press("Acknowledge")
    team.chief.press("Cancel the MAYDAY")
    team.chief.press("Seen out")
    preview, attest = team.chief.button("I attest")
    team.chief.say("/post incident commander, dale")
    relief.press("I accept")
    net.skip("21s")
    assert len(relief.ignore(ALARM)) == 2
    assert "Only Dale Deputy can cancel" in team.chief.forge(attest, preview)
    relief.press("Acknowledge")
    relief.expect("accounted for")
    cancel(relief)
    assert not still_open(net)
    net.ignore(team.officer, team.chief, *team.members, relief)


def test_nobody_but_the_commander_cancels_by_word_or_by_a_forged_button(net, team):
    admin, stranger = net.member("Ada", "admin area_command"), net.stranger("Stan")
    team.ana.say("MAYDAY")
    team.safety.press("Acknowledge")
    team.chief.say("mayday cancelled")
    team.chief.press("Seen out")
    attest = team.chief.button("I attest")[1]
    for phone in (team.ana, team.ben, team.safety, team.officer, admin, stranger):
        phone.say("MAYDAY annulé")
        phone.say("oui")
        for data in ("m.cancel:1", "m.merge:1:1", attest):
            assert phone.forge(data)
    assert still_open(net) == [1]
    net.ignore(team.officer, team.chief, *team.members, admin, stranger)


def test_an_operation_cannot_close_over_an_open_mayday(net):
    team = on_scene(net, 1)
    team.members[0].say("MAYDAY")
    team.chief.say("/standdown found")
    team.chief.say("yes")
    for phone in (team.chief, team.members[0]):
        phone.say("/home")
    assert "A MAYDAY is open" in team.officer.forge("c.close:1")
    net.ignore(team.officer, team.chief, *team.members)
