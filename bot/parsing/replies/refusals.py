"""The rule for a no, in every state that has one."""

from bot.parsing.replies.kinds import DAYS, DETAILS, REFUSING, TIME, WILLING, kinds
from bot.parsing.replies.meanings import Meaning, Reply
from bot.parsing.replies.message import Message, Unsure
from bot.parsing.replies.moments import is_current
from bot.parsing.replies.pieces import Piece

FITS = (
    REFUSING
    | DAYS
    | DETAILS
    | kinds("no nobody away busy wish earlier yes okay received home fine done homeward")
)


def refusal(message: Message, claims: list[Piece]) -> Reply:
    """Return a no if nothing in the message limits it to a while, or takes it back. Raises Unsure."""
    last = claims[-1]
    if message.has(TIME):
        raise Unsure("a no with a time may be a later", Meaning.LATER, Meaning.NO)
    message.allow(FITS)
    message.allow_any_remarks(next((claim for claim in claims if claim.is_mine), claims[0]))
    is_firm = any(claim.is_a(*REFUSING, "nobody") for claim in claims)
    for assent in message.all("yes", "okay"):
        is_overruled = is_firm or last.link & {"but", "correction"}
        if assent.tokens[0].start > last.tokens[0].start or not is_overruled:
            raise Unsure("it says both yes and no")
    _check_days(message, claims)
    for remark in message.remarks:
        is_mine = not message.is_of_someone_else(remark)
        if is_mine and any(one.is_a(*WILLING, "could") and one.words != ["in"] for one in remark.pieces):
            raise Unsure("it refuses one thing and offers another", Meaning.LATER)
        if not is_firm and (
            remark.holds(*REFUSING, "free", "coming", "moving", "left", "no")
            or "but" in remark.pieces[0].link
        ):
            raise Unsure("the no may be about something else")
        roles = {
            piece.time.role for piece in remark.pieces if piece.time and piece.time.amount.clock is not None
        }
        if roles & {"from", "until", "before", "not_before"} or remark.holds(
            "later", "afterwards", "finishing"
        ):
            raise Unsure("a no with a time may be a later", Meaning.LATER, Meaning.NO)
        is_after = remark.start > last.tokens[0].start
        if is_after and is_mine and "but" in remark.pieces[0].link and remark.holds(TIME, *DAYS):
            raise Unsure("a no with a time may be a later", Meaning.LATER, Meaning.NO)
    return Reply(
        Meaning.NO, remark=message.remark("far", "home"), why="a refusal, with no other time offered"
    )


def _check_days(message: Message, claims: list[Piece]) -> None:
    days = message.all(*DAYS)
    for day in days:
        claim = message.claim_of(day)
        is_a_reason = claim is not None and claim.is_a("away", "busy", "home") and claim not in claims
        if is_a_reason or (day.is_a("far") and not message.has("yes") and "but" not in day.link):
            continue
        if day.is_a("now"):
            if len(days) == 1 and day.words != ["now"] and day.words != ["la"]:
                raise Unsure("not now may be a later", Meaning.LATER, Meaning.NO)
            continue
        is_refused = claim in claims or any(one.clause == day.clause for one in claims)
        covers_the_call = any(is_current(message, one) for one in days)
        # "Not tonight", said in the afternoon, is a no. "Not tomorrow" says nothing of today.
        is_tonight = day.is_a("evening", "night") and not message.has("tomorrow") and not message.asked_for
        is_carried_on = "and" in day.link and claim is None and covers_the_call
        is_qualified_yes = message.has("yes", "okay") and "but" in day.link and not message.has("received")
        if is_qualified_yes or not ((is_refused or is_carried_on) and (covers_the_call or is_tonight)):
            raise Unsure("the no is for another time", Meaning.LATER, Meaning.NO)
