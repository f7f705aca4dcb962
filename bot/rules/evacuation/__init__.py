"""Evacuating a 9-1-1 centre."""
