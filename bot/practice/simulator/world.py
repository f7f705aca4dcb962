"""Models Telegram as people see it: accounts, chats, their messages, and the updates they cause."""

import asyncio
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import count
from typing import Any
from urllib.parse import parse_qs, urlsplit

from bot.engine.clock import Clock

BOT = {"id": 4242, "is_bot": True, "first_name": "Rappel", "username": "rappel_practice_bot"}
ANONYMOUS_ADMIN = {"id": 1087968824, "is_bot": True, "first_name": "Group", "username": "GroupAnonymousBot"}
MESSAGES_KEPT = timedelta(hours=24)
TAPS_KEPT = timedelta(seconds=150)
ADMIN_RIGHTS = [
    "be_edited",
    "manage_chat",
    "delete_messages",
    "manage_video_chats",
    "restrict_members",
    "promote_members",
    "change_info",
    "invite_users",
    "post_stories",
    "edit_stories",
    "delete_stories",
]
MEMBER_RIGHTS = [
    "change_info",
    "invite_users",
    "pin_messages",
    "manage_topics",
    "edit_tag",
    "react_to_messages",
    "add_web_page_previews",
    *(f"send_{what}" for what in ("messages", "polls", "other_messages", "audios", "documents")),
    *(f"send_{what}" for what in ("photos", "videos", "video_notes", "voice_notes")),
]
FILE_KINDS = ("photo", "document", "voice", "audio", "video", "video_note", "animation", "sticker")
Json = dict[str, Any]


@dataclass
class Message:
    id: int
    chat_id: int
    sender: Json
    sent_at: datetime
    text: str = ""
    entities: list[Json] = field(default_factory=list)
    buttons: list[list[Json]] = field(default_factory=list)
    extra: Json = field(default_factory=dict)  # a location, a photo, a topic...
    silent: bool = False
    has_keys: bool = False
    edited_at: datetime | None = None
    deleted: bool = False
    reactions: dict[int, str] = field(default_factory=dict)  # by account

    @property
    def from_bot(self) -> bool:
        return self.sender is BOT


@dataclass
class Chat:
    id: int
    title: str
    user: Json | None = None  # a private chat's person
    refusal: str | None = None  # why the bot may not write here
    bot_is_admin: bool = False
    topics: set[int] = field(default_factory=set)
    migrated_to: int | None = None
    messages: list[Message] = field(default_factory=list)
    keys: list[list[Json]] = field(default_factory=list)
    pinned: int | None = None  # the newest of `pins`, which is the one on show
    refuses_voice: bool = False  # a privacy setting, which also covers video notes
    pins: set[int] = field(default_factory=set)

    @property
    def can_share_position(self) -> bool:
        return any(key.get("request_location") for row in self.keys for key in row)

    def as_json(self) -> Json:
        if self.user:
            return {"id": self.id, "type": "private", "first_name": self.title}
        return {"id": self.id, "type": "supergroup" if self.id < -(10**12) else "group", "title": self.title}


@dataclass
class Tap:
    chat_id: int
    made_at: datetime
    toast: str | None = None  # None until the bot answers
    alert: bool = False


class World:
    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.chats: dict[int, Chat] = {}
        self.taps: dict[str, Tap] = {}
        self.files: dict[str, bytes] = {}
        self.menus: dict[tuple[int | None, str], list[Json]] = {}  # by chat and language
        self.group_menus: dict[str, list[Json]] = {}  # by language
        self.descriptions: dict[tuple[str, str], str] = {}  # by kind and language
        self.file_kinds: dict[str, str] = {}  # a file can be sent again only as what it first was
        self.privacy_mode = True
        self.pending: list[tuple[Json, datetime]] = []  # with when each is discarded
        self.update_ids = count(700_000)
        self.news = asyncio.Event()
        self.version = 0  # grows with every change that a phone would show

    def add_account(self, account_id: int, name: str, language: str = "en") -> Chat:
        user = {"id": account_id, "is_bot": False, "first_name": name, "language_code": language}
        self.chats[account_id] = Chat(account_id, name, user)
        return self.chats[account_id]

    def add_group(self, chat_id: int, title: str) -> Chat:
        self.chats[chat_id] = Chat(chat_id, title)
        return self.chats[chat_id]

    def post(self, chat: Chat, sender: Json, **content: Any) -> Message:
        chat.messages.append(Message(len(chat.messages) + 1, chat.id, sender, self.clock.now(), **content))
        self.version += 1
        return chat.messages[-1]

    def as_json(self, message: Message) -> Json:
        is_media = message.extra.keys() & {"photo", "voice", "video", "document", "audio", "animation"}
        words, marks = ("caption", "caption_entities") if is_media else ("text", "entities")
        optional = {
            words: message.text,
            marks: message.entities,
            "edit_date": message.edited_at and int(message.edited_at.timestamp()),
            "reply_markup": message.buttons and {"inline_keyboard": message.buttons},
        }
        return {
            "message_id": message.id,
            "date": int(message.sent_at.timestamp()),
            "chat": self.chats[message.chat_id].as_json(),
            "from": message.sender,
            **{name: value for name, value in optional.items() if value},
            **message.extra,
        }

    def push(self, kind: str, body: Any) -> Json:
        update = {"update_id": next(self.update_ids), kind: body}
        self.deliver(update)
        return update

    def deliver(self, update: Json) -> None:
        kept = TAPS_KEPT if "callback_query" in update else MESSAGES_KEPT
        self.pending.append((update, self.clock.now() + kept))
        self.news.set()

    def say(self, person: Chat | None, text: str = "", chat: Chat | None = None, **extra: Any) -> Message:
        """Send a message in the person's chat or a group. With no person, it is the anonymous admin's."""
        chat = chat or person
        if chat is None:
            raise ValueError("a message needs a chat")
        if person is None:
            extra["sender_chat"] = chat.as_json()
        if chat.user and chat.refusal and "initiate" in chat.refusal:
            chat.refusal = None
        message = self.post(chat, (person and person.user) or ANONYMOUS_ADMIN, text=text, extra=extra)
        for kind in extra.keys() & set(FILE_KINDS):
            self.file_kinds[(extra[kind][-1] if kind == "photo" else extra[kind])["file_id"]] = kind
        self._announce("message", message)
        return message

    def react(self, message: Message) -> None:
        """React to a message, which Telegram may report as an edit that changes nothing."""
        self.push("edited_message", {**self.as_json(message), "edit_date": int(self.clock.now().timestamp())})

    def set_reaction(self, person: Chat, message: Message, emoji: str | None) -> None:
        """Change the person's reaction to a message. In a group, only a bot that is an admin hears of it."""
        chat = self.chats[message.chat_id]
        before = message.reactions.pop(person.id, None)
        if emoji:
            message.reactions[person.id] = emoji
        self.version += 1
        if emoji != before and (chat.user or chat.bot_is_admin):
            change = {
                "chat": chat.as_json(),
                "message_id": message.id,
                "user": person.user,
                "date": int(self.clock.now().timestamp()),
                "old_reaction": [{"type": "emoji", "emoji": before}] if before else [],
                "new_reaction": [{"type": "emoji", "emoji": emoji}] if emoji else [],
            }
            self.push("message_reaction", change)

    def share_position(self, person: Chat, latitude: float, longitude: float) -> Message:
        """Press the key that asks for a position. The pin replies to the message that brought the keys."""
        if not person.can_share_position:
            raise LookupError("this phone has no key that sends a position")
        asking = next(message for message in reversed(person.messages) if message.has_keys)
        location = {"latitude": latitude, "longitude": longitude}
        return self.say(person, location=location, reply_to_message=self.as_json(asking))

    def follow_group_link(self, person: Chat, address: str, group: Chat) -> None:
        """Open a startgroup link and pick the group. The bot joins it, and gets the link's parameter."""
        query = parse_qs(urlsplit(address).query)
        self.set_bot_status(group, "administrator" if "admin" in query else "member", person)
        self.say(person, f"/start@{BOT['username']} {query['startgroup'][0]}", group)

    def edit(self, message: Message, text: str | None = None, **extra: Any) -> None:
        message.text = message.text if text is None else text
        message.edited_at = self.clock.now()
        message.extra |= extra
        self.version += 1
        self._announce("edited_message", message)

    def _announce(self, kind: str, message: Message) -> None:
        chat = self.chats[message.chat_id]
        is_command = message.text.startswith("/")
        message.entities = (
            [{"type": "bot_command", "offset": 0, "length": len(message.text.split()[0])}]
            if is_command
            else []
        )
        if chat.user or chat.bot_is_admin or is_command or not self.privacy_mode:
            self.push(kind, self.as_json(message))

    def tap(self, person: Chat, message: Message, data: str) -> Tap:
        tap_id = str(len(self.taps) + 1)
        self.taps[tap_id] = Tap(person.id, self.clock.now())
        query = {"id": tap_id, "from": person.user, "chat_instance": str(message.chat_id), "data": data}
        self.push("callback_query", {**query, "message": self.as_json(message)})
        return self.taps[tap_id]

    def set_bot_status(self, chat: Chat, status: str, by: Chat) -> None:
        """Change the bot's status. `kicked` in a private chat blocks it; `restricted` mutes it in a group."""
        kicked = "bot was blocked by the user" if chat.user else "bot was kicked from the group chat"
        chat.refusal = kicked if status == "kicked" else None
        chat.bot_is_admin = status == "administrator"
        details = (
            {"is_anonymous": False, **{f"can_{right}": False for right in ADMIN_RIGHTS}}
            if chat.bot_is_admin
            else {}
        )
        if status == "restricted":
            chat.refusal = "not enough rights to send text messages to the chat"
            details = {"is_member": True, **{f"can_{right}": False for right in MEMBER_RIGHTS}}
        change = {
            "chat": chat.as_json(),
            "from": by.user,
            "date": int(self.clock.now().timestamp()),
            "old_chat_member": {"user": BOT, "status": "member"},
            "new_chat_member": {
                "user": BOT,
                "status": status,
                **details,
                **({"until_date": 0} if status in ("kicked", "restricted") else {}),
            },
        }
        self.push("my_chat_member", change)

    def upgrade(self, group: Chat, by: Chat | None = None) -> Chat:
        """Turn a group into a supergroup with a new id. With nobody named, the bot gets no word of it."""
        larger = self.add_group(group.id - 10**12, group.title)
        larger.bot_is_admin = group.bot_is_admin
        group.migrated_to = larger.id
        if by and by.user:
            self.push(
                "message", self.as_json(self.post(group, by.user, extra={"migrate_to_chat_id": larger.id}))
            )
        return larger
