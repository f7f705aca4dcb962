"""Fits a message to a service's length. An instruction is never what is cut."""

from dataclasses import replace
from textwrap import wrap

from bot.engine.fallback.deliveries import Letter

SHORTEST_DETAILS = 20  # fewer letters than this would say nothing
SHORTEST_START = 8


def cut(text: str, room: int) -> str:
    """Cut the text between two words, since half a phone number or a position would mislead."""
    if len(text) <= room:
        return text
    whole_lines = text[: room - 1].rpartition("\n")[0]
    return f"{whole_lines or text[: room - 1].rpartition(' ')[0] or text[: room - 1]}…"


def _shorter_title(letter: Letter, room: int) -> str:
    """Shorten the people's words that the title quotes, and none of Rappel's own."""
    title = letter.title
    for words in sorted(letter.quoted, key=len, reverse=True):
        if (excess := len(title) - room) > 0:
            title = title.replace(words, cut(words, max(SHORTEST_DETAILS, len(words) - excess)), 1)
    return title


def _length(*lines: str) -> int:
    return sum(len(line) + 1 for line in lines)


def _question_alone(title: str, room: int) -> str | None:
    """Return a long title cut before its closing question, which must not go without its instruction."""
    start, _stop, question = title.rpartition(". ")
    left = room - len(question) - 1
    if len(title) > room and start and question.endswith("?") and left >= SHORTEST_START:
        return f"{cut(start, left)} {question}"
    return None


def messages(letter: Letter, room: int) -> list[str]:
    """Return the message, and after it as many more as the instructions need that it has no room for.

    The details are cut first, then the words quoted in the title, and never the link.
    """
    unmarked = replace(letter, title=letter.title.removeprefix(letter.mark))
    return [letter.mark + body for body in _bodies(unmarked, room - len(letter.mark))]


def _bodies(letter: Letter, room: int) -> list[str]:
    how = [letter.how_to_answer] if letter.how_to_answer else []
    whole = "\n".join(filter(None, [letter.title, *how, letter.details]))
    if len(whole) <= room:
        return [whole]
    title = _shorter_title(letter, room - _length(*how, *letter.instructions))
    heading = _question_alone(title, room - _length(*how, *letter.instructions[:1])) or cut(
        title, max(SHORTEST_DETAILS, room - _length(*how))
    )
    first = "\n".join([heading, *how])
    owed = list(letter.instructions)
    while owed and len(first) + _length(owed[0]) <= room:
        first += f"\n{owed.pop(0)}"
    if heading != title:
        owed.insert(0, _shorter_title(letter, room))
    details = "\n".join(
        line for line in letter.details.split("\n") if line not in letter.instructions
    ).strip()
    left = room - len(first) - 1
    if details and left >= min(SHORTEST_DETAILS, len(details)):
        first += f"\n{cut(details, left)}"
    return [first, *_continued(owed, max(SHORTEST_DETAILS, room))]


def _continued(lines: list[str], width: int) -> list[str]:
    bodies: list[str] = []
    for piece in (piece for line in lines for piece in wrap(line, width, break_on_hyphens=False)):
        if bodies and len(bodies[-1]) + 1 + len(piece) <= width:
            bodies[-1] += f"\n{piece}"
        else:
            bodies.append(piece)
    return bodies
