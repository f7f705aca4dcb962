"""Enforces what Telegram accepts: rates, markup, lengths and keyboards."""

import re
from collections import defaultdict, deque
from dataclasses import dataclass
from html import unescape
from typing import Any

from bot.practice.simulator.errors import bad_request, flooded

PER_SECOND = 30
CHAT_BURST = 3
GROUP_PER_MINUTE = 20
MOST_ENTITIES = 100
MOST_COPIED = 256
ROUNDING = 1e-6
TAGS = {"b": "bold", "strong": "bold", "i": "italic", "em": "italic", "u": "underline", "s": "strikethrough"}
TAGS |= {"a": "text_link", "code": "code", "pre": "pre", "blockquote": "blockquote"}
TAG = re.compile(r'<(/?)([A-Za-z-]*)(?: href="([^"]*)")?>')
KNOWN_ESCAPES = re.compile(r"&(?:lt|gt|amp|quot|#[0-9]+|#x[0-9a-fA-F]+);")


class RateLimits:
    def __init__(self) -> None:
        self._overall: deque[float] = deque()
        self._groups: dict[int, deque[float]] = defaultdict(deque)
        self._buckets: dict[int, tuple[float, float]] = {}

    def spend(self, chat_id: int, now: float) -> None:
        """Count a send or an edit, or raise a 429."""
        windows = [(self._overall, 1, PER_SECOND)]
        if chat_id < 0:
            windows.append((self._groups[chat_id], 60, GROUP_PER_MINUTE))
        for times, length, most in windows:
            while times and times[0] <= now - length:
                times.popleft()
            if len(times) >= most:
                raise flooded(times[0] + length - now)
        tokens, then = self._buckets.get(chat_id, (CHAT_BURST, now))
        tokens = min(CHAT_BURST, tokens + now - then)
        if tokens < 1 - ROUNDING:
            raise flooded(1 - tokens)
        self._buckets[chat_id] = (tokens - 1, now)
        for times, _length, _most in windows:
            times.append(now)


@dataclass(frozen=True)
class Parsed:
    text: str
    entities: list[dict[str, Any]]


def units(text: str) -> int:
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def parse(source: str, mode: str | None, most_units: int) -> Parsed:
    if mode and mode.upper() != "HTML":
        raise bad_request("unsupported parse_mode")
    parsed = _parse_html(source) if mode else Parsed(source, [])
    if units(parsed.text) > most_units:
        raise bad_request("message is too long" if most_units > 1024 else "message caption is too long")
    if len(parsed.entities) > MOST_ENTITIES:
        raise bad_request("ENTITIES_TOO_LONG")
    return parsed


def _parse_html(source: str) -> Parsed:
    text = ""
    position = 0
    entities: list[dict[str, Any]] = []
    opened: list[tuple[str, int, str | None]] = []
    while (start := source.find("<", position)) >= 0:
        text += _unescaped(source[position:start])
        tag = TAG.match(source, start)
        offset = len(source[:start].encode())
        if tag is None or tag[2].lower() not in TAGS:
            name = re.split(r"[\s>]", source[start + 1 :], maxsplit=1)[0]
            raise bad_request(
                f'can\'t parse entities: Unsupported start tag "{name}" at byte offset {offset}'
            )
        if not tag[1]:
            opened.append((tag[2].lower(), units(text), tag[3]))
        elif not opened or opened[-1][0] != tag[2].lower():
            raise bad_request(f"can't parse entities: Unexpected end tag at byte offset {offset}")
        else:
            name, began, url = opened.pop()
            link = {"url": _unescaped(url)} if url else {}
            entities.append({"type": TAGS[name], "offset": began, "length": units(text) - began, **link})
        position = tag.end()
    if opened:
        raise bad_request(
            f"can't parse entities: Can't find end tag corresponding to start tag \"{opened[-1][0]}\""
        )
    kept = sorted((entity for entity in entities if entity["length"]), key=lambda entity: entity["offset"])
    return Parsed(text + _unescaped(source[position:]), kept)


def _unescaped(text: str) -> str:
    return KNOWN_ESCAPES.sub(lambda found: unescape(found[0]), text)


def check_keyboard(markup: dict[str, Any], *, private: bool = True) -> None:
    rows = markup.get("inline_keyboard") or markup.get("keyboard") or []
    if any(len(row) > 8 for row in rows) or sum(map(len, rows)) > 100:
        raise bad_request("reply markup is too long")
    for button in (button for row in rows for button in row):
        if not button.get("text"):
            raise bad_request('can\'t parse keyboard button: Field "text" must be non-empty')
        if button.get("style") not in (None, "success", "danger", "primary"):
            raise bad_request("can't parse keyboard button: invalid button style specified")
        if "inline_keyboard" in markup:
            _check_inline_button(button)
        elif not private and button.get("request_location"):
            raise bad_request("location can be requested in private chats only")
        elif not private and button.get("request_contact"):
            raise bad_request("phone number can be requested in private chats only")


def _check_inline_button(button: dict[str, Any]) -> None:
    if "url" in button:
        if not re.fullmatch(r"(https?|tg)://\S+", button["url"]):
            raise bad_request("BUTTON_URL_INVALID")
    elif "copy_text" in button:
        if not 1 <= len(button["copy_text"].get("text", "")) <= MOST_COPIED:
            raise bad_request("BUTTON_COPY_TEXT_INVALID")
    elif not 1 <= len(button.get("callback_data", "").encode()) <= 64:
        raise bad_request("BUTTON_DATA_INVALID")


def check_commands(commands: list[dict[str, str]]) -> None:
    if len(commands) > 100:
        raise bad_request("BOT_COMMANDS_TOO_MUCH")
    for command in commands:
        if not re.fullmatch("[a-z0-9_]{1,32}", command["command"]):
            raise bad_request("BOT_COMMAND_INVALID")
        if not 1 <= len(command["description"]) <= 256:
            raise bad_request("BOT_COMMAND_DESCRIPTION_INVALID")
