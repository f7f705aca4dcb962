"""Judges whether the work is getting done, from the database alone, so that any process can tell."""

import asyncio
from collections.abc import Callable
from datetime import datetime, timedelta
from enum import StrEnum

from sqlalchemy import select

from bot.engine import flood_control
from bot.engine.store import DATABASE_TROUBLE, Store
from bot.engine.timers import next_timer
from bot.engine.work import Work
from db.models import Delivery, Heartbeat, InboxRow, OutboxRow, OutboxState

STALLED_AFTER = timedelta(seconds=60)
ANSWER_SECONDS = 4
ROWS_BEFORE = 1000
CAN_WAIT = (Delivery.EDIT, Delivery.MENU, Delivery.PIN)  # Telegram holds these back for minutes at a time
IS_OWED = OutboxRow.state.in_((OutboxState.WAITING, OutboxState.SENDING))


class Part(StrEnum):
    DATABASE = "database"
    POLLING = "polling"
    HANDLING = "handling"
    TIMERS = "timers"
    SENDING = "sending"


def waits(work: Work) -> dict[Part, timedelta]:
    """Return how long each part has been keeping something waiting."""
    heartbeat = work.first(Heartbeat)
    timer = next_timer(work)
    unread = work.first(InboxRow, flood_control.IS_WAITING, InboxRow.priority < flood_control.BEHIND)
    since = {
        Part.POLLING: heartbeat.listening_at if heartbeat else work.now - STALLED_AFTER,
        Part.HANDLING: unread.received_at if unread else None,
        Part.TIMERS: timer.due_at if timer else None,
        Part.SENDING: _nothing_sent_since(work),
    }
    return {part: max(timedelta(), work.now - (moment or work.now)) for part, moment in since.items()}


def _nothing_sent_since(work: Work) -> datetime | None:
    """Return since when messages wait with none leaving. A page to thousands is no stall while it moves."""
    oldest = work.first(OutboxRow, IS_OWED, OutboxRow.delivery.not_in(CAN_WAIT))
    if oldest is None:
        return None
    sent = select(OutboxRow.finished_at).where(
        OutboxRow.state == OutboxState.SENT, OutboxRow.id > oldest.id - ROWS_BEFORE
    )
    last = work.session.scalar(sent.order_by(OutboxRow.finished_at.desc()).limit(1))
    return max(oldest.created_at, last or oldest.created_at)


def stalled(work: Work) -> list[Part]:
    return [part for part, wait in waits(work).items() if wait >= STALLED_AFTER]


async def check(store: Store, judge: Callable[[Work], list[Part]] = stalled) -> list[Part]:
    """Return the parts that have stalled, or the database if it does not answer."""

    def look(work: Work) -> list[Part]:
        work.session.execute(select(1))
        return judge(work)

    try:
        async with asyncio.timeout(ANSWER_SECONDS):
            return await store.read(look)
    except (TimeoutError, *DATABASE_TROUBLE):
        return [Part.DATABASE]
