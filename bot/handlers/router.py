"""Turns Telegram's updates into actions, through python-telegram-bot's handlers and filters."""

import json
from contextvars import ContextVar
from datetime import UTC, datetime
from functools import partial
from typing import Any

from telegram import Bot, ChatMember, ChatMemberRestricted, Message, Update
from telegram.ext import (
    Application,
    CallbackQueryHandler,
    ChatMemberHandler,
    ContextTypes,
    MessageHandler,
    filters,
)

from bot.engine.deliveries import move_chat
from bot.engine.inbox import Action, Glance
from bot.engine.restore_gaps import Pressed
from bot.handlers import actions, late_updates
from bot.handlers.catalogue import load_handlers
from bot.handlers.messages import priority_of
from bot.handlers.registry import BINDINGS
from bot.handlers.updates import account_of, said_in, version_of

_routed: ContextVar[list[Action | Exception]] = ContextVar("routed")


class TelegramRouter:
    def __init__(self, bot: Bot) -> None:
        load_handlers()
        self.application = Application.builder().bot(bot).updater(None).job_queue(None).build()
        self.application.add_handlers(
            [
                MessageHandler(filters.StatusUpdate.MIGRATE, _on_migration),
                MessageHandler(filters.UpdateType.MESSAGES & ~filters.StatusUpdate.ALL, _on_message),
                CallbackQueryHandler(_on_tap),
                ChatMemberHandler(_on_membership),
            ]
        )
        self.application.add_error_handler(_on_error)

    def glance(self, raw: Any) -> Glance:
        """Return an update's priority, sender and words without parsing it. It accepts any shape."""
        kinds = ("message", "edited_message", "callback_query", "my_chat_member")
        body = next((found for kind in kinds if isinstance(found := _at(raw, kind), dict)), {})
        text = str(body.get("text") or body.get("caption") or "")
        binding = BINDINGS.get(str(body.get("data")).split(":")[0])
        sender_id = _at(body, "from", "id")
        identity = [
            _at(raw, "update_id"),
            sender_id,
            *map(body.get, ("id", "message_id", "date", "edit_date")),
        ]
        return Glance(
            priority=binding.priority if binding else priority_of(text),
            sender_id=sender_id if type(sender_id) is int and abs(sender_id) < 2**62 else None,
            text=text,
            identity=json.dumps(identity if body else raw),
            version=version_of(raw),
        )

    async def route(self, raw: Any) -> Action:
        routed: list[Action | Exception] = []
        _routed.set(routed)
        await self.application.process_update(Update.de_json(raw, self.application.bot))
        action = routed[0] if routed else lambda work, row: None
        if isinstance(action, Exception):
            raise action
        return action


def _at(value: Any, *path: str) -> Any:
    for key in path:
        value = value.get(key) if isinstance(value, dict) else None
    return value


async def _on_error(update: object, context: ContextTypes.DEFAULT_TYPE) -> None:
    _routed.get().append(context.error or RuntimeError())


async def _on_message(update: Update, context: ContextTypes.DEFAULT_TYPE) -> None:
    message = update.effective_message
    if message is None:
        return
    chat = actions.Chat(message.chat_id, message.message_thread_id if message.is_topic_message else None)
    sent_at: datetime = (message.edit_date or message.date).astimezone(UTC)
    said = said_in(message, edited=update.edited_message is not None)
    _routed.get().append(partial(late_updates.on_message, chat, said, sent_at))


async def _on_tap(update: Update, context: ContextTypes.DEFAULT_TYPE) -> None:
    if tap := update.callback_query:
        chat = actions.Chat(tap.message.chat.id if tap.message else tap.from_user.id)
        tapped = actions.Tapped(tap.id, tap.data or "", tap.message.message_id if tap.message else 0)
        message = tap.message
        pressed = None
        if isinstance(message, Message) and message.from_user and message.from_user.is_bot:
            pressed = Pressed(chat.id, message.message_id, message.date, message.edit_date, tapped.data)
        _routed.get().append(partial(late_updates.on_tap, chat, account_of(tap.from_user), tapped, pressed))


async def _on_migration(update: Update, context: ContextTypes.DEFAULT_TYPE) -> None:
    if message := update.effective_message:
        old_id = message.migrate_from_chat_id or message.chat_id
        new_id = message.migrate_to_chat_id or message.chat_id
        _routed.get().append(lambda work, row: move_chat(work, old_id, new_id))


async def _on_membership(update: Update, context: ContextTypes.DEFAULT_TYPE) -> None:
    if change := update.my_chat_member:
        standing = change.new_chat_member
        present = standing.status not in (ChatMember.BANNED, ChatMember.LEFT)
        admin = standing.status == ChatMember.ADMINISTRATOR
        muted = False
        if isinstance(standing, ChatMemberRestricted):
            present = standing.is_member
            muted = not standing.can_send_messages
        _routed.get().append(
            lambda work, row: late_updates.on_membership(work, change.chat.id, present, admin, muted)
        )
