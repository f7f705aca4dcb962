"""Runs MAYDAYs, PARs and check-ins."""
