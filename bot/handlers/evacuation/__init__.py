"""Handles the commands and buttons for evacuating a 9-1-1 centre."""
