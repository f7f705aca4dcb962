"""Handles what people say: commands, buttons and conversations, with a package for each procedure."""
