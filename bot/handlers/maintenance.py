"""No command: it is here so that every process knows what expires, and how an erasure reads."""

from bot.flows.maintenance import erasure, retention

__all__ = ["erasure", "retention"]
