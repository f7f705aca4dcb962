"""Runs the unmodified bot and the simulator on one movable clock."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from datetime import datetime, timedelta

from bot.app import Rappel
from bot.engine.clock import MachineClock, MovableClock
from bot.engine.store import Store
from bot.practice.simulator.api import BotApi
from bot.practice.simulator.server import simulator_app
from bot.practice.simulator.world import World
from bot.settings import Settings
from bot.web.server import serving

TOKEN = "4242:invented-for-practice"
GLANCE_SECONDS = 0.004  # each glance takes the interpreter from the database thread


class Rig:
    def __init__(self, settings: Settings, clock: MovableClock) -> None:
        self.settings = settings
        self.clock = clock
        self.machine = MachineClock(clock)  # the bot's, which can be set apart from Telegram's
        self.world = World(clock)
        self.api = BotApi(self.world, TOKEN)
        self.with_pages = self.with_chores = False
        self.bot: Rappel | None = None
        self._running: asyncio.Task[None] | None = None

    @asynccontextmanager
    async def simulating(self) -> AsyncIterator[str]:
        async with serving(simulator_app(self.api)) as url:
            self.settings = self.settings.model_copy(update={"telegram_api_url": url})
            try:
                yield url
            finally:
                await self.stop_bot()
                self.api.delete_webhook({})

    async def start_bot(self, on_connected: Callable[[Store], object] = lambda store: None) -> None:
        self.bot = Rappel(self.settings, TOKEN, self.machine)
        self._running = asyncio.create_task(
            self.bot.run(on_connected, with_pages=self.with_pages, with_chores=self.with_chores)
        )
        await asyncio.sleep(0)  # so that its migrations are first in line on the database thread

    async def stop_bot(self) -> None:
        running = self._running
        self._running = None
        self.bot = None
        if running:
            running.cancel()
            with suppress(asyncio.CancelledError):
                await running
        self.api.hang_up()

    async def pause(self) -> None:
        """Wait until the bot has done all that it can without time passing."""
        while self.bot and self._running:
            engine = self.bot.engine
            if self._running.done():
                self._running.result()
            if engine.is_quiet and (self.api.is_drained or engine.listener.is_pausing):
                return
            await asyncio.sleep(GLANCE_SECONDS)

    async def settle(self) -> None:
        """Wait until the outbox is empty, moving the clock for the messages that wait on a rate limit."""
        await self.pause()
        while self.bot and not self.api.is_down and (slot := self.bot.engine.sender.next_slot):
            self.clock.move_to(self._truly(slot))
            await self.pause()

    def _truly(self, moment: datetime) -> datetime:
        return moment - self.machine.error

    async def set_machine_clock(self, step: timedelta) -> None:
        """Set the bot's clock forward or back, with no time passing."""
        self.machine.step(step)
        self.clock.move_to(self.clock.now())
        await self.settle()

    async def skip(self, length: timedelta) -> None:
        """Move the clock on, stopping at each timer so that things happen as they would in real time."""
        end = self.clock.now() + length
        await self.settle()
        while self.bot and (due := self.bot.engine.next_due) and self._truly(due) <= end:
            self.clock.move_to(self._truly(due))
            await self.settle()
        self.clock.move_to(end)
        await self.settle()
