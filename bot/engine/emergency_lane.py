"""Keeps routine work off the database from the moment an emergency is heard until it is handled."""

from collections.abc import Iterator
from contextlib import contextmanager


class EmergencyLane:
    """Counts the batches of updates that hold an emergency, at each point on their way."""

    def __init__(self) -> None:
        self.heard = 0
        self.stored = 0
        self.seen = 0  # stored by the time the engine last looked at the inbox
        self.dealt_with = 0
        self._given_way_to = 0

    @property
    def is_in_use(self) -> bool:
        return self.heard > self.dealt_with

    @contextmanager
    def storing(self, is_emergency: bool) -> Iterator[None]:
        """Count a batch as heard before the block, and as stored after it."""
        self.heard += is_emergency
        try:
            yield
        finally:
            self.stored += is_emergency

    def asks_to_give_way(self) -> bool:
        """Return True once for each emergency that the engine has not seen yet."""
        is_news = max(self.seen, self._given_way_to) < self.heard
        self._given_way_to = self.heard
        return is_news
