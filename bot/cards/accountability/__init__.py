"""Holds the cards of MAYDAYs, PARs and check-ins."""
