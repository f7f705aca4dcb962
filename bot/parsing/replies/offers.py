"""The rule for a coordinator's answer to a request: how many people, and for when."""

from dataclasses import replace
from datetime import datetime

from bot.parsing.replies.kinds import DAYS, REFUSING, TIME, WILLING, kinds
from bot.parsing.replies.meanings import Meaning, Reply
from bot.parsing.replies.message import Message, Unsure
from bot.parsing.replies.moments import coming_moment, is_current, time_of
from bot.parsing.replies.pieces import Piece
from bot.parsing.replies.refusals import refusal

FITS = (
    WILLING
    | DAYS - {"far"}
    | kinds("time one offer people means including only yes okay received earlier eta")
)
FITS |= kinds("arrived approve origin lasting")
LARGEST_OFFER = 299  # above this, the figure is more likely an hour


def answer_to_a_request(message: Message) -> Reply:
    if message.has("poll"):
        message.allow(kinds("poll yes okay received approve"))
        message.allow_remarks()
        return Reply(Meaning.POLL, why="asks for a poll")
    counts = [piece for piece in message.pieces if _count(piece) is not None]
    counts = [piece for piece in counts if not message.beside(piece, "earlier")]
    if not counts or [_count(piece) for piece in counts] == [0]:
        refusals = counts or message.all("no", "nobody", *REFUSING)
        if not refusals:
            raise Unsure("it gives no number", *([Meaning.OFFER] if message.has(*WILLING, "yes") else []))
        for piece in counts:
            piece.kinds = frozenset(["nobody"])
        spare = [
            piece for piece in message.all("offer", "people", "free") if not piece.is_a("nobody", "unable")
        ]
        if any(not message.beside(piece, "nobody", *REFUSING) for piece in spare):
            raise Unsure("it refuses one thing and offers another")
        # In "asked all 12, none can go", the no has the last word.
        after = [
            one
            for one in message.remarks
            if one.start > refusals[-1].tokens[0].start or not message.has("nobody")
        ]
        if any(word.isdigit() for remark in after for word in remark.words):
            raise Unsure("a number is left over")
        return refusal(replace(message, pieces=[one for one in message.pieces if one not in spare]), refusals)
    message.allow(FITS)
    message.allow_remarks("gear", "readiness", strange_words=1, is_firm=message.has("offer", "people"))
    if any(word.isdigit() for remark in message.remarks for word in remark.words):
        raise Unsure("a number is left over", Meaning.OFFER)
    arrives_at = _arrival(message, counts)
    remark = message.text.strip() if message.has("means") else message.remark()
    return Reply(
        Meaning.OFFER, count=_total(message, counts), arrives_at=arrives_at, remark=remark, why="a count"
    )


def _count(piece: Piece) -> int | None:
    if piece.is_a("one"):
        return 1
    if piece.time and piece.time.role in ("", "about") and piece.time.amount.number is not None:
        is_an_hour = len(piece.words[-1]) > 1 and piece.words[-1][0] == "0"
        return None if is_an_hour or piece.time.amount.number > LARGEST_OFFER else piece.time.amount.number
    return None


def _total(message: Message, counts: list[Piece]) -> int:
    first, *rest = figures = [_count(piece) or 0 for piece in counts]
    if not rest:
        return first
    following = dict(zip(message.pieces, message.pieces[1:], strict=False))
    of_a_kind = []
    for piece in counts:
        after = following.get(piece)
        after = following.get(after) if after and after.is_a("people") else after
        of_a_kind.append(after is not None and after.is_a("means") and after.clause == piece.clause)
    if all(of_a_kind) and not message.has("including"):
        return sum(figures)
    is_itemised = sum(rest) == first and len(rest) > 1
    if all(of_a_kind[1:]) and (is_itemised or (message.has("including") and sum(rest) <= first)):
        return first
    raise Unsure("it gives several numbers", Meaning.OFFER)


def _arrival(message: Message, counts: list[Piece]) -> datetime | None:
    times = [
        piece for piece in message.all(TIME) if piece not in counts and not message.beside(piece, "earlier")
    ]
    if not times:
        if message.asked_for and not all(is_current(message, day) for day in message.all(*DAYS - {"now"})):
            raise Unsure("the offer is for another time", Meaning.OFFER)
        return None
    spoken = time_of(times[0])
    is_a_range = spoken.amount.number is not None and times[0].words[0] in (
        "a",
        "to",
        "de",
        "entre",
        "between",
    )
    if len(times) > 1 or spoken.ends or is_a_range or spoken.role in ("until", "before"):
        raise Unsure("the time is not clear", Meaning.OFFER)
    return coming_moment(message, times[0])
