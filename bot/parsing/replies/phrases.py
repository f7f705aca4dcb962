"""Loads the phrases."""

from dataclasses import dataclass
from pathlib import Path

from bot.parsing.words import Unreadable


class BadPhrases(Unreadable):
    """A network's phrase file cannot be used. `why` names the line or key, and the cause."""


@dataclass(frozen=True)
class Phrases:
    extra: Path | None


def load_phrases(extra: Path | None) -> Phrases:
    """Return the built-in phrases, with those of a network's own file."""
    return Phrases(extra)
