"""The ICS forms, in a browser."""
