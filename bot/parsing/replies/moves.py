"""The rules for someone who sets out, arrives, leaves the scene or gets home."""

from datetime import datetime, timedelta

from bot.parsing.replies.estimates import arrival, estimate
from bot.parsing.replies.kinds import DAYS, DETAILS, REFUSING, TIME, WILLING, kinds
from bot.parsing.replies.meanings import Meaning, Reply
from bot.parsing.replies.message import Message, Unsure
from bot.parsing.replies.moments import coming_moment, end_moment, past_moment, time_of
from bot.parsing.replies.pieces import Piece
from bot.parsing.replies.postponements import postponement
from bot.parsing.replies.receipts import receipt
from bot.parsing.replies.refusals import refusal

ASSENT = kinds("yes okay received")
LONGEST_PREPARATION = timedelta(minutes=45)
TOO_SOON_FOR_AN_ETA = timedelta(minutes=2)  # "on scene 1402" at 14:00 comes from a fast watch
TO_BED = ("coucher", "dormir")
PLACELESS = (["la"], ["ici"], ["rendu", "la"])  # "ici, il neige"
PREPOSITIONS = ("a", "at", "au", "chez", "dans", "in", "on", "sur")


def from_someone_told_to_go(message: Message) -> Reply:
    for piece in message.all("coming"):
        if message.says(piece.words, "present") and not message.says(piece.words, "future"):
            piece.kinds = frozenset(["moving", "eta"])  # "j'arrive", unlike "I'll be there"
    if any(
        not piece.is_a("unable") or not message.says(piece.words, "future")
        for piece in message.all("not_yet")
    ):
        raise Unsure("they have not left", Meaning.ACK)
    roles = {time_of(piece).role for piece in message.all(TIME) if not _when_it_was(message, piece)}
    is_put_off = message.has("free", "able", "unable", "later", "only") or roles & {"from", "not_before"}
    if is_put_off and (later := postponement(message)) and later.meaning is Meaning.LATER:
        if later.since is None and not message.has("later", *DAYS):
            raise Unsure("they have something to do first", Meaning.ACK, Meaning.LATER)
        return later
    if refusals := message.all("no", *REFUSING):
        return refusal(message, refusals)
    if message.has("moving", "left", "leaving"):
        return _setting_out(message)
    if message.has("arrived") and not _has_a_time_to_come(message):
        if all(
            len(piece.words) <= 1 + 2 * piece.is_mine and piece.is_a("able")
            for piece in message.all("arrived")
        ):
            raise Unsure("'here' may answer a roll call", Meaning.ARRIVED)
        return _arrived(message)
    if message.has(TIME):
        return estimate(message, elsewhere="home")
    return receipt(message, also=WILLING | DETAILS | {"preparing", "only"})


def from_someone_en_route(message: Message) -> Reply:
    if any(message.is_about(piece, "not_yet") for piece in message.all(TIME)):
        return estimate(message, elsewhere="home")
    if refusals := [
        piece
        for piece in message.all(*REFUSING)
        if not piece.is_a("not_yet") or message.says(piece.words, "future")
    ]:
        return refusal(message, refusals)
    if _has_a_time_to_come(message):
        return estimate(message, elsewhere="home")
    if message.has("arrived"):
        return _arrived(message)
    if message.has("yes"):
        raise Unsure("a yes may answer 'have you arrived?'", Meaning.ARRIVED)
    return receipt(message)


def from_someone_on_scene(message: Message) -> Reply:
    for piece in message.all("home") if message.has("homeward") else ():
        if message.beside(piece, TIME):  # "leaving the site, home in an hour"
            piece.kinds = frozenset(["eta"])
    claims = message.all("homeward", "leaving", "left")
    if not claims:
        raise Unsure("it does not say that they leave")
    message.allow(
        ASSENT | kinds("homeward leaving left done time today evening night fine eta moving errand withdrawn")
    )
    if message.has("homeward"):
        message.allow_remarks("rest", "signing", "road", "gear", strange_words=1, is_firm=True)
    else:
        message.allow_remarks("rest")
        is_unexplained = message.has("company", "received") and not message.has("done", "courtesy", "thanks")
        if is_unexplained or message.has("errand", "moving"):
            raise Unsure("it may be a move within the search", Meaning.LEAVING)
    if any(not message.is_about(day, "done") for day in message.all("evening", "night", "today")):
        raise Unsure("they leave later", Meaning.LEAVING)
    message.refuse_trouble()
    at = None
    arrives_at = None
    for piece in message.all(TIME):
        is_a_drive = message.has("homeward") and piece.words[-1] in ("drive", "route")
        if is_a_drive or message.is_about(piece, "eta"):
            arrives_at = arrival(message, piece)
        elif not (at := _when_it_was(message, piece)):
            raise Unsure("they leave later", Meaning.LEAVING)
    return Reply(
        Meaning.LEAVING, at=at, arrives_at=arrives_at, remark=message.remark(), why="leaving for home"
    )


def from_someone_homeward(message: Message) -> Reply:
    if _has_a_time_to_come(message):
        return estimate(message, elsewhere="")
    claims = message.all("home")
    for piece in message.all("homeward") if claims else ():
        if piece.words[-1] in TO_BED and piece.tokens[0].start > claims[0].tokens[0].start:
            piece.kinds = frozenset(["courtesy"])
    if not claims and message.has("back"):
        return _back(message)
    if not claims:
        raise Unsure("it does not say that they are home")
    # "arrivé" adds nothing to "à la maison", but "at the command post" is somewhere else.
    if any(
        not piece.is_a("home", "back") and len(piece.words) > 1 + 2 * piece.is_mine
        for piece in message.all("arrived")
    ):
        raise Unsure("it names another place", Meaning.HOME)
    message.allow(ASSENT | kinds("home back arrived fine time errand done lacking"))
    is_firm = any(
        piece.is_mine or (len(piece.words) > 1 and piece.words[0] not in PREPOSITIONS) for piece in claims
    )
    if message.has("yes") and message.remarks and not is_firm:
        raise Unsure("it may be ironic", Meaning.HOME)
    if not is_firm and any(remark.words[0] == "then" for remark in message.remarks):
        raise Unsure("it may be a plan", Meaning.HOME)
    message.allow_remarks("rest", "road", strange_words=1 + is_firm, is_firm=is_firm)
    at = _check_arrival(message, claims)
    return Reply(Meaning.HOME, at=at, remark=message.remark(), why="home, with every word accounted for")


def _back(message: Message) -> Reply:
    """Take a bare "made it" as home, since that is where they were going."""
    message.allow(ASSENT | kinds("back fine time"))
    message.allow_remarks("rest")
    if any(
        message.says(remark.words[:1], "preposition") or remark.holds("back") for remark in message.remarks
    ):
        raise Unsure("it may name another place", Meaning.HOME)
    at = _check_arrival(message, message.all("back"))
    return Reply(Meaning.HOME, at=at, remark=message.remark(), why="back, with no other place named")


def _setting_out(message: Message) -> Reply:
    fits = ASSENT | WILLING | DETAILS | kinds("moving left leaving eta time preparing only fine")
    message.allow(fits | {"late"} if message.has("moving") else fits)
    message.allow_remarks("gear", "road", strange_words=2, is_firm=message.has("moving", "left", "now"))
    if any(message.says(remark.words, "elsewhere") for remark in message.remarks) and not message.has(
        "moving"
    ):
        raise Unsure("they may be going somewhere else", Meaning.EN_ROUTE)
    message.refuse_trouble()
    at = None
    arrivals = set()
    is_put_off = message.has("preparing") and not message.has("moving", "left", "now")
    for piece in message.all(TIME):
        role = time_of(piece).role
        if message.is_about(piece, "left", "leaving", "moving") and (past := _when_it_was(message, piece)):
            at = past
        elif message.is_about(piece, "leaving", "preparing") and (role or not message.has("now")):
            if coming_moment(message, piece) - message.now > LONGEST_PREPARATION:
                raise Unsure("they leave much later", Meaning.LATER)
            is_put_off = True
        elif (
            message.is_about(piece, "moving")
            and not message.is_about(piece, "eta")
            and role in ("in", "at")
            and piece.words[0] in ("in", "dans", "at", "a")
        ):
            raise Unsure("the time is when they leave or arrive", Meaning.ACK, Meaning.EN_ROUTE)
        else:
            arrivals.add(arrival(message, piece))
    if len(arrivals) > 1 or (is_put_off and message.has("moving", "left")):
        raise Unsure("it gives two times", Meaning.EN_ROUTE)
    if is_put_off:
        if not message.has(*ASSENT):
            raise Unsure("they have not left", Meaning.ACK)
        return Reply(Meaning.ACK, remark=message.remark("leaving", TIME), why="about to leave")
    if (
        any("and" in piece.link for piece in message.all("leaving"))
        and message.remarks
        and not message.has("now")
    ):
        raise Unsure("they have something to do first", Meaning.ACK)
    arrives_at = next(iter(arrivals), None)
    return Reply(Meaning.EN_ROUTE, arrives_at=arrives_at, at=at, remark=message.remark(), why="on the way")


def _arrived(message: Message) -> Reply:
    message.allow(
        ASSENT | kinds("arrived fine time free lacking lasting preparing late") | (WILLING - {"coming"})
    )
    is_located = all(message.says(remark.words, "signing") for remark in message.remarks)
    is_located &= not any(piece.words == ["la"] for piece in message.all("arrived"))
    if (
        message.remarks
        and not is_located
        and all(piece.words in PLACELESS for piece in message.all("arrived"))
    ):
        raise Unsure("it may only say where the remark holds")
    is_at_the_place = any(message.says(piece.words, "place") for piece in message.all("arrived"))
    is_firm = is_at_the_place or any(
        message.says(piece.words, "past") or not {"arrive", "rendu"}.isdisjoint(piece.words)
        for piece in message.all("arrived")
    )
    message.allow_remarks("signing", "road", "gear", strange_words=1 + is_firm, is_firm=is_firm)
    at = _check_arrival(message, message.all("arrived"))
    return Reply(Meaning.ARRIVED, at=at, remark=message.remark(), why="there, with every word accounted for")


def _check_arrival(message: Message, claims: list[Piece]) -> datetime | None:
    """Return when the sender arrived, if they say. Raise Unsure for a plan, such as "gas and home"."""
    message.refuse_trouble()
    if any(message.says(remark.words, "elsewhere") for remark in message.remarks):
        raise Unsure("they may be somewhere else")
    first = claims[0]
    is_firm = (
        first.is_mine or message.has("now") or (len(first.words) > 1 and first.words[0] not in PREPOSITIONS)
    )
    earlier = [*(remark.pieces[0] for remark in message.remarks), *message.all("errand", "done")]
    if not is_firm and any(piece.tokens[0].start < first.tokens[0].start for piece in earlier):
        raise Unsure("it may be a plan")
    if not first.is_mine and first.link & {"and"} and not message.says(first.words, "past"):
        raise Unsure("it may be a plan")
    if message.signature == 1 and not (first.is_mine or message.has("closing", "thanks", "courtesy")):
        raise Unsure("the name may be someone else's, or a place")
    moments = [_when_it_was(message, piece) for piece in message.all(TIME)]
    if len(moments) > 1:
        raise Unsure("it gives two times")
    return next(iter(moments), None)


def _when_it_was(message: Message, piece: Piece) -> datetime | None:
    claim = message.claim_of(piece)
    typed = [message.text[token.start : token.end].lower() for token in claim.tokens] if claim else []
    is_past = claim is not None and (message.says(claim.words, "past") or "arrivé" in typed)
    if (
        claim
        and claim.is_a("arrived", "home")
        and not claim.is_a("eta", "coming")
        and not time_of(piece).role
    ):
        shown = (
            end_moment(message, time_of(piece).amount, message.now) if time_of(piece).amount.clock else None
        )
        is_past |= shown is not None and shown - message.now <= TOO_SOON_FOR_AN_ETA
    return past_moment(message, piece, surely_past=is_past)


def _has_a_time_to_come(message: Message) -> bool:
    return any(_when_it_was(message, piece) is None for piece in message.all(TIME))
