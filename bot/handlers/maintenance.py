"""No command: it is here so that every process knows what expires, and how an erasure reads."""

__all__ = ["expiries", "forgetting"]
