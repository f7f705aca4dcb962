"""Shares one drawing among screens that show the same thing, and bounds the time spent on drawing."""

import asyncio
import time
from collections.abc import Callable, Hashable

from sqlalchemy import func, select

from bot.engine.store import Store
from bot.engine.work import Work
from bot.web.visitors import Visit
from db.models import InboxRow, InboxState, JournalEntry, OutboxRow

# What changes with no trace in the stamp, such as a question's failure, shows within this.
REDRAWN_EVERY_SECONDS = 10
REST = 4  # times as long as the last drawing took
LONGEST_REST_SECONDS = 2
STAMP = select(
    select(func.max(JournalEntry.id)).scalar_subquery(),
    select(func.max(OutboxRow.id)).scalar_subquery(),
    select(func.max(InboxRow.id)).scalar_subquery(),
    select(func.count()).where(InboxRow.state == InboxState.WAITING).scalar_subquery(),
)


def stamp(work: Work) -> Hashable:
    """Return a value that changes once anything has been heard, said or journalled."""
    return (*work.session.execute(STAMP).one(), work.now.timestamp() // REDRAWN_EVERY_SECONDS)


class Drawings:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._turn = asyncio.Lock()
        self._kept: dict[Hashable, tuple[Hashable, float, str]] = {}
        self._rested_at = 0.0

    async def get(self, key: Hashable, seen: Hashable, draw: Callable[[Work], str]) -> str:
        """Return a kept or a new drawing, never older than `seen`, the stamp that the caller just read."""
        asked_at = time.monotonic()

        def kept() -> str | None:
            found = self._kept.get(key)
            return found[2] if found and (found[0] == seen or found[1] > asked_at) else None

        if (drawing := kept()) is not None:
            return drawing
        async with self._turn:
            if (drawing := kept()) is not None:
                return drawing
            await asyncio.sleep(max(0, self._rested_at - time.monotonic()))
            began_at = time.monotonic()
            drawn_for, drawing = await self._store.read(lambda work: (stamp(work), draw(work)))
            ended_at = time.monotonic()
            self._rested_at = ended_at + min(REST * (ended_at - began_at), LONGEST_REST_SECONDS)
            fresh = began_at - 2 * REDRAWN_EVERY_SECONDS
            self._kept = {name: found for name, found in self._kept.items() if found[1] > fresh}
            self._kept[key] = (drawn_for, began_at, drawing)
            return drawing


def drawings_of(visit: Visit) -> Drawings:
    state = visit.request.app.state
    if not hasattr(state, "drawings"):
        state.drawings = Drawings(visit.engine.store)
    drawings: Drawings = state.drawings
    return drawings
