"""What someone sent, apart from the channel that carried it."""

from dataclasses import dataclass

from db.models import Place


@dataclass(frozen=True)
class Account:
    """A Telegram account, which may be nobody's in the network."""

    id: int
    name: str
    username: str | None = None
    language: str | None = None


@dataclass(frozen=True)
class Said:
    text: str = ""  # for a command, what follows its name
    place: Place | None = None
    file: dict[str, str] | None = None  # its kind, and Telegram's file_id
    account: Account | None = None  # None for a group's anonymous admin
    chat_name: str = ""
    message_id: int | None = None
    edited: bool = False
    forwarded: bool = False
    picked: tuple[str, ...] = ()  # the answers given so far to "which one?"
