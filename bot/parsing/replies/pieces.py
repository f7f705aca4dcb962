"""Cuts a message into known phrases, times and other words, taking the longest at each place."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise

from bot.parsing.replies.amounts import Amount, amount_at
from bot.parsing.replies.kinds import DAYS, OTHER, TIME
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
        return token.word in names and token.capital and not is_common
    return token.word in names or token.capital


def cut(
    tokens: Sequence[Token], phrases: Phrases, names: Collection[str], ignored: frozenset[str]
) -> list[Piece]:
    """Return the pieces in order. None of them spans a punctuation mark, or is of an ignored kind."""
    words = [token.word for token in tokens]
    keys = [_keys(token, phrases, names) for token in tokens]
    stops = [at for at, token in enumerate(tokens) if token.after_stop and at] + [len(tokens)]
    pieces = []
    at = 0
    for stop in stops:
        while at < stop:
            found = ((end, kinds - ignored) for end, kinds in matches(phrases.phrases, keys, at, stop))
            end, kinds = next((one for one in found if one[1]), (at, frozenset[str]()))
            time_end, time = _time_at(words, keys, at, stop, phrases)
            if time_end > end:
                pieces.append(Piece(frozenset([TIME]), tokens[at:time_end], time))
            elif end == at or (end == at + 1 and words[at] in names and NAME in keys[at] and len(tokens) > 1):
                pieces.append(Piece(frozenset([OTHER]), tokens[at : at + 1]))
            else:
                pieces.append(Piece(kinds, tokens[at:end]))
            at += len(pieces[-1].tokens)
    for piece, following in pairwise(pieces):
        # "not today" refuses as "can't today" does.
        is_a_day = following.is_a(*DAYS) and not following.tokens[0].after_stop
        if piece.words in NEGATIONS_OF_A_DAY and is_a_day:
            piece.kinds = frozenset(["unable"])
    return pieces


def _keys(token: Token, phrases: Phrases, names: Collection[str]) -> tuple[str, ...]:
    if token.word.isdigit():
        return (token.word, NUMBER)
    if is_name(token, phrases, names):
        return (token.word, NAME, WORD)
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
