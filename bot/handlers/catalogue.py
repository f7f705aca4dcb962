"""Loads the procedures that `bot/parts.py` lists."""

from bot.handlers.registry import check_bindings
from bot.parts import load_procedures


def load_handlers() -> None:
    """Load every procedure, and check that each button has a handler."""
    load_procedures()
    check_bindings()
