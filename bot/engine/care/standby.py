"""A node's wait for its turn to work."""

import asyncio
import logging
from collections.abc import Callable, Coroutine

from bot.engine.store import DATABASE_TROUBLE, Store
from db.connection import cause_of
from db.lease import LeaseLost, Occupied

log = logging.getLogger(__name__)
ASK_EVERY_SECONDS = 0.5


async def wait_for_turn(store: Store, meanwhile: Callable[[], Coroutine[None, None, None]] | None) -> None:
    """Returns with the lease held and the tables up to date. Nobody stands by for a SQLite file."""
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
