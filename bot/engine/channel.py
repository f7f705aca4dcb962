"""Defines what the engine needs from a messaging service."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Protocol

from db.models import Delivery, Failure


@dataclass(frozen=True)
class Parcel:
    """An outbox row, rendered and ready to send."""

    row_id: int
    delivery: Delivery
    chat_id: int
    content: dict[str, Any]
    message_id: int | None = None  # the one to edit or pin
    digest: str | None = None
    silent: bool = False
    pages: int = 1  # of its whole card


@dataclass(frozen=True)
class Sent:
    message_id: int | None = None
    dated: datetime | None = field(default=None, compare=False)  # by the service's own clock


@dataclass(frozen=True)
class Flooded:
    seconds: float


@dataclass(frozen=True)
class Failed:
    failure: Failure


@dataclass(frozen=True)
class Moved:
    chat_id: int


@dataclass(frozen=True)
class Vanished:
    """The message to edit was deleted."""


Result = Sent | Flooded | Failed | Moved | Vanished


class Deaf(Exception):
    """Updates cannot be fetched for now. The text is safe to log."""


class Contested(Deaf):
    """Another program takes this bot's updates."""


class Rejected(Exception):
    """The service does not know the token."""


class Channel(Protocol):
    async def fetch(self, offset: int | None, *, wait: bool) -> list[Any]: ...

    async def deliver(self, parcel: Parcel) -> Result: ...

    async def download(self, file_id: str) -> bytes:
        """Return a file's bytes. Raises Deaf when it may work later, and a Refusal when it never will."""

    async def answer_tap(self, tap_id: str, text: str, *, alert: bool) -> bool: ...
