"""Defines words that depend on where they are read: in chat, in an SMS or on a page."""

import re
from dataclasses import dataclass

from bot.wording.rendering import Medium, Reader, Shape, Text, html

COMMAND = re.compile(r"(?<![^\s(])/[a-z]{2,}")
COMMAND_AFTER_A_COLON = re.compile(r"\s?: /[a-z]{2,}[^.]*")
BETWEEN_SENTENCES = re.compile(r"(?<=[.!?]) +")
KEPT = "<span>"
QUOTED = re.compile(r"<bdi>(.*?)</bdi>", re.DOTALL)


def without_commands(template: str) -> str:
    """Return the template without the sentences that name a slash command."""
    return " ".join(one for one in BETWEEN_SENTENCES.split(template) if not COMMAND.search(one))


def kept(markup: str, reader: Reader) -> str:
    """Mark the words as ones that a shortened message must keep."""
    return f"{KEPT}{markup}</span>" if markup and reader.medium == Medium.LINK else markup


@dataclass(frozen=True)
class ByMedium(Shape):
    """Words for the chat, and others for an SMS, an e-mail or the page that these lead to."""

    chat: Text
    link: Text
    names_a_key: bool = False  # My messages takes commands as the chat does, but has no keys

    def html(self, reader: Reader) -> str:
        is_like_chat = reader.medium == Medium.CHAT or (reader.medium == Medium.DESK and not self.names_a_key)
        return html(self.chat if is_like_chat else self.link, reader)


@dataclass(frozen=True)
class Instruction(Shape):
    """Words that are never cut from an SMS. Rappel's own sentences are kept without this."""

    text: Text

    def html(self, reader: Reader) -> str:
        return kept(QUOTED.sub(r"\1", html(self.text, reader)), reader)


@dataclass(frozen=True)
class Confidential(Shape):
    """Words that are left off a page which anyone who holds a link can open."""

    text: Text

    def html(self, reader: Reader) -> str:
        return "" if reader.medium == Medium.SHARED else html(self.text, reader)
