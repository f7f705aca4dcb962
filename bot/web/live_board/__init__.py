"""Serves the board's pages and the API."""
