"""Drives the real application as its users would: through the simulator, with a database and a clock."""

from tests.harness.network import Network
from tests.harness.phone import Phone

__all__ = ["Network", "Phone"]
