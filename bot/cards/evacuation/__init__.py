"""Holds the cards and documents for evacuating a 9-1-1 centre."""
