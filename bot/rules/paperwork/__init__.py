"""What an operation's ICS forms hold, and who may read, write and sign them."""

from bot.rules.paperwork import autofill

__all__ = ["autofill"]  # no record is complete without them
