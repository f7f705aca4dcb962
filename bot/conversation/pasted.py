"""Splits a message of `label: value` lines into several answers."""

from typing import Any

from bot.conversation.declaration import Conversation
from bot.conversation.kinds import spellings
from bot.parsing.words import bare


def split_pasted(conversation: Conversation[Any], text: str) -> tuple[str, dict[str, str]]:
    """Return what comes before the first label, and the text under each field.

    A line with no known label continues the one above, so that nothing typed is dropped.
    """
    fields = {bare(alias): ask.field for ask in conversation.asks for alias in (ask.field, *ask.aliases)}
    fields |= {name: ask.field for ask in conversation.asks for name in spellings(ask.label)}
    lines: dict[str, list[str]] = {"": []}
    field = ""
    for line in text.splitlines():
        label, colon, value = line.replace("：", ":").partition(":")
        if colon and bare(label) in fields:
            field = fields[bare(label)]
            line = value
        lines.setdefault(field, []).append(line.strip())
    texts = {field: "\n".join(parts).strip() for field, parts in lines.items()}
    return texts.pop(""), {field: value for field, value in texts.items() if value}
