"""Finds the words that put a message in doubt."""

from dataclasses import replace

from bot.parsing.replies.kinds import DOUBTS, OTHER, REFUSING
from bot.parsing.replies.meanings import Meaning, Reply
from bot.parsing.replies.message import Message, Unsure
from bot.parsing.replies.pieces import Piece
from bot.parsing.replies.slips import GARBLED_NEGATION


def set_doubts_aside(pieces: list[Piece]) -> bool:
    """Turn mild doubts into plain words, and return whether there were any. Raise Unsure for other doubts.

    A mild doubt is as often part of a reason, as in "can't, waiting for the vet".
    """
    found = False
    for at, piece in enumerate(pieces):
        if piece.tokens[0].word == GARBLED_NEGATION:
            raise Unsure("a word may be a mistyped negation")
        if not piece.is_a(*DOUBTS):
            continue
        if (
            not at and piece.is_a("mild") and piece.is_a("condition") and _opens_a_clause(pieces)
        ):  # "once milking is done, 6:30"
            piece.kinds = frozenset(["afterwards", "mild"])
            found = True
            continue
        if not piece.is_a("mild") or not at:
            raise Unsure(f"it holds a {min(piece.kinds & DOUBTS)}")
        if pieces[at - 1].time:  # "from 6 once milking is done" stands without its second half
            piece.tokens = [replace(piece.tokens[0], after_stop=True), *piece.tokens[1:]]
        piece.kinds = frozenset([OTHER])
        found = True
    return found


def outweighs_a_doubt(message: Message, reply: Reply) -> bool:
    """Return whether the reply is a firm no or gives an hour. Neither counts anyone as coming or safe."""
    if reply.meaning is Meaning.NO:
        is_conditional = any(remark.holds("mild") for remark in message.remarks)
        return message.has(*REFUSING, "nobody") and not (is_conditional or message.has("but"))
    if reply.meaning is Meaning.ETA:
        return not any(remark.holds("mild") for remark in message.remarks)
    return reply.meaning is Meaning.LATER and reply.since is not None


def _opens_a_clause(pieces: list[Piece]) -> bool:
    """Return whether two words or more follow the first piece, unlike in "quand ça"."""
    following = [token for piece in pieces[1:] for token in piece.tokens][:2]
    return not any(token.after_stop for token in following)
