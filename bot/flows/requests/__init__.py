"""Runs requests for volunteers."""
