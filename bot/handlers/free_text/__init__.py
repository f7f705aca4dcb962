"""Reads what members write in their own words, on any channel."""
