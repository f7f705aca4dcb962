"""Conversations are declared; one runner gives them all back, skip, cancel, preview, edit and paste."""
