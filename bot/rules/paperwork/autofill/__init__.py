"""Holds what Rappel writes in each form by itself."""
