"""Closes an event, and prompts the two debriefs that follow."""

from datetime import timedelta

from bot.cards.evacuation.menu import paper_buttons
from bot.cards.evacuation.relief import relief_card
from bot.cards.evacuation.words import event_name
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.journal import Event
from bot.engine.timers import Alarm
from bot.engine.work import Priority, Refusal, Work
from bot.flows.evacuation import (
    card_updates,
    chasing,
    exposure,
    gates,
    relief,
    roll_call,
    staffing,
    stall_reminders,
)
from bot.rules.evacuation import events
from bot.rules.evacuation.checklists import steps_left
from bot.rules.evacuation.staff import must_lead, staff_in, staff_of
from bot.rules.evacuation.state import ENDINGS, must_be_open
from bot.wording import _
from db.models import CentreEvent, PhaseRun

SECOND_DEBRIEF_AFTER = timedelta(weeks=3)


def end_run(work: Work, run: PhaseRun) -> None:
    """Stop a finished phase's questions and timers, and withdraw its cards that have not left yet."""
    chasing.stop(work, run)
    roll_call.ROLL_CALL.close(work, run)
    relief.RELIEF.close(work, run)
    for alarm in (gates.CLOCK, roll_call.OVERDUE, exposure.NEAR, stall_reminders.STALLED):
        alarm.set(work, run, None)
    for card in card_updates.ALL_CARDS:
        outbox.retract(work, card, run)


def must_be_able_to_close(work: Work, event: CentreEvent) -> None:
    must_lead(work, event.group, event)
    must_be_open(event)
    if event.phase not in ENDINGS:
        number = event.operation.number
        raise Refusal(_("Event {number} still stands. Cancel it, or order the return, first.", number=number))


def close(work: Work, event: CentreEvent) -> None:
    must_be_able_to_close(work, event)
    _close(work, event, events.CLOSED)
    _prompt_first_debrief(work, event)


def close_if_done(work: Work, event: CentreEvent) -> None:
    if event.phase in ENDINGS and not steps_left(work, event.run):
        _close(work, event, events.CLOSED)
        _prompt_first_debrief(work, event)


def supersede(work: Work, event: CentreEvent) -> None:
    """Close an event for a new alert. Its steps would release the police and carriers during a danger."""
    end_run(work, event.run)
    _close(work, event, events.SUPERSEDED)
    if event.run.paged_at:  # they were told to come to the building
        outbox.show(work, relief.under_way(work, event.run), relief_card, event.run, Priority.SAFETY)


def _close(work: Work, event: CentreEvent, how: Event) -> None:
    # An all-clear that is still in the queue stays there: it is owed to those who got the alert.
    for chase in (chasing.ALERT, relief.RELIEF):
        chase.close(work, event.run)
    gates.CLOCK.set(work, event.run, None)
    stall_reminders.STALLED.set(work, event.run, None)
    staffing.SHIFT_CHANGE.set(work, event, None)
    event.operation.closed_at = work.now
    how.record(work, event.operation, event, left=steps_left(work, event.run))
    card_updates.changed_for_all(work, *event.runs)
    if not event.operation.exercise:
        SECOND_DEBRIEF.set(work, event, work.now + SECOND_DEBRIEF_AFTER)


def _prompt_first_debrief(work: Work, event: CentreEvent) -> None:
    events.DEBRIEF.record(work, event.operation, event)
    title = _(
        "✅ Event {number} is closed. Hold a debrief now, before people leave.", number=event.operation.number
    )
    ask = _("Ask how everyone is doing, what worked, and what the plan should say differently.")
    leads = staff_in(work, event).leads_on_duty
    outbox.tell(work, leads, Card(title, [ask], [paper_buttons(event)]))
    if work.member not in leads:
        outbox.confirm(work, _("✅ Event {number} is closed.", number=event.operation.number))


def _prompt_second_debrief(work: Work, event: CentreEvent) -> None:
    events.DEBRIEF.record(work, event.operation, event)
    title = _("Three weeks since {event}: hold the second debrief.", event=event_name(event))
    ask = _("Go over the report with everyone involved, check on the staff, and update the plan.")
    card = Card(title, [event.operation.title, ask], [paper_buttons(event)])
    outbox.tell(work, staff_of(work, event.group).leads, card)


SECOND_DEBRIEF = Alarm("evacuation_debrief", CentreEvent, _prompt_second_debrief)
