"""Requests for volunteers."""
