"""Compares an edit with the earlier versions of its message."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import func, select

from bot.engine.work import Work
from db.models import InboxRow

EDITABLE_FOR = timedelta(hours=48)  # Telegram's limit, which a live position does not have


@dataclass(frozen=True)
class Version:
    """One state of a message."""

    key: int  # which message
    content_sum: int
    is_edit: bool
    is_position: bool
    sent_at: datetime | None
    edited_at: datetime | None  # a reaction to a message that nobody edited may come without one
    is_live: bool


def checksum(text: str, size: int) -> int:
    """Return a signed number of `size` bytes."""
    return int.from_bytes(hashlib.sha256(text.encode()).digest()[:size], signed=True)


def latest(work: Work, keys: Collection[int]) -> dict[int, int | None]:
    """Return the content last heard for each of these messages."""
    if not keys:
        return {}
    newest = (
        select(func.max(InboxRow.id)).where(InboxRow.message_key.in_(keys)).group_by(InboxRow.message_key)
    )
    rows = work.session.execute(
        select(InboxRow.message_key, InboxRow.content_sum).where(InboxRow.id.in_(newest))
    )
    return {key: content_sum for key, content_sum in rows if key is not None}


def changes_nothing(version: Version, earlier_sum: int | None) -> bool:
    """Return whether an edit is only Telegram's report of a reaction or the like."""
    if not version.is_edit:
        return False
    if earlier_sum is not None:
        return earlier_sum == version.content_sum
    if version.sent_at is None:
        return False
    if version.edited_at is None:
        return True
    return not version.is_live and version.edited_at - version.sent_at > EDITABLE_FOR
