"""Implements the Bot API's methods."""

import asyncio
import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from bot.practice.simulator.errors import ApiError, bad_request, forbidden
from bot.practice.simulator.limits import RateLimits, check_commands, check_keyboard, parse, units
from bot.practice.simulator.webhook import Webhook
from bot.practice.simulator.world import BOT, Chat, Json, Message, World

TAP_ANSWERABLE_FOR = timedelta(seconds=15)
MOST_UPDATES = 100
MEGABYTE = 1024 * 1024
FILE_METHODS = {
    f"send{kind.replace('_', '')}": kind
    for kind in ("photo", "document", "voice", "audio", "video", "video_note", "animation", "sticker")
}


@dataclass
class Poll:
    until: datetime
    displaced: bool = False


class BotApi:
    def __init__(self, world: World, token: str) -> None:
        self.world = world
        self.token = token
        self.is_down = False
        self.webhook_url = ""
        self._webhook: Webhook | None = None
        self.refused: list[ApiError] = []
        # Sees each call first, and may raise an ApiError or wait: for rehearsing faults.
        self.intercept: Callable[[str, Json], Any] = lambda method, parameters: None
        self._limits = RateLimits()
        self._allowed: list[str] = []
        self._poll: Poll | None = None
        world.clock.on_move.append(lambda: world.news.set())

    @property
    def is_drained(self) -> bool:
        """Return whether the bot has confirmed every update and is waiting for more."""
        if self._webhook:
            return not self.world.pending
        return self._poll is not None and self._poll.until > self.world.clock.now() and not self._fetchable()

    def hang_up(self) -> None:
        if self._poll:
            self._poll.displaced = True
            self._poll = None
        self.world.news.set()

    async def call(self, token: str, method: str, parameters: Json) -> Any:
        method = method.lower()
        if self.is_down:
            raise ApiError(502, "Bad Gateway")
        if token != self.token:
            raise ApiError(401, "Unauthorized")
        try:
            if asyncio.iscoroutine(pause := self.intercept(method, parameters)):
                await pause
            if method == "getupdates":
                return await self._get_updates(parameters)
            if method in FILE_METHODS:
                return self._send_file(FILE_METHODS[method], parameters)
            if method not in METHODS:
                raise ApiError(404, "Not Found")
            return METHODS[method](self, parameters)
        except ApiError as error:
            self.refused.append(error)
            raise

    def _fetchable(self) -> list[Json]:
        world = self.world
        world.pending = [
            (update, until)
            for update, until in world.pending
            if until >= world.clock.now() and self._is_wanted(update)
        ]
        return [update for update, _until in world.pending]

    def _is_wanted(self, update: Json) -> bool:
        """Return whether the bot subscribes to the update. Reactions must be asked for by name."""
        return bool(update.keys() & set(self._allowed)) if self._allowed else "message_reaction" not in update

    async def _get_updates(self, parameters: Json) -> list[Json]:
        world = self.world
        if self.webhook_url:
            raise ApiError(
                409,
                "Conflict: can't use getUpdates method while webhook is active; "
                "use deleteWebhook to delete the webhook first",
            )
        if "allowed_updates" in parameters:
            self._allowed = _decoded(parameters["allowed_updates"])
        offset = int(parameters.get("offset") or 0)
        world.pending = [(update, until) for update, until in world.pending if update["update_id"] >= offset]
        self.hang_up()
        world.news = news = asyncio.Event()  # the displaced poll keeps the old one, already set
        seconds = int(parameters.get("timeout") or 0)
        self._poll = poll = Poll(world.clock.now() + timedelta(seconds=seconds))
        real_deadline = asyncio.get_running_loop().time() + seconds  # the clock may be standing still
        with suppress(TimeoutError):
            async with asyncio.timeout_at(real_deadline):
                while not (poll.displaced or self._fetchable()) and world.clock.now() < poll.until:
                    await world.clock.wait(news, poll.until)
        if self.is_down:
            raise ApiError(502, "Bad Gateway")
        if poll.displaced:
            raise ApiError(
                409,
                "Conflict: terminated by other getUpdates request; "
                "make sure that only one bot instance is running",
            )
        self._poll = None
        return self._fetchable()[: min(MOST_UPDATES, int(parameters.get("limit") or MOST_UPDATES))]

    def _writable(self, parameters: Json) -> Chat:
        chat = self.world.chats.get(int(parameters.get("chat_id") or 0))
        if chat is None:
            raise bad_request("chat not found")
        if chat.migrated_to:
            raise bad_request(
                "group chat was upgraded to a supergroup chat", migrate_to_chat_id=chat.migrated_to
            )
        if chat.refusal:
            raise bad_request(chat.refusal) if "rights" in chat.refusal else forbidden(chat.refusal)
        return chat

    def _post(self, chat: Chat, parameters: Json, text: str, most_units: int, extra: Json) -> Json:
        parsed = parse(text, parameters.get("parse_mode"), most_units)
        markup = _decoded(parameters.get("reply_markup")) or {}
        check_keyboard(markup, private=chat.user is not None)
        if thread_id := int(parameters.get("message_thread_id") or 0):
            if thread_id not in chat.topics:
                raise bad_request("message thread not found")
            extra |= {"message_thread_id": thread_id, "is_topic_message": True}
        self._limits.spend(chat.id, self.world.clock.steady().timestamp())
        message = self.world.post(chat, BOT, text=parsed.text, entities=parsed.entities, extra=extra)
        message.silent = bool(_decoded(parameters.get("disable_notification")))
        message.buttons = markup.get("inline_keyboard", [])
        message.has_keys = "keyboard" in markup or "remove_keyboard" in markup
        if message.has_keys:
            chat.keys = markup.get("keyboard", [])
        return self.world.as_json(message)

    def send_message(self, parameters: Json) -> Json:
        chat = self._writable(parameters)
        text = str(parameters.get("text", ""))
        if not text.strip():
            raise bad_request("message text is empty")
        return self._post(chat, parameters, text, 4096, {})

    def send_venue(self, parameters: Json) -> Json:
        chat = self._writable(parameters)
        for name in ("latitude", "longitude"):
            if parameters.get(name) in (None, ""):
                raise bad_request(f"{name} is empty")
        location = {name: float(parameters[name]) for name in ("latitude", "longitude")}
        if abs(location["latitude"]) > 90 or abs(location["longitude"]) > 180:
            raise bad_request("wrong venue location specified")
        venue = {name: str(parameters.get(name, "")) for name in ("title", "address")}
        return self._post(
            chat, parameters, "", 0, {"location": location, "venue": venue | {"location": location}}
        )

    def _send_file(self, kind: str, parameters: Json) -> Json:
        chat = self._writable(parameters)
        given = parameters.get(kind)
        files = self.world.files
        name = ""
        file_id = str(given)
        if chat.refuses_voice and kind in ("voice", "video_note"):
            raise bad_request("VOICE_MESSAGES_FORBIDDEN")
        if isinstance(given, tuple):
            (name, content) = given
            file_id = f"upload-{len(files) + 1}"
            if len(content) > (10 if kind == "photo" else 50) * MEGABYTE:
                raise ApiError(413, "Request Entity Too Large")
            files[file_id] = content
        elif file_id not in files:
            raise bad_request("wrong file identifier/HTTP URL specified")
        elif self.world.file_kinds.get(file_id, kind) != kind:
            raise bad_request("type of file mismatch")
        return self._post(
            chat, parameters, str(parameters.get("caption", "")), 1024, attachment(kind, file_id, name)
        )

    def _message(self, chat: Chat, parameters: Json, purpose: str) -> Message:
        found = [
            one
            for one in chat.messages
            if one.id == int(parameters.get("message_id") or 0) and not one.deleted
        ]
        if not found:
            raise bad_request(f"message to {purpose} not found")
        return found[0]

    def edit_message_text(self, parameters: Json) -> Json:
        chat = self._writable(parameters)
        message = self._message(chat, parameters, "edit")
        if message.has_keys or not message.from_bot:
            raise bad_request("message can't be edited")
        parsed = parse(str(parameters.get("text", "")), parameters.get("parse_mode"), 4096)
        markup = _decoded(parameters.get("reply_markup")) or {}
        check_keyboard(markup)
        self._limits.spend(chat.id, self.world.clock.steady().timestamp())
        content = (parsed.text, parsed.entities, markup.get("inline_keyboard", []))
        if content == (message.text, message.entities, message.buttons):
            raise bad_request(
                "message is not modified: specified new message content and reply markup "
                "are exactly the same as a current content and reply markup of the message"
            )
        message.text, message.entities, message.buttons = content
        message.edited_at = self.world.clock.now()
        self.world.version += 1
        return self.world.as_json(message)

    def answer_callback_query(self, parameters: Json) -> bool:
        tap = self.world.taps.get(str(parameters.get("callback_query_id")))
        text = str(parameters.get("text", ""))
        if tap is None or tap.toast is not None or self.world.clock.now() - tap.made_at > TAP_ANSWERABLE_FOR:
            raise bad_request("query is too old and response timeout expired or query ID is invalid")
        if units(text) > 200:
            raise bad_request("MESSAGE_TOO_LONG")
        tap.toast = text
        tap.alert = bool(_decoded(parameters.get("show_alert")))
        self.world.version += 1
        return True

    def _pinnable(self, parameters: Json) -> Chat:
        chat = self._writable(parameters)
        if not (chat.user or chat.bot_is_admin):
            raise bad_request("not enough rights to manage pinned messages in the chat")
        return chat

    def pin_chat_message(self, parameters: Json) -> bool:
        chat = self._pinnable(parameters)
        chat.pins.add(self._message(chat, parameters, "pin").id)
        chat.pinned = max(chat.pins)
        return True

    def unpin_chat_message(self, parameters: Json) -> bool:
        chat = self._pinnable(parameters)
        chat.pins.discard(self._message(chat, {"message_id": chat.pinned, **parameters}, "unpin").id)
        chat.pinned = max(chat.pins, default=None)
        return True

    def _describe(self, kind: str, parameters: Json, most: int, refusal: str) -> bool:
        text = str(parameters.get(kind, ""))
        if len(text) > most:
            raise bad_request(refusal)
        self.world.descriptions[kind, parameters.get("language_code", "")] = text
        self.world.version += 1
        return True

    def _description(self, kind: str, parameters: Json) -> Json:
        return {kind: self.world.descriptions.get((kind, parameters.get("language_code", "")), "")}

    def set_my_description(self, parameters: Json) -> bool:
        return self._describe("description", parameters, 512, "BOT_DESC_INVALID")

    def set_my_short_description(self, parameters: Json) -> bool:
        return self._describe("short_description", parameters, 120, "BOT_SHARETEXT_INVALID")

    def get_my_description(self, parameters: Json) -> Json:
        return self._description("description", parameters)

    def get_my_short_description(self, parameters: Json) -> Json:
        return self._description("short_description", parameters)

    def set_my_commands(self, parameters: Json) -> bool:
        commands = _decoded(parameters.get("commands"))
        scope = _decoded(parameters.get("scope")) or {}
        check_commands(commands)
        if "chat_id" in scope and scope["chat_id"] not in self.world.chats:
            raise bad_request("chat not found")
        if scope.get("type") == "all_group_chats":
            self.world.group_menus[parameters.get("language_code", "")] = commands
        else:
            self.world.menus[scope.get("chat_id"), parameters.get("language_code", "")] = commands
        self.world.version += 1
        return True

    def get_file(self, parameters: Json) -> Json:
        file_id = str(parameters.get("file_id"))
        if file_id not in self.world.files:
            raise bad_request("invalid file_id")
        size = len(self.world.files[file_id])
        if size > 20 * MEGABYTE:
            raise bad_request("file is too big")
        return {
            "file_id": file_id,
            "file_unique_id": file_id,
            "file_size": size,
            "file_path": f"files/{file_id}",
        }

    def set_webhook(self, parameters: Json) -> bool:
        self.delete_webhook({})
        self._webhook = Webhook(self.world, parameters["url"], parameters.get("secret_token", ""))
        self.webhook_url = parameters["url"]
        self._allowed = _decoded(parameters.get("allowed_updates", self._allowed))
        self.hang_up()
        return True

    def delete_webhook(self, parameters: Json) -> bool:
        if self._webhook:
            self._webhook.calling.cancel()
        self._webhook = None
        self.webhook_url = ""
        return True

    def get_webhook_info(self, parameters: Json) -> Json:
        waiting = len(self._fetchable())
        return {"url": self.webhook_url, "has_custom_certificate": False, "pending_update_count": waiting}

    def get_me(self, parameters: Json) -> Json:
        return {**BOT, "can_join_groups": True, "can_read_all_group_messages": not self.world.privacy_mode}


METHODS: dict[str, Callable[[BotApi, Json], Any]] = {
    method.__name__.replace("_", ""): method
    for method in (
        BotApi.send_message,
        BotApi.edit_message_text,
        BotApi.answer_callback_query,
        BotApi.send_venue,
        BotApi.pin_chat_message,
        BotApi.unpin_chat_message,
        BotApi.set_my_description,
        BotApi.set_my_short_description,
        BotApi.get_my_description,
        BotApi.get_my_short_description,
        BotApi.set_my_commands,
        BotApi.get_file,
        BotApi.get_me,
        BotApi.set_webhook,
        BotApi.delete_webhook,
        BotApi.get_webhook_info,
    )
}


def attachment(kind: str, file_id: str, name: str = "") -> Json:
    """Return a message's fields for a file of that kind."""
    file = {"file_id": file_id, "file_unique_id": file_id, "file_name": name, "width": 320, "height": 320}
    file |= {"duration": 3, "length": 320, "type": "regular", "is_animated": False, "is_video": False}
    return {kind: [file] if kind == "photo" else file}


def _decoded(value: Any) -> Any:
    """Decode a parameter, since a form carries lists, tables and truth values as JSON text."""
    return json.loads(value) if isinstance(value, str) else value
