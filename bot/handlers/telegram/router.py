"""Turns Telegram's updates into actions, through python-telegram-bot's handlers and filters."""

import json
from contextvars import ContextVar
from functools import partial
from typing import Any

from telegram import Bot, ChatMember, ChatMemberRestricted, Update
from telegram.ext import (
    Application,
    CallbackQueryHandler,
    ChatMemberHandler,
    ContextTypes,
    MessageHandler,
    MessageReactionHandler,
    filters,
)

from bot.engine.deliveries import move_chat
from bot.engine.inbox import Action, Glance
from bot.engine.work import Work
from bot.flows.callouts import group_chats
from bot.handlers import actions, late_updates
from bot.handlers.catalogue import load_handlers
from bot.handlers.messages import priority_of
from bot.handlers.telegram.updates import heard_in, reaction_in, version_of
from db.models import InboxRow
from db.models.organisation import PAST_TELEGRAM_IDS
from locales import LANGUAGES

_routed: ContextVar[list[Action | Exception]] = ContextVar("routed")


class TelegramRouter:
    def __init__(self, bot: Bot) -> None:
        load_handlers()
        self.application = Application.builder().bot(bot).updater(None).job_queue(None).build()
        self.application.add_handlers(
            [
                MessageHandler(filters.StatusUpdate.MIGRATE, _on_migration),
                MessageHandler(filters.UpdateType.MESSAGES & ~filters.StatusUpdate.ALL, _on_heard),
                CallbackQueryHandler(_on_heard),
                MessageReactionHandler(_on_heard),
                ChatMemberHandler(_on_membership),
            ]
        )
        self.application.add_error_handler(_on_error)

    def glance(self, raw: Any) -> Glance:
        """Return an update's priority, sender and words without parsing it. It accepts any shape."""
        kinds = ("message", "edited_message", "callback_query", "my_chat_member", "message_reaction")
        body = next((found for kind in kinds if isinstance(found := _at(raw, kind), dict)), {})
        text = str(body.get("text") or body.get("caption") or "")
        chat_id = _at(raw, "message", "chat", "id")
        sender = body.get("from") or body.get("user")  # a reaction has the second
        spoken = str(_at(sender, "language_code"))[:2]
        sender_id = _at(sender, "id")
        identity = [
            _at(raw, "update_id"),
            sender_id,
            *map(body.get, ("id", "message_id", "date", "edit_date")),
        ]
        return Glance(
            priority=priority_of(text, str(body.get("data"))),
            sender_id=sender_id if type(sender_id) is int and abs(sender_id) < PAST_TELEGRAM_IDS else None,
            text=text,
            identity=json.dumps(identity if body else raw),
            version=version_of(raw),
            is_private_message=type(chat_id) is int and chat_id > 0,
            language=spoken if spoken in LANGUAGES else None,
            tap_id=tap_id if isinstance(tap_id := _at(raw, "callback_query", "id"), str) else None,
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


async def _on_heard(update: Update, context: ContextTypes.DEFAULT_TYPE) -> None:
    if heard := heard_in(update) or reaction_in(update):
        if heard.said.account and heard.said.account.id >= PAST_TELEGRAM_IDS:
            raise ValueError("no Telegram account has such an id")  # it would pass for a member's chat
        _routed.get().append(partial(late_updates.on_heard, heard))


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

        def note_it(work: Work, row: InboxRow) -> None:
            actions.on_membership(work, change.chat.id, present, admin)
            if change.chat.id < 0 and present:
                group_chats.bot_muted(work, change.chat.id, muted=muted)

        _routed.get().append(note_it)
