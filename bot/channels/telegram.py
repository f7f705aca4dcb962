"""Calls the Bot API through python-telegram-bot, and turns each of its errors into a result."""

import asyncio
import base64
import logging
import warnings
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache
from ssl import SSLContext
from typing import Any

import httpx
from telegram import (
    Bot,
    BotCommand,
    BotCommandScopeAllGroupChats,
    BotCommandScopeChat,
    CopyTextButton,
    InlineKeyboardButton,
    InlineKeyboardMarkup,
    InputFile,
    KeyboardButton,
    LinkPreviewOptions,
    ReplyKeyboardMarkup,
    ReplyKeyboardRemove,
)
from telegram.error import (
    BadRequest,
    ChatMigrated,
    Conflict,
    EndPointNotFound,
    Forbidden,
    InvalidToken,
    RetryAfter,
    TelegramError,
)
from telegram.warnings import PTBDeprecationWarning, PTBUserWarning

from bot.channels.proxy_detection import CheckedRequest, cause_in
from bot.engine.card import SHARE_CONTACT, SHARE_POSITION
from bot.engine.channel import (
    Contested,
    Deaf,
    Failed,
    Flooded,
    Moved,
    Parcel,
    Rejected,
    Result,
    Sent,
    Vanished,
)
from bot.engine.listener import WebhookInTheWay
from bot.engine.work import Refusal
from bot.forms.pdf import to_pdf
from bot.wording import _, strip_markup
from db.models import Delivery, Failure

log = logging.getLogger(__name__)
# A connection that died in silence leaves the bot deaf for both of these.
POLL_SECONDS = 10
POLL_GRACE_SECONDS = 5
# The server sleeps through flood waits of up to 8 s; a shorter timeout would repeat delivered messages.
READ_TIMEOUT_SECONDS = 20
ALLOWED_UPDATES = ["message", "edited_message", "callback_query", "my_chat_member", "message_reaction"]
CAPTION_LETTERS = 500  # of 1,024 units, where a letter takes two at most
PLAIN_LETTERS = 2000
NO_PREVIEW = LinkPreviewOptions(is_disabled=True)
FAILURES = {
    "blocked by the user": Failure.BLOCKED,
    "deactivated": Failure.DEACTIVATED,
    "can't initiate": Failure.NOT_STARTED,
    "chat not found": Failure.NOT_STARTED,
    "kicked": Failure.NO_RIGHTS,
    "not a member": Failure.NO_RIGHTS,
    "not enough rights": Failure.NO_RIGHTS,
    "no rights": Failure.NO_RIGHTS,
    "chat_write_forbidden": Failure.NO_RIGHTS,
    "chat_restricted": Failure.NO_RIGHTS,
    "topic_closed": Failure.NO_RIGHTS,
    "chat was deleted": Failure.NO_RIGHTS,
}
RECORDINGS = {"voice": "voice.ogg", "video_note": "video.mp4"}  # with the name that each takes as a file
RECORDING_REFUSALS = ("messages_forbidden", "restricted receiving", "not enough rights")


@cache
def _certificates() -> SSLContext:
    """Load the certificates once for both connection pools, since that is slow."""
    return httpx.create_ssl_context()


def make_bot(token: str, api_url: str) -> Bot:
    root = api_url.rstrip("/")
    options = {"verify": _certificates()}
    return Bot(
        token,
        base_url=f"{root}/bot",
        base_file_url=f"{root}/file/bot",
        request=CheckedRequest(
            connection_pool_size=32, read_timeout=READ_TIMEOUT_SECONDS, pool_timeout=30, httpx_kwargs=options
        ),
        get_updates_request=CheckedRequest(
            read_timeout=POLL_SECONDS + POLL_GRACE_SECONDS, httpx_kwargs=options
        ),
    )


class TelegramChannel:
    def __init__(self, bot: Bot) -> None:
        self._bot = bot
        # Raw updates are wanted, so that one the library cannot parse blocks no other.
        warnings.filterwarnings("ignore", "Please use 'Bot.getUpdates'", PTBUserWarning)
        warnings.filterwarnings("ignore", ".*retry_after", PTBDeprecationWarning)

    async def fetch(self, offset: int | None, *, wait: bool) -> list[Any]:
        arguments = {
            "offset": offset,
            "timeout": POLL_SECONDS if wait else 0,
            "allowed_updates": ALLOWED_UPDATES,
        }
        try:
            updates = await self._bot.do_api_request("getUpdates", arguments)
        except (InvalidToken, EndPointNotFound):
            raise Rejected from None
        except Conflict as error:
            if "webhook" in error.message.lower():
                raise WebhookInTheWay("this bot has a webhook, which must be deleted first") from None
            raise Contested("another program is polling with the same token") from None
        except TelegramError as error:
            raise Deaf(cause_in(error)) from None
        if not isinstance(updates, list):
            raise Deaf("the server's answer is not a list of updates")
        return updates

    async def download(self, file_id: str) -> bytes:
        try:
            file = await self._bot.get_file(file_id)
            content = bytes(await file.download_as_bytearray())
        except BadRequest as error:
            if "too big" in error.message.lower():
                raise Refusal(
                    _("Telegram lets a bot fetch no file over 20 MB. Send a smaller one.")
                ) from None
            raise Refusal(_("Telegram no longer has that file. Send it again.")) from None
        except TelegramError as error:
            raise Deaf(cause_in(error)) from None
        if file.file_size not in (None, 0, len(content)):
            raise Deaf("the download is not the file that Telegram described")
        return content

    def server_time(self) -> datetime | None:
        request = self._bot.request
        return request.server_time() if isinstance(request, CheckedRequest) else None

    async def answer_tap(self, tap_id: str, text: str, *, alert: bool) -> bool:
        try:
            return await self._bot.answer_callback_query(tap_id, text or None, show_alert=alert)
        except TelegramError:
            return False

    async def deliver(self, parcel: Parcel) -> Result:
        try:
            try:
                return await self._call(parcel)
            except (BadRequest, Forbidden) as error:
                if _is_a_refused_recording(parcel, error):
                    return await self._send_as_a_document(parcel)
                if isinstance(error, Forbidden):
                    raise
                return _known_refusal(error) or await self._get_the_words_through(parcel, error)
        except RetryAfter as error:
            pause = error.retry_after
            return Flooded(pause.total_seconds() if isinstance(pause, timedelta) else pause)
        except ChatMigrated as error:
            return Moved(error.new_chat_id)
        except (Forbidden, BadRequest) as error:
            return _known_refusal(error) or Failed(Failure.REFUSED)
        except TelegramError:
            return Failed(Failure.NETWORK)

    async def _call(self, parcel: Parcel) -> Result:
        content = parcel.content
        chat_id = parcel.chat_id
        bot = self._bot
        match parcel.delivery:
            case Delivery.MESSAGE:
                sent = await bot.send_message(
                    chat_id,
                    content["text"],
                    parse_mode="HTML",
                    reply_markup=_inline(content) or _keys(content),
                    link_preview_options=NO_PREVIEW,
                    message_thread_id=content.get("thread_id"),
                    disable_notification=parcel.silent,
                )
                return Sent(sent.message_id, sent.date)
            case Delivery.EDIT:
                await bot.edit_message_text(
                    content["text"],
                    chat_id,
                    parcel.message_id,
                    parse_mode="HTML",
                    reply_markup=_inline(content),
                    link_preview_options=NO_PREVIEW,
                )
            case Delivery.FILE:
                file = content.get("file_id") or InputFile(await _bytes_of(content), content["name"])
                send = getattr(bot, f"send_{content['kind']}")
                captioned = content["kind"] not in ("sticker", "video_note")
                await send(
                    chat_id,
                    file,
                    message_thread_id=content.get("thread_id"),
                    disable_notification=parcel.silent,
                    **({"caption": content["caption"][:CAPTION_LETTERS]} if captioned else {}),
                )
            case Delivery.MENU:
                await self.set_menu(content["commands"], chat_id=chat_id)
            case Delivery.VENUE:
                latitude, longitude = content["position"]
                await bot.send_venue(
                    chat_id,
                    latitude,
                    longitude,
                    content["caption"],
                    content["address"],
                    reply_markup=_inline(content),
                    disable_notification=parcel.silent,
                )
            case Delivery.PIN if content.get("unpin"):
                await bot.unpin_chat_message(chat_id, parcel.message_id)
            case Delivery.PIN:
                await bot.pin_chat_message(chat_id, parcel.message_id or 0, disable_notification=True)
        return Sent()

    async def _send_as_a_document(self, parcel: Parcel) -> Result:
        """Fetch a recording and upload it as a document: a file_id can only be sent as its own kind."""
        content = parcel.content
        try:
            recording = await (
                self.download(content["file_id"]) if "file_id" in content else _bytes_of(content)
            )
        except Deaf:
            return Failed(Failure.NETWORK)
        except Refusal:
            return Failed(Failure.REFUSED)
        await self._bot.send_document(
            parcel.chat_id,
            InputFile(recording, RECORDINGS[content["kind"]]),
            caption=content["caption"][:CAPTION_LETTERS],
            disable_content_type_detection=True,  # or it becomes a voice note again
            message_thread_id=content.get("thread_id"),
            disable_notification=parcel.silent,
        )
        return Sent()

    async def set_group_menu(self, commands: list[tuple[str, str]], language: str | None = None) -> None:
        listed = [BotCommand(*command) for command in commands]
        await self._bot.set_my_commands(listed, BotCommandScopeAllGroupChats(), language)

    async def set_menu(
        self, commands: list[tuple[str, str]], *, chat_id: int | None = None, language: str | None = None
    ) -> None:
        scope = BotCommandScopeChat(chat_id) if chat_id else None
        await self._bot.set_my_commands([BotCommand(*command) for command in commands], scope, language)

    async def describe(self, long: dict[str, str], short: dict[str, str], language: str) -> None:
        """Set the bot's two descriptions, given by language, unless its owner has written their own."""
        bot = self._bot
        present = (await bot.get_my_description()).description
        present_short = (await bot.get_my_short_description()).short_description
        for texts, shown, set_text in (
            (long, present, bot.set_my_description),
            (short, present_short, bot.set_my_short_description),
        ):
            if shown != texts[language] and shown in ("", *texts.values()):
                for code, text in texts.items():
                    await set_text(text, code)
                await set_text(texts[language])  # last, since it shows that the others are set

    async def _get_the_words_through(self, parcel: Parcel, error: BadRequest) -> Result:
        """Send a refused message again, without the topic, markup or buttons that may be at fault."""
        if "thread not found" in error.message.lower() and parcel.content.get("thread_id"):
            content = {**parcel.content, "thread_id": None}
            return await self._call(replace(parcel, content=content))
        if parcel.delivery != Delivery.MESSAGE:
            return Failed(Failure.REFUSED)
        log.error("Telegram refused message %d as written; sending it as plain text", parcel.row_id)
        text = strip_markup(parcel.content["text"])
        buttons = None if "button" in error.message.lower() else _inline(parcel.content)
        message_id = None
        for start in range(0, len(text), PLAIN_LETTERS):
            last = start + PLAIN_LETTERS >= len(text)
            piece = text[start : start + PLAIN_LETTERS]
            sent = await self._bot.send_message(
                parcel.chat_id,
                piece,
                reply_markup=buttons if last else None,
                disable_notification=parcel.silent,
            )
            message_id = sent.message_id
        return Sent(message_id)


async def _bytes_of(content: dict[str, Any]) -> bytes:
    if "pdf" in content:
        return await asyncio.to_thread(to_pdf, content["pdf"])
    return base64.b64decode(content["base64"])


def _is_a_refused_recording(parcel: Parcel, error: TelegramError) -> bool:
    """Return whether a privacy setting, or a group's rights, forbid this kind of file."""
    if parcel.delivery != Delivery.FILE or parcel.content["kind"] not in RECORDINGS:
        return False
    return any(words in error.message.lower() for words in RECORDING_REFUSALS)


def _known_refusal(error: TelegramError) -> Result | None:
    description = error.message.lower()
    if "message is not modified" in description or "message to unpin not found" in description:
        return Sent()
    if "message to edit not found" in description or "message can't be edited" in description:
        return Vanished()
    return next((Failed(failure) for words, failure in FAILURES.items() if words in description), None)


def _inline_button(button: dict[str, Any]) -> InlineKeyboardButton:
    return InlineKeyboardButton(
        button["text"],
        callback_data=button["data"] or None,
        url=button.get("opens"),
        copy_text=CopyTextButton(button["copies"]) if "copies" in button else None,
        style=button.get("style"),
    )


def _inline(content: dict[str, Any]) -> InlineKeyboardMarkup | None:
    rows = [list(map(_inline_button, row)) for row in content["buttons"]]
    return InlineKeyboardMarkup(rows) if rows else None


def _key(key: dict[str, Any]) -> KeyboardButton:
    return KeyboardButton(
        key["text"],
        request_contact=key.get("data") == SHARE_CONTACT or None,
        request_location=key.get("data") == SHARE_POSITION or None,
        style=key.get("style"),
    )


def _keys(content: dict[str, Any]) -> ReplyKeyboardMarkup | ReplyKeyboardRemove | None:
    if "keys" not in content:
        return None
    rows = [list(map(_key, row)) for row in content["keys"]]
    return (
        ReplyKeyboardMarkup(rows, resize_keyboard=True, is_persistent=True) if rows else ReplyKeyboardRemove()
    )
