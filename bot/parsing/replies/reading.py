"""Takes a reply apart, and hands it to the rules of the sender's state."""

from collections.abc import Callable, Collection
from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import lru_cache

from bot.parsing.dates import read_days
from bot.parsing.replies import moves
from bot.parsing.replies.answers import answer_to_a_poll, taking_command
from bot.parsing.replies.clauses import sort_out, without_signature
from bot.parsing.replies.corrections import apply_correction
from bot.parsing.replies.doubts import outweighs_a_doubt, set_doubts_aside
from bot.parsing.replies.kinds import INTERJECTIONS, OTHER, POLITE, TIME, kinds
from bot.parsing.replies.meanings import Meaning, Reply, State
from bot.parsing.replies.message import Message, Unsure
from bot.parsing.replies.offers import answer_to_a_request
from bot.parsing.replies.phrases import Phrases, load_phrases
from bot.parsing.replies.pieces import Piece, candidates, cut, without_denied_figures
from bot.parsing.replies.receipts import answer_to_a_check_in, decision, receipt
from bot.parsing.replies.tokens import TOKEN, tokenize
from bot.parsing.words import bare

LONGEST_TEXT = 240
MOST_WORDS = 40
MOST_SIGNS = 70  # words and punctuation
MOST_FIGURES = 8
QUESTION_MARKS = "?¿？❓❔⁉‽⁇⁈"
QUOTES = '"“”«»'
RULES: dict[State, tuple[Callable[[Message], Reply], tuple[Meaning, ...]]] = {
    State.POLLED: (answer_to_a_poll, (Meaning.YES, Meaning.LATER, Meaning.NO)),
    State.TOLD_TO_GO: (
        moves.from_someone_told_to_go,
        (Meaning.EN_ROUTE, Meaning.ACK, Meaning.LATER, Meaning.NO),
    ),
    State.EN_ROUTE: (moves.from_someone_en_route, (Meaning.ARRIVED, Meaning.ETA, Meaning.NO)),
    State.ON_SCENE: (moves.from_someone_on_scene, (Meaning.LEAVING,)),
    State.HOMEWARD: (moves.from_someone_homeward, (Meaning.HOME, Meaning.ETA)),
    State.CHECK_IN: (answer_to_a_check_in, (Meaning.OK,)),
    State.RECEIPT: (receipt, (Meaning.ACK,)),
    State.COORDINATOR: (answer_to_a_request, (Meaning.POLL, Meaning.OFFER, Meaning.NO)),
    State.DECISION: (decision, (Meaning.YES, Meaning.NO)),
}
# The states that listen for each of these kinds. In the others they are plain words: "got" announces a count
# only from a coordinator.
LISTENERS: dict[str, list[State]] = {
    "offer people means including one nobody poll": [State.COORDINATOR],
    "could busy away finishing at_leisure then": [State.POLLED, State.TOLD_TO_GO],
    "able": [State.POLLED, State.TOLD_TO_GO, State.COORDINATOR],
    "wish purpose": [State.POLLED, State.TOLD_TO_GO, State.COORDINATOR],
    "approve": [State.POLLED, State.COORDINATOR, State.DECISION],
    "refuse": [State.DECISION],
    "command": [State.POLLED, State.TOLD_TO_GO, State.EN_ROUTE, State.ON_SCENE, State.DECISION],
    "not_yet": [state for state in State if state is not State.POLLED],
    "callsign": [State.POLLED],  # elsewhere, "unit 4 on scene" may be news of someone else
    "back": [State.HOMEWARD],
    "done": [State.ON_SCENE, State.HOMEWARD],
    "sign_off": [State.RECEIPT, State.CHECK_IN],
    "moving": [state for state in State if state is not State.CHECK_IN],
    "team": [State.CHECK_IN, State.RECEIPT],
    "turning": [State.RECEIPT],
    "origin company": [state for state in State if state is not State.COORDINATOR],
}
IGNORED = {state: kinds(" ".join(key for key in LISTENERS if state not in LISTENERS[key])) for state in State}
CODES = {"1": "yes", "y": "yes", "o": "yes", "2": "later", "l": "later", "3": "no", "n": "no"}
STATES_WITH_CODES = (State.POLLED, State.TOLD_TO_GO, State.CHECK_IN, State.RECEIPT, State.DECISION)


def read_reply(
    text: str,
    state: State,
    now: datetime,
    zone: tzinfo,
    *,
    phrases: Phrases | None = None,
    asked_for: datetime | None = None,
    names: Collection[str] = (),
) -> Reply:
    """Return what the text means from someone in this state, or no meaning if that is not sure.

    `asked_for` is the meeting time of a request, and `names` are the folded first names of other members.
    """
    rule, usual = RULES[state]
    try:
        if len(text) > LONGEST_TEXT:
            raise Unsure("it is too long")
        if any(mark in text for mark in QUESTION_MARKS):
            raise Unsure("it is a question")
        if any(mark in text for mark in QUOTES):
            raise Unsure("it quotes someone")
        phrases = phrases or load_phrases(None)
        named = frozenset(word for word in bare(text).split() if word in names) if names else frozenset()
        options, signature = _analysis(text, phrases, named)
        pieces = cut(options, phrases, IGNORED[state])
        is_in_doubt = set_doubts_aside(pieces)
        _read_weekdays(pieces, now.astimezone(zone).date())
        if state in STATES_WITH_CODES:
            _read_code(pieces)
        _read_sign_off(pieces)
        pieces = without_denied_figures(pieces)
        own, remarks = sort_out(pieces, phrases)
        message = Message(text, own, remarks, signature, phrases, named, now.astimezone(UTC), zone, asked_for)
        apply_correction(message)
        reply = (
            taking_command(message) if message.has("command") else _thanks(message, state) or rule(message)
        )
        if is_in_doubt and not outweighs_a_doubt(message, reply):
            raise Unsure("a side remark holds a doubt")
        return reply
    except Unsure as doubt:
        first = [meaning for meaning in doubt.likely if meaning in usual]
        return Reply(None, likely=tuple(dict.fromkeys([*first, *usual])), why=doubt.why)


@lru_cache(maxsize=1)
def _analysis(text: str, phrases: Phrases, names: frozenset[str]) -> tuple[list[list[Piece]], int]:
    """Return the possible pieces and the signature's length. A text is often read in several states."""
    if len(TOKEN.findall(text)) > MOST_SIGNS:
        raise Unsure("it is too long")
    tokens = tokenize(
        text, phrases.spellings, lambda one: [one.word] if one.word in names else phrases.mender.mend(one)
    )
    if len(tokens) > MOST_WORDS:
        raise Unsure("it is too long")
    if sum(token.word[0].isdigit() for token in tokens) > MOST_FIGURES:
        raise Unsure("it holds too many figures")
    tokens, signature = without_signature(tokens, phrases, names)
    return candidates(tokens, phrases, names), signature


def _read_weekdays(pieces: list[Piece], today: date) -> None:
    """Read "Tuesday" as "tomorrow", on a Monday."""
    for piece in pieces:
        *before, name = piece.words
        is_a_day = piece.is_a("far") and before in ([], ["on"], ["for"], ["pour"])
        if is_a_day and read_days(name, today) == [today + timedelta(days=1)]:
            piece.kinds = frozenset(["tomorrow"])


def _read_sign_off(pieces: list[Piece]) -> None:
    """Read the "out" of "roger, out" as the end of a radio message."""
    is_last = (
        len(pieces) > 1 and pieces[-1].words in (["out"], ["termine"]) and pieces[-1].tokens[0].after_stop
    )
    if is_last and pieces[-2].is_a("received", "home", "arrived"):
        pieces[-1].kinds = frozenset(["courtesy"])


def _read_code(pieces: list[Piece]) -> None:
    """Read the 1, 2 or 3 of a poll, or its letter, where it opens the message and counts nothing."""
    if not pieces or len(pieces[0].words) > 1 or not (kind := CODES.get(pieces[0].words[0])):
        return
    rest = pieces[1:]
    if rest and rest[0].is_a(OTHER, "people", "means") and not rest[0].tokens[0].after_stop:
        return
    is_a_count = pieces[0].is_a(TIME) and any(one.is_a("free", "able", "coming", "fine") for one in rest[:1])
    if kind == "yes" or not is_a_count:
        pieces[0].kinds = frozenset([kind])
        pieces[0].time = None


def _thanks(message: Message, state: State) -> Reply | None:
    is_only_polite = all(piece.is_a(*POLITE - {"sorry"}, "filler", "and") for piece in message.pieces)
    if message.remarks or not (is_only_polite and message.has("thanks")) or message.has(*INTERJECTIONS):
        return None
    return Reply(Meaning.ACK if state is State.RECEIPT else Meaning.THANKS, why="only thanks")
