"""The bot stops without a traceback, whatever it was doing."""

import asyncio
import socket
from urllib.parse import urlsplit

from tests.harness.browsing import Browser, serve_pages


def test_a_stop_just_as_a_timer_wakes_the_engine_logs_nothing(net, faults):
    async def stop_amid_wake_ups():
        engine, stopping = net.rig.bot.engine, asyncio.create_task(net.rig.stop_bot())
        while engine._scheduler.running:
            engine._wake_at(net.clock.now())
            await asyncio.sleep(0)
        await stopping

    with net.telegram_down():
        net.run(stop_amid_wake_ups())
    assert not faults.seen


def test_a_stop_amid_a_request_for_a_page_logs_no_traceback(net, faults):
    serve_pages(net)
    net.configure(webhook=True, public_url=net.rig.settings.site_url, webhook_secret="s" * 16)
    with net.telegram_down(), Browser(net) as browser:
        address = urlsplit(str(browser.get("/readyz").url))
        with socket.create_connection((address.hostname, address.port)) as slow:
            slow.sendall(
                b"POST /telegram-updates HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: 99\r\n"
                b"Expect: 100-continue\r\nX-Telegram-Bot-Api-Secret-Token: ssssssssssssssss\r\n\r\n"
            )
            assert b"100 Continue" in slow.recv(99)
            net.stop()
    assert not faults.seen
