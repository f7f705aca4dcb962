"""Simulates the Bot API locally, as strict as Telegram about rates, lengths, markup, offsets and errors."""
