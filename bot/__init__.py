"""Rappel: a Telegram bot that runs an emergency network's procedures."""

import sys

from bot.moves import MovesFinder

sys.meta_path.insert(0, MovesFinder())
