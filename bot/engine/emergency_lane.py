"""Keeps routine work off the database from the moment an emergency is heard until it is handled."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

LONGEST_HOLD_SECONDS = 0.25  # or a phone that kept sending MAYDAY would stop every other message


class EmergencyLane:
    """Counts the batches of updates that hold an emergency, at each point on their way."""

    def __init__(self) -> None:
        self.heard = 0
        self.stored = 0
        self.seen = 0  # stored by the time the engine last looked at the inbox
        self.dealt_with = 0
        self._given_way_to = 0
        self._held_until = 0.0

    @property
    def is_in_use(self) -> bool:
        """Return whether routine work must wait: an emergency is on its way, and has not been for long."""
        return self.heard > self.dealt_with and time.monotonic() < self._held_until

    @contextmanager
    def storing(self, is_emergency: bool) -> Iterator[None]:
        """Count a batch as heard before the block, and as stored after it."""
        if is_emergency and self.heard == self.dealt_with:
            self._held_until = time.monotonic() + LONGEST_HOLD_SECONDS
        self.heard += is_emergency
        try:
            yield
        finally:
            self.stored += is_emergency

    def asks_to_give_way(self) -> bool:
        """Return whether a routine update should wait. Each emergency not yet seen asks that only once."""
        is_news = max(self.seen, self._given_way_to) < self.heard
        self._given_way_to = self.heard
        return is_news and self.is_in_use
