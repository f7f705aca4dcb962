"""`rappel backup`, `restore` and `forget`, and what `rappel doctor` asks of a deployment."""

from bot.cli.care import backups, forgetting

__all__ = ["backups", "forgetting"]
