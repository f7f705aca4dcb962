"""Turns what people type or send into values."""
