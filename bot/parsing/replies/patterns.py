"""Compiles phrases such as "[i am] (at|on) <place>" into a graph of words, and matches it."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from bot.wording import Text, _

NAME = "<name>"  # a word with a capital, or a member's name
WORD = "<word>"  # any word that no phrase holds
NUMBER = "<number>"
END = ""  # under this key, a node lists the kinds of the phrases that end there
CLOSERS = {"(": ")", "[": "]"}

# A node gives, for each word, the nodes that may follow it.
Node = dict[str, tuple[Any, ...]]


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


def build(choice: Choice, then: Node, parts: Mapping[str, Choice]) -> Node:
    """Return the node from which the choice is matched, and `then` after it."""
    starts = []
    for option in choice.options:
        node = then
        for item in reversed(option):
            if isinstance(item, Choice):
                node = build(item, node, parts)
            elif item in parts:
                node = build(parts[item], node, parts)
            elif len(item) > 1 and item[0] == "<" and item not in (NAME, WORD, NUMBER):
                raise BadPattern(_("there is no list named {name}", name=item))
            else:
                node = {item: (node,)}
        starts.append(node)
    return merged(starts)


def merged(nodes: Iterable[Node]) -> Node:
    together: Node = {}
    for node in nodes:
        for word, following in node.items():
            together[word] = together[word] + following if word in together else following
    return together


def compacted(root: Node) -> Node:
    """Return the graph with its equal nodes shared, since many phrases end alike."""
    by_content: dict[tuple[object, ...], Node] = {}
    by_identity: dict[int, Node] = {}
    tuples: dict[tuple[object, ...], tuple[Any, ...]] = {}

    def visit(node: Node) -> Node:
        if id(node) not in by_identity:
            for word, following in node.items():
                items = following if word == END else tuple(map(visit, following))
                node[word] = tuples.setdefault(items if word == END else tuple(map(id, items)), items)
            by_identity[id(node)] = by_content.setdefault((*node, *map(id, node.values())), node)
        return by_identity[id(node)]

    return visit(root)


def matches(
    root: Node, keys: Sequence[tuple[str, ...]], start: int, stop: int
) -> list[tuple[int, frozenset[str]]]:
    """Return the end and the kinds of each phrase at `start`, longest first.

    Each item of `keys` holds a word and the wildcards that it fits.
    """
    found = []
    nodes = [root]
    for at in range(start, stop):
        nodes = list(
            {id(one): one for node in nodes for key in keys[at] for one in node.get(key, ())}.values()
        )
        if not nodes:
            break
        if kinds := frozenset(kind for node in nodes for kind in node.get(END, ())):
            found.append((at + 1, kinds))
    return found[::-1]
