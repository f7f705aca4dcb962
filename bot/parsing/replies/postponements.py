"""The rule for a later: from when someone who cannot come now will be free."""

from datetime import datetime, timedelta

from bot.parsing.replies.kinds import DAYS, DETAILS, POLITE, TIME, WILLING, kinds
from bot.parsing.replies.meanings import Meaning, Reply
from bot.parsing.replies.message import Message, Unsure
from bot.parsing.replies.moments import NAMED_DAYS, coming_moment, end_moment, is_current, time_of
from bot.parsing.replies.pieces import Piece
from bot.parsing.replies.sequels import read_sequel

OFFERING = WILLING | kinds("yes okay could later fine")
HINDERED = kinds("unable busy away")
FITS = (
    OFFERING
    | HINDERED
    | DAYS
    | DETAILS
    | kinds("time no received finishing only afterwards then wish homeward late")
)
TOO_SOON_TO_TELL = timedelta(minutes=30)  # "free in 10 min" is as much a yes as a later
LONGER_THAN_A_TRIP = timedelta(hours=3)
LONGEST_UNNAMED_TRIP = timedelta(hours=2)  # beyond this, "yes 16:30" may be when they are free


def postponement(message: Message) -> Reply | None:
    """Return a later, or None if the message offers no other time. Raises Unsure."""
    read_sequel(message)
    starts = _starts(message)
    if not starts and not _is_put_off(message):
        return None
    # "On the road from Québec, free at 6" is a trip that comes first.
    is_said_after = bool(starts) and message.is_about(starts[0], "free")
    is_said_after &= all(piece.clause < starts[0].clause for piece in message.all("moving") if starts)
    message.allow(FITS | {"moving"} if is_said_after and message.has("origin") else FITS)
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


def _starts(message: Message) -> list[Piece]:
    """Return the times from which the sender is free. In "busy until 5, free at 6", that is the second."""
    starts = [piece for piece in message.all(TIME) if _is_a_start(message, piece)]
    if (
        len(starts) == 2
        and message.is_about(starts[0], "busy", "away")
        and message.is_about(starts[1], "free")
    ):
        return starts[1:]
    return starts


def _is_a_start(message: Message, piece: Piece) -> bool:
    """Return whether the time is the one from which the sender is free."""
    spoken = time_of(piece)
    claim = message.claim_of(piece)
    is_offered = message.has(*OFFERING) or (message.has("finishing") and message.has("afterwards"))
    if claim and claim.is_a(*HINDERED):
        is_offered |= message.has("afterwards") and message.has("no_problem")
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
        is_the_only_time = len(message.all(TIME)) == 1 and message.has("no", *HINDERED)
        is_far_off = is_the_only_time and coming_moment(message, piece) - message.now >= LONGER_THAN_A_TRIP
        return is_far_off or not (claim and claim.is_a("coming") and spoken.role != "at")
    if any(day.is_a("now") and message.is_about(day, *HINDERED) for day in message.pieces):
        return True
    if not is_offered and not message.has("only", "tomorrow"):
        is_alone = len(message.pieces) == 1 and not message.remarks and piece.words[0] in ("in", "dans")
        return is_alone and coming_moment(message, piece) - message.now >= LONGER_THAN_A_TRIP
    if spoken.ends:
        return True
    wait = coming_moment(message, piece) - max(message.asked_for or message.now, message.now)
    if message.beside(piece, "only"):
        return wait >= TOO_SOON_TO_TELL or spoken.amount.minutes is None or bool(message.asked_for)
    if piece.words[0] == "pour" and piece.words[-1] == "heure" and spoken.amount.on_a_dial:
        raise Unsure("the time may be how long they can stay", Meaning.YES, Meaning.LATER)
    if claim and claim.is_a("free", "could"):
        if wait < TOO_SOON_TO_TELL and not message.asked_for:
            raise Unsure("so short a wait is a yes or a later")
        return spoken.role != "" or spoken.amount.minutes is None or wait >= LONGER_THAN_A_TRIP
    if piece.words[1:2] in (["me"], ["moi"]) and wait >= LONGEST_UNNAMED_TRIP:
        return True  # "give me 2 hours and I'm in"
    is_an_offer = claim is not None and claim.is_a("able") and not claim.is_a("coming")
    if (is_an_offer or message.beside(piece, "okay")) and spoken.role == "at" and wait > LONGEST_UNNAMED_TRIP:
        return True
    is_an_arrival = claim is not None and claim.is_a("coming") and not message.has("tomorrow")
    return not is_an_arrival and (
        wait >= LONGER_THAN_A_TRIP or ("but" in piece.link and wait >= 2 * TOO_SOON_TO_TELL)
    )


def _ends_a_stay(message: Message, day: Piece) -> bool:
    """Return whether the day is that of "free until 11 tonight"."""
    before = [one for one in message.beside(day, TIME) if one.tokens[0].start < day.tokens[0].start]
    is_a_limit = bool(before) and time_of(before[-1]).role == "until"
    return is_a_limit and day.is_a("evening") and not message.has("tomorrow")


def _is_put_off(message: Message) -> bool:
    """Return whether the sender offers a later time without an hour."""
    if message.has("later"):
        return True
    offered = [day for day in message.all(*DAYS) if not message.is_about(day, *HINDERED)]
    offered = [day for day in offered if not _ends_a_stay(message, day)]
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
        times = [piece for piece in remark.pieces if piece.time and piece.time.amount.number is None]
        if remark.holds("far") or not all(_is_over_by_then(message, piece, starts) for piece in times):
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


def _is_over_by_then(message: Message, piece: Piece, starts: list[Piece]) -> bool:
    """Return whether the time is like the first of "vet at 3pm, free from 5pm"."""
    spoken = time_of(piece)
    if not starts or spoken.role not in ("at", "until") or not message.is_about(starts[0], *WILLING):
        return False
    is_said_first = piece.tokens[0].start < starts[0].tokens[0].start
    return is_said_first and end_moment(message, spoken.amount, message.now) <= coming_moment(
        message, starts[0]
    )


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
    return message.is_about(piece, "finishing", "busy", "away") and coming_moment(message, piece) <= since
