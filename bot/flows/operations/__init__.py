"""Holds what every procedure may do to an operation: its board, posts, poll, orders and files."""
