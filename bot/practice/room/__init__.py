"""Serves the practice room, a page of phones that talk to the unmodified bot through the simulator."""
