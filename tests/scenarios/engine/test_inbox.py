"""Nothing heard is lost, and each update takes effect once."""

import pytest
from sqlalchemy.exc import OperationalError

from bot.engine import inbox
from bot.flows.operations import orders
from bot.handlers import actions
from bot.practice.simulator.errors import ApiError
from db.models import InboxRow, InboxState, JournalEntry, Operation
from tests.harness.stories import call_out, on_scene, small_team, under_way


def logged(net):
    return net.look(
        lambda work: [
            one.facts["text"] for one in work.all(JournalEntry, JournalEntry.event == "callout.logged")
        ]
    )


def test_an_update_delivered_twice_takes_effect_once(net):
    officer = under_way(net).officer
    message = officer.say("/log Called the police")
    update = {"update_id": next(net.world.update_ids) - 1, "message": net.world.as_json(message)}
    with net.bot_down():
        net.act(lambda world: world.deliver(update))
    officer.expect("Logged")
    assert logged(net) == ["Called the police"]


def test_updates_are_heard_after_their_ids_restart_lower_or_on_one_already_used(net):
    officer = under_way(net).officer
    officer.say("/log first")
    used = next(net.world.update_ids) - 1
    net.skip("1m")
    net.world.update_ids = iter(range(used, 10**9))
    officer.say("/log second")
    net.skip("1m")
    net.world.update_ids = iter(range(5, 10**9))
    officer.say("/log third")
    assert logged(net) == ["first", "second", "third"]
    officer.ignore()


def test_an_update_that_cannot_be_parsed_is_set_aside_reported_and_blocks_no_other(net, faults):
    admin, ana = net.member("Ada Admin", "admin"), net.member("Ana")
    broken = {
        "message_id": 1,
        "date": "yesterday",
        "from": ana.chat.user,
        "chat": 7,
        "text": "MAYDAY by the river",
    }
    with net.bot_down():
        net.act(lambda world: world.push("message", broken))
        ana.say("/status")
    ana.expect("could not handle your last message", "9-1-1")
    ana.expect("Nothing waits on you")
    admin.expect("A message from Ana was set aside", "MAYDAY by the river")
    assert net.look(lambda work: [row.state for row in work.all(InboxRow)]) == [
        InboxState.SET_ASIDE,
        InboxState.DONE,
    ]
    assert faults.seen.pop()


def test_an_action_that_fails_halfway_leaves_nothing_behind(net, faults, monkeypatch, caplog):
    team, admin = small_team(net), net.member("Ada Admin", "admin")
    team.officer.say("/callout 333 Lost hiker named Secret")
    monkeypatch.setattr(orders, "send_those_due", lambda work, operation: {}[operation.title])
    team.officer.press("Send the callout")
    team.officer.expect("could not handle")
    admin.expect("Fault in Rappel")
    assert net.look(lambda work: work.all(Operation) + work.all(JournalEntry)) == []
    assert faults.seen.pop()
    assert "KeyError at" in caplog.text and "Secret" not in caplog.text and "Alex" not in caplog.text

    monkeypatch.undo()
    team.officer.press("Send the callout")
    team.members[0].expect("Can you go?")
    net.ignore(team.officer, team.chief, team.members[1], team.members[2], admin)


def test_a_database_that_is_briefly_away_loses_no_action(net, faults, monkeypatch):
    team = small_team(net)
    team.officer.say("/callout 333 Lost hiker")
    real, outages = orders.send_those_due, [OperationalError("", None, OSError())]

    def flaky(work, operation):
        if outages:
            raise outages.pop()
        real(work, operation)

    monkeypatch.setattr(orders, "send_those_due", flaky)
    team.officer.press("Send the callout")
    assert len(team.members[0].ignore("Can you go?")) == 1
    assert "database does not answer" in faults.seen.pop()
    net.ignore(team.officer, team.chief, team.members[1], team.members[2])


@pytest.mark.parametrize("text", ["nul \x00 byte", "half \ud83d pair", "<b>&amp;</b> {text} %s", "🌲" * 2040])
def test_any_text_reaches_base_as_text(net, text):
    team = on_scene(net, 1)
    team.members[0].say(f"/log {text}")
    received = "".join(message.text for message in team.chief.ignore())
    assert text.replace("\x00", "\ufffd").replace("\ud83d", "\ufffd").count("🌲") == received.count("🌲")
    assert text.replace("\x00", "\ufffd").replace("\ud83d", "\ufffd")[:20] in received
    team.members[0].expect("Logged")


def test_a_second_poller_is_named_in_the_log_and_the_bot_carries_on(net, caplog):
    ana = net.member("Ana")
    net.start()
    net.act(lambda world: net.api.hang_up())
    assert "another program is polling with the same token" in caplog.text
    net.skip("2s")
    ana.say("/status")
    ana.expect("Nothing waits on you")


def test_a_webhook_left_on_the_bot_is_named_in_the_log(net, caplog):
    net.api.webhook_url = "https://example.invalid/hook"
    net.start()
    assert "has a webhook" in caplog.text
    net.api.refused.clear()


def test_the_bot_waits_for_a_network_that_is_absent_at_start_up(net):
    ana, refusals = net.member("Ana"), [ApiError(502, "Bad Gateway")]

    def absent_at_first(method, parameters):
        if refusals:
            raise refusals.pop()

    net.api.intercept = absent_at_first
    ana.say("/status")
    net.skip("1s")
    ana.expect("Nothing waits on you")
    assert [error.code for error in net.api.refused] == [502]


def test_a_tap_read_too_late_for_a_toast_still_counts_and_is_answered_by_message(net):
    team = under_way(net, 1)
    with net.bot_down():
        team.members[0].press("I am on my way")
        team.members[0].press("I am on my way")
        net.skip("1m")
    team.members[0].expect("You are en route")
    team.members[0].expect("That button is out of date")
    team.officer.expect("Member 001: en route")


@pytest.mark.parametrize("rival", ["polls", "set a webhook"])
def test_the_admins_are_told_once_an_hour_of_another_program_on_the_token(net, rival):
    admin = net.member("Ada Admin", "admin")
    net.start()
    net.api.webhook_url = "https://example.invalid/hook" if rival == "set a webhook" else ""
    for wait, warnings in (("1s", 1), ("10m", 0), ("51m", 1)):
        net.skip(wait)
        net.act(lambda world: net.api.hang_up())
        net.skip("2s")
        assert len(admin.ignore("Another program is using this bot's token")) == warnings
    net.api.refused.clear()


def test_a_tap_that_waits_is_told_so_and_its_result_still_comes(net, monkeypatch):
    officer, ana, ben = (
        net.member("Alex", "alert_officer"),
        net.member("Ana"),
        net.member("Ben", language="fr"),
    )
    call_out(officer)
    with monkeypatch.context() as busy:
        busy.setattr(inbox, "next_waiting", lambda work: None)
        yes = net.act(lambda world: world.tap(ana.chat, *ana.button("Yes")))
        stale = net.act(lambda world: world.tap(ben.chat, ben.button("Oui")[0], "no.such.button"))
        ana.ignore()
        ben.ignore()
        assert yes.toast is None
        net.skip("1s")
        assert (yes.toast, stale.toast) == ("Received. One moment…", "Reçu. Un instant…")
    net.skip("1s")
    ana.sees("You said yes")
    ana.expect_nothing()
    ben.expect("bouton")
    officer.ignore()


def test_a_tap_that_is_set_aside_is_not_told_to_wait(net, monkeypatch, faults):
    officer, ana = net.member("Alex", "alert_officer"), net.member("Ana")
    call_out(officer)
    monkeypatch.setattr(actions, "press", lambda *arguments: 1 / 0)
    tap = net.act(lambda world: world.tap(ana.chat, *ana.button("Yes")))
    net.skip("1s")
    assert "ZeroDivisionError" in faults.seen.pop()
    assert tap.toast == ""
    ana.expect("could not handle your last message")
    net.ignore(officer, ana)
