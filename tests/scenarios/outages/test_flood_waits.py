"""A flood wait holds back one method in one chat, and never an emergency."""

from datetime import timedelta

import pytest

from bot.engine.maintenance import health
from bot.practice.simulator.errors import flooded
from tests.harness.outages import flood
from tests.harness.stories import on_scene, small_team
from tests.scenarios.fallback.services import running_services

AT_ONCE = timedelta(seconds=3)  # simulated time


def pass_time(net, seconds):
    for _second in range(seconds):
        net.act(lambda world: net.clock.move_to(net.clock.now() + timedelta(seconds=1)))


@pytest.mark.parametrize("method", ["editmessagetext", "setmycommands"])
def test_a_wait_on_another_method_holds_back_neither_a_mayday_nor_a_reply(net, method):
    team = on_scene(net, 2)
    deputy = net.member("Dee Deputy", "alert_officer")
    refused = flood(net, method, 237)
    with net.holding_time():
        team.members[1].say("/leaving")
        deputy.say("/help")
        pass_time(net, 3)
        assert "chat_id" in str(refused)
        net.ignore(team.officer, team.members[1], deputy)
        began_at = net.clock.now()
        team.members[0].say("MAYDAY")
        deputy.say("/status")
        pass_time(net, 3)
        assert team.chief.expect("MAYDAY: Member 001").sent_at == began_at
        assert deputy.unread[0].sent_at - began_at <= AT_ONCE
        chats = [one.get("chat_id") or one["scope"] for one in refused if "chat_id" in str(one)]
        assert len(chats) == len(set(chats)), "each wait is respected"
    assert "On scene 2" in team.officer.sees("Board:").text and "mayday" in deputy.menu
    net.ignore(team.officer, team.chief, team.members[0], deputy)


def test_edits_that_wait_are_no_stall(net):
    team = on_scene(net, 1)
    flood(net, "editmessagetext", 237)
    with net.holding_time():
        team.members[0].say("/leaving")
        pass_time(net, 3)
        net.act(lambda world: net.clock.move_to(net.clock.now() + timedelta(seconds=100)))
        assert health.Part.SENDING not in net.look(health.stalled)
    net.ignore(team.officer, *team.members)


def test_a_mayday_is_tried_during_a_wait_on_its_own_method_and_chat(net):
    team = on_scene(net, 1)
    flood(net, "sendmessage", 237, to=team.chief)
    with net.holding_time():
        team.chief.say("/status")
        net.api.intercept = lambda method, parameters: None
        began_at = net.clock.now()
        team.members[0].say("MAYDAY")
        assert team.chief.expect("MAYDAY: Member 001").sent_at == began_at
    net.ignore(team.chief, *team.members)


def test_a_refused_mayday_goes_by_another_channel_and_is_soon_tried_again(net):
    with running_services() as services:
        services.use(net, "sms")
        team, refusals = on_scene(net, 1), [flooded(237)]
        services.unread.clear()

        def refuse_once(method, parameters):
            if method == "sendmessage" and int(parameters["chat_id"]) == team.chief.chat.id and refusals:
                raise refusals.pop()

        flood(net, "sendmessage", 0)
        net.api.intercept, began_at = refuse_once, net.clock.now()
        with net.holding_time():
            team.members[0].say("MAYDAY")
            services.expect(team.chief, "sms", "MAYDAY")
            pass_time(net, 6)
            assert team.chief.expect("MAYDAY: Member 001").sent_at - began_at <= timedelta(seconds=6)
        net.stop()
    net.ignore(team.officer, team.chief, *team.members)


def test_whoever_paged_someone_behind_a_long_wait_sees_that_they_were_not_reached(net):
    team = small_team(net, 1)
    flood(net, "sendmessage", 237, to=team.members[0])
    with net.holding_time():
        team.officer.say("/callout 333 Lost hiker")
        team.officer.say("yes")
        pass_time(net, 5)
        team.officer.say("/status")
        pass_time(net, 8)
        team.officer.expect("did not reach", "Member 001")
    team.members[0].expect("Can you go?")
    net.ignore(team.officer, team.chief)
