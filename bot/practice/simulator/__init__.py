"""A local Bot API, as strict as Telegram's about rates, lengths, markup, offsets and errors."""
