"""Wires the bot together and runs it."""

import asyncio
import logging
from collections.abc import Callable
from importlib import import_module

from telegram.error import InvalidToken, TelegramError

from bot.channels.telegram import TelegramChannel, make_bot
from bot.engine.channel import Rejected
from bot.engine.clock import Clock
from bot.engine.engine import Engine
from bot.engine.store import Store
from bot.engine.work import BotIdentity
from bot.handlers.menus import default_menu
from bot.handlers.router import TelegramRouter
from bot.settings import Settings
from locales import LANGUAGES

log = logging.getLogger(__name__)
CONNECT_PAUSE_SECONDS = 2


class Rappel:
    def __init__(self, settings: Settings, token: str, clock: Clock | None = None) -> None:
        # httpx logs each URL, which holds the token; the others log people's words when debugging.
        for library in ("httpx", "httpcore", "telegram", "apscheduler", "alembic"):
            logging.getLogger(library).setLevel(
                logging.CRITICAL if library == "telegram" else logging.WARNING
            )
        self.store = Store(settings, clock or Clock())
        self._bot = make_bot(token, settings.telegram_api_url)
        self._channel = TelegramChannel(self._bot)
        self._router = TelegramRouter(self._bot)
        self.engine = Engine(self.store, self._channel, self._router)

    async def run(
        self, on_connected: Callable[[Store], object] = lambda store: None, *, with_pages: bool = True
    ) -> None:
        """Until cancelled. Raises Rejected if Telegram does not know the token."""
        try:
            await self._connect()
            await asyncio.to_thread(on_connected, self.store)
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._set_default_menus())
                if with_pages:
                    tasks.create_task(self._serve_pages())
                await self.engine.run()
        except ExceptionGroup as errors:
            if errors.subgroup(Rejected):
                raise Rejected from None
            raise
        finally:
            await self._router.application.shutdown()
            await self._bot.shutdown()
            self.store.close()

    async def _serve_pages(self) -> None:
        # The web framework is slow to load, and the first poll must not wait for it.
        site = await asyncio.to_thread(import_module, "bot.web.site")
        await site.serve(self.engine)

    async def _connect(self) -> None:
        """After a power cut the bot may be up before the network is."""
        warned = False
        while True:
            try:
                await self._router.application.initialize()
                break
            except InvalidToken:
                raise Rejected from None  # its text holds the token
            except TelegramError as error:
                if not warned:
                    log.warning("Telegram does not answer (%s). Trying again.", type(error).__name__)
                warned = True
                await asyncio.sleep(CONNECT_PAUSE_SECONDS)
        self.store.bot = BotIdentity(self._bot.username, bool(self._bot.can_read_all_group_messages))

    async def _set_default_menus(self) -> None:
        try:
            await self._channel.set_menu(default_menu(self.store.settings.language))
            for language in LANGUAGES:
                await self._channel.set_menu(default_menu(language), language=language)
        except TelegramError as error:
            log.warning("The default command menu was not set (%s)", type(error).__name__)
