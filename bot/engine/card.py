"""Describes a message before it has a language, and cuts it into pages that Telegram takes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from html import escape
from typing import Any, Generic, Literal, TypeVar

from bot.engine.work import Work
from bot.wording import Bold, Medium, Reader, Text, html, plain, strip_markup
from db.models import Member, Row

# Under Telegram's 4,096 units, 100 entities and 100 buttons, with room for a title on each page.
PAGE_UNITS = 3500
PAGE_ENTITIES = 90
PAGE_LINES = 45
PAGE_ENTRIES = 12
TITLE_UNITS = 400
LABEL_LETTERS = 60
COPIED_LETTERS = 256
SHARE_CONTACT = "share_contact"  # as a key's data: it sends the person's own number instead of its text
SHARE_POSITION = "share_position"  # likewise, their position

Subject = TypeVar("Subject", bound=Row)
Page = dict[str, Any]  # as stored in the outbox: text, buttons, keys
Style = Literal["success", "danger", "primary"]


@dataclass(frozen=True)
class Button:
    label: Text
    data: str
    style: Style | None = None
    copies: Text = None  # what the phone copies, without telling Rappel
    opens: str | None = None  # the address that the phone opens, likewise
    only_in_chat: bool = False  # a page leaves it out, so the card's text must hold what it gives


def copy_button(label: Text, copied: Text) -> Button:
    return Button(label, "", copies=copied, only_in_chat=True)


def link_button(label: Text, address: str) -> Button:
    return Button(label, "", opens=address, only_in_chat=True)


@dataclass(frozen=True)
class Entry:
    """A line of a list, with buttons that stay on its page. With no text it is only buttons."""

    text: Text
    buttons: Sequence[Button | None] = ()


ButtonRow = Button | Sequence[Button | None] | None


@dataclass(frozen=True)
class Card:
    """A message's title, lines and buttons. None is left out, and an empty string is a blank line."""

    title: Text
    lines: Sequence[Entry | Text] = ()
    buttons: Sequence[ButtonRow] = ()
    # Reply-keyboard keys, which stay under the text box; an empty list takes them away.
    keys: Sequence[Sequence[Button]] | None = None
    bold: bool = True


def note(text: Text, *buttons: ButtonRow) -> Card:
    """Return a card for a sentence that needs no heading."""
    return Card(text, buttons=buttons, bold=False)


Render = Callable[[Work, Member | None, Subject], Card | None]
LIVE_CARDS: dict[str, "LiveCard[Any]"] = {}


@dataclass(frozen=True)
class LiveCard(Generic[Subject]):
    """A card that is drawn at the moment of sending, so never stale. A linked group's reader is None."""

    name: str
    model: type[Subject]
    render: Render[Subject]


def live_card(name: str, model: type[Subject]) -> Callable[[Render[Subject]], LiveCard[Subject]]:
    """Register a function that draws a card about a row of `model`. The name is stored."""

    def declare(render: Render[Subject]) -> LiveCard[Subject]:
        if name in LIVE_CARDS:
            raise ValueError(f"two cards are named {name}")
        LIVE_CARDS[name] = LiveCard(name, model, render)
        return LIVE_CARDS[name]

    return declare


def units(text: str) -> int:
    """Return the text's length in UTF-16 units, as Telegram counts it."""
    return len(text.encode("utf-16-le")) // 2


def pages(card: Card, reader: Reader) -> list[Page]:
    """Render a card as pages, each of which repeats the title and the card's own buttons."""
    title = html(Bold(card.title) if card.bold else card.title, reader)
    lines = [line if isinstance(line, Entry) else Entry(line) for line in card.lines if line is not None]
    if units(strip_markup(title)) > TITLE_UNITS:
        title = ""
        lines = [Entry(card.title), *lines]
    bodies: list[list[str]] = [[]]
    rows: list[list[list[dict[str, str]]]] = [[]]
    size = entities = 0
    for line in lines:
        buttons = _row(line.buttons, reader)
        markup = html(line.text, reader)
        for piece in _pieces(markup):
            length = units(strip_markup(piece)) + 1
            marks = piece.count("</")
            too_long = size + length > PAGE_UNITS or entities + marks > PAGE_ENTITIES
            if too_long or len(bodies[-1]) >= PAGE_LINES or (buttons and len(rows[-1]) >= PAGE_ENTRIES):
                bodies.append([])
                rows.append([])
                size = entities = 0
            if markup or line.text == "":
                bodies[-1].append(piece)
                size = size + length
                entities = entities + marks
        if buttons:
            rows[-1].append(buttons)
    common = [row for buttons in card.buttons if (row := _row(buttons, reader))]
    keys = {} if card.keys is None else {"keys": [_row(row, reader) for row in card.keys]}
    return [
        {"text": "\n".join([title, *body]).strip() or "…", "buttons": [*own, *common], **keys}
        for body, own in zip(bodies, rows, strict=True)
    ]


def pages_for_any_medium(card: Card, reader: Reader) -> list[Page]:
    """Return the chat's pages, each with its text for the other media where that differs."""
    laid_out = pages(card, reader)
    for medium in (Medium.DESK, Medium.LINK, Medium.SHARED):
        texts = [page["text"] for page in pages(card, replace(reader, medium=medium))]
        texts[len(laid_out) - 1 :] = ["\n".join(texts[len(laid_out) - 1 :])]  # it may take more pages
        for page, text in zip(laid_out, texts, strict=False):
            if text != page["text"]:
                page.setdefault("elsewhere", {})[medium.value] = text
    return laid_out


def text_for(page: Page, medium: Medium) -> str:
    return str(page.get("elsewhere", {}).get(medium, page.get("text", "")))


def _pieces(markup: str) -> Iterator[str]:
    """Cut a line that is too long for one page. It loses its markup rather than any of its words."""
    text = strip_markup(markup)
    if units(text) < PAGE_UNITS and markup.count("</") <= PAGE_ENTITIES:
        yield markup
        return
    while text:
        cut = PAGE_UNITS - 1
        while (excess := units(text[:cut]) - PAGE_UNITS + 1) > 0:
            cut -= (excess + 1) // 2
        if cut < len(text) and (space := text.rfind(" ", cut // 2, cut)) > 0:
            cut = space + 1
        yield escape(text[:cut], quote=False)
        text = text[cut:]


def _row(buttons: ButtonRow, reader: Reader) -> list[dict[str, str]]:
    row = []
    for button in [buttons] if isinstance(buttons, Button) else buttons or ():
        if button:
            label = " ".join(plain(button.label, reader).split()) or "…"
            label = label if len(label) <= LABEL_LETTERS else f"{label[: LABEL_LETTERS - 1]}…"
            extras = {
                "style": button.style,
                "copies": plain(button.copies, reader)[:COPIED_LETTERS],
                "opens": button.opens,
                "only_in": Medium.CHAT.value if button.only_in_chat else None,
            }
            given = {name: value for name, value in extras.items() if value}
            row.append({"text": label, "data": button.data, **given})
    return row
