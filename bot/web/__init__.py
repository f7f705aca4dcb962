"""Holds the web pages. Each module that `bot.parts.PAGES` lists has `routes`, which are served."""
