"""Joins the listener, the inbox, the timers and the sender."""

import asyncio
import json
from collections.abc import Callable
from datetime import UTC, datetime
from functools import partial

from apscheduler.schedulers.asyncio import AsyncIOScheduler
from sqlalchemy.exc import DatabaseError

from bot.engine import errands, flood_control, inbox, timers
from bot.engine.channel import Channel
from bot.engine.chase import ask_again, resume_exhausted
from bot.engine.contacts import TELEGRAM
from bot.engine.fallback.sender import Carrier, Courier
from bot.engine.listener import TAPS_KEPT_FOR, Hearing, Line, Listener, note_listening
from bot.engine.maintenance.clock_steps import ClockWatch
from bot.engine.sender import Sender
from bot.engine.store import Result, Store
from bot.engine.tap_answers import TapAnswers
from bot.engine.work import Priority, Work
from db.connection import is_damage
from db.models import InboxRow, TimerRow

HOUSEKEEPING_SECONDS = 5  # how soon rows written by the command line are noticed


class Engine:
    def __init__(
        self,
        store: Store,
        channel: Channel,
        router: inbox.Router,
        line: Line,
        carrier: Carrier,
        server_time: Callable[[], datetime | None] = lambda: None,
        router_for: Callable[[str, int], inbox.Router] | None = None,  # by another channel and a sender
    ) -> None:
        self.store = store
        self._router = router
        self._router_for = router_for
        self._woken = asyncio.Event()
        self.sender = Sender(store, channel, self._woken.set)
        self.listener = Listener(store, channel, router, line, self._woken.set)
        self.courier = Courier(store, carrier, self.wake)
        self._errands = errands.Runner(store, channel, self.wake)
        self._taps = TapAnswers(store, channel, self.sender.wake)
        self.listener.on_stored = self._taps.expect
        self._watch = ClockWatch(store)
        self._watch.on_step += [self.listener.clock_was_set, self.courier.clock_was_set]
        self.listener.on_first_answer = lambda work: self._watch.check_start(work, server_time())
        self.listener.on_warning = self.sender.wake
        # A late wake-up must still run: by default APScheduler skips one that is a second late.
        self._scheduler = AsyncIOScheduler(timezone=UTC, job_defaults={"misfire_grace_time": None})
        self._sleeping = False
        self.next_due: datetime | None = None

    @property
    def is_quiet(self) -> bool:
        """Return whether nothing more will happen until an update comes or time passes."""
        idle = (
            self._sleeping and not self._woken.is_set() and self._taps.is_quiet and not self._errands.running
        )
        idle = idle and self.courier.is_quiet
        return idle and self.sender.is_quiet and self.listener.hearing != Hearing.CATCHING_UP

    def wake(self) -> None:
        self._woken.set()
        self.sender.wake()

    async def run(self) -> None:
        self.store.timekeeper = self._watch.time_for_an_action
        self._scheduler.start()
        lane = self.store.lane
        on_move = [self.wake, self.listener.retry.set]
        self.store.clock.on_move += on_move
        try:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self.store.renew_lease())
                tasks.create_task(self._housekeeping())
                tasks.create_task(self.listener.run())
                tasks.create_task(self.sender.run())
                tasks.create_task(self._taps.run())
                tasks.create_task(self.courier.run())
                await self.store.run(resume_exhausted)
                while True:
                    self._woken.clear()
                    stepped = await self._step(tasks)
                    if lane.dealt_with < lane.seen:  # that step took the emergency, if it could be taken
                        lane.dealt_with = lane.seen
                        await self.sender.hurry()
                    self.courier.wake()
                    if not stepped:
                        self._sleeping = True
                        await self._woken.wait()
                        self._sleeping = False
        finally:
            self.store.timekeeper = self.store.clock.now
            self._scheduler.shutdown(wait=False)
            self.store.clock.on_move = [wake for wake in self.store.clock.on_move if wake not in on_move]

    async def _step(self, tasks: asyncio.TaskGroup) -> bool:
        """Do the one most pressing thing, and return False if there is none."""
        hearing = self.listener.hearing
        back_at = self.listener.back_at
        if hearing == Hearing.CATCHING_UP:
            row = await self.store.run(inbox.next_waiting)
            timer = None
            # A MAYDAY may still be among the updates not yet fetched.
            row = row if row and row.priority <= Priority.EMERGENCY else None
        else:
            no_way_to_answer = hearing == Hearing.DEAF and not self.courier.gets_through
            row, timer = await self.store.run(partial(_look, urgent_only=no_way_to_answer))
        self.store.lane.seen = self.store.lane.stored
        if not self.listener.connected:
            row = None  # a command cannot be read until the bot knows its own name
        if back_at and hearing == Hearing.LIVE:
            row = row if row and row.priority < flood_control.BEHIND else None
            timer = None  # until the backlog is read and open questions are asked again
        due = timer if timer and timer.due_at <= self.store.clock.now() else None
        if row and not (due and _overtakes(due, row, self.listener.live_since)):
            await self._handle(row, tasks)
        elif due:
            await self._despite_damage(
                partial(timers.fire, timer_id=due.id), partial(timers.postpone, due.id)
            )
            if due.kind == errands.DUE.name:
                self._errands.start(tasks, due.subject_id)
        elif back_at and hearing == Hearing.LIVE:
            await self.store.run(partial(_resume, back_at))
            self.listener.back_at = None
        else:
            self._wake_at(timer.due_at if timer else None)
            return False
        self.sender.wake()
        return True

    async def _handle(self, row: InboxRow, tasks: asyncio.TaskGroup) -> None:
        raw = inbox.cleaned(json.loads(row.payload))
        router = self._router
        if row.channel != TELEGRAM and self._router_for:
            router = self._router_for(row.channel, row.sender_id or 0)
        action: inbox.Action | Exception
        try:
            action = await router.route(raw)
        except Exception as error:
            action = error
        glance = router.glance(raw)

        def handle(work: Work) -> inbox.Feedback | None:
            if row.priority > Priority.EMERGENCY and self.store.lane.asks_to_give_way():
                return None  # the row stays in the inbox
            return inbox.handle(work, row.id, action, glance)

        feedback = await self._despite_damage(
            handle,
            lambda error, work: inbox.handle(work, row.id, error, glance),
        )
        if feedback:
            self._taps.give(tasks, feedback)

    async def _despite_damage(
        self, action: Callable[[Work], Result], set_aside: Callable[[Exception, Work], Result]
    ) -> Result:
        """Run the action or, if it meets a damaged page, `set_aside`, which may not need that page."""
        try:
            return await self.store.run(action)
        except DatabaseError as error:
            if not is_damage(error):
                raise
            return await self.store.run(partial(set_aside, error))

    def _wake_at(self, due_at: datetime | None) -> None:
        self.next_due = due_at
        if due_at:
            real_time = datetime.now(UTC) + (due_at - self.store.clock.now())
            self._scheduler.add_job(self._ring, "date", run_date=real_time, id="next", replace_existing=True)

    async def _ring(self) -> None:
        self._woken.set()

    async def _housekeeping(self) -> None:
        """Wake every few seconds. The scheduler cannot, as it goes by a clock that may be set back."""
        while True:
            await asyncio.sleep(HOUSEKEEPING_SECONDS)
            self._woken.set()
            self.sender.wake(thoroughly=True)


def _look(work: Work, *, urgent_only: bool) -> tuple[InboxRow | None, TimerRow | None]:
    return inbox.next_waiting(work), timers.next_timer(work, urgent_only=urgent_only)


def _overtakes(timer: TimerRow, row: InboxRow, live_since: datetime | None) -> bool:
    """Return whether a timer goes before an update. One sent before the deadline may answer it, so wins."""
    heard_in_time = row.received_at <= max(timer.due_at, live_since or timer.due_at)
    if row.priority <= Priority.EMERGENCY:
        return False
    return (
        not heard_in_time
        or row.priority >= flood_control.BEHIND
        or (timer.urgent and row.priority > Priority.SAFETY)
    )


def _resume(back_at: datetime, work: Work) -> None:
    ask_again(work, back_at - TAPS_KEPT_FOR)  # taps on anything newer were kept
    note_listening(work)
