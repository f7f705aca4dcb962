import asyncio
import socket
from contextlib import contextmanager

import httpx
import pytest

from bot.app import Rappel
from bot.practice.rig import TOKEN
from bot.practice.simulator.errors import ApiError
from db.lease import LeaseLost
from tests.harness.stories import small_team
from tests.maintenance.steps import jump


@contextmanager
def second_node(net, token=TOKEN):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        settings = net.rig.settings.model_copy(update={"http_port": probe.getsockname()[1]})
    node = Rappel(settings, token, net.clock)

    async def start():
        return asyncio.create_task(node.run())

    async def stop():
        running.cancel()
        await asyncio.wait([running])

    running = net.run(start())
    try:
        with httpx.Client(base_url=settings.site_url, transport=httpx.HTTPTransport(retries=8)) as client:
            yield node, client
    finally:
        net.run(stop())


def test_a_second_process_on_one_sqlite_file_is_refused_by_name(network, rappel):
    net = network()
    ana = net.member("Ana")
    net.start()
    second = rappel("run", telegram_api_url=net.url)
    assert (
        second.exit_code == 1 and "Another Rappel (pid " in second.stderr and "rappel.sqlite" in second.stderr
    )
    ana.say("/status")
    ana.expect("Nothing waits on you")


def test_a_standby_does_nothing_until_the_working_node_goes(network, server, rappel, eventually):
    url = server.create("care")
    net = network(database_url=url)
    ana = net.member("Ana")
    net.start()
    with second_node(net) as (standby, pages):
        assert pages.get("/healthz").json() == {"role": "standby", "stalled": []}
        assert pages.get("/readyz").status_code == pages.post("/telegram-updates").status_code == 503
        assert "✓ Standing by: " in rappel("doctor", database_url=url, telegram_api_url=net.url).stdout
        with pytest.raises(LeaseLost):
            standby.store.transact(lambda work: None)
        ana.say("/status")
        ana.expect("Nothing waits on you")
        assert not net.api.refused, "it never polled"

        net.stop()
        ana.say("/status")
        eventually(lambda: ana.unread)
        ana.expect("Nothing waits on you")


def test_a_node_whose_own_line_is_down_gives_way_to_the_standby(network, server, eventually):
    net = network(database_url=server.create("care"))
    ana, call = net.member("Ana"), net.api.call

    async def only_the_second_gets_through(token, method, parameters):
        if token == TOKEN:
            raise ApiError(502, "Bad Gateway")
        return await call(TOKEN, method, parameters)

    net.api.call = only_the_second_gets_through
    ana.say("/status")
    with second_node(net, "4242:second") as (_standby, pages):
        assert pages.get("/healthz").json()["role"] == "standby"
        net.skip("50s")
        ana.expect_nothing()
        jump(net, 15)
        eventually(lambda: ana.unread)
        ana.expect("Nothing waits on you")


def test_a_node_that_loses_the_database_stops_sending_and_finishes_when_it_is_back(
    network, server, eventually, caplog
):
    net = network(database_url=server.create("care"))
    team = small_team(net, 45)

    def paged():
        return [member for member in team.members if member.received]

    team.officer.say("/callout 333 Lost hiker")
    with net.holding_time():
        team.officer.say("yes")
        before = paged()
        assert 0 < len(before) < 45
        server.stop()
        try:
            jump(net, 5)  # the rate limit now lets the rest go
            eventually(lambda: "Standing by: the database does not answer" in caplog.text)
            assert paged() == before
        finally:
            server.start()
    assert [len(member.ignore("Can you go?")) for member in team.members] == [1] * 45
