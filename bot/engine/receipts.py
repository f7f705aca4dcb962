"""Lets a procedure learn what became of a message, so that it says "passed on" only when that is so."""

from collections.abc import Callable

from bot.engine.follow_ups import follow_up
from bot.engine.work import Work
from db.models import Delivery, OutboxRow, OutboxState

# By the part of a row's topic before the first colon.
ON_SETTLED: dict[str, Callable[[Work, OutboxRow], None]] = {}


def settled(work: Work, row: OutboxRow) -> None:
    """Tell whoever follows the row's topic, once the row has been delivered or has failed for good."""
    listener = ON_SETTLED.get((row.topic or "").partition(":")[0])
    if listener and row.delivery != Delivery.FALLBACK and row.state in (OutboxState.SENT, OutboxState.FAILED):
        with work.about(row), follow_up(work):
            listener(work, row)


def is_followed(row: OutboxRow) -> bool:
    """Return whether a procedure reports on this row itself."""
    return (row.topic or "").partition(":")[0] in ON_SETTLED
