"""`rappel backup`, `restore` and `forget`, and what `rappel doctor` asks of a deployment."""

from bot.cli.maintenance import backups, erasure

__all__ = ["backups", "erasure"]
