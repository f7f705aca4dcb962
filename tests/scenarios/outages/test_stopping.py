"""The bot stops without a traceback, whatever it was doing."""

import asyncio

import pytest


@pytest.mark.parametrize("turns", range(5))
def test_a_stop_just_as_a_timer_wakes_the_engine_logs_nothing(net, faults, turns):
    async def stop_amid_a_wake_up():
        net.rig.bot.engine._wake_at(net.clock.now())
        for _turn in range(turns):
            await asyncio.sleep(0)
        await net.rig.stop_bot()

    with net.telegram_down():
        net.run(stop_amid_a_wake_up())
    assert not faults.seen
