"""Serves the pages on which people answer without Telegram."""
