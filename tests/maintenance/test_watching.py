"""How anyone learns that the bot is well, or not."""

import pytest
from prometheus_client.parser import text_string_to_metric_families

from bot.practice.simulator.errors import ApiError
from tests.harness.browsing import Browser, serve_pages
from tests.harness.stories import call_out, small_team
from tests.maintenance.steps import jump


def samples(response):
    families = text_string_to_metric_families(response.text)
    return {(one.name, *one.labels.values()): one.value for family in families for one in family.samples}


def refusing(*methods):
    def refuse(method, parameters):
        if method in methods:
            raise ApiError(502, "Bad Gateway")

    return refuse


def test_healthz_and_doctor_name_the_part_that_has_stalled_and_recover_with_it(network, rappel):
    net = network()
    serve_pages(net)
    team = small_team(net, 2)
    net.member("Ada", "admin")
    call_out(team.officer)

    def stalled():
        response = browser.get("/healthz")
        assert response.status_code == (503 if response.json()["stalled"] else 200)
        return response.json()["stalled"]

    with Browser(net) as browser:
        assert stalled() == [] and browser.get("/readyz").status_code == 200
        net.api.intercept = refusing("sendmessage")
        with net.holding_time():
            team.members[0].say("/status")
            jump(net, 80)
            net.settle()
            assert stalled() == ["sending"]
            scraped = browser.get("/metrics")
            assert samples(scraped)["rappel_messages_owed", "reply"] == 1
            assert samples(scraped)["rappel_wait_seconds", "sending"] >= 60
            assert samples(scraped)["rappel_operations_open",] == 1 and "Member 0" not in scraped.text
            net.api.intercept = refusing()
        assert stalled() == []

        net.api.intercept = refusing("getupdates")
        net.act(lambda world: net.api.hang_up())
        net.skip("30s")
        assert stalled() == []
        jump(net, 600)  # a deaf bot holds its reminders back
        net.settle()
        assert stalled() == ["polling", "timers"]
        doctor = rappel("doctor", telegram_api_url=net.url)
        assert doctor.exit_code == 1 and "✓ Working: pid" in doctor.stdout
        net.api.intercept = refusing()
        net.skip("6s")
        assert stalled() == []


@pytest.mark.parametrize("token", [None, "for-prometheus"])
def test_metrics_are_never_public(network, token):
    net = network(metrics_token=token)
    serve_pages(net)
    with Browser(net) as browser:
        net.configure(public_url="https://rappel.example.org")
        net.start()
        assert browser.get("/metrics").status_code == 401
        scraped = browser.get("/metrics", headers={"Authorization": f"Bearer {token}"})
        assert scraped.status_code == (200 if token else 401)


def test_the_heartbeat_stops_while_the_bot_is_deaf(network, eventually, caplog):
    net, beats = network(backups={"keep": 0}), []
    net.configure(heartbeat_url=f"{net.url}/bot{net.api.token}/getMe?monitor=secret-check")
    net.rig.with_chores = True

    def monitor(deaf):
        def see(method, parameters):
            beats.extend(name for name in parameters if name == "monitor")
            refusing(*(["getupdates"] if deaf else []))(method, parameters)

        net.api.intercept = see

    monitor(deaf=False)
    net.start()
    net.skip("20s")
    eventually(lambda: beats)
    monitor(deaf=True)
    net.act(lambda world: net.api.hang_up())
    net.skip("2m")
    eventually(lambda: "No heartbeat is sent. Stalled: polling" in caplog.text)
    assert len(beats) == 1
    monitor(deaf=False)
    for _ in range(7):
        net.skip("10s")
    eventually(lambda: len(beats) > 1)
    assert "secret-check" not in caplog.text
