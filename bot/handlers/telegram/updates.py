"""Translates a Telegram update into what was heard."""

import json
from datetime import UTC, datetime
from typing import Any

from telegram import CallbackQuery, Message, ReactionTypeEmoji, Update, User

from bot.conversation.heard import Chat, Heard
from bot.conversation.said import Account, Said, SharedContact, Upload
from bot.engine.contacts import TELEGRAM
from bot.engine.message_versions import Version, checksum
from bot.engine.restore_gaps import Pressed
from db.models import Place

FILE_KINDS = ("voice", "video_note", "video", "audio", "animation", "document", "sticker")


def translate(raw: Any, _sender_id: int) -> Heard | None:
    return heard_in(Update.de_json(raw))


def heard_in(update: Update) -> Heard | None:
    """Return the update's message or tap, if it holds one."""
    if update.callback_query:
        return _tap(update.callback_query)
    message = update.message or update.edited_message
    if message is None:
        return None
    return Heard(
        TELEGRAM,
        Chat(message.chat_id, message.message_thread_id if message.is_topic_message else None),
        said_in(message, edited=update.edited_message is not None),
        (message.edit_date or message.date).astimezone(UTC),
        reply_to_message=message.reply_to_message.message_id if message.reply_to_message else None,
    )


def reaction_in(update: Update) -> Heard | None:
    """Return the emoji that someone has just put on a message, if they added exactly one."""
    change = update.message_reaction
    if change is None or change.user is None:
        return None
    before, after = (
        {one.emoji for one in reactions if isinstance(one, ReactionTypeEmoji)}
        for reactions in (change.old_reaction, change.new_reaction)
    )
    if len(added := after - before) != 1:
        return None
    said = Said(account=account_of(change.user))
    at = change.date.astimezone(UTC)
    return Heard(
        TELEGRAM, Chat(change.chat.id), said, at, reply_to_message=change.message_id, reaction=added.pop()
    )


def _tap(tap: CallbackQuery) -> Heard:
    message = tap.message
    chat = Chat(message.chat.id if message else tap.from_user.id)
    data = tap.data or ""
    pressed = None
    if isinstance(message, Message) and message.from_user and message.from_user.is_bot:
        pressed = Pressed(chat.id, message.message_id, message.date, message.edit_date, data)
    said = Said(account=account_of(tap.from_user))
    under = message.message_id if message else None
    return Heard(TELEGRAM, chat, said, tap=data, tap_id=tap.id, pressed=pressed, reply_to_message=under)


def said_in(message: Message, *, edited: bool = False) -> Said:
    named = None if message.sender_chat else message.from_user
    file = message.document
    card = message.contact
    origin = message.forward_origin
    return Said(
        text=message.text or message.caption or _contact(message),
        place=_place(message),
        file=_file(message),
        upload=Upload(file.file_name or "", file.file_size or 0, file.mime_type or "") if file else None,
        contact=SharedContact(card.phone_number, card.user_id) if card else None,
        account=account_of(named) if named else None,
        chat_name=message.chat.title or "",
        message_id=message.message_id,
        edited=edited,
        forwarded=origin is not None,
        first_sent_at=origin.date if origin else None,
        accuracy=message.location.horizontal_accuracy if message.location else None,
        live=_is_live(message, edited),
        venue=message.venue is not None,
        album=message.media_group_id,
    )


def version_of(raw: Any) -> Version | None:
    """Return which message an update holds and what it says, or None if it holds none that can be read."""
    try:
        is_edit = "edited_message" in raw
        message = raw["edited_message" if is_edit else "message"]
        location = message.get("location") or {}
        files = [message["photo"][-1]] if message.get("photo") else map(message.get, FILE_KINDS)
        content = [
            message.get("text") or message.get("caption") or "",
            [location.get(name) for name in ("latitude", "longitude", "horizontal_accuracy")],
            [file["file_unique_id"] for file in files if file],
        ]
        sent = message["date"]
        edited = message.get("edit_date")
        return Version(
            key=checksum(json.dumps([message["chat"]["id"], message["message_id"]]), 8),
            content_sum=checksum(json.dumps(content), 4),  # too short to give the words back
            is_edit=is_edit,
            is_position=bool(location),
            sent_at=datetime.fromtimestamp(sent, UTC),
            edited_at=datetime.fromtimestamp(edited, UTC) if edited else None,
            is_live=(edited or sent) < sent + location.get("live_period", 0),
        )
    except (TypeError, LookupError, AttributeError, ValueError, OverflowError, OSError):
        return None


def account_of(user: User) -> Account:
    return Account(user.id, user.full_name, user.username, user.language_code)


def _contact(message: Message) -> str:
    card = message.contact
    return " ".join(filter(None, (card.first_name, card.last_name, card.phone_number))) if card else ""


def _place(message: Message) -> Place | None:
    if venue := message.venue:
        return Place(venue.title, venue.location.latitude, venue.location.longitude)
    return Place("", message.location.latitude, message.location.longitude) if message.location else None


def _is_live(message: Message, edited: bool) -> bool:
    """Return whether it is a live position. Its last edit, when sharing stops, has no period."""
    if message.location is None or message.venue or message.forward_origin:
        return False
    return edited or "live_period" in message.location.to_dict()


def _file(message: Message) -> dict[str, str] | None:
    if message.photo:
        return {"kind": "photo", "file_id": message.photo[-1].file_id}
    found = ((kind, getattr(message, kind)) for kind in FILE_KINDS)
    return next(({"kind": kind, "file_id": file.file_id} for kind, file in found if file), None)
