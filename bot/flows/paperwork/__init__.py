"""Fills in, signs and prints the ICS forms."""
