"""Runs the evacuation of a 9-1-1 centre."""
