"""Declares and runs conversations. One runner gives all back, skip, cancel, preview, edit and paste."""
