"""Registers the commands and buttons that the handlers declare."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from enum import Enum
from types import NoneType
from typing import Any, TypeVar, get_args, get_type_hints

from bot.cards.taps import Tap
from bot.conversation.said import Said
from bot.engine.work import Priority, Refusal, Work
from bot.parsing.words import fold
from bot.wording import Text, _
from db.models import Member, Row

Handler = Callable[[Work, Said], object]
Test = Callable[[Work, Member], bool]
Function = TypeVar("Function", bound=Callable[..., object])


def anyone(work: Work, member: Member) -> bool:
    return True


def nobody(work: Work, member: Member) -> bool:
    return False


@dataclass(frozen=True)
class Command:
    english: str
    french: str
    does: Text  # a few words, for the menu and the home buttons
    run: Handler
    listed: Test  # in this member's menu and help; authority itself is checked in the flow
    now: Test  # a button on their home card
    priority: Priority
    example: Text

    def name(self, language: str | None) -> str:
        return self.french if language == "fr" else self.english


@dataclass(frozen=True)
class Binding:
    run: Callable[..., object]
    types: Sequence[Any]
    priority: Priority

    def arguments(self, work: Work, written: list[str]) -> list[Any]:
        try:
            return [_read(work, kind, text) for kind, text in zip(self.types, written, strict=True)]
        except (ValueError, OverflowError, OSError):
            raise unknown_button() from None


COMMANDS: dict[str, Command] = {}  # under each of its names
BINDINGS: dict[str, Binding] = {}
# By kind of question: what /ack does, and what a typed "yes" or "no" does, to its subject.
ON_ACK: dict[str, Callable[[Work, Any], object]] = {}
ON_YES: dict[str, Callable[[Work, Any], object]] = {}
# What /start does with an invitation's secret, for a member or a stranger.
ON_START_LINK: list[Handler] = []
# Each shows the member what is open in its procedure, for /status, and says how many cards it showed.
ON_STATUS: list[Callable[[Work], int]] = []


def command(
    english: str,
    french: str,
    does: Text,
    *,
    listed: Test = anyone,
    now: Test = nobody,
    priority: Priority = Priority.REPLY,
    example: Text = None,
) -> Callable[[Handler], Handler]:
    """Register a function as a chat command, under its English and French names."""

    def declare(run: Handler) -> Handler:
        declared = Command(english, french, does, run, listed, now, priority, example)
        for name in {english, french}:
            if COMMANDS.setdefault(name, declared) is not declared:
                raise ValueError(f"two commands are named {name}")
        return run

    return declare


def all_commands() -> list[Command]:
    """Return each command once, by its English name."""
    return [one for name, one in sorted(COMMANDS.items()) if name == one.english]


def split_command(text: str) -> tuple[str, str, str] | None:
    """Return a command's folded name, the bot that it addresses if any, and the rest; or else None."""
    words = text.strip().split(maxsplit=1)
    if not words or not words[0].startswith("/"):
        return None
    name, _at, addressee = words[0][1:].partition("@")
    return fold(name).rstrip(".!,").replace("-", ""), addressee.lower(), "".join(words[1:])


def on_tap(tap: Tap, priority: Priority = Priority.REPLY) -> Callable[[Function], Function]:
    """Register a button's handler. Its arguments after `work` are read from the data by their types."""

    def bind(run: Function) -> Function:
        hints = get_type_hints(run)
        parameters = list(inspect.signature(run).parameters.values())[1:]
        types = [hints[one.name] for one in parameters if one.kind == one.POSITIONAL_OR_KEYWORD]
        if tap.value in BINDINGS:
            raise ValueError(f"two buttons are named {tap.value}")
        BINDINGS[tap.value] = Binding(run, types, priority)
        return run

    return bind


def check_bindings() -> None:
    unbound = [tap.value for kind in Tap.__subclasses__() for tap in kind if tap.value not in BINDINGS]
    if unbound:
        raise ValueError(f"buttons with no handler: {unbound}")


def unknown_button() -> Refusal:
    return Refusal(_("That button no longer works. /status shows what is open."))


def _read(work: Work, kind: Any, text: str) -> Any:
    if NoneType in get_args(kind):
        return _read(work, get_args(kind)[0], text) if text else None
    if issubclass(kind, Row):
        return work.get(kind, int(text))
    if issubclass(kind, Enum):
        return kind(text)
    if kind is datetime:
        return datetime.fromtimestamp(int(text), UTC)
    return bool(int(text)) if kind is bool else kind(text)
