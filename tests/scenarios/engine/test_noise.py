"""Noise in a conversation. test_in_every_conversation.py tries it at each step of each."""

from tests.harness.noise import FORWARDED, POCKET, disturb_every_step
from tests.harness.stories import on_scene, small_team
from tests.scenarios.accountability.test_in_every_conversation import OF_AN_EXERCISE
from tests.scenarios.test_exercises import begin


def test_noise_keeps_the_drafts_of_an_exercise(net):
    director = small_team(net, 1).officer
    begin(net, director)
    for name, button in zip(OF_AN_EXERCISE, ("x.inject:1", "x.end:1"), strict=True):
        director.forge(button)
        disturb_every_step(director, name)
    net.ignore(director, "Chris Chief", "Member 001")


def test_a_full_message_is_confirmed_before_it_is_logged_but_reaches_command_at_once_in_a_mayday(net):
    team = on_scene(net, 1)
    ana, story = team.members[0], "Tracks by the creek. " * 190
    ana.say("/log")
    ana.say(story)
    ana.expect("very long answer: 3989 characters")
    ana.press("Use it")
    assert team.chief.ignore("Tracks by the creek")
    ana.say("MAYDAY")
    ana.say(story.replace("creek", "ridge"))
    assert team.chief.ignore("Tracks by the ridge")
    ana.say("He is by the bridge", **FORWARDED)
    team.chief.expect("He is by the bridge")
    net.ignore(team.chief, ana)


def test_noise_spares_ticked_choices_and_a_pending_which(net):
    admin, ana = net.member("Ada Admin", "admin"), net.member("Ana Member")
    admin.forge(f"p.roles:{ana.member_id}")
    admin.press("Dispatcher")
    admin.send_file("sticker")
    admin.expect("I need this one in writing", "[✓ Dispatcher]")
    admin.say(f"q{POCKET}")
    admin.expect("⚠️", "[✓ Dispatcher]")
    cso = net.member("Sam Police", "cso")
    cso.say("/request\nreason: relief\ntype: on foot\nnumber: 10-12")
    cso.ignore()
    cso.send_file("voice")
    cso.expect("I need this one in writing")
    cso.expect("“10-12” can mean more than one thing", "[12]")


def test_a_forwarded_message_answers_once_its_sender_says_so_and_dates_from_the_original(net):
    cso, other = net.member("Sam Police", "cso"), net.member("Other Police", "cso")
    cso.say("/request")
    cso.say("reason: relief\ntype: on foot\nnumber: 12\nwhen: in 3 hours", **FORWARDED)  # sent at noon
    offer = cso.expect("forwarded message", "Your draft is kept")
    _message, data = cso.button("Use it")
    other.say("/request")
    assert "no longer works" in other.forge(data)
    cso.press("Use it")
    assert "out of date" in cso.press("Use it", offer)
    cso.say("contact: Sgt Roy 418 555-0142\nplace: Parking P2")
    cso.sees("check and confirm", "Number: 12", "Dec 21, 15:00")
    cso.say("yes", **FORWARDED)
    cso.expect("Your draft is kept")
    net.ignore(cso, other)
