"""Tells an outside monitor that all is well. Its silence is the alarm, so that a dead bot raises one."""

import logging
from datetime import timedelta

import httpx

from bot.engine.maintenance import health
from bot.engine.store import Store

log = logging.getLogger(__name__)
FIRST_AFTER = timedelta(seconds=15)  # a bot that crashes as it starts must not look alive
EVERY = timedelta(minutes=1)


async def beat(store: Store) -> None:
    url = store.settings.heartbeat_url
    due = store.clock.now() + FIRST_AFTER
    failing = False
    if url is None:
        return
    async with httpx.AsyncClient(timeout=10, follow_redirects=True) as client:
        while True:
            await store.clock.sleep_until(due)
            due = store.clock.now() + EVERY
            if stalled := await health.check(store):
                log.warning("No heartbeat is sent. Stalled: %s", ", ".join(stalled))
                continue
            try:
                (await client.get(url)).raise_for_status()
                failing = False
            except (httpx.HTTPError, httpx.InvalidURL) as error:
                if not failing:  # the error's text holds the address, which is a secret
                    log.warning("The monitor did not take the heartbeat (%s)", type(error).__name__)
                failing = True
