"""Rappel: a Telegram bot that runs an emergency network's procedures."""
