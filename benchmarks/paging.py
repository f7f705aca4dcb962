"""Times a full callout to 1,000 people, who may answer, and may call MAYDAY."""

import asyncio
import random
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from benchmarks import cast
from benchmarks.cast import PEOPLE
from benchmarks.seeding import enrol, open_accounts, send_menus, transact
from benchmarks.stage import RAPPEL, Stage, button, open_stage
from bot.practice.simulator.world import Message

MAYDAYS = 16
MAYDAY_EVERY = (1.8, 2.3)  # seconds, uneven so that they fall anywhere in the bot's second
THINKING = (0.5, 3.0)  # seconds from a page to its answer
IDLE_SECONDS = 20


@dataclass
class Paging:
    first_page: float = 0
    last_page: float = 0
    floods: int = 0
    peak_megabytes: float = 0
    idle_cpu: float = 0
    taps: list[float] = field(default_factory=list)
    maydays: list[float] = field(default_factory=list)


class Crowd:
    def __init__(self, stage: Stage, seed: int, *, answering: bool) -> None:
        self._stage, self._answering, self._random = stage, answering, random.Random(seed)
        self.paged_at: dict[int, float] = {}
        self.going: list[int] = []
        self.to_answer = 0
        self.calling: dict[str, float] = {}
        self.maydays: list[float] = []

    def receive(self, message: Message) -> None:
        account, title = message.chat_id, message.text.partition("\n")[0]
        if "Can you go?" in title and account not in self.paged_at:
            self.paged_at[account] = time.monotonic()
            if button(message, "Take command") and self._answering:
                self._stage.press(message, "Take command")
            elif self._answering:
                self._press_soon(message, "Yes" if self._random.random() < 0.7 else "No")
        elif account == cast.COMMANDER and "MAYDAY" in title:
            for caller in [name for name in self.calling if name in title]:
                self.maydays.append(time.monotonic() - self.calling.pop(caller))
                self._press_soon(message, "Acknowledge")

    def _press_soon(self, message: Message, label: str) -> None:
        data, world = button(message, label), self._stage.world
        if data is None:
            raise RuntimeError(f"No button {label} on: {message.text}")

        def press() -> None:
            self.to_answer -= 1
            world.tap(world.chats[message.chat_id], message, data)
            if label == "Yes" and message.chat_id != cast.COMMANDER:
                self.going.append(message.chat_id)

        self.to_answer += 1
        asyncio.get_running_loop().call_later(self._random.uniform(*THINKING), press)

    async def call_maydays(self) -> None:
        """Call each MAYDAY from someone else who has said yes. They all go to the one commander."""
        world = self._stage.world
        for _number in range(MAYDAYS):
            await asyncio.sleep(self._random.uniform(*MAYDAY_EVERY))
            caller = world.chats[await self._stage.until(lambda: (self.going and self.going.pop(0)) or None)]
            self.calling[caller.title] = time.monotonic()
            world.say(caller, "MAYDAY")


async def page(
    bot: Sequence[str], *, answering: bool, latency: float = 0, maydays: bool = False, seed: int = 1
) -> Paging:
    async with open_stage(latency) as stage:
        crowd, result = Crowd(stage, seed, answering=answering), Paging()
        stage.on_message = crowd.receive
        open_accounts(stage, PEOPLE)
        if bot == RAPPEL:
            transact(stage, partial(enrol, PEOPLE))
            transact(stage, partial(send_menus, stage.world.chats))
        async with stage.running(bot) as process:
            stage.world.say(stage.world.chats[cast.OFFICER], "/callout 333 Lost hiker, Mont Albert")
            preview = await stage.offered(cast.OFFICER, "Send the callout")
            await asyncio.sleep(2)  # the officer reads it
            began = time.monotonic()
            stage.press(preview, "Send the callout")
            if maydays:
                await crowd.call_maydays()
            await stage.until(lambda: len(crowd.paged_at) == PEOPLE and not crowd.calling)
            await stage.until(lambda: not crowd.to_answer and len(stage.tap_seconds) == len(stage.world.taps))
            result.first_page, result.last_page = (end(crowd.paged_at.values()) - began for end in (min, max))
            result.floods, result.taps, result.maydays = stage.floods, stage.tap_seconds, crowd.maydays
            result.peak_megabytes = process.peak_megabytes()
            if not answering:
                await asyncio.sleep(2)
                before = process.cpu_seconds()
                await asyncio.sleep(IDLE_SECONDS)
                result.idle_cpu = (process.cpu_seconds() - before) / IDLE_SECONDS
        return result
