"""Compiles phrases such as "[i am] (at|on) <place>" into a graph of words, and matches it."""

import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from operator import is_
from typing import Any

from bot.wording import Text, _

NAME = "<name>"  # a word with a capital, or a member's name
WORD = "<word>"  # any word that no phrase holds
NUMBER = "<number>"
END = ""  # under this key, a node lists the kinds of the phrases that end there
MOST_PATHS = 8
CLOSERS = {"(": ")", "[": "]"}

# A node gives, for each word, the nodes that may follow it. Its first item maps each word to the position of
# those. Nodes with the same words share that map, which takes a third of the memory of a dict for each.
Node = tuple[Any, ...]
Edges = list[tuple[str, tuple[Any, ...]]]


class BadPattern(Exception):
    def __init__(self, why: Text) -> None:
        self.why = why


@dataclass(frozen=True)
class Choice:
    options: tuple[tuple["str | Choice", ...], ...]


def parse(pattern: str, words_of: Callable[[str], Sequence[str]]) -> Choice:
    """Return the pattern as a tree, in which the name of a part stays between its angle brackets."""
    open_groups: list[tuple[str, list[list[str | Choice]]]] = [("", [[]])]
    for chunk in re.split(r"([()\[\]|]|<\w+>)", pattern):
        closer, options = open_groups[-1]
        if chunk in CLOSERS:
            open_groups.append((CLOSERS[chunk], [[]]))
        elif chunk in (")", "]"):
            if chunk != closer:
                raise BadPattern(_("its brackets do not match"))
            open_groups.pop()
            group = [*options, []] if chunk == "]" else options
            open_groups[-1][1][-1].append(Choice(tuple(map(tuple, group))))
        elif chunk == "|":
            options.append([])
        else:
            options[-1] += [chunk] if re.fullmatch(r"<\w+>", chunk) else words_of(chunk.strip())
    if len(open_groups) > 1:
        raise BadPattern(_("its brackets do not match"))
    return Choice(tuple(map(tuple, open_groups[0][1])))


class Builder:
    """Builds graphs that share their equal nodes, since many phrases end alike."""

    def __init__(self, parts: Mapping[str, Choice]) -> None:
        self.parts = parts
        self.positions: dict[tuple[str, ...], dict[str, int]] = {}
        self.tuples: dict[int, tuple[Any, ...]] = {}
        self.singles: dict[int, tuple[Any, ...]] = {}
        self.built: dict[tuple[str, int], tuple[Node, Node]] = {}

    def phrase(self, choice: Choice, kind: str) -> Edges:
        """Return the first words of a phrase of this kind, each with the nodes that follow it."""
        return self._edges(choice, self._node([(END, self._only(sys.intern(kind)))]))

    def graph(self, edges: Edges, depth: int = 2) -> Node:
        """Return the graph of these phrases, with a single path for an opening as common as "je"."""
        narrowed: Edges = []
        for word, following in _edges_of(self._node(edges)):
            if depth and word != END and len(following) > MOST_PATHS:
                onward = [edge for node in following for edge in _edges_of(node)]
                following = self._only(self.graph(onward, depth - 1))
            narrowed.append((word, following))
        return self._node(narrowed)

    def _edges(self, item: str | Choice, then: Node) -> Edges:
        if isinstance(item, Choice):
            edges: Edges = []
            last = self._only(then)
            for option in item.options:
                if len(option) == 1 and isinstance(option[0], str) and option[0][0] != "<":
                    edges.append((option[0], last))
                    continue
                node = then
                for later in option[:0:-1]:
                    node = self._node(self._edges(later, node))
                edges += self._edges(option[0], node) if option else _edges_of(then)
            return edges
        if item in self.parts:
            if (item, id(then)) not in self.built:  # `then` is kept, so that its id is not used again
                self.built[item, id(then)] = (self._node(self._edges(self.parts[item], then)), then)
            return _edges_of(self.built[item, id(then)][0])
        if len(item) > 1 and item[0] == "<" and item not in (NAME, WORD, NUMBER):
            raise BadPattern(_("there is no list named {name}", name=item))
        return [(item, self._only(then))]

    def _node(self, edges: Edges) -> Node:
        targets: dict[str, tuple[Any, ...]] = {}
        for word, following in edges:
            if word in targets:
                following = self._shared(tuple({id(one): one for one in targets[word] + following}.values()))
            targets[word] = following
        words = tuple(targets)
        if words not in self.positions:
            self.positions[words] = {word: at for at, word in enumerate(words, 1)}
        return self._shared((self.positions[words], *targets.values()))

    def _only(self, item: Node | str) -> tuple[Any, ...]:
        return self.singles.setdefault(id(item), (item,))

    def _shared(self, items: tuple[Any, ...]) -> tuple[Any, ...]:
        known = self.tuples.setdefault(hash((*map(id, items),)), items)
        return known if len(known) == len(items) and all(map(is_, known, items)) else items


def _edges_of(node: Node) -> Edges:
    return list(zip(node[0], node[1:], strict=True))


def matches(
    root: Node, keys: Sequence[tuple[str, ...]], start: int, stop: int
) -> list[tuple[int, frozenset[str]]]:
    """Return the end and the kinds of each phrase at `start`, longest first.

    Each item of `keys` holds a word and the wildcards that it fits.
    """
    found = []
    nodes = [root]
    for at in range(start, stop):
        steps = [node[node[0][key]] for node in nodes for key in keys[at] if key in node[0]]
        nodes = list({id(one): one for following in steps for one in following}.values())
        if not nodes:
            break
        if kinds := [kind for node in nodes if END in node[0] for kind in node[node[0][END]]]:
            found.append((at + 1, frozenset(kinds)))
    return found[::-1]
