"""A step of the rescue checklist is ticked only when someone was paged, or command says it was done."""

import pytest

from db.models import Tick
from tests.harness.stories import on_scene
from tests.scenarios.accountability.scenes import ALARM, the_mayday


def ticks(net):
    return net.look(lambda work: [tick.step for tick in work.all(Tick)])


@pytest.mark.parametrize(
    ("step", "words"),
    [
        ("Have dispatch start", "Start your MAYDAY procedure"),
        ("Send the FAST team", "Go to the rescue"),
        ("Tell the operations officer", "A rescue is under way"),
        ("Ask for a second FAST team", "Send a second FAST team"),
    ],
)
def test_with_nobody_to_page_it_gives_the_words_and_asks_whether_it_was_done(net, step, words):
    team = on_scene(net, 1)
    team.officer.block()
    team.members[0].say("MAYDAY")
    team.chief.say("/ack")
    team.chief.press(step)
    team.chief.expect("Nobody was paged", words, "Is it done?")
    assert ticks(net) == []
    team.chief.press("Done by radio or phone")
    team.chief.sees(f"✅ {step}", "by radio or phone")
    assert "already done" in team.chief.press("Done by radio or phone")
    net.ignore(team.chief, *team.members)


def test_a_page_that_then_fails_takes_its_tick_back_and_gives_the_numbers(net, scene):
    net.configure(contacts={"dispatcher": "418 555-0199"})
    net.restart()
    scene.chief.say("/team\nname: FAST\nleader: Sam\nFAST team: yes")
    scene.chief.say("yes")
    scene.ana.say("MAYDAY")
    scene.chief.say("/ack")
    scene.officer.chat.refusal = scene.sam.chat.refusal = "bot was blocked by the user"
    scene.chief.press("Have dispatch start")
    scene.chief.expect("Nobody was paged", scene.officer.number, "418 555-0199")
    scene.chief.press("Send the FAST team")
    scene.chief.expect("Nobody was paged: Send the FAST team", scene.sam.number)
    assert ticks(net) == []
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc)


def test_a_step_says_whom_it_paged(net, scene):
    scene.ana.say("MAYDAY")
    scene.chief.say("/ack")
    assert scene.chief.press("Have dispatch start") == "Paged: Alex Officer"
    scene.chief.sees(ALARM, "✅ Have dispatch start", "paged Alex Officer")
    net.ignore(scene.officer, scene.chief, scene.ana, scene.sam, scene.luc)


def test_the_witness_stays_on_the_channel_and_a_commander_who_leads_the_par_is_told_where(net, scene):
    scene.ana.say("Mayday pour Sam")
    scene.ana.press("It is for Sam")
    scene.chief.say("/ack")
    scene.chief.press("Enter the alternate channel")
    scene.chief.say("TAC 4")
    scene.sam.expect("Stay on your channel")
    scene.ana.expect("Stay on the MAYDAY's channel")
    scene.chief.expect("Run the PAR on channel TAC 4")
    assert [one.name for one in net.phones if one.ignore("Switch to channel")] == ["Luc Gagnon"]
    scene.chief.press("Send the FAST team")
    scene.chief.say("Luc")
    scene.luc.expect("FAST team, go", "Use the MAYDAY's channel, not TAC 4")
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc)


def test_backing_out_says_what_stays_open_and_nobody_is_told_to_phone_themselves(net, scene):
    scene.ana.say("MAYDAY")
    scene.chief.say("/ack")
    assert scene.chief.number not in scene.chief.sees("PAR: 0 of 4", "you have not answered").text
    for button, stays in (
        ("Cancel the MAYDAY", "The MAYDAY stays open"),
        ("Close with", "The PAR stays open"),
    ):
        scene.chief.press(button)
        scene.chief.say("/cancel")
        assert "Cancelled" not in scene.chief.expect(stays).text
    assert the_mayday(net).ended_at is None
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc)
