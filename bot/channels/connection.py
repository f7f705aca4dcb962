"""Manages the bot's standing with Telegram: who it is, and where its updates go."""

import hmac
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager

from telegram import Bot
from telegram.error import BadRequest, InvalidToken, TelegramError

from bot.channels.proxy_detection import cause_in
from bot.channels.telegram import ALLOWED_UPDATES
from bot.engine.channel import Deaf, Rejected
from bot.engine.listener import WEBHOOK_PATH, BrokenWebhook
from bot.settings import Settings


def webhook_secret(settings: Settings, token: str) -> str:
    """Return the secret that is set, or else one made from the token, the same on every node."""
    if settings.webhook_secret:
        return settings.webhook_secret.get_secret_value()
    return hmac.new(token.encode(), b"webhook", "sha256").hexdigest()


@contextmanager
def asking_telegram() -> Iterator[None]:
    """Turn the library's errors into Rejected or Deaf, whose texts hold no token."""
    try:
        yield
    except InvalidToken:
        raise Rejected from None  # its text holds the token
    except TelegramError as error:
        raise Deaf(f"Telegram does not answer ({cause_in(error)})") from None


class TelegramLine:
    def __init__(self, bot: Bot, settings: Settings, on_open: Callable[[], Awaitable[None]]) -> None:
        self._bot = bot
        self._wanted = settings.webhook
        self._on_open = on_open
        self._url = f"{settings.site_url}{WEBHOOK_PATH}"
        self._secret = webhook_secret(settings, bot.token)

    async def open(self) -> None:
        await self._on_open()

    def is_authentic(self, secret: str) -> bool:
        return self._wanted and hmac.compare_digest(secret.encode(), self._secret.encode())

    async def hook(self) -> None:
        with asking_telegram():
            try:
                await self._bot.set_webhook(
                    self._url, allowed_updates=ALLOWED_UPDATES, secret_token=self._secret
                )
            except BadRequest as error:
                raise BrokenWebhook(error.message) from None

    async def unhook(self) -> None:
        """Delete the webhook if it is Rappel's, or if the settings ask for one of Rappel's."""
        with asking_telegram():
            if self._wanted or (await self._bot.get_webhook_info()).url.endswith(WEBHOOK_PATH):
                await self._bot.delete_webhook()

    async def undelivered(self) -> int:
        with asking_telegram():
            webhook = await self._bot.get_webhook_info()
        if webhook.url != self._url:
            raise BrokenWebhook("another program changed it")
        return webhook.pending_update_count
