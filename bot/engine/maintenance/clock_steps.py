"""Notices when the machine's clock is set, and moves whatever is being timed along with it.

Ten minutes of grace thus last ten real minutes. The journal and typed times stay as they are.
"""

import logging
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

from sqlalchemy import ColumnElement, select, true
from sqlalchemy.orm import InstrumentedAttribute

from bot.engine import restore_gaps
from bot.engine.card import Card
from bot.engine.faults import tell_admins
from bot.engine.store import Store
from bot.engine.work import Work
from bot.wording import Minutes, Text, _
from db.models import (
    AnswerLink,
    Crew,
    Detour,
    Draft,
    DraftState,
    GateState,
    Heartbeat,
    InboxRow,
    InboxState,
    Mayday,
    Member,
    OutboxRow,
    Pass,
    Question,
    QuietSpell,
    ReachTest,
    Response,
    RollCall,
    ShiftMark,
    TimerRow,
)

log = logging.getLogger(__name__)
SMALLEST_STEP = timedelta(seconds=5)
WORTH_TELLING = timedelta(minutes=1)
BEYOND_BELIEF = timedelta(days=366)  # no certificate would be accepted, so the date itself is wrong
RECENT = timedelta(days=1)
RECENTLY_SENT = timedelta(hours=1)
SET_IT_RIGHT = _("Check the server's clock: every time that Rappel shows comes from it.")
Column = InstrumentedAttribute[datetime] | InstrumentedAttribute[datetime | None]
Chosen = list[tuple[ColumnElement[bool], list[Column]]]


class ClockWatch:
    """Watches for the machine's clock being set. Its methods run on the database thread."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._clock = store.clock
        self._offset: timedelta | None = None  # of the machine's clock from the steady one
        self._stopped_at: datetime | None = None
        self.on_step: list[Callable[[timedelta], None]] = []

    def time_for_an_action(self) -> datetime:
        """Return the time for the next action, after making up for any step in a transaction of its own."""
        now, offset = self._clock.offset()
        step = timedelta()
        if self._offset is None:
            self._store.transact_at(self._start, now)
            restore_gaps.forget_the_restore(self._store.settings)
        elif abs(offset - self._offset) >= SMALLEST_STEP:
            step = offset - self._offset
            self._store.transact_at(partial(absorb, step=step), now)
        self._offset = offset
        for listener in self.on_step if step else ():
            listener(step)
        return now

    def _start(self, work: Work) -> None:
        """Note the start, and make up for a clock that was set back to before the last stop."""
        heartbeat = work.first(Heartbeat)
        if heartbeat is None:
            return
        stopped_at = max(heartbeat.listening_at, heartbeat.running_at or heartbeat.listening_at)
        step = min(timedelta(), work.now - stopped_at)
        if -step >= SMALLEST_STEP:
            absorb(work, step)
        self._stopped_at = stopped_at + step
        restore_gaps.note_start(work, heartbeat, self._stopped_at)
        heartbeat.running_at = work.now

    def check_start(self, work: Work, telegram_time: datetime | None) -> None:
        """Use Telegram's time to tell an outage from a clock set forward while the bot was stopped."""
        heartbeat = work.first(Heartbeat)
        if heartbeat is None or telegram_time is None or self._stopped_at is None:
            return
        step = work.now - telegram_time - timedelta(seconds=heartbeat.clock_ahead or 0)
        if WORTH_TELLING <= step <= work.now - self._stopped_at + WORTH_TELLING:
            absorb(work, step)


def absorb(work: Work, step: timedelta) -> None:
    """Move the running clocks by `step`, and report it."""
    before = work.now - step
    _move(work, _deadlines(before), step, None)
    _move(work, _moments(before), step, work.now)
    heartbeat = work.first(Heartbeat)
    if abs(step) < WORTH_TELLING:
        return
    if heartbeat:
        # Until Telegram dates a message, assume what cannot make people's messages look older than they are.
        ahead = heartbeat.clock_ahead or 0
        seconds = round(step.total_seconds())
        ahead = max(min(ahead, 0), ahead + seconds)
        heartbeat.clock_ahead = ahead if abs(ahead) >= WORTH_TELLING.total_seconds() else 0
        heartbeat.clock_stepped_at = work.now
    log.warning(
        "The machine's clock was set by %+d seconds. Timers were moved with it.", step.total_seconds()
    )
    title = (
        _("⚠️ The server's clock was set forward by {length}", length=_rounded(step))
        if step > timedelta()
        else _("⚠️ The server's clock was set back by {length}", length=_rounded(step))
    )
    tell_admins(
        work, Card(title, [_("Reminders and alarms keep the time that they had left."), SET_IT_RIGHT])
    )


def note_difference(work: Work, ahead: timedelta) -> None:
    """Record how far the machine's clock is ahead of the date that Telegram gave a message."""
    heartbeat = work.first(Heartbeat)
    ahead = ahead if WORTH_TELLING <= abs(ahead) < BEYOND_BELIEF else timedelta()
    if heartbeat is None or abs(ahead - timedelta(seconds=heartbeat.clock_ahead or 0)) < WORTH_TELLING / 2:
        return
    heartbeat.clock_ahead = round(ahead.total_seconds())
    just_told = heartbeat.clock_stepped_at and heartbeat.clock_stepped_at > work.now - RECENTLY_SENT
    if ahead and not just_told:
        heartbeat.clock_stepped_at = work.now
        log.warning("The machine's clock differs from Telegram's by %+d seconds", heartbeat.clock_ahead)
        tell_admins(work, Card(("⚠️", difference(ahead)), [SET_IT_RIGHT]))


def difference(ahead: timedelta) -> Text:
    if ahead > timedelta():
        return _("The server's clock is {length} ahead of Telegram's.", length=_rounded(ahead))
    return _("The server's clock is {length} behind Telegram's.", length=_rounded(ahead))


def by_our_clock(work: Work, telegram_time: datetime) -> datetime:
    """Return what the machine's clock read at that time, so that a wrong clock ages no message."""
    return telegram_time + timedelta(seconds=work.session.scalar(select(Heartbeat.clock_ahead)) or 0)


def _rounded(length: timedelta) -> Minutes:
    return Minutes(timedelta(minutes=round(abs(length) / timedelta(minutes=1))))


def _deadlines(before: datetime) -> Chosen:
    return [
        (true(), [TimerRow.due_at]),
        (Mayday.ended_at.is_(None), [Mayday.air_until]),
        (GateState.opened_at.is_(None), [GateState.due_at]),
        (QuietSpell.until > before, [QuietSpell.until]),
        (ShiftMark.lapses_at > before, [ShiftMark.lapses_at]),
        (Pass.expires_at > before, [Pass.expires_at]),
        (AnswerLink.expires_at > before, [AnswerLink.expires_at]),
    ]


def _moments(before: datetime) -> Chosen:
    """Return the past moments from which something is being timed."""
    asked = Question.closed_at.is_(None)
    lately = OutboxRow.finished_at.is_(None) | (OutboxRow.finished_at > before - RECENTLY_SENT)
    drafted = Draft.state.in_((DraftState.OPEN, DraftState.CHOOSING))
    return [
        (true(), [Heartbeat.listening_at, Heartbeat.running_at]),
        (asked, [Question.asked_at, Question.waiting_since, Question.delivered_at]),
        (lately, [OutboxRow.created_at, OutboxRow.finished_at, OutboxRow.diverted_at]),
        (InboxRow.state == InboxState.WAITING, [InboxRow.received_at]),
        (Detour.created_at > before - RECENT, [Detour.created_at, Detour.sent_at, Detour.answered_at]),
        (drafted, [Draft.touched_at, Draft.said_at, Draft.held_at, Draft.repeated_at]),
        (Crew.last_contact_at.is_not(None), [Crew.last_contact_at, Crew.overdue_since]),
        (Mayday.ended_at.is_(None), [Mayday.said_at, Mayday.widened_at, Mayday.acknowledged_at]),
        (RollCall.ended_at.is_(None), [RollCall.started_at]),
        (ReachTest.ended_at.is_(None), [ReachTest.started_at]),
        (Response.stage_since > before - RECENT, [Response.stage_since]),
        (Member.last_contact_at > before - RECENT, [Member.last_contact_at]),
        (Member.answered_elsewhere_at > before - RECENT, [Member.answered_elsewhere_at]),
        (Member.position_at > before - RECENT, [Member.position_at]),
    ]


def _move(work: Work, chosen: Chosen, step: timedelta, latest: datetime | None) -> None:
    for condition, columns in chosen:
        for row in work.session.scalars(select(columns[0].class_).where(condition)).all():
            for column in columns:
                if moment := getattr(row, column.key):
                    setattr(row, column.key, min(moment + step, latest or moment + step))
    work.session.flush()
