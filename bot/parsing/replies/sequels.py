"""Finds the hour in a later whose task nobody listed, as in "I milk the goats until 5, then I can come"."""

from dataclasses import replace

from bot.parsing.replies.clauses import Remark
from bot.parsing.replies.kinds import CLAIMS, OTHER, TIME, WILLING, kinds
from bot.parsing.replies.message import Message
from bot.parsing.replies.moments import time_of
from bot.parsing.replies.pieces import Piece

OFFERS = WILLING | kinds("yes could")
OF_THE_SENDER = ("i", "je", "my", "mon", "ma")
SETTING_OUT = kinds("leaving moving")


def read_sequel(message: Message) -> None:
    """Take the hour out of the remark that holds it, and read what the sender does after it as an offer."""
    if not message.has(TIME):
        for remark in message.remarks:
            if _lift_hour(message, remark):
                break
    for hour in message.all(TIME)[-1:]:
        following = message.pieces[message.pieces.index(hour) + 1 :]
        is_an_end = time_of(hour).role in ("until", "not_before") or message.is_about(hour, "finishing")
        if is_an_end and not message.is_about(hour, *WILLING) and _follows_on(following):
            for piece in following:
                if piece.is_a(*SETTING_OUT):
                    piece.kinds = frozenset(["able"])


def _lift_hour(message: Message, remark: Remark) -> bool:
    hours = [piece for piece in remark.pieces if piece.time and piece.time.amount.clock is not None]
    if len(hours) != 1:
        return False
    hour = hours[0]
    at = remark.pieces.index(hour)
    task = Remark(remark.pieces[:at])
    rest = remark.pieces[at + 1 :]
    if not task.pieces or any(piece.is_a(OTHER) for piece in rest) or message.says(task.words, "negation"):
        return False
    freed = [hour, *rest]
    if _is_offered_from(message, task, hour):
        freed.append(task.pieces.pop(0))
    elif not _ends_at(message, task, hour, rest):
        return False
    hour.time = replace(time_of(hour), role="not_before")
    remark.pieces = task.pieces
    message.pieces = sorted([*message.pieces, *freed], key=lambda piece: piece.tokens[0].start)
    return True


def _is_offered_from(message: Message, task: Remark, hour: Piece) -> bool:
    """Return whether it is like "I can pull my weight from 6"."""
    first, *rest = task.pieces
    return (
        time_of(hour).role in ("from", "not_before")
        and first.is_a("free", "able", "could")
        and (first.is_mine or first.is_a("free"))
        and bool(rest)
        and not any(piece.is_a(*CLAIMS) for piece in rest)
        and not any(message.says(task.words, kind) for kind in ("obstacle", "someone"))
    )


def _ends_at(message: Message, task: Remark, hour: Piece, rest: list[Piece]) -> bool:
    """Return whether the task ends at the hour, and the sender offers to come when it has."""
    role = time_of(hour).role
    is_an_end = role in ("at", "about") and message.says(task.words, "ending")
    is_awaited = role in ("at", "about") and message.says(task.words[:2], "once")
    if is_awaited or (is_an_end and task.pieces[0].is_a("afterwards")):
        return any(piece.is_a(*OFFERS) for piece in [*message.pieces, *rest])
    following = [*rest, *(one for one in message.pieces if one.tokens[0].start > hour.tokens[0].start)]
    if task.holds(*WILLING - {"able"}) or task.pieces[0].is_a("able") or not (is_an_end or role == "until"):
        return False
    is_offered = any(piece.is_a(*OFFERS, *SETTING_OUT, "okay", "fine", "no_problem") for piece in following)
    is_after = any(piece.is_a("afterwards", "then") for piece in following)
    is_my_own = task.words[0] in OF_THE_SENDER  # unlike "daycare closes at 5 and I'm on my way"
    return is_offered and (is_after or (is_an_end and is_my_own and _follows_on(following)))


def _follows_on(following: list[Piece]) -> bool:
    return any(piece.is_a("afterwards", "then", "and") for piece in following)
