"""Cuts a message into known phrases, times and other words."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise

from bot.parsing.replies.amounts import Amount, amount_at
from bot.parsing.replies.kinds import DAYS, DOUBTS, OTHER, TIME
from bot.parsing.replies.patterns import NAME, NUMBER, WORD, matches
from bot.parsing.replies.phrases import Phrases
from bot.parsing.replies.tokens import Token

NEGATIONS_OF_A_DAY = (["not"], ["pas"], ["ni"])
RANGE_LINKS = ("-", "a", "to", "et", "and")
ROLE_OF_A_TAIL = {"then_ago": "ago", "then_delay": "delay", "then_left": "in", "then_from": "from"}
OF_A_CLOCK = ("at", "by", "from", "until", "before", "not_before")


@dataclass(frozen=True, slots=True)
class Time:
    amount: Amount
    role: str = ""  # the kind of the words around it, such as "from" or "ago"
    ends: Amount | None = None  # the other end of "18h à 22h"


@dataclass(slots=True, eq=False)
class Piece:
    kinds: frozenset[str]
    tokens: Sequence[Token]
    time: Time | None = None
    is_mine: bool = False  # the sender is named as its subject
    clause: int = 0
    link: frozenset[str] = frozenset()  # the kinds of the word that opens its clause

    @property
    def words(self) -> list[str]:
        return [token.word for token in self.tokens]

    def is_a(self, *kinds: str) -> bool:
        return not self.kinds.isdisjoint(kinds)


def is_name(token: Token, phrases: Phrases, names: Collection[str]) -> bool:
    """Return whether the word looks like the name of a person or a place."""
    if token.word in phrases.mender.known:
        is_common = any(token.word in phrases.words[kind] for kind in ("ordinary", "negation", "speaker"))
        is_a_name_too = token.word in names or (token.word in phrases.words["names"] and not token.after_stop)
        return is_a_name_too and token.capital and not is_common
    return token.word in names or token.capital


def candidates(tokens: Sequence[Token], phrases: Phrases, names: Collection[str]) -> list[list[Piece]]:
    """Return, for each word, the phrases and the time that start there, longest first.

    None of them spans a punctuation mark.
    """
    words = [token.word for token in tokens]
    keys = [_keys(token, phrases, names) for token in tokens]
    stops = [at for at, token in enumerate(tokens) if token.after_stop and at] + [len(tokens)]
    found = []
    for start, stop in pairwise([0, *stops]):
        for at in range(start, stop):
            is_a_member = words[at] in names and NAME in keys[at] and len(tokens) > 1  # "Roger", or "Ben"
            phrases_here = matches(phrases.phrases, keys, at, stop)
            here = [Piece(kinds, tokens[at:end]) for end, kinds in phrases_here if end > at + is_a_member]
            end, time = _time_at(words, keys, at, stop, phrases)
            here += [Piece(frozenset([TIME]), tokens[at:end], time)] if time else []
            here.sort(key=lambda piece: -len(piece.tokens))
            found.append([*here, Piece(frozenset([OTHER]), tokens[at : at + 1])])
    return found


def cut(options: Sequence[Sequence[Piece]], phrases: Phrases, ignored: frozenset[str]) -> list[Piece]:
    """Return the run of pieces that leaves the fewest words over, and then has the fewest pieces."""
    best: list[tuple[tuple[int, int], list[Piece]]] = [((0, 0), [])] * (len(options) + 1)
    for at in reversed(range(len(options))):
        here = [piece for piece in options[at] if not piece.kinds <= ignored]
        # A doubt or a negation is never taken apart to fit the words after it.
        is_whole = here[0].is_a(*DOUBTS) or not phrases.words["negation"].isdisjoint(here[0].words)
        runs = []
        for piece in here:
            (left_over, count), rest = best[at + len(piece.tokens)]
            only_moves_it = piece.is_a("sorry", "filler", "yes") and bool(rest) and rest[0].is_a("unable")
            if is_whole and piece is not here[0] and (here[0].is_a(*DOUBTS) or not only_moves_it):
                continue
            runs.append(((left_over + piece.is_a(OTHER), count + 1), [piece, *rest]))
        moved = [run for run in runs[1:] if is_whole and run[0] <= runs[0][0]]  # "sorry, not available"
        best[at] = min(moved or runs, key=lambda run: run[0])
    pieces = [Piece(piece.kinds - ignored, piece.tokens, piece.time) for piece in best[0][1]]
    for piece, following in pairwise(pieces):
        # "not today" refuses as "can't today" does.
        is_a_day = following.is_a(*DAYS) and not following.tokens[0].after_stop
        if piece.words in NEGATIONS_OF_A_DAY and is_a_day:
            piece.kinds = frozenset(["unable"])
    return pieces


def without_denied_figures(pieces: list[Piece]) -> list[Piece]:
    """Leave out the "not 10" of "8, not 10"."""
    denied = [
        one
        for before, negation, figure in zip([None, *pieces], pieces, pieces[1:], strict=False)
        if figure.time and not figure.time.role and not figure.tokens[0].after_stop
        if negation.tokens[0].after_stop or not (before and before.time and before.time.role == "since")
        if negation.words in (["not"], ["pas"])
        or (negation.words == ["non"] and before and before.is_a("and"))
        for one in (negation, figure)
    ]
    kept = [piece for piece in pieces if piece not in denied]
    return kept if any(piece.time for piece in kept) else pieces


def _keys(token: Token, phrases: Phrases, names: Collection[str]) -> tuple[str, ...]:
    if token.word.isdigit():
        return (token.word, NUMBER)
    if is_name(token, phrases, names):
        is_only_a_name = token.word in names and not token.after_stop  # unlike that of "Roger that"
        return (NAME, WORD) if is_only_a_name else (token.word, NAME, WORD)
    return (
        (token.word, WORD)
        if token.word.isalpha() and token.word not in phrases.mender.known
        else (token.word,)
    )


def _time_at(
    words: Sequence[str], keys: Sequence[tuple[str, ...]], start: int, stop: int, phrases: Phrases
) -> tuple[int, Time | None]:
    """Return the end of the time that starts here, with the words before and after it that give its role."""
    for at, kinds in [*matches(phrases.leads, keys, start, stop), (start, frozenset[str]())]:
        role = min(kinds - {"about"}, default="")
        rough = [end for end, more in matches(phrases.leads, keys, at, stop) if "about" in more]
        for first in [*rough[:1], at]:
            amount = amount_at(words[first:stop], announced=role in OF_A_CLOCK) if first < stop else None
            if amount is None or (words[start:at] == ["a"] and words[at] in ("half", "quarter")):
                continue
            end = first + amount.size
            ends = None
            if end + 1 < stop and words[end] in RANGE_LINKS and (role == "from" or amount.number is None):
                ends = amount_at(words[end + 1 : stop], announced=True)
                end += ends.size + 1 if ends else 0
            for _ in range(2):  # "10 min ish late"
                for after, tail in matches(phrases.tails, keys, end, stop)[:1]:
                    said = ROLE_OF_A_TAIL.get(min(tail), role)
                    if words[after - 1] != "on" or after == stop:  # "from 3 on", but not "at 3 on foot"
                        role = role if said == "in" and role == "delay" else said
                        end = after
            return end, Time(amount, role or ("about" if kinds else ""), ends)
    return start, None
