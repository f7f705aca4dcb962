"""Holds the cards of requests for volunteers."""
