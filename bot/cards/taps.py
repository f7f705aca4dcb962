"""Builds buttons. Their data is an action and its arguments, and is never trusted on its way back."""

from dataclasses import replace
from datetime import datetime
from enum import Enum, StrEnum

from bot.engine.card import Button, Style
from bot.engine.deliveries import TURN_PAGE
from bot.wording import Text
from db.models import Row

Argument = Row | Enum | datetime | int | str | None


class Tap(StrEnum):
    """The base of each area's button actions. A value stays in people's chats, so it is never reused."""

    def button(self, label: Text, *arguments: Argument, style: Style | None = None) -> Button:
        return Button(label, ":".join([self.value, *map(_written, arguments)]), style)

    def main(self, label: Text, *arguments: Argument) -> Button:
        return self.button(label, *arguments, style="success")


class CommonTap(Tap):
    COMMAND = "do"
    TOPICS = "topics"
    TOPIC = "topic"
    PICK = "pick"
    PAGE = TURN_PAGE
    LANGUAGE = "lang"


def _written(argument: Argument) -> str:
    match argument:
        case None:
            return ""
        case Row():
            return str(argument.id)
        case Enum():
            return str(argument.value)
        case datetime():
            return str(int(argument.timestamp()))
        case int():
            return str(int(argument))
    return argument


def map_button(tap: Tap, label: Text, *arguments: Argument) -> Button:
    """Return a button that sends a map. A page leaves it out, and has the position's own link."""
    return replace(tap.button(label, *arguments), only_in_chat=True)


def in_rows(buttons: list[Button], width: int) -> list[list[Button]]:
    return [buttons[start : start + width] for start in range(0, len(buttons), width)]
