"""No command: it is here so that every process knows what expires, and how an erasure reads."""

from bot.flows.care import expiries, forgetting

__all__ = ["expiries", "forgetting"]
