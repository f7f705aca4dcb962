"""Sorts the pieces of a message into what the sender says of themselves, and side remarks."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import groupby

from bot.parsing.replies.kinds import CLAIMS, DAYS, INTERJECTIONS, LINKS, OTHER, POLITE, TIME
from bot.parsing.replies.phrases import Phrases
from bot.parsing.replies.pieces import Piece, is_name
from bot.parsing.replies.tokens import Token

LONGEST_SIGNATURE = 5
LEADING_WORDS = ("me", "filler", "only", "offer", "one", "people", "team")  # they go with what follows
SETTINGS = {"home": "rest", "fine": "searching"}
OF_A_SETTING = ("in", "on", "au", "dans", "sur", "devant", "en")  # not "home for supper"
BEFORE_A_CAUSE = ("for", "due", "owing", "pour", "cause")
ON_AS_WE = (
    "est",
    "a",
    "sera",
    "va",
    "peut",
    "part",
    "quitte",
    "rentre",
    "roule",
    "arrive",
    "vient",
    "se",
    "y",
)


@dataclass(eq=False)
class Remark:
    """Words that no phrase accounts for, with the phrases that they may qualify or be the subject of."""

    pieces: list[Piece]

    @property
    def tokens(self) -> list[Token]:
        return [token for piece in self.pieces for token in piece.tokens]

    @property
    def words(self) -> list[str]:
        return [token.word for token in self.tokens]

    @property
    def start(self) -> int:
        return self.pieces[0].tokens[0].start

    def holds(self, *kinds: str) -> bool:
        return any(piece.is_a(*kinds) for piece in self.pieces)


def without_signature(
    tokens: list[Token], phrases: Phrases, names: Collection[str]
) -> tuple[list[Token], int]:
    """Return the message without the name that ends it after a stop, and the number of words taken off."""
    first = len(tokens)
    for at in range(len(tokens) - 1, max(len(tokens) - LONGEST_SIGNATURE, 1) - 1, -1):
        token = tokens[at]
        is_last = at == len(tokens) - 1
        is_initial = token.capital and len(token.word) == 1 and not is_last and tokens[at + 1].after_stop
        is_surname = is_last and token.capital and not token.after_stop
        if token.word in names or not (is_initial or is_surname or is_name(token, phrases, ())):
            break
        if token.after_stop:
            first = at
    return tokens[:first], len(tokens) - first


def sort_out(pieces: Sequence[Piece], phrases: Phrases) -> tuple[list[Piece], list[Remark]]:
    """Return the pieces that stand by themselves, and the remarks."""
    own: list[Piece] = []
    remarks: list[Remark] = []
    for _number, clause in groupby(_in_clauses(_with_subjects(pieces, phrases)), lambda piece: piece.clause):
        standing: list[Piece] = []
        remark = None
        members = list(clause)
        for at, piece in enumerate(members):
            if remark and not _ends_a_remark(piece, remark, phrases):
                remark.pieces.append(piece)
            elif piece.is_a(OTHER):
                is_a_setting = bool(standing) and _is_a_setting(standing[-1], members[at:], phrases)
                remark = Remark([piece] if is_a_setting else [*_take_back(standing, piece, phrases), piece])
                remarks.append(remark)
            else:
                remark = None
                standing.append(piece)
        own += standing
    return own, remarks


def _with_subjects(pieces: Sequence[Piece], phrases: Phrases) -> list[Piece]:
    """Join "I am" to the claim that follows it, and mark the claims that name the sender."""
    joined: list[Piece] = []
    for piece in pieces:
        if piece.is_a(*CLAIMS) and not piece.tokens[0].after_stop:
            at = len(joined) - 1
            while at > 0 and joined[at].is_a("filler", "only", "now") and not joined[at].tokens[0].after_stop:
                at -= 1
            if at >= 0 and joined[at].is_a("me"):
                piece.tokens = [*joined.pop(at).tokens, *piece.tokens]
                joined.insert(at, piece)
                piece.is_mine = piece.words[0] not in ("am", "have")  # as in "Luc and Sam have left"
                continue
        first, *rest = piece.words
        piece.is_mine = first in phrases.words["speaker"] or (
            first == "on" and bool(rest) and rest[0] in ON_AS_WE
        )
        joined.append(piece)
    return joined


def _in_clauses(pieces: Sequence[Piece]) -> list[Piece]:
    """Number the clauses, which end at punctuation and at words like "but"."""
    kept = []
    clause = 0
    link = frozenset[str]()
    is_empty = True
    for piece in pieces:
        if piece.tokens[0].after_stop or piece.is_a(*LINKS):
            clause += 1
            link = (link if is_empty else frozenset()) | (piece.kinds & LINKS)
            is_empty = True
        piece.clause = clause
        piece.link = link
        is_empty &= piece.is_a(*LINKS)
        kept.append(piece)
    return kept


def _ends_a_remark(piece: Piece, remark: Remark, phrases: Phrases) -> bool:
    if piece.is_a(*POLITE) or (piece.is_mine and piece.is_a(*CLAIMS)):
        return True
    if piece.is_a("unable") and remark.words[-1] in phrases.words["hindrance"]:  # "got a migraine can't come"
        return True
    # "big traffic 20 min late": traffic is the subject of nothing.
    is_a_delay = piece.is_a("eta", "late") or (piece.time is not None and piece.time.role == "delay")
    return is_a_delay and remark.words[-1] in phrases.words["road"]


def _is_a_setting(claim: Piece, rest: Sequence[Piece], phrases: Phrases) -> bool:
    """Return whether the rest of the clause only sets the scene, as in "home on the couch"."""
    first, *words = (word for piece in rest for word in piece.words)
    topic = next((phrases.words[SETTINGS[kind]] for kind in SETTINGS if claim.is_a(kind)), frozenset[str]())
    is_plain = all(word in topic or word in phrases.words["ordinary"] for word in words)
    return first in OF_A_SETTING and is_plain and not topic.isdisjoint(words)


def _take_back(standing: list[Piece], word: Piece, phrases: Phrases) -> list[Piece]:
    """Remove and return the pieces whose meaning the word may change: "rendu" in "rendu au garage"."""
    taken: list[Piece] = []
    while standing and standing[-1].is_a(*LEADING_WORDS):
        taken.insert(0, standing.pop())
        if taken[0].is_a("me"):
            return taken
    if not standing:
        return taken
    last = standing[-1]
    if last.is_a("afterwards") and (len(last.words) == 1 or last.is_a("mild")):  # "after the milking"
        return [standing.pop(), *taken]
    first = (taken[0] if taken else word).words[0]
    opens = first in phrases.words["opener"] or first in phrases.words["speaker"]
    gives_a_reason = first in phrases.words["reason"]
    if last.words == ["no"] and last.tokens[0].end - last.tokens[0].start == 2:  # "no idea", but never "nope"
        is_qualified = not (opens or gives_a_reason) or first in phrases.words["gear"]
    elif last.is_a(*INTERJECTIONS) and not last.is_a("received"):
        is_qualified = False
    elif last.is_a("unable") and last.words[-1] in phrases.words["complete"]:
        is_a_limit = first in phrases.words["preposition"] or first in phrases.words["manner"]
        is_qualified = is_a_limit and not (opens or gives_a_reason)
    elif last.is_a("unable", "away", "busy"):
        is_qualified = not (opens or gives_a_reason)
    elif last.is_a("withdrawn") and not {"pass", "passe", "cancel", "annule"} & set(
        last.words
    ):  # "cancel for Luc"
        is_qualified = not (opens or first in BEFORE_A_CAUSE)
    elif last.is_a(*DAYS):
        is_qualified = not last.is_a("now", "today") and not (opens or gives_a_reason)
    else:
        is_qualified = last.is_a(TIME, "received", "lacking", *CLAIMS) and not opens
    return [standing.pop(), *taken] if is_qualified else taken
