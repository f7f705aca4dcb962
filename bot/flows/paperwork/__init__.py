"""Filling in, signing and printing the ICS forms."""
