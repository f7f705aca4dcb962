"""Keeps routine work off the database from the moment an emergency is heard until it is handled."""

from collections.abc import Iterator
from contextlib import contextmanager


class EmergencyLane:
    """Counts batches of updates that hold an emergency, as each is heard, stored and dealt with."""

    def __init__(self) -> None:
        self.heard = 0
        self.stored = 0
        self.dealt_with = 0

    @property
    def is_in_use(self) -> bool:
        return self.heard > self.dealt_with

    @contextmanager
    def storing(self, is_emergency: bool) -> Iterator[None]:
        self.heard += is_emergency
        try:
            yield
        finally:
            self.stored += is_emergency
