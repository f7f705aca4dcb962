"""An emergency holds other work back, but never another alarm, and never for long."""

import asyncio
import time

import pytest

from bot.engine import emergency_lane, inbox
from tests.harness.stories import on_scene

STREAM = 40


@pytest.fixture
def stream(net, monkeypatch):
    """Have a stranger's "mayday" heard while each update is handled, until `is_over` or STREAM of them."""

    def begin(is_over):
        net.skip("5s")  # so that no chat waits on its rate limit
        stranger, lane, handle = net.stranger("Stuck phone"), net.rig.bot.store.lane, inbox.handle
        said = []

        def handle_and_hear_another(*arguments):
            if len(said) < STREAM and not is_over() and lane.heard == lane.stored:
                heard, deadline = lane.heard, time.monotonic() + 5
                said.append(net._loop.call_soon_threadsafe(net.world.say, stranger.chat, "mayday"))
                while lane.heard == heard and time.monotonic() < deadline:
                    time.sleep(0.002)
            return handle(*arguments)

        monkeypatch.setattr(inbox, "handle", handle_and_hear_another)
        return said

    return begin


def has(phone, words):
    return any(words in message.text for message in phone.received)


def test_an_alarm_leaves_while_more_emergencies_are_being_heard(net, stream, monkeypatch):
    monkeypatch.setattr(emergency_lane, "LONGEST_HOLD_SECONDS", 3600)
    team = on_scene(net, 1)
    said = stream(lambda: has(team.chief, "leg broken"))
    team.members[0].say("MAYDAY leg broken")
    assert 0 < len(said) < STREAM
    team.chief.expect("MAYDAY", "leg broken")
    net.ignore(team.officer, team.chief, *team.members, "Stuck phone")


def test_a_stream_of_emergencies_does_not_stop_other_messages(net, stream):
    team = on_scene(net, 1)
    said = stream(lambda: has(team.chief, "a glove"))
    team.members[0].say("/log Found a glove")
    assert 0 < len(said) < STREAM
    team.chief.expect("a glove")
    net.ignore(*team.members, "Stuck phone")


def test_slow_answers_to_many_taps_leave_a_connection_for_an_alarm(net):
    team = on_scene(net, 1)
    ana, taps = team.members[0], net.rig.bot.engine._taps
    net.skip("5s")
    gave_up = []

    async def until_the_alarm():
        deadline = time.monotonic() + 5
        while not has(team.chief, "leg broken") and not gave_up:
            if len(taps._calls) == STREAM and ana.chat.messages[-1].from_bot:
                net.world.say(ana.chat, "MAYDAY leg broken")
            if time.monotonic() > deadline:
                gave_up.append(True)
            await asyncio.sleep(0.05)

    net.api.intercept = lambda method, _: until_the_alarm() if method.lower().startswith("answer") else None
    strangers = [net.stranger(f"Tapper {number}").chat for number in range(STREAM)]
    net.act(lambda world: [world.tap(one, world.post(one, one.user), "no.such.button") for one in strangers])
    assert not gave_up
    team.chief.expect("MAYDAY", "leg broken")
    net.ignore(team.officer, team.chief, ana)
