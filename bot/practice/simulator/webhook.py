"""Simulates Telegram calling the bot's webhook, in place of being polled."""

import asyncio
import json
from contextlib import suppress
from urllib.parse import urlsplit

import httpx

from bot.practice.simulator.errors import bad_request
from bot.practice.simulator.world import Json, World

PAUSE_SECONDS = 0.05


class Webhook:
    """Posts updates to the bot. An update stays pending until it is answered with a success."""

    def __init__(self, world: World, url: str, secret: str) -> None:
        if urlsplit(url).hostname != "127.0.0.1":  # the simulator calls no other machine
            raise bad_request("bad webhook: Failed to resolve host: Name or service not known")
        self._world = world
        self._url = url
        self._secret = secret
        self.calling = asyncio.create_task(self._call())

    async def _call(self) -> None:
        async with httpx.AsyncClient(verify=False, trust_env=False, timeout=60) as client:
            while True:
                if not (self._world.pending and await self._post(client, self._world.pending[0][0])):
                    await asyncio.sleep(PAUSE_SECONDS)

    async def _post(self, client: httpx.AsyncClient, update: Json) -> bool:
        headers = {"Content-Type": "application/json", "X-Telegram-Bot-Api-Secret-Token": self._secret}
        with suppress(httpx.TransportError):
            if (await client.post(self._url, content=json.dumps(update), headers=headers)).is_success:
                self._world.pending = [one for one in self._world.pending if one[0] is not update]
                return True
        return False
