"""The simulator, misbehaving."""

import asyncio
import time
from collections import Counter, deque
from itertools import count

from bot.practice.simulator.errors import ApiError, ForeignAnswer, flooded
from tests.harness.outages import PROXY_ANSWERS

FOR_EVER = 3600
# One call, or one batch of updates, in about this many.
ODDS = {
    "429": 50,
    "5xx": 50,
    "5xx after delivery": 70,
    "5xx on a poll": 60,
    "a proxy's answer": 80,
    "duplicate update": 6,
    "updates out of order": 2,
    "unparsable update": 15,
}
NONSENSE = (
    None,
    7,
    "text",
    [],
    {"chat": None},
    {"message_id": 1, "date": "today", "chat": {}, "text": "\x00"},
)


class Weather:
    """Each life has a token of its own, which shows who is calling."""

    def __init__(self, api, random):
        self._api, self._call, self._random = api, api.call, random
        api.call = self.call
        self.raging = True
        self.happened = Counter()
        self.first_poll = {}  # by token
        self.last_poller = None
        self.calls = self.polls = 0
        self.orders = set()  # faults that wait for the next call that fits
        self._seen = deque(maxlen=50)
        self._countdown = {kind: random.randint(1, min(odds, 10)) for kind, odds in ODDS.items()}

    def _strikes(self, kind):
        self._countdown[kind] -= 1
        if not self.raging or self._countdown[kind] > 0:
            return False
        self._countdown[kind] = self._random.randint(1, 2 * ODDS[kind])
        self.happened[kind] += 1
        return True

    def _ordered(self, kind):
        if kind not in self.orders:
            return False
        self.orders.remove(kind)
        self.happened[kind] += 1
        return True

    async def call(self, token, method, parameters):
        self.calls += 1
        if self._strikes("a proxy's answer"):
            raise ForeignAnswer(*self._random.choice(PROXY_ANSWERS))
        if method == "getUpdates" and not self._api.is_down:
            self.first_poll.setdefault(token, time.monotonic())
            self.last_poller, self.polls = token, self.polls + 1
            return await self._poll(parameters)
        sending = method in ("sendMessage", "editMessageText")
        if sending and self._strikes("429"):
            raise flooded(self._random.randint(1, 3))
        if sending and self._strikes("5xx"):
            raise ApiError(self._random.choice((500, 502, 503)), "Internal Server Error")
        result = await self._call(self._api.token, method, parameters)
        if sending and self._strikes("5xx after delivery"):
            raise ApiError(504, "Gateway Timeout")
        if method == "sendMessage" and self._ordered("time-out after delivery"):
            await asyncio.sleep(FOR_EVER)
        return result

    async def _poll(self, parameters):
        world = self._api.world
        if self._ordered("hung long poll"):
            await asyncio.sleep(FOR_EVER)
        # It follows a quiet week, so the bot has no offset and nothing is pending.
        if not parameters.get("offset") and not world.pending and self._ordered("update ids restart lower"):
            world.update_ids = count(next(world.update_ids) - self._random.randint(5, 500))
            self._seen.clear()
        updates = list(await self._call(self._api.token, "getUpdates", parameters))
        if not updates:
            return updates
        if self._strikes("5xx on a poll"):
            raise ApiError(502, "Bad Gateway")
        if self._strikes("unparsable update"):
            world.push(self._random.choice(("message", "callback_query")), self._random.choice(NONSENSE))
        earlier = [one for one in self._seen if one["update_id"] < updates[0]["update_id"]]
        self._seen.extend(updates)
        if self._strikes("duplicate update"):
            updates.insert(0, self._random.choice(earlier or updates))
        if len(updates) > 1 and self._strikes("updates out of order"):
            self._random.shuffle(updates)
        return updates
