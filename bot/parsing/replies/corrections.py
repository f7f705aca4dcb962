"""Applies what a sender corrects within one message."""

from dataclasses import replace
from itertools import pairwise

from bot.parsing.replies.kinds import CLAIMS, INTERJECTIONS, REFUSING, TIME, WILLING
from bot.parsing.replies.meanings import Meaning
from bot.parsing.replies.message import Message, Unsure
from bot.parsing.replies.moments import time_of
from bot.parsing.replies.pieces import Piece


def apply_correction(message: Message) -> None:
    """Forget what was said before "no wait" or "finalement". Raise Unsure if nothing takes its place."""
    _mark_apologies(message)
    _mark_change_of_mind(message)
    said = (*CLAIMS, *INTERJECTIONS, TIME, "one")
    for mark in message.all("correction")[-1:]:
        at = message.pieces.index(mark)
        before = [piece for piece in message.pieces[:at] if piece.is_a(*said)]
        after = [piece for piece in message.pieces[at:] if piece.is_a(*said) and piece is not mark]
        if not before and not after:
            return
        if not after:
            if mark.is_a("filler") and not mark.tokens[0].after_stop:
                return
            raise Unsure("it takes something back")
        if (
            mark.is_a("filler")
            and not mark.tokens[0].after_stop
            and before
            and before[-1].clause + 1 == mark.clause
        ):
            return
        if all(piece.is_a(TIME) for piece in after):
            if before and not any(piece.is_a(TIME) for piece in before) and not mark.is_a("filler", "eta"):
                raise Unsure("it takes something back")
            old = [piece for piece in before if piece.is_a(TIME)]
            if len(old) > 1:
                raise Unsure("it is not clear which time is corrected")
            if old and time_of(old[0]).role not in ("", "at", "in", "about"):
                _carry_role(old[0], after)
            before = old + [piece for piece in before if piece.is_a("no")]
        if any(one.is_a("not_yet") for one in before) and any(one.is_a("home") for one in after):
            raise Unsure("it says both home and not home", Meaning.HOME)
        message.pieces = [one for one in message.pieces if one not in before and not one.is_a("earlier")]


def _mark_apologies(message: Message) -> None:
    """Read the "sorry" of "14:30, sorry 14:50" as a correction."""
    for old, new in pairwise(message.all(TIME)):
        between = message.pieces[message.pieces.index(old) + 1 : message.pieces.index(new)]
        is_an_apology = bool(between) and between[-1].is_a("sorry") and between[-1].clause == new.clause
        if (
            is_an_apology
            and all(one.is_a("no", "sorry") for one in between)
            and time_of(new).role in ("", time_of(old).role)
        ):
            between[-1].kinds = frozenset(["correction"])


def _mark_change_of_mind(message: Message) -> None:
    """Read the no of "I'm in! oh no, I can't" or "ah non je peux maintenant" as a correction."""
    said = message.all(*WILLING, *REFUSING, "moving", "no")
    if len(said) == 3 and said[0].is_a(*WILLING, "moving") and said[1].is_a("no") and said[2].is_a(*REFUSING):
        said[1].kinds = frozenset(["correction"])
    elif (
        len(said) == 2
        and said[0].words == ["ah", "non"]
        and said[1].is_a(*WILLING)
        and message.beside(said[1], "now")
    ):
        said[0].kinds = frozenset(["correction"])


def _carry_role(old: Piece, after: list[Piece]) -> None:
    """Read "from 5, make that 6" as "from 6"."""
    if len(after) > 1 or time_of(old).ends or time_of(old).role not in ("from", "not_before"):
        raise Unsure("it is not clear which time is corrected")
    if time_of(after[0]).role not in ("", "at", "about", "from", "not_before"):
        raise Unsure("it is not clear which time is corrected")
    after[0].time = replace(time_of(after[0]), role=time_of(old).role)
