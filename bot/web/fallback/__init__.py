"""The pages on which people answer without Telegram."""
