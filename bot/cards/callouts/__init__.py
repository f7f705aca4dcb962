"""Holds the cards of a callout, from the first page to the last member home."""
