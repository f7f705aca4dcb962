"""Runs the simulator on the real clock, with a stopwatch, and a bot as its own process. Linux only."""

import asyncio
import math
import os
import re
import sys
import tempfile
import time
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from bot.engine.clock import Clock
from bot.practice.rig import TOKEN
from bot.practice.simulator.api import BotApi
from bot.practice.simulator.server import simulator_app
from bot.practice.simulator.world import Json, Message, World
from bot.web.server import serving

ROOT = Path(__file__).parents[1]
RAPPEL = ("-c", "from bot.cli import main; main()", "run")
PLAIN = ("-m", "benchmarks.plain_bot")
PATIENCE_SECONDS = 180
Found = TypeVar("Found")


def percentile(samples: Sequence[float], rank: int) -> float:
    """Return a percentile by nearest rank, so the 99th of fewer than 100 is the worst."""
    return sorted(samples)[math.ceil(len(samples) * rank / 100) - 1]


@dataclass(frozen=True)
class Process:
    pid: int
    seconds_to_first_poll: float

    def peak_megabytes(self) -> float:
        return (
            int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.pid}/status").read_text())[0]) * 1024 / 1e6
        )

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


class Stage(BotApi):
    def __init__(self, folder: Path, latency: float) -> None:
        super().__init__(World(Clock()), TOKEN)
        self.folder, self.url = folder, ""
        self.on_message: Callable[[Message], object] = lambda message: None
        self.tap_seconds: list[float] = []  # from each tap to its callback answer
        self._latency = latency
        self._first_poll_at = 0.0
        self._process: asyncio.subprocess.Process | None = None

    async def call(self, token: str, method: str, parameters: Json) -> Any:
        """Answer a call, with half of the latency on the way there and half on the way back."""
        if method == "getUpdates":
            self._first_poll_at = self._first_poll_at or time.monotonic()
        await asyncio.sleep(self._latency / 2)
        try:
            result = await super().call(token, method, parameters)
            if method == "sendMessage":
                self.on_message(self.world.chats[result["chat"]["id"]].messages[-1])
            elif method == "answerCallbackQuery":
                tap = self.world.taps[parameters["callback_query_id"]]
                self.tap_seconds.append((self.world.clock.now() - tap.made_at).total_seconds())
            return result
        finally:
            await asyncio.sleep(self._latency / 2)

    @property
    def floods(self) -> int:
        return sum(error.code == 429 for error in self.refused)

    @asynccontextmanager
    async def running(self, command: Sequence[str]) -> AsyncIterator[Process]:
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("RAPPEL_")}
        inherited.pop(
            "PYTHONDONTWRITEBYTECODE", None
        )  # an installed bot does not compile itself at each start
        ours = {"RAPPEL_TELEGRAM_TOKEN": TOKEN, "RAPPEL_TELEGRAM_API_URL": self.url, "RAPPEL_HTTP_PORT": "0"}
        environment = inherited | ours | {"RAPPEL_DATA_DIR": str(self.folder), "PYTHONPATH": str(ROOT)}
        log, self._first_poll_at, began = self.folder / "output.txt", 0.0, time.monotonic()
        with log.open("w") as output:
            self._process = process = await asyncio.create_subprocess_exec(
                sys.executable, *command, cwd=self.folder, env=environment, stdout=output, stderr=output
            )
        try:
            yield Process(process.pid, await self.until(lambda: self._first_poll_at) - began)
            if command == RAPPEL and " ERROR " in log.read_text():
                raise RuntimeError(f"The bot logged a fault:\n{log.read_text()}")
        finally:
            if process.returncode is None:
                process.kill()
            await process.wait()
            self.hang_up()

    async def until(self, check: Callable[[], Found | None]) -> Found:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (found := check()):
            if time.monotonic() > deadline or (self._process and self._process.returncode is not None):
                raise RuntimeError(f"The bot stopped or stalled:\n{(self.folder / 'output.txt').read_text()}")
            await asyncio.sleep(0.02)
        return found

    def press(self, message: Message, label: str) -> None:
        self.world.tap(self.world.chats[message.chat_id], message, button(message, label) or "")

    async def offered(self, chat_id: int, label: str) -> Message:
        """Wait for a message with that button, and return it."""
        messages = self.world.chats[chat_id].messages
        return await self.until(lambda: next((one for one in messages if button(one, label)), None))


def button(message: Message, label: str) -> str | None:
    found = (one["callback_data"] for row in message.buttons for one in row if one["text"] == label)
    return next(found, None)


@asynccontextmanager
async def open_stage(latency: float = 0) -> AsyncIterator[Stage]:
    """Open a stage beside the source, since /tmp may be in memory and a commit must wait for a disk."""
    with tempfile.TemporaryDirectory(prefix=".bench-", dir=ROOT) as folder:
        stage = Stage(Path(folder), latency)
        async with serving(simulator_app(stage)) as stage.url:
            yield stage
