"""The rule for a no, in every state that has one."""

from bot.parsing.replies.clauses import Remark
from bot.parsing.replies.kinds import DAYS, DETAILS, REFUSING, TIME, WILLING, kinds
from bot.parsing.replies.meanings import Meaning, Reply
from bot.parsing.replies.message import Message, Unsure
from bot.parsing.replies.moments import is_current
from bot.parsing.replies.pieces import Piece

FITS = (
    REFUSING
    | DAYS
    | DETAILS
    | kinds("time no nobody away busy wish earlier yes okay received home fine done homeward back only")
)
SELDOM_AN_OFFER = ("in", "down", "here", "go", "bonne", "en service")
LIMITS = ("from", "until", "before", "not_before")


def refusal(message: Message, claims: list[Piece]) -> Reply:
    """Return a no if nothing in the message limits it to a while, or takes it back. Raises Unsure."""
    last = claims[-1]
    # "I'm 6 hours away" is a reason.
    if any(piece.words[-1] not in ("away", "route") for piece in message.all(TIME)):
        raise Unsure("a no with a time may be a later", Meaning.LATER, Meaning.NO)
    # "Can't, driving" gives a reason, where "can't, on my way" contradicts itself.
    is_elsewhere = last.is_a(*REFUSING) and not any(
        message.says(piece.words, "toward") and piece.tokens[0].start > last.tokens[0].start
        for piece in message.all("moving")
    )
    message.allow(FITS | {"moving"} if is_elsewhere else FITS)
    message.allow_any_remarks(next((claim for claim in claims if claim.is_mine), claims[0]))
    is_firm = any(claim.is_a(*REFUSING, "nobody") for claim in claims)
    for assent in message.all("yes", "okay"):
        is_overruled = is_firm or last.link & {"but", "correction"} or len(last.words) > 3  # "that's a no"
        if assent.tokens[0].start > last.tokens[0].start or not is_overruled:
            raise Unsure("it says both yes and no")
    _check_days(message, claims)
    for remark in message.remarks:
        _check_remark(message, remark, is_firm)
    remark_shown = message.remark("far", "home")
    return Reply(Meaning.NO, remark=remark_shown, why="a refusal, with no other time offered")


def _check_remark(message: Message, remark: Remark, is_firm: bool) -> None:
    is_mine = not message.is_of_someone_else(remark)
    follows_but = "but" in remark.pieces[0].link
    offers = [one for one in remark.pieces if one.is_a(*WILLING, "could")]
    if is_mine and any(" ".join(one.words) not in SELDOM_AN_OFFER for one in offers):
        raise Unsure("it refuses one thing and offers another", Meaning.LATER)
    if not is_firm and (follows_but or remark.holds(*REFUSING, "free", "coming", "moving", "left", "no")):
        raise Unsure("the no may be about something else")
    if not is_firm and message.says(remark.words, "knowing"):
        raise Unsure("the no may be about what they know")
    limits = [one for one in remark.pieces if one.time and one.time.role in LIMITS and one.time.amount.clock]
    is_for_a_while = remark.holds("later", "finishing") or remark.pieces[-1].is_a("afterwards")
    if limits or is_for_a_while or (is_mine and follows_but and remark.holds(TIME, *DAYS)):
        raise Unsure("a no with a time may be a later", Meaning.LATER, Meaning.NO)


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
        is_tonight = day.is_a("evening", "night") and not message.has("tomorrow")
        is_tonight &= message.asked_for is None or message.has("nobody")
        is_carried_on = "and" in day.link and claim is None and covers_the_call
        is_partial = "but" in day.link or not covers_the_call
        is_qualified_yes = message.has("yes", "okay") and is_partial and not message.has("received")
        if is_qualified_yes or not ((is_refused or is_carried_on) and (covers_the_call or is_tonight)):
            raise Unsure("the no is for another time", Meaning.LATER, Meaning.NO)
