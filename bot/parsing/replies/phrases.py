"""Puts the phrase files together, in the form that the reader uses."""

import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from bot.parsing.replies.amounts import WORDS_OF_AMOUNTS
from bot.parsing.replies.kinds import LEADS, WORD_KINDS
from bot.parsing.replies.patterns import END, BadPattern, Builder, Choice, Edges, Node, matches, parse
from bot.parsing.replies.phrase_file import Entry, read_entries
from bot.parsing.replies.slips import Mender
from bot.parsing.replies.tokens import ELIDED, Spellings, spelling_key, tokenize
from bot.wording import _

BUILT_IN = [Path(__file__).with_name(name) for name in ("en.toml", "fr.toml")]
LONGEST_ADDED_PHRASE = 200


@dataclass(frozen=True, repr=False, eq=False)
class Phrases:
    spellings: Spellings
    phrases: Node
    leads: Node
    tails: Node
    words: Mapping[str, frozenset[str]]
    mender: Mender


def load_phrases(extra: Path | None) -> Phrases:
    """Return the built-in phrases, with those of a network's own file. Raises BadPhrases."""
    if extra is None:
        return _built_in()
    added = read_entries(extra)
    built_in = _compiled(_built_in_entries())  # not the cached one, which would stay in memory unused
    for entry in added:
        with _blaming(entry):
            _check_addition(entry, built_in)
    return _compiled([*_built_in_entries(), *added])


@cache
def _built_in() -> Phrases:
    return _compiled(_built_in_entries())


def _built_in_entries() -> list[Entry]:
    return [entry for path in BUILT_IN for entry in read_entries(path)]


@contextmanager
def _blaming(entry: Entry) -> Iterator[None]:
    try:
        yield
    except BadPattern as error:
        raise entry.refused(error.why) from None


def _check_addition(entry: Entry, built_in: Phrases) -> None:
    """Refuse what would undo a built-in phrase, or a guard against misreading."""
    if len(entry.text) > LONGEST_ADDED_PHRASE:
        raise BadPattern(_("it is longer than {most} characters", most=LONGEST_ADDED_PHRASE))
    if "?" in entry.text:
        raise BadPattern(_("a question is always passed on to a person"))
    if entry.table == "lists" and "<" in entry.text:
        raise BadPattern(_("a list cannot hold another list"))
    if entry.table == "phrases" and re.search(r"[,;!]|[.:] ", entry.text.rstrip(".! ")):
        raise BadPattern(_("a phrase ends at punctuation, so write each part as a phrase of its own"))
    for text in entry.text.split("|"):
        words = [token.word for token in tokenize(text, built_in.spellings)]
        if entry.table == "spellings" and words and all(word in built_in.mender.known for word in words):
            if words != [token.word for token in tokenize(entry.key, built_in.spellings)]:
                raise BadPattern(_("it already has a meaning"))
        elif entry.table == "phrases" and not re.search(r"[(\[<]", entry.text):
            for end, kinds in matches(built_in.phrases, [(word,) for word in words], 0, len(words)):
                if end == len(words) and entry.key not in kinds:
                    raise BadPattern(_("it is already listed under {key}", key=min(kinds)))


def _compiled(entries: Sequence[Entry]) -> Phrases:
    spellings = _spellings([entry for entry in entries if entry.table == "spellings"])
    known = {word for words in spellings.values() for word in words} | WORDS_OF_AMOUNTS

    @cache
    def words_of(text: str) -> list[str]:
        words = [sys.intern(token.word) for token in tokenize(text, spellings)]
        if words and text.endswith("'"):  # "l'(école|église)"
            words[-1] = ELIDED.get(words[-1], words[-1])
        known.update(words)
        return words

    builder = Builder(_lists([entry for entry in entries if entry.table == "lists"], words_of))
    graphs: dict[str, Edges] = defaultdict(list)
    words: dict[str, set[str]] = {kind: set() for kind in WORD_KINDS}
    for entry in entries:
        if entry.table == "words":
            words[entry.key].update(word for typed in entry.text.split() for word in words_of(typed))
        elif entry.table in ("phrases", "times"):
            graph = "phrases" if entry.table == "phrases" else "leads" if entry.key in LEADS else "tails"
            with _blaming(entry):
                edges = builder.phrase(parse(entry.text, words_of), entry.key)
                if any(word == END for word, _following in edges):
                    raise BadPattern(_("it needs at least one word that is not optional"))
            graphs[graph] += edges
    return Phrases(
        spellings,
        builder.graph(graphs["phrases"]),
        builder.graph(graphs["leads"]),
        builder.graph(graphs["tails"]),
        {kind: frozenset(listed) for kind, listed in words.items()},
        Mender(known, words["slips"], words["negation"], spellings),
    )


def _spellings(entries: Sequence[Entry]) -> Spellings:
    spellings: dict[str, tuple[str, ...]] = {}
    for entry in entries:
        standard = tuple(token.word for token in tokenize(entry.key, {}))
        variants = [
            " ".join(spelling_key(variant).strip(".!, ").split()) for variant in entry.text.split("|")
        ]
        if not standard or not all(1 <= len(variant.split()) <= 2 for variant in variants):
            raise entry.refused(_("a spelling is one word or two"))
        spellings |= dict.fromkeys(variants, standard)
    # A network may write its standard form in a spelling that is itself respelled.
    return {
        variant: tuple(word for one in standard for word in spellings.get(one, (one,)))
        for variant, standard in spellings.items()
    }


def _lists(entries: Sequence[Entry], words_of: Callable[[str], Sequence[str]]) -> dict[str, Choice]:
    lists: dict[str, Choice] = {}
    for entry in entries:
        name = f"<{entry.key}>"
        with _blaming(entry):
            earlier = lists[name].options if name in lists else ()
            lists[name] = Choice(earlier + parse(entry.text, words_of).options)
    return lists
