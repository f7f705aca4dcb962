"""Handles requests for volunteers."""
