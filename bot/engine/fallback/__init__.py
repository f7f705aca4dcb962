"""Reaching people whom Telegram does not reach."""
