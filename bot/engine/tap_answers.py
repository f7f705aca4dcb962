"""Answers each tap: with its result or, if it must wait in the inbox, with word that it was received."""

import asyncio
from collections.abc import Callable, Coroutine, Iterable
from datetime import datetime, timedelta

from bot.engine.channel import Channel
from bot.engine.inbox import Feedback, Glance
from bot.engine.store import Store
from bot.wording import Reader, _, plain

LONGEST_SILENCE = timedelta(seconds=0.5)  # after that, people tap again
MOST_AT_ONCE = 20  # of the channel's 32 connections, so that the sender always finds its ten
RECEIVED = _("Received. One moment…")


class TapAnswers:
    def __init__(self, store: Store, channel: Channel, on_message: Callable[[], None]) -> None:
        self._store = store
        self._channel = channel
        self._on_message = on_message
        self._unanswered: dict[str, tuple[datetime, str]] = {}  # oldest first: the deadline and the language
        self._told_to_wait: set[str] = set()
        self._woken = asyncio.Event()
        self._calls: set[asyncio.Task[object]] = set()
        self._connections = asyncio.Semaphore(MOST_AT_ONCE)

    @property
    def is_quiet(self) -> bool:
        """Return whether no answer is due or on its way."""
        now = self._store.clock.steady()
        return not self._calls and all(deadline > now for deadline, _language in self._unanswered.values())

    def expect(self, stored: Iterable[Glance]) -> None:
        """Start the clock of each tap among these updates, which are safe in the inbox."""
        deadline = self._store.clock.steady() + LONGEST_SILENCE
        for glance in stored:
            if glance.tap_id:
                self._unanswered[glance.tap_id] = deadline, glance.language or self._store.settings.language
                self._woken.set()

    async def run(self) -> None:
        """Tell the sender of each tap that is past its deadline that it was received."""
        clock = self._store.clock
        async with asyncio.TaskGroup() as tasks:
            while True:
                if not self._unanswered:
                    await clock.wait(self._woken, None)
                    continue
                tap_id, (deadline, language) = next(iter(self._unanswered.items()))
                await clock.sleep_until(clock.at(deadline))
                if self._unanswered.pop(tap_id, None):
                    self._told_to_wait.add(tap_id)
                    text = plain(RECEIVED, Reader(language))
                    self._start(tasks, self._answer(tap_id, text, alert=False))

    def give(self, tasks: asyncio.TaskGroup, feedback: Feedback) -> None:
        """Show a tap's result. A tap can be answered only once, so a late result comes as a message."""
        self._unanswered.pop(feedback.tap_id, None)
        self._start(tasks, self._show(feedback))

    def _start(self, tasks: asyncio.TaskGroup, answer: Coroutine[None, None, object]) -> None:
        call = tasks.create_task(answer)
        self._calls.add(call)
        call.add_done_callback(self._calls.discard)

    async def _answer(self, tap_id: str, text: str, *, alert: bool) -> bool:
        async with self._connections:
            return await self._channel.answer_tap(tap_id, text, alert=alert)

    async def _show(self, feedback: Feedback) -> None:
        if feedback.tap_id in self._told_to_wait:
            self._told_to_wait.remove(feedback.tap_id)
            shown = feedback.is_on_the_card
        else:
            shown = await self._answer(feedback.tap_id, feedback.text, alert=feedback.alert)
        if not shown and feedback.if_too_late:
            await self._store.run(feedback.if_too_late)
            self._on_message()
