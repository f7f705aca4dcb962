"""Handles the commands, buttons and conversations about people."""
