"""Handles choosing one's other channels, and answering from a page."""
