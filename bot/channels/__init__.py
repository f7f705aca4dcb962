"""Holds the channels by which people are reached."""
