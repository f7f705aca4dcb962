"""Wires the bot together and runs it."""

import asyncio
import gc
import logging
from collections.abc import Callable
from datetime import timedelta
from importlib import import_module

from telegram.error import TelegramError

from bot.channels.connection import TelegramLine, asking_telegram
from bot.channels.fallback import AppriseCarrier
from bot.channels.heartbeat import beat
from bot.channels.telegram import TelegramChannel, make_bot
from bot.engine.channel import Rejected
from bot.engine.clock import Clock
from bot.engine.engine import Engine
from bot.engine.faults import shows_damage
from bot.engine.maintenance import hourly, standby
from bot.engine.maintenance.crash_notice import LastWords
from bot.engine.store import Store
from bot.engine.work import BotIdentity
from bot.handlers.channel_router import ChannelRouter
from bot.handlers.menus import DESCRIPTION, SHORT_DESCRIPTION, default_menu, group_menu, in_each_language
from bot.handlers.telegram.router import TelegramRouter
from bot.rules.phrases import phrases_of
from bot.settings import Settings
from db.connection import FromALaterVersion
from db.lease import LeaseLost, Occupied
from locales import LANGUAGES

log = logging.getLogger(__name__)
MENUS_AGAIN_AFTER = timedelta(minutes=10)
OnConnected = Callable[[Store], object]


def _is_not_about_stopping(record: logging.LogRecord) -> bool:
    """Filter out the errors that libraries log for a wake-up or a request that a stop cuts short."""
    cancelled = record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError)
    return not cancelled and "graceful shutdown" not in str(record.msg)


class Rappel:
    def __init__(self, settings: Settings, token: str, clock: Clock | None = None) -> None:
        # httpx logs each URL, which holds the token; the others log people's words when debugging.
        for library in ("httpx", "httpcore", "telegram", "apscheduler", "alembic", "uvicorn"):
            logging.getLogger(library).setLevel(
                logging.CRITICAL if library == "telegram" else logging.WARNING
            )
        for library in ("apscheduler.executors.default", "uvicorn.error"):
            logging.getLogger(library).addFilter(_is_not_about_stopping)
        self.store = Store(settings, clock or Clock(), for_a_node=True)
        self._bot = make_bot(token, settings.telegram_api_url)
        self._channel = TelegramChannel(self._bot)
        self._router = TelegramRouter(self._bot)
        self._line = TelegramLine(self._bot, settings, self._connect)
        self._connected = asyncio.Event()
        self._on_connected: OnConnected = lambda store: None
        self.engine = self._new_engine()

    def _new_engine(self) -> Engine:
        carrier = AppriseCarrier(self.store.settings.channels)
        return Engine(
            self.store,
            self._channel,
            self._router,
            self._line,
            carrier,
            self._channel.server_time,
            ChannelRouter,
        )

    async def run(
        self,
        on_connected: OnConnected = lambda store: None,
        *,
        with_pages: bool = True,
        with_chores: bool = False,
    ) -> None:
        """Run until cancelled. Raises Rejected for a bad token, and Occupied for a SQLite file in use."""
        self._on_connected = on_connected
        try:
            while True:
                await standby.wait_for_turn(self.store, self._serve_standby if with_pages else None)
                try:
                    await self._work(with_pages, with_chores)
                except ExceptionGroup as errors:
                    if errors.subgroup(Rejected):
                        raise Rejected from None
                    if not errors.subgroup(LeaseLost):
                        raise
                    giving_way = bool(errors.subgroup(standby.GivingWay))
                self.engine = self._new_engine()  # what the last one remembers may be out of date
                await standby.stand_down(self.store, giving_way=giving_way)
        except (Rejected, Occupied, FromALaterVersion):
            raise
        except Exception as error:
            if shows_damage(error) or not self.store.lease.shared:  # else a standby is about to take over
                last_words = LastWords(
                    self.store.settings, self.store.clock.now(), self._channel, self._router
                )
                await last_words.say(error)
            raise
        finally:
            await self._router.application.shutdown()
            await self._bot.shutdown()
            self.store.close()

    async def _work(self, with_pages: bool, with_chores: bool) -> None:
        """Run the engine before Telegram answers: after a power cut, other channels may be back first."""
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._set_default_menus())
            tasks.create_task(standby.give_way_when_deaf(self.store, self.engine.listener))
            if with_pages:
                tasks.create_task(self._serve_pages())
            if with_chores:
                tasks.create_task(hourly.run(self.store))
                tasks.create_task(beat(self.store))
            await self.engine.run()

    async def _serve_pages(self) -> None:
        # The web framework is slow to load, and the first poll must not wait for it.
        await self.engine.listener.tried.wait()
        await asyncio.to_thread(phrases_of, self.store.settings)  # or the first reply would wait for them
        site = await asyncio.to_thread(import_module, "bot.web.site")
        pages = site.site_app(self.engine)
        if gc.get_freeze_count():  # as for the modules loaded at the start, which the collector skips
            gc.collect()
            gc.freeze()
        await site.serve(self.store.settings, pages)

    async def _serve_standby(self) -> None:
        site = await asyncio.to_thread(import_module, "bot.web.site")
        await site.serve(self.store.settings, site.standby_app(self.engine))

    async def _connect(self) -> None:
        with asking_telegram():
            await self._router.application.initialize()
        self.store.bot = BotIdentity(self._bot.username, bool(self._bot.can_read_all_group_messages))
        await self.store.patiently(lambda: self._on_connected(self.store))
        self._connected.set()

    async def _set_default_menus(self) -> None:
        await self._connected.wait()
        clock = self.store.clock
        while True:
            try:
                for language in (None, *LANGUAGES):
                    spoken = language or self.store.settings.language
                    await self._channel.set_menu(default_menu(spoken), language=language)
                    await self._channel.set_group_menu(group_menu(spoken), language)
                await self._channel.describe(
                    in_each_language(DESCRIPTION),
                    in_each_language(SHORT_DESCRIPTION),
                    self.store.settings.language,
                )
                return
            except TelegramError as error:
                log.warning(
                    "The default command menu or the description was not set (%s)", type(error).__name__
                )
            await clock.sleep_until(clock.now() + MENUS_AGAIN_AFTER)
