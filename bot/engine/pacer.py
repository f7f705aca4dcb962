"""Keeps within Telegram's rates, and leaves an emergency room in each of them.

A slot is held from the request until a full window after the response: the server counted the
message somewhere between the two.
"""

from collections import defaultdict, deque
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

from bot.settings import Rates

OVERALL_HEADROOM = 2
CHAT_HEADROOM = 1
GROUP_HEADROOM = 2
MARGIN = timedelta(milliseconds=1)
LONG_AGO = datetime(2000, 1, 1, tzinfo=UTC)


@dataclass
class Window:
    length: timedelta
    in_flight: int = 0
    ended: deque[datetime] = field(default_factory=deque)

    def free_at(self, limit: int, now: datetime) -> datetime | None:
        """Return when a slot is free, or None while only a response can free one."""
        while self.ended and self.ended[0] + self.length + MARGIN <= now:
            self.ended.popleft()
        excess = self.in_flight + len(self.ended) - max(1, limit)
        if excess < 0:
            return now
        return self.ended[excess] + self.length + MARGIN if excess < len(self.ended) else None


@dataclass
class ChatBudget:
    full_at: datetime = LONG_AGO  # when its bucket will have refilled
    minute: Window = field(default_factory=lambda: Window(timedelta(minutes=1)))


class Pacer:
    def __init__(self, rates: Rates) -> None:
        self._rates = rates
        self._refill = timedelta(seconds=1 / rates.chat_per_second)
        self._overall = Window(timedelta(seconds=1))
        self._chats: dict[int, ChatBudget] = defaultdict(ChatBudget)

    def overall_free_at(self, now: datetime, *, emergency: bool) -> datetime | None:
        return self._overall.free_at(self._rates.per_second - (0 if emergency else OVERALL_HEADROOM), now)

    def chat_free_at(self, chat_id: int, now: datetime, *, emergency: bool) -> datetime | None:
        chat = self._chats[chat_id]
        spare = (
            max(1, self._rates.chat_burst - (0 if emergency else CHAT_HEADROOM)) - 1 - chat.minute.in_flight
        )
        if spare < 0:
            return None
        free_at = max(now, chat.full_at - spare * self._refill)
        if chat_id > 0:
            return free_at
        in_group = chat.minute.free_at(
            self._rates.group_per_minute - (0 if emergency else GROUP_HEADROOM), now
        )
        return in_group and max(free_at, in_group)

    def start(self, chat_id: int) -> None:
        self._overall.in_flight += 1
        self._chats[chat_id].minute.in_flight += 1

    def finish(self, chat_id: int, now: datetime, *, spent: bool) -> None:
        chat = self._chats[chat_id]
        self._overall.in_flight -= 1
        chat.minute.in_flight -= 1
        if spent:
            self._overall.ended.append(now)
            chat.full_at = max(chat.full_at, now) + self._refill
            if chat_id < 0:
                chat.minute.ended.append(now)
