"""Tables, connections and migrations. Imports nothing from the bot."""
