"""Reads Telegram's updates. No other handler knows their shape."""
