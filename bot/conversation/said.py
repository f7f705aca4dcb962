"""Describes what someone sent, whichever channel carried it."""

from dataclasses import dataclass
from datetime import datetime

from db.models import Place


@dataclass(frozen=True)
class Account:
    """A Telegram account, which may be nobody's in the network."""

    id: int
    name: str
    username: str | None = None
    language: str | None = None


@dataclass(frozen=True)
class Upload:
    """The name, size and type that the sender's phone gives for a document."""

    name: str
    size: int
    media_type: str


@dataclass(frozen=True)
class SharedContact:
    phone: str
    account_id: int | None  # set by Telegram, not by the sender


@dataclass(frozen=True)
class Said:
    text: str = ""  # for a command, what follows its name
    place: Place | None = None
    file: dict[str, str] | None = None  # its kind, and Telegram's file_id
    upload: Upload | None = None
    contact: SharedContact | None = None
    account: Account | None = None  # None for a group's anonymous admin
    chat_name: str = ""
    message_id: int | None = None
    edited: bool = False
    forwarded: bool = False
    first_sent_at: datetime | None = None  # of the original, if it was forwarded
    picked: tuple[str, ...] = ()  # the answers given so far to "which one?"
    accuracy: float | None = None  # of `place`, in metres; a point picked on the map has none
    live: bool = False  # `place` is a live position, which only the sender's own phone can give
    venue: bool = False  # `place` was picked from a list of named places
    album: str | None = None  # shared by the files that were sent together
    by_key: bool = False  # `place` came from the key that sends the phone's own position

    @property
    def is_measured(self) -> bool:
        """Return whether `place` is known to come from the phone itself, and not from a finger on the map."""
        return bool(self.accuracy or self.live or self.by_key)
