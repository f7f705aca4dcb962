"""Reads and writes roster files, as spreadsheets and other tools have them."""
