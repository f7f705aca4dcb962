"""Holds the upkeep of people's data."""
