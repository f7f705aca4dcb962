"""Enrols people, keeps the roster, and tests who can be reached."""
