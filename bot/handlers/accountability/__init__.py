"""Handles the messages and buttons of MAYDAYs, PARs and check-ins."""
