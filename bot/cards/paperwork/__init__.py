"""Lays out the ICS forms, in chat and on paper."""
