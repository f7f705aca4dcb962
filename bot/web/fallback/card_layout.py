"""Lays out a card of the chat for a page."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from html import escape

from markupsafe import Markup

from bot.conversation import runner
from bot.conversation.prompt import draft_card
from bot.engine.card import Button, ButtonRow, Entry, text_for
from bot.engine.fallback.deliveries import card_of
from bot.engine.work import Work
from bot.forms.document import EXERCISE_MARK
from bot.wording import Hour, Medium, Reader, _, html, plain
from db.models import CardCopy, Draft, OutboxRow

LONGEST_TEXT = 4096
WORDS = {
    "exercise": EXERCISE_MARK,
    "send": _("Send"),
    "your_answer": _("Or type your answer"),
    "refresh": _("Check for news"),
    "backs_up": _("Rappel only backs up the radio and 9-1-1. Use them too."),
}


@dataclass(frozen=True)
class Key:
    label: str
    data: str
    style: str | None


@dataclass(frozen=True)
class Shown:
    source: CardCopy | OutboxRow
    title: Markup
    lines: list[tuple[Markup, list[Key]]]
    rows: list[list[Key]]
    time: str = ""
    draft: Draft | None = None  # if it waits for typed words

    @property
    def name(self) -> str:
        return f"{'card' if isinstance(self.source, CardCopy) else 'message'}-{self.source.id}"

    @property
    def is_mayday(self) -> bool:
        return isinstance(self.source, CardCopy) and self.source.kind == "mayday"

    @property
    def offered(self) -> set[str]:
        return {key.data for row in (*self.rows, *(keys for _text, keys in self.lines)) for key in row}

    def keeping(self, allowed: Callable[[str], bool]) -> "Shown":
        """Return a copy with only the buttons whose data is allowed."""
        lines = [(text, [key for key in row if allowed(key.data)]) for text, row in self.lines]
        rows = [kept for row in self.rows if (kept := [key for key in row if allowed(key.data)])]
        return replace(self, lines=lines, rows=rows)


def shown_card(work: Work, copy: CardCopy, medium: Medium = Medium.DESK) -> Shown | None:
    """Lay out a live card, or return None if it has nothing to say, like a conversation that is over."""
    draft = work.get(Draft, copy.subject_id) if copy.kind == draft_card.name else None
    card = None if draft and draft not in runner.open_drafts(work, work.member) else card_of(work, copy)
    if card is None:
        return None
    reader = work.reader_for(work.member, medium)
    entries = [line if isinstance(line, Entry) else Entry(line) for line in card.lines if line is not None]
    # `html` escapes people's words, and marks up nothing but bold type and map links.
    lines = [(_linked(work, html(entry.text, reader)), keys_of(entry.buttons, reader)) for entry in entries]
    return Shown(
        copy,
        Markup(html(card.title, reader)),
        [(text, keys) for text, keys in lines if text or keys],
        [keys for row in card.buttons if (keys := keys_of(row, reader))],
        draft=draft if draft and draft.field else None,
    )


def shown_message(work: Work, row: OutboxRow, medium: Medium = Medium.DESK) -> Shown | None:
    time = plain(Hour(row.created_at), work.reader_for(work.member))
    if row.card:
        shown = shown_card(work, row.card, medium)
        return shown and replace(shown, time=time)
    if not row.content.get("text"):
        return None
    text = text_for(row.content, medium)
    title, _break, rest = text.partition("\n")
    if title.count("<") != 2 * title.count("</"):  # a tag runs over the line
        title = text
        rest = ""
    offered = (
        [Key(one["text"], one["data"], one.get("style")) for one in keys if "only_in" not in one]
        for keys in row.content["buttons"]
    )
    rows = [keys for keys in offered if keys]
    return Shown(row, _linked(work, title), [(_linked(work, rest), [])] if rest else [], rows, time)


def _linked(work: Work, markup: str) -> Markup:
    """Make the addresses of Rappel's own pages clickable. Any other that someone typed stays text."""
    own = re.escape(escape(work.settings.site_url, quote=False)) + r"/[\w/?=.#%-]*\w"
    return Markup(re.sub(f'(?<!href="){own}', r'<a href="\g<0>">\g<0></a>', markup))


def keys_of(row: ButtonRow, reader: Reader) -> list[Key]:
    buttons: Sequence[Button | None] = [row] if isinstance(row, Button) else row or ()
    return [
        Key(plain(one.label, reader), one.data, one.style) for one in buttons if one and not one.only_in_chat
    ]
