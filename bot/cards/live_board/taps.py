"""Defines the chat's button to the board."""

from bot.cards.taps import Tap
from bot.wording import _


class WallTap(Tap):
    LINK = "w.link"


LIVE_BOARD = WallTap.LINK.button(_("Live board"))
