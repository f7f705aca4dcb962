"""Handles callouts, from the first page to the last member home."""
