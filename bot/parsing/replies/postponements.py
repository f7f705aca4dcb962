"""The rule for a later: from when someone who cannot come now will be free."""

from dataclasses import replace
from datetime import datetime, timedelta

from bot.parsing.replies.kinds import DAYS, DETAILS, POLITE, TIME, WILLING, kinds
from bot.parsing.replies.meanings import Meaning, Reply
from bot.parsing.replies.message import Message, Unsure
from bot.parsing.replies.moments import NAMED_DAYS, coming_moment, end_moment, is_current, time_of
from bot.parsing.replies.pieces import Piece

OFFERING = WILLING | kinds("yes okay could later fine")
HINDERED = kinds("unable busy away")
FITS = OFFERING | HINDERED | DAYS | DETAILS | kinds("time no received finishing only afterwards wish")
TOO_SOON_TO_TELL = timedelta(minutes=30)  # "free in 10 min" is as much a yes as a later
LONGER_THAN_A_TRIP = timedelta(hours=3)


def postponement(message: Message) -> Reply | None:
    """Return a later, or None if the message offers no other time. Raises Unsure."""
    _lift_end_of_task(message)
    starts = [piece for piece in message.all(TIME) if _is_a_start(message, piece)]
    if not starts and not _is_put_off(message):
        return None
    message.allow(FITS)
    _check_refusals(message, starts)
    _check_remarks(message, starts)
    moments = {coming_moment(message, piece) for piece in starts}
    if len(moments) > 1:
        raise Unsure("it gives two times", Meaning.LATER)
    since = next(iter(moments), None)
    until = _until(message, starts, since)
    if since and message.asked_for and since <= message.asked_for:
        if not message.has(*WILLING, "yes"):
            raise Unsure("it gives a time but no answer", Meaning.YES)
        message.allow_remarks("gear")
        return Reply(Meaning.YES, until=until, remark=message.remark(), why="free by the time asked for")
    if since and since <= message.now:
        raise Unsure("the time is now", Meaning.YES)
    if since is None:
        remark = message.remark(*NAMED_DAYS, "afterwards")
        return Reply(Meaning.LATER, remark=remark, why="free later, with no hour")
    return Reply(
        Meaning.LATER, since=since, until=until, remark=message.remark(), why="free from a given time"
    )


def _lift_end_of_task(message: Message) -> None:
    """Read the hour of "I close the shop at 5, free after that" as the one from which they are free."""
    if message.has(TIME) or not (message.has("afterwards") and message.has(*WILLING, "yes")):
        return
    for remark in message.remarks:
        *task, last = remark.pieces
        if not (task and last.time) or message.says(remark.words, "negation"):
            continue
        is_an_end = last.time.role in ("at", "about") and message.says(remark.words, "ending")
        if (is_an_end or last.time.role == "until") and remark.start < message.all("afterwards")[-1].tokens[
            0
        ].start:
            last.time = replace(last.time, role="from")
            message.pieces.insert(0, remark.pieces.pop())
            return


def _is_a_start(message: Message, piece: Piece) -> bool:
    """Return whether the time is the one from which the sender is free."""
    spoken = time_of(piece)
    claim = message.claim_of(piece)
    is_offered = message.has(*OFFERING)
    if claim and claim.is_a(*HINDERED):
        return spoken.role in ("until", "before", "not_before") and (is_offered or claim.is_a("unable"))
    if claim and claim.is_a("finishing"):
        others = [one for one in message.all(TIME) if one is not piece and time_of(one).role != "until"]
        return is_offered and not others and spoken.role in ("", "at", "about", "in", "not_before")
    if spoken.role in ("from", "not_before"):
        return spoken.amount.number is None or spoken.amount.clock is not None
    if spoken.role not in ("", "at", "about", "in", "by") or (claim and not claim.is_a(*OFFERING)):
        return False
    if message.has("now") and not message.has(*HINDERED, "no"):
        return False
    is_after_something = any(remark.pieces[0].is_a("afterwards", "later") for remark in message.remarks)
    if (
        is_after_something
        or message.has("later", "afterwards", "finishing")
        or (is_offered and message.has("no", *HINDERED))
    ):
        return not (claim and claim.is_a("coming") and spoken.role != "at")
    if any(day.is_a("now") and message.is_about(day, *HINDERED) for day in message.pieces):
        return True
    if not is_offered and not message.has("only", "tomorrow"):
        is_alone = len(message.pieces) == 1 and not message.remarks and piece.words[0] in ("in", "dans")
        return is_alone and coming_moment(message, piece) - message.now >= LONGER_THAN_A_TRIP
    if message.beside(piece, "only") or spoken.ends:
        return True
    wait = coming_moment(message, piece) - max(message.asked_for or message.now, message.now)
    if claim and claim.is_a("free", "could"):
        if wait < TOO_SOON_TO_TELL and not message.asked_for:
            raise Unsure("so short a wait is a yes or a later")
        return spoken.role != "" or spoken.amount.minutes is None or wait >= LONGER_THAN_A_TRIP
    is_an_arrival = claim is not None and claim.is_a("coming") and not message.has("tomorrow")
    return not is_an_arrival and (
        wait >= LONGER_THAN_A_TRIP or ("but" in piece.link and wait >= 2 * TOO_SOON_TO_TELL)
    )


def _is_put_off(message: Message) -> bool:
    """Return whether the sender offers a later time without an hour."""
    if message.has("later"):
        return True
    offered = [day for day in message.all(*DAYS) if not message.is_about(day, *HINDERED)]
    is_only_a_day = (
        not message.remarks
        and all(piece.is_a(*DAYS, *POLITE) for piece in message.pieces)
        and message.has("tomorrow")
    )
    if not (message.has(*OFFERING, "only") or is_only_a_day) or any(
        is_current(message, day) for day in offered if not day.is_a("today")
    ):
        return False
    named = [day for day in offered if day.is_a(*NAMED_DAYS)]
    if named and not any(day.kinds == {"today"} for day in named):
        return not any(is_current(message, day) for day in named)
    is_not_now = any(day.is_a("now") and message.is_about(day, "unable") for day in message.pieces)
    return message.has(*WILLING, "yes") and (
        message.has("afterwards") or (is_not_now and not message.has("no"))
    )


def _check_refusals(message: Message, starts: list[Piece]) -> None:
    """Raise Unsure if a refusal may cover the time that is offered."""
    offers = [*starts, *message.all(*OFFERING)] or message.pieces
    last_offer = max(piece.tokens[0].start for piece in offers)
    for piece in message.all("unable", "no"):
        limits = message.beside(piece, TIME, *DAYS, "afterwards")
        if any(
            one.words[0] == "avant" or one.words[0] == "before" for one in message.beside(piece, "afterwards")
        ):
            continue
        if message.beside(piece, "later", "afterwards") and not message.beside(
            piece, *OFFERING - {"later"}, TIME
        ):
            raise Unsure("it refuses later too", Meaning.NO)
        if piece.tokens[0].start > last_offer and not limits:
            raise Unsure("it ends on a refusal", Meaning.NO)
    for day in message.all("tomorrow", "far"):
        if day.is_a("far") or (message.is_about(day, *HINDERED) and not starts):
            raise Unsure("the day is not clear", Meaning.LATER)
    if not starts and any(
        message.is_about(day, *HINDERED) and not is_current(message, day) for day in message.all(*NAMED_DAYS)
    ):
        raise Unsure("it refuses later too", Meaning.NO)
    if any(day.is_a("now") and message.is_about(day, *WILLING) for day in message.pieces):
        raise Unsure("it offers both now and later")


def _check_remarks(message: Message, starts: list[Piece]) -> None:
    claims = message.all(*OFFERING) or starts or message.pieces
    message.allow_any_remarks(claims[0])
    follows_a_task = all(remark.pieces[0].is_a("afterwards", "later") for remark in message.remarks)
    is_firm = message.has(*WILLING, "yes", "could")
    if not (is_firm or (starts and (follows_a_task or message.has(*OFFERING, "unable")))):
        message.allow_remarks("reason", "gear")
    for remark in message.remarks:
        if any(piece.time and piece.time.amount.number is None for piece in remark.pieces) or remark.holds(
            "far"
        ):
            raise Unsure("a time is left over", Meaning.LATER)
        if not starts and any(piece.time and piece.time.role for piece in remark.pieces):
            raise Unsure("a time is left over", Meaning.LATER)
        if remark.holds("tomorrow") or (starts and remark.holds("morning")):
            raise Unsure("a day is left over", Meaning.LATER)
        offers = [
            one for one in remark.pieces if one.is_a("free", "coming", "unable") and one.words != ["bonne"]
        ]
        if offers or (not starts and remark.holds("able", "later")):
            raise Unsure("some words are not accounted for", Meaning.LATER)


def _until(message: Message, starts: list[Piece], since: datetime | None) -> datetime | None:
    ends = [ends for piece in starts if (ends := time_of(piece).ends)]
    for piece in message.all(TIME):
        if piece in starts or (since and _is_an_earlier_hindrance(message, piece, since)):
            continue
        if time_of(piece).role != "until" or since is None or message.is_about(piece, *HINDERED):
            raise Unsure("a time is left over", Meaning.LATER)
        ends.append(time_of(piece).amount)
    if len(ends) > 1:
        raise Unsure("it gives two times", Meaning.LATER)
    return end_moment(message, ends[0], since) if ends and since else None


def _is_an_earlier_hindrance(message: Message, piece: Piece, since: datetime) -> bool:
    return message.is_about(piece, "finishing") and coming_moment(message, piece) <= since
