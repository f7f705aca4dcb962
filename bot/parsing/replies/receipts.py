"""The rules for the short answers: a receipt, an OK at a check-in, and an officer's decision."""

from collections.abc import Set

from bot.parsing.replies.kinds import TIME, kinds
from bot.parsing.replies.meanings import Meaning, Reply
from bot.parsing.replies.message import Message, Unsure
from bot.parsing.replies.moments import past_moment
from bot.parsing.replies.pieces import Piece


def receipt(message: Message, also: Set[str] = frozenset()) -> Reply:
    is_willing = "able" in also and message.has("able", "coming", "no_problem")
    if not (is_willing or message.has("received", "okay", "yes", "turning")):
        raise Unsure("it holds no receipt")
    is_dated = message.has("received") and all(_is_just_now(message, piece) for piece in message.all(TIME))
    message.allow(kinds("received okay yes team sign_off turning") | also | ({TIME} if is_dated else set()))
    message.allow_remarks("gear", "passing_on", strange_words=2, is_firm=message.has("received"))
    message.refuse_trouble()
    return Reply(Meaning.ACK, remark=message.remark(), why="a receipt")


def answer_to_a_check_in(message: Message) -> Reply:
    if not message.remarks and [piece.words for piece in message.pieces] in ([["here"]], [["present"]]):
        return Reply(Meaning.OK, why="answers the roll call")
    if not message.has("fine", "okay", "yes", "no_problem"):
        raise Unsure("it does not say that all is well")
    message.allow(kinds("fine okay yes received team sign_off"))
    message.allow_remarks("searching", strange_words=message.has("fine"))
    message.refuse_trouble("needs")
    if any(
        token.capital and not token.after_stop and len(token.word) > 2
        for one in message.remarks
        for token in one.tokens
    ):
        raise Unsure("it may be about someone else")
    return Reply(Meaning.OK, remark=message.remark(), why="all is well, with every word accounted for")


def decision(message: Message) -> Reply:
    message.allow_remarks()
    if message.has("company", "correction"):
        raise Unsure("it is more than a yes or a no")
    if message.has("yes", "approve"):
        message.allow(kinds("yes approve okay received"))
        return Reply(Meaning.YES, why="an unmistakable yes")
    if message.has("no", "refuse") and not message.has("now"):
        message.allow(kinds("no refuse unable"))
        return Reply(Meaning.NO, why="an unmistakable no")
    raise Unsure("it is neither a yes nor a no")


def _is_just_now(message: Message, piece: Piece) -> bool:
    """Return whether the time only dates the message, as in "acknowledged 14:00"."""
    return past_moment(message, piece, surely_past=True) is not None
