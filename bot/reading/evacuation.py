"""What the words after /evacuation ask for."""

import re
from enum import Enum, auto

from bot.reading.words import bare


class Order(Enum):
    ALERT = auto()
    CANCEL = auto()
    CLOSE = auto()
    PLANNED = auto()
    IMMEDIATE = auto()
    LOCKDOWN = auto()


WORDS = {
    Order.ALERT: "alerte?",
    Order.CANCEL: "cancel(?:l?ed|lation)?|annul(?:ation|e[erz]?)",
    Order.PLANNED: "planned|planifiee?",
    Order.IMMEDIATE: "immediate?|immediate(?:ly|ment)",
    Order.LOCKDOWN: "lock ?down|confinement",
}
CLOSING = ("close", "fermer", "fermeture")  # only when alone: "close to the door" is a hazard
# A word with its accents, composed or not; "lock down" counts as one.
FIRST_WORD = re.compile(r"(?is)[\W_]*(lock[ -]down\b|[\w\u0300-\u036f]*)[\s,.:;!–—-]*(.*)")


def read_order(text: str) -> tuple[Order | None, str]:
    """The order that the text begins with, and the rest as typed. With none, the whole text."""
    if bare(text) in CLOSING:
        return Order.CLOSE, ""
    order, rest = _leading(text)
    if order == Order.ALERT and _leading(rest) == (Order.CANCEL, ""):  # "alerte annulée"
        return Order.CANCEL, ""
    return order, rest


def _leading(text: str) -> tuple[Order | None, str]:
    if found := FIRST_WORD.fullmatch(text):
        for order, words in WORDS.items():
            if re.fullmatch(words, bare(found[1])):
                return order, found[2].strip()
    return None, text.strip()
