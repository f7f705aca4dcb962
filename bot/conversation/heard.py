"""The one value into which every channel translates what it hears."""

from dataclasses import dataclass
from datetime import datetime

from bot.conversation.said import Said
from bot.engine.restore_gaps import Pressed


@dataclass(frozen=True)
class Chat:
    id: int  # negative for a group, and otherwise `Member.chat_id` or a stranger's account
    thread_id: int | None = None


@dataclass(frozen=True)
class Heard:
    channel: str
    chat: Chat
    said: Said  # who, and their words, place or file
    said_at: datetime | None = None  # by the channel's clock. With none, it is when the row was stored.
    tap: str | None = None  # the data of the button, if one was pressed
    tap_id: str = ""  # for a channel that can answer a tap without a message
    pressed: Pressed | None = None  # when that button was written, for a channel that knows
    # What was tapped or quoted: the channel's number for that message, or else the id of the card's copy.
    reply_to_message: int | None = None
    reply_to_card: int | None = None
    reaction: str | None = None  # the emoji just put on `reply_to_message`
