"""Reads everyday replies, such as "dispo" or "home safe", in French, English or both.

A text becomes words (tokens, slips), then known phrases and times (pieces), then the sender's own claims
and side remarks (clauses). The rule of the sender's state takes it only if all of that is accounted for.
"""

from bot.parsing.replies.meanings import Meaning, Reply, State
from bot.parsing.replies.phrase_file import BadPhrases
from bot.parsing.replies.phrases import Phrases, load_phrases
from bot.parsing.replies.reading import read_reply

__all__ = ["BadPhrases", "Meaning", "Phrases", "Reply", "State", "load_phrases", "read_reply"]
