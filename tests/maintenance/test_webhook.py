import pytest

from bot.engine.listener import WEBHOOK_PATH
from db.models import InboxRow, InboxState
from tests.harness.browsing import Browser, serve_pages
from tests.maintenance.steps import jump, write

SECRET = "invented-webhook-secret"
HEADER = "X-Telegram-Bot-Api-Secret-Token"


@pytest.fixture
def hooked(network):
    net = network()
    serve_pages(net)
    net.configure(public_url=net.rig.settings.site_url, webhook=True, webhook_secret=SECRET)
    return net


def test_updates_come_by_webhook_once_each_and_only_with_the_secret(hooked, eventually, faults):
    net, ana = hooked, hooked.member("Ana")
    with net.bot_down():
        ana.say("/status")
    ana.expect("Nothing waits on you")
    eventually(lambda: net.api.webhook_url)
    polls = []
    net.api.intercept = lambda method, parameters: method == "getupdates" and polls.append(method)
    ana.say("/status")
    ana.expect("Nothing waits on you")

    update = {
        "update_id": 7,
        "message": net.world.as_json(net.world.post(ana.chat, ana.chat.user, text="hello")),
    }
    with Browser(net) as telegram:
        for headers in ({}, {HEADER: "not-the-secret"}):
            assert telegram.post(WEBHOOK_PATH, json=update, headers=headers).status_code == 403
        assert len(net.look(lambda work: work.all(InboxRow))) == 2
        for body in ({"content": b"{cut"}, {"json": update}, {"json": update}):
            assert telegram.post(WEBHOOK_PATH, headers={HEADER: SECRET}, **body).status_code == 200
    net.settle()
    ana.expect("I did not understand")
    ana.expect_nothing()
    assert net.look(lambda work: work.get(InboxRow, 3).state) == InboxState.SET_ASIDE
    assert faults.seen.pop() and not polls

    net.configure(webhook=False)
    net.restart()
    eventually(lambda: not net.api.webhook_url)
    ana.say("/status")
    ana.expect("Nothing waits on you")


def test_a_webhook_that_telegram_cannot_reach_gives_way_to_polling(hooked, eventually, caplog):
    net, ana = hooked, hooked.member("Ana")
    net.rig.with_pages = False  # as when the proxy in front is down
    net.start()
    eventually(lambda: net.rig.bot.engine.listener.hooked)
    write(ana, "/status")
    eventually(lambda: ana.unread or jump(net, 5))
    ana.expect("Nothing waits on you")
    assert "The webhook does not work" in caplog.text and not net.api.webhook_url
