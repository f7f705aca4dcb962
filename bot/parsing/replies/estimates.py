"""The rule for a new time of arrival."""

from datetime import datetime, timedelta

from bot.parsing.replies.kinds import DETAILS, TIME, kinds
from bot.parsing.replies.meanings import Meaning, Reply
from bot.parsing.replies.message import Message, Unsure
from bot.parsing.replies.moments import coming_moment, time_of
from bot.parsing.replies.pieces import Piece

ARRIVING = kinds("eta coming arrived home moving homeward late")
FITS = (
    ARRIVING
    | DETAILS
    | kinds("time not_yet earlier yes okay received fine only today afternoon evening left")
)
LONGEST_TRIP = timedelta(hours=8)


def estimate(message: Message, *, elsewhere: str) -> Reply:
    """Return the time of arrival or the delay. An arrival of the kind `elsewhere` is not the one awaited."""
    message.allow(FITS)
    times = [piece for piece in message.all(TIME) if not message.beside(piece, "earlier")]
    if not times or any(piece.is_a(elsewhere) and not piece.is_a("eta") for piece in message.pieces):
        raise Unsure("it gives no time of arrival")
    if any(
        piece.clause > times[-1].clause and message.beside(piece, "now", "okay")
        for piece in message.all("home", "arrived")
    ):
        raise Unsure("it gives a time to come, and then an arrival")
    message.allow_any_remarks(message.claim_of(times[0]) or times[0])
    if any(remark.holds("moving") and remark.holds(TIME) for remark in message.remarks):
        raise Unsure("it may be about someone else", Meaning.EN_ROUTE)
    if any(remark.holds("tomorrow", "far", "unable", "withdrawn") for remark in message.remarks):
        raise Unsure("some words are not accounted for", Meaning.ETA)
    delays = [piece for piece in times if _is_a_delay(message, piece)]
    arrivals = {arrival(message, piece) for piece in times if piece not in delays}
    if len(arrivals) > 1 or len(delays) > 1:
        raise Unsure("it gives two times", Meaning.ETA)
    if arrivals:
        return Reply(Meaning.ETA, arrives_at=arrivals.pop(), remark=message.remark(), why="a time of arrival")
    minutes = time_of(delays[0]).amount.minutes
    if not minutes or timedelta(minutes=minutes) > LONGEST_TRIP:
        raise Unsure("the delay is not a length", Meaning.ETA)
    return Reply(Meaning.ETA, late_by=timedelta(minutes=minutes), remark=message.remark(), why="a delay")


def arrival(message: Message, piece: Piece) -> datetime:
    """Return the time as that of an arrival to come. Raises Unsure."""
    spoken = time_of(piece)
    claim = message.claim_of(piece)
    # "Won't be there until 3" gives the time, and "won't be there by 3" does not.
    limits = ("", "at", "by", "about", "from") if claim and claim.is_a("not_yet") else ("until", "from")
    if spoken.role in limits or spoken.ends:
        raise Unsure("the time is a limit, not an arrival", Meaning.ETA)
    if claim and claim.is_a("arrived", "home") and message.says(claim.words, "past"):
        raise Unsure("a past arrival has a time to come")
    is_bare_length = not spoken.role and spoken.amount.minutes is not None and spoken.amount.minutes <= 120
    if is_bare_length and claim is None and (message.has("late", "errand") or message.remarks):
        if message.has("late", "errand"):
            raise Unsure("the length is a delay or what is left", Meaning.ETA)
        message.allow_remarks("road", "gear")
    moment = coming_moment(message, piece)
    if not timedelta() < moment - message.now <= LONGEST_TRIP:
        raise Unsure("the time is too far off", Meaning.ETA)
    return moment


def _is_a_delay(message: Message, piece: Piece) -> bool:
    spoken = time_of(piece)
    minutes = spoken.amount.minutes
    follows_late = message.is_about(piece, "late") and (
        spoken.role in ("", "about", "by") or piece.words[0] == "de"
    )
    return spoken.role == "delay" or (follows_late and minutes is not None and minutes <= 180)
