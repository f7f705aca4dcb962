"""Holds the rules for evacuating a 9-1-1 centre."""
