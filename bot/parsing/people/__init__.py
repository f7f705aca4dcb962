"""Roster files, as spreadsheets and other tools write them."""
