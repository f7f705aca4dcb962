"""Holds the tables, connections and migrations. It imports nothing from the bot."""
