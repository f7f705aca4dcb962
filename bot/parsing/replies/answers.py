"""The rules for the answer to a poll."""

from datetime import datetime, timedelta

from bot.parsing.replies.kinds import DAYS, DETAILS, REFUSING, TIME, WILLING, kinds
from bot.parsing.replies.meanings import Meaning, Reply
from bot.parsing.replies.message import Message, Unsure
from bot.parsing.replies.moments import coming_moment, end_moment, is_current, time_of
from bot.parsing.replies.postponements import postponement
from bot.parsing.replies.refusals import refusal

AGREEING = WILLING | kinds("yes okay moving left leaving")
FITS = AGREEING | DAYS - {"far"} | DETAILS | kinds("time received eta preparing only approve")
LONGEST_TRIP = timedelta(hours=4)
LONGEST_UNNAMED_TRIP = timedelta(minutes=120)  # beyond this, "yes 17:00" may be when they are free
LONGEST_PREPARATION = timedelta(minutes=45)


def answer_to_a_poll(message: Message) -> Reply:
    for piece in message.all(TIME):
        if (
            message.beside(piece, "lasting")
            and not message.claim_of(piece)
            and time_of(piece).role != "until"
        ):
            raise Unsure("the time may be how long they can stay", Meaning.YES)
    if later := postponement(message):
        return later
    if refusals := message.all("no", *REFUSING):
        return refusal(message, refusals)
    is_regretted = message.has("sorry", "wish", "far") or _wishes_them_luck(message)
    is_far_off = any(not piece.is_a("busy") for piece in message.all("away")) and not message.remarks
    if (is_regretted or is_far_off) and message.has("away") and not message.has(*AGREEING):
        return refusal(message, message.all("away"))
    return _yes(message)


def taking_command(message: Message) -> Reply:
    message.allow(AGREEING | kinds("command approve received arrived eta time"))
    message.allow_remarks("gear")
    if message.has("company") or any(message.is_about(piece, "command") for piece in message.all(TIME)):
        raise Unsure("command is shared, or taken later")
    arrives_at, until = _times(message)
    return Reply(
        Meaning.COMMAND, arrives_at=arrives_at, until=until, remark=message.remark(), why="takes command"
    )


def _yes(message: Message) -> Reply:
    if not message.has(*AGREEING) and not (message.has("received") and message.has("eta")):
        raise Unsure("it holds no answer")
    is_free = any(
        piece.is_mine or "so" in piece.link or len(piece.words) > 1 for piece in message.all(*WILLING)
    )
    message.allow(FITS | kinds("home fine") if is_free else FITS)
    said = {word for piece in message.all("able", "origin") for word in piece.words}
    if said & {"help", "aider"} and said & {"home", "maison", "chez"}:
        raise Unsure("they may offer to help from home", Meaning.YES)
    moves = message.all("moving")
    if moves == message.all(*AGREEING) and not any(message.says(piece.words, "toward") for piece in moves):
        raise Unsure("they may be driving somewhere else", Meaning.YES)
    is_firm = message.has(*WILLING, "moving") or (
        message.has("yes") and message.has("eta", "left", "at_leisure")
    )
    if not is_firm and not message.has("yes"):
        # "ok" and "leaving" are a yes only with nothing else that they could be about.
        message.allow_remarks("gear")
        if message.has("sorry") or _wishes_them_luck(message):
            raise Unsure("it may only say that the page was read", Meaning.YES)
    if not is_firm and message.has("sorry") and message.remarks:
        raise Unsure("the apology may take the yes back")
    if not is_firm and message.has("received") and not message.has(TIME, "leaving", "left", "preparing"):
        raise Unsure("it may only say that the page was read", Meaning.YES)
    if not is_firm and any(message.says(remark.words[:1], "praise") for remark in message.remarks):
        raise Unsure("the yes may only agree with a comment", Meaning.YES)
    message.allow_remarks("gear", "readiness", strange_words=1 + is_firm, is_firm=is_firm)
    message.refuse_trouble()
    days = message.all(*DAYS)
    if days and not any(
        is_current(message, day) or day.is_a("now") or message.beside(day, TIME) for day in days
    ):
        raise Unsure("the yes is for another time", Meaning.LATER)
    arrives_at, until = _times(message)
    if (
        message.has("only")
        and not until
        and any(not message.beside(one, *DETAILS, "preparing") for one in message.all("only"))
    ):
        raise Unsure("it has a reservation", Meaning.YES)
    return Reply(Meaning.YES, arrives_at=arrives_at, until=until, remark=message.remark(), why="a plain yes")


def _wishes_them_luck(message: Message) -> bool:
    """Return whether a courtesy is one that comes from someone who stays behind."""
    return any(message.says(piece.words, "parting") for piece in message.all("courtesy"))


def _times(message: Message) -> tuple[datetime | None, datetime | None]:
    """Return when the sender arrives, and until when they can stay."""
    arrivals = set()
    limits = set()
    wanted = max(message.asked_for or message.now, message.now)
    for piece in message.all(TIME):
        spoken = time_of(piece)
        before = message.pieces[: message.pieces.index(piece)]
        ends_now = (
            spoken.role == "at"
            and bool(before)
            and before[-1].words[0] in ("de", "from")
            and before[-1].is_a("now")
        )
        if spoken.role == "until" or ends_now:
            limits.add(end_moment(message, spoken.amount, wanted))
            continue
        if spoken.role in ("before", "from", "not_before") and not message.is_about(piece, "coming", "eta"):
            raise Unsure("the time is a limit of some kind", Meaning.YES, Meaning.LATER)
        is_a_wait = piece.words[1:2] in (["me"], ["moi"])
        moment = coming_moment(message, piece)
        is_a_wait |= (
            not message.claim_of(piece)
            and moment - wanted > LONGEST_PREPARATION
            and piece.words[0] in ("in", "dans")
        )
        if is_a_wait and not any(one.is_a(*AGREEING) for one in before):
            raise Unsure("a wait that comes before the yes may be a later", Meaning.LATER, Meaning.YES)
        if message.is_about(piece, "leaving", "preparing") and spoken.role:
            if moment - wanted > LONGEST_PREPARATION:
                raise Unsure("they leave much later", Meaning.LATER)
            continue
        is_named = message.is_about(piece, "eta", "moving", "left") or (
            spoken.role == "in" and message.is_about(piece, "coming")
        )
        is_an_offer = (
            message.is_about(piece, "able")
            and not message.is_about(piece, "coming")
            and spoken.role in ("at", "in")
        )
        longest = LONGEST_TRIP if is_named else LONGEST_PREPARATION if is_an_offer else LONGEST_UNNAMED_TRIP
        if moment - wanted > longest or spoken.ends:
            raise Unsure("the time is an arrival or a later", Meaning.YES, Meaning.LATER)
        arrivals.add(moment)
    if len(arrivals) > 1 or len(limits) > 1:
        raise Unsure("it gives two times", Meaning.YES)
    return next(iter(arrivals), None), next(iter(limits), None)
