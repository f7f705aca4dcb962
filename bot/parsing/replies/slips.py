"""Mends stretched letters, missing apostrophes and slips of the thumb."""

import re
from collections.abc import Collection, Iterator

from bot.parsing.replies.tokens import ELIDED, Spellings, Token

ROWS = ("qwertyuiop", "asdfghjkl", " zxcvbnm")
NEIGHBOURS = {
    key: "".join(near[max(at - 1, 0) : at + 2] for near in ROWS[max(number - 1, 0) : number + 2]).strip()
    for number, row in enumerate(ROWS)
    for at, key in enumerate(row)
}
SHORTEST_WITH_A_LETTER_OFF = 5  # below this, one letter more or less is usually another word
LONGEST_WORD = 20
GARBLED_NEGATION = "not~"  # a word of its own, which no text holds and which always leaves a doubt


def squeezed(word: str) -> str:
    return re.sub(r"(.)\1+", r"\1", word)


class Mender:
    """Knows every word of the phrases, and so which words of a message are none of them."""

    def __init__(
        self,
        known: Collection[str],
        targets: Collection[str],
        negations: Collection[str],
        spellings: Spellings,
    ) -> None:
        self.known = frozenset(known) | frozenset(spellings)
        self.targets = frozenset(targets)
        self.spellings = spellings
        negative = {key for key, words in spellings.items() if any(word in negations for word in words)}
        self.negations = frozenset(word for word in (*negations, *negative) if len(word) > 2)
        self.with_a_letter_more: dict[str, list[str]] = {}
        for word in self.targets | self.negations:
            for at in range(1, len(word)) if len(word) > SHORTEST_WITH_A_LETTER_OFF else ():
                self.with_a_letter_more.setdefault(word[:at] + word[at + 1 :], []).append(word)
        longest_first = sorted(self.known, key=lambda word: (-len(word), word))
        self.unstretched = {squeezed(word): word for word in longest_first}

    def mend(self, token: Token) -> list[str]:
        """Return the words that were meant, or the word itself if that is not sure."""
        word = token.word
        is_a_name = token.capital and not token.after_stop
        if word in self.known or is_a_name or not word.isalpha() or len(squeezed(word)) > LONGEST_WORD:
            return [word]
        same = self.unstretched.get(squeezed(word))
        may_be_a_name = token.capital and len(word) == 3 and word[0] in "aeiu"  # "Ann" is not "an"
        if same and not may_be_a_name and len(same) not in range(len(word), SHORTEST_WITH_A_LETTER_OFF):
            return self._spelled(same)
        if (
            word[0] in "jdl"
            and len(word) > 4
            and word[1:] in self.known
            and (word[0] == "j" or word[1] in "aei")
        ):
            return [ELIDED[word[0]], *self._spelled(word[1:])]
        if word[0] == "j" and len(word) > 4 and word[1] in "bcdfglmnpqrstv" and not token.capital:
            return ["je", word[1:]]
        if len(word) > LONGEST_WORD:
            return [word]
        near = {*_one_slip_from(word), *self.with_a_letter_more.get(word, ())}
        for negation in sorted(near & self.negations):
            if len(negation) > 7 and negation[:3] == word[:3]:  # "unavailble" keeps the part that negates
                return self._spelled(negation)
            if negation[0] in word[:2] or not near & self.targets:
                return [GARBLED_NEGATION]
        meant = {tuple(self._spelled(one)) for one in near if one[0] == word[0] and one in self.targets}
        return list(meant.pop()) if len(meant) == 1 else [word]

    def _spelled(self, word: str) -> list[str]:
        return list(self.spellings.get(word, [word]))


def _one_slip_from(word: str) -> Iterator[str]:
    """Yield what a thumb may have aimed at: two keys swapped, the next key, or one key too many."""
    for at, letter in enumerate(word):
        before = word[:at]
        after = word[at + 1 :]
        if after:
            yield before + after[0] + letter + after[1:]
        if len(word) > 3 or (len(word) == 3 and at):
            yield from (before + key + after for key in NEIGHBOURS.get(letter, ""))
        is_stray = any(key in NEIGHBOURS.get(letter, "") for key in before[-1:] + after[:1])
        if is_stray and len(word) >= SHORTEST_WITH_A_LETTER_OFF:
            yield before + after
