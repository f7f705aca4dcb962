"""The rules for the answer to a poll."""

from datetime import datetime, timedelta

from bot.parsing.replies.kinds import DAYS, DETAILS, REFUSING, TIME, WILLING, kinds
from bot.parsing.replies.meanings import Meaning, Reply
from bot.parsing.replies.message import Message, Unsure
from bot.parsing.replies.moments import coming_moment, end_moment, is_current, time_of
from bot.parsing.replies.pieces import Piece
from bot.parsing.replies.postponements import LONGEST_UNNAMED_TRIP, postponement
from bot.parsing.replies.refusals import refusal

AGREEING = WILLING | kinds("yes okay moving left leaving")
FITS = AGREEING | DAYS - {"far"} | DETAILS | kinds("time received eta preparing only approve")
OF_A_DISTANCE = ("away", "out", "there", "drive", "route")
LONGEST_TRIP = timedelta(hours=4)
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
    if not message.has(*AGREEING) and (reasons := _reasons_to_stay(message)):
        return refusal(message, reasons)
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


def _reasons_to_stay(message: Message) -> list[Piece]:
    """Return the pieces that refuse without a no: "out of town", or the regret in "sorry, my son is sick"."""
    regrets = message.all("sorry", "wish") or [
        one for one in message.all("courtesy") if _is_parting(message, one)
    ]
    if away := message.all("away"):
        # "I'm in Magog" may be next door.
        is_far_off = any(
            not one.is_a("busy") and one.words[-1] in message.phrases.mender.known for one in away
        )
        is_all_said = all(message.says(remark.words, "hindrance") for remark in message.remarks)
        is_all_said &= not any(message.says(remark.words, "bygone") for remark in message.remarks)
        return away if regrets or message.has("far") or (is_far_off and is_all_said) else []
    words = [word for remark in message.remarks for word in remark.words]
    is_of_the_search = any(message.says(remark.words[:1], "preposition") for remark in message.remarks)
    if is_of_the_search or message.says(words, "bygone") or message.says(words, "negation"):
        return []
    return message.all("sorry", "wish") if message.says(words, "hindrance") else []


def _can_get_away(message: Message) -> bool:
    """Return whether the message is like "at work, but I can leave now"."""
    offers = [piece for piece in message.all(*WILLING, "moving", "leaving") if "but" in piece.link]
    return (
        bool(offers)
        and message.has("now", TIME)
        and all(
            piece.is_a("busy") and piece.clause < offers[0].clause for piece in message.all("busy", "away")
        )
        and not any(message.is_about(piece, "busy") for piece in message.all(TIME, *DAYS))
    )


def _yes(message: Message) -> Reply:
    for piece in message.all("arrived"):
        if (
            not piece.is_a(*AGREEING)
            and not message.says(piece.words, "past")
            and message.beside(piece, TIME)
        ):
            piece.kinds = frozenset(["eta"])  # "oui, sur place dans 35"
    if not message.has(*AGREEING) and not (message.has("received") and message.has("eta")):
        raise Unsure("it holds no answer")
    is_free = any(
        piece.is_mine or "so" in piece.link or len(piece.words) > 1 for piece in message.all(*WILLING)
    )
    fits = FITS | kinds("home fine") if is_free else FITS
    message.allow(fits | {"busy"} if _can_get_away(message) else fits)
    said = {word for piece in message.all("able", "origin") for word in piece.words}
    if said & {"help", "aider"} and said & {"home", "maison", "chez"}:
        raise Unsure("they may offer to help from home", Meaning.YES)
    if any(message.says(piece.words, "shift") for piece in message.all(*WILLING)):
        raise Unsure("the yes is for a later shift", Meaning.LATER, Meaning.YES)
    moves = message.all("moving")
    if moves == message.all(*AGREEING) and not any(message.says(piece.words, "toward") for piece in moves):
        raise Unsure("they may be driving somewhere else", Meaning.YES)
    is_firm = message.has(*WILLING, "moving") or (
        message.has("yes") and message.has("eta", "left", "at_leisure")
    )
    if not is_firm and not message.has("yes"):
        # "ok" and "leaving" are a yes only with nothing else that they could be about.
        message.allow_remarks("gear")
        if message.has("sorry"):
            raise Unsure("it may only say that the page was read", Meaning.YES)
    if not is_firm and _wishes_them_luck(message):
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
        and any(
            not _is_a_short_trip(message, one) and not message.beside(one, *DETAILS, "preparing")
            for one in message.all("only")
        )
    ):
        raise Unsure("it has a reservation", Meaning.YES)
    return Reply(Meaning.YES, arrives_at=arrives_at, until=until, remark=message.remark(), why="a plain yes")


def _is_a_short_trip(message: Message, only: Piece) -> bool:
    """Return whether the word is that of "only 10 min away"."""
    return any(piece.words[-1] in OF_A_DISTANCE for piece in message.beside(only, TIME))


def _wishes_them_luck(message: Message) -> bool:
    return any(_is_parting(message, piece) for piece in message.all("courtesy"))


def _is_parting(message: Message, courtesy: Piece) -> bool:
    """Return whether the courtesy is one that comes from someone who stays behind."""
    return message.says(courtesy.words, "parting")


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
            and not message.is_about(piece, "arrived")  # "je suis là dans une heure"
            and spoken.role in ("at", "in")
        )
        longest = LONGEST_TRIP if is_named else LONGEST_PREPARATION if is_an_offer else LONGEST_UNNAMED_TRIP
        if moment - wanted > longest or spoken.ends:
            raise Unsure("the time is an arrival or a later", Meaning.YES, Meaning.LATER)
        arrivals.add(moment)
    if len(arrivals) > 1 or len(limits) > 1:
        raise Unsure("it gives two times", Meaning.YES)
    return next(iter(arrivals), None), next(iter(limits), None)
