"""Lets nodes take turns to work."""

import asyncio
import logging
from collections.abc import Callable, Coroutine
from contextlib import suppress
from datetime import timedelta

from bot.engine.listener import Listener
from bot.engine.store import DATABASE_TROUBLE, Store
from db.connection import cause_of
from db.lease import LeaseLost, Occupied

log = logging.getLogger(__name__)
ASK_EVERY_SECONDS = 0.5
HEAD_START_SECONDS = 4 * ASK_EVERY_SECONDS
DEAF_FOR_AT_MOST = timedelta(minutes=1)
LOOK_EVERY = timedelta(seconds=5)


class GivingWay(LeaseLost):
    pass


async def give_way_when_deaf(store: Store, listener: Listener) -> None:
    """Give way to a standby when Telegram stays out of reach, since the fault may be this node's own line.

    If the fault is Telegram's, the nodes take turns until it ends.
    """
    while store.lease.shared:
        await store.clock.sleep_until(store.clock.now() + LOOK_EVERY)
        if listener.deaf_since and store.clock.now() - listener.deaf_since >= DEAF_FOR_AT_MOST:
            with suppress(*DATABASE_TROUBLE):
                _working, standing_by = await asyncio.to_thread(store.lease.nodes)
                if standing_by:
                    raise GivingWay


async def stand_down(store: Store, *, giving_way: bool) -> None:
    why = (
        "cannot reach Telegram, and lets another try" if giving_way else "lost the database, and has stopped"
    )
    log.warning("This node %s", why)
    await store.on_its_thread(store.lease.release)
    if giving_way:
        await asyncio.sleep(HEAD_START_SECONDS)


async def wait_for_turn(store: Store, meanwhile: Callable[[], Coroutine[None, None, None]] | None) -> None:
    """Wait until the lease is held and the tables are up to date. Nobody stands by for a SQLite file."""
    if not (why := await _obstacle(store)):
        return
    aside = asyncio.create_task(meanwhile()) if meanwhile else None
    try:
        said = None
        while why:
            if why != said:
                log.warning("Standing by: %s", said := why)
            await asyncio.sleep(ASK_EVERY_SECONDS)
            why = await _obstacle(store)
        log.info("This node takes over")
    finally:
        if aside:
            aside.cancel()
            await asyncio.wait([aside])


async def _obstacle(store: Store) -> str | None:
    try:
        await store.on_its_thread(store.take_over)
    except Occupied as occupied:
        if not store.lease.shared:
            raise
        return f"{occupied.holder} is working"
    except LeaseLost:
        return "the database went away"
    except DATABASE_TROUBLE as error:
        if not store.lease.shared:
            raise
        return f"the database does not answer ({cause_of(error)})"
    return None
