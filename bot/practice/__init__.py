"""Holds the local Bot API simulator and the practice room."""
