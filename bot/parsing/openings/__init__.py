"""Reads a sentence or an e-mail that asks for volunteers, calls them out or stands them down."""
