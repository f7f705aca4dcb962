"""Handles the commands, buttons and conversations of the ICS forms."""
