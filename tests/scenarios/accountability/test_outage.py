"""The bot is down for ten minutes, or cannot reach Telegram for as long."""

import pytest

from db.models import JournalEntry
from tests.harness.stories import call_out, on_scene, setting_off, small_team


@pytest.fixture(params=["bot_down", "telegram_down"])
def outage(request, net):
    return getattr(net, request.param)


def test_a_mayday_sent_meanwhile_is_handled_before_the_backlog_and_shows_when_it_was_sent(net, outage):
    team = on_scene(net, 2)
    chatty, caller = team.members
    with outage():
        for number in range(130):
            chatty.say(f"/log entry {number}")
        net.skip("2m")
        caller.say("MAYDAY")
        net.skip("8m")
    assert team.chief.unread[0] is team.chief.expect("🆘 MAYDAY: Member 002", "Sent 14:02 · 8 min ago")
    events = net.look(lambda work: [one.event for one in work.all(JournalEntry)])
    assert events.index("mayday.declared") < events.index("callout.logged")
    assert events.count("callout.logged") == 130
    net.ignore(team.officer, team.chief, *team.members)


def test_an_open_mayday_sounds_once_on_return_and_widens(net, outage):
    team = on_scene(net, 1)
    team.members[0].say("MAYDAY")
    net.ignore(team.chief, *team.members)
    with outage():
        net.skip("10m")
    net.skip("15s")
    assert [len(phone.ignore("🆘 MAYDAY: Member 001\n")) for phone in (team.chief, team.officer)] == [1, 1]
    team.chief.ignore()


def test_a_member_who_sent_ok_meanwhile_is_not_reported_overdue(net, outage):
    team = setting_off(net)
    ana = team.members[0]
    net.skip("65m")
    ana.ignore()
    with outage():
        net.skip("2m")
        ana.say("✅ OK")
        net.skip("8m")
    ana.expect("Checked in at 15:07")
    net.skip("30m")


def test_someone_due_is_asked_again_and_gets_a_fresh_grace_period(net, outage):
    team = setting_off(net)
    ana = team.members[0]
    net.skip("65m")
    ana.ignore()
    with outage():
        ana.press("All is well")
        net.skip("10m")
    ana.expect("Check in now")
    net.skip("9m")
    team.officer.expect_nothing()
    net.skip("2m")
    team.officer.expect("Overdue")
    ana.ignore()


def test_questions_whose_taps_telegram_discarded_are_asked_again(net, outage):
    team = small_team(net, 2)
    tapped, typed = team.members
    call_out(team.officer)
    team.chief.press("Take command")
    net.ignore(team.officer, team.chief, *team.members)
    with outage():
        tapped.press("Yes")
        typed.say("yes")
        net.skip("10m")
    tapped.expect("Can you go?")
    typed.expect("Go now")
