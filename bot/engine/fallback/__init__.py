"""Reaches people whom Telegram does not reach."""
