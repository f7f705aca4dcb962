"""Defines the gestures that a step of the story can ask for, and finds each on a phone."""

from dataclasses import dataclass
from datetime import timedelta

from bot.cards.taps import Tap
from bot.practice.room.cast import Person
from bot.practice.simulator.world import Chat, Message
from bot.wording import Reader, Text, plain
from locales import LANGUAGES


def _in_any_language(label: Text) -> set[str]:
    """Return a label in each language, with its spaces made plain as they are on a button."""
    return {" ".join(plain(label, Reader(language)).split()) for language in LANGUAGES}


@dataclass(frozen=True)
class Press:
    """An inline button, known by its action; then, if need be, by its arguments or its label."""

    who: Person
    action: Tap
    ending: str = ""  # the last arguments
    field: str = ""  # the question that a conversation is asking
    label: Text = None

    def find(self, chat: Chat) -> tuple[Message, str] | None:
        """Return the newest message that has the button, and the button's data."""
        for message in reversed(chat.messages):
            for button in (button for row in message.buttons for button in row):
                if self._fits(button.get("callback_data", ""), button["text"]):
                    return message, button["callback_data"]
        return None

    def _fits(self, data: str, label: str) -> bool:
        action, *arguments = data.split(":")
        return (
            action == self.action
            and (not self.ending or data.endswith(f":{self.ending}"))
            and (not self.field or self.field in arguments)
            and (self.label is None or label in _in_any_language(self.label))
        )


@dataclass(frozen=True)
class Key:
    """A key of the reply keyboard."""

    who: Person
    label: Text

    def find(self, chat: Chat) -> str | None:
        labels = _in_any_language(self.label)
        return next((str(key["text"]) for row in chat.keys for key in row if key["text"] in labels), None)


@dataclass(frozen=True)
class Write:
    who: Person
    text: Text  # put into the language of that phone


@dataclass(frozen=True)
class Pin:
    who: Person


@dataclass(frozen=True)
class Skip:
    length: timedelta


Cue = Press | Key | Write | Pin | Skip
# Offered on every phone. It is in the woods of Mont Orford.
PIN_POSITION = (45.3172, -72.2386)
