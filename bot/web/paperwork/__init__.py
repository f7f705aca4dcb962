"""Serves the ICS forms in a browser."""
