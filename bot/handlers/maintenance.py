"""No command: it is here so that every process knows what expires, and how an erasure reads."""

from bot.flows.maintenance import retention
from bot.flows.people import erasure

__all__ = ["erasure", "retention"]
