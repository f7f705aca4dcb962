"""Builds the wall board, as data that a page draws and the API returns."""
