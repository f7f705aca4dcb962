"""Rows as the choices of a question."""

from bot.conversation.choices import by_name, people

__all__ = ["by_name", "people"]
