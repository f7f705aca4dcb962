"""Handles /evacuation, /shift, and the buttons of a centre's cards."""

from collections.abc import Callable
from typing import Any

from bot.cards.evacuation.words import CentreTap
from bot.conversation import runner
from bot.conversation.declaration import Conversation
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.work import Priority, Refusal, Work
from bot.flows.evacuation import (
    card_updates,
    chasing,
    checklist_steps,
    phases,
    records,
    relief,
    roll_call,
    staffing,
)
from bot.handlers.evacuation import orders
from bot.handlers.evacuation.asking import emergency_now
from bot.handlers.evacuation.conversations import ASSIGN, COMMENT, OVERRIDE
from bot.handlers.evacuation.planned import PLANNED
from bot.handlers.registry import ON_ACK, ON_STATUS, ON_YES, command, on_tap, unknown_button
from bot.parsing.evacuation import Order, names_an_attacker, read_lockdown, read_order
from bot.parsing.words import bare
from bot.rules.desks import centre_of
from bot.rules.evacuation import silence
from bot.rules.evacuation.staff import is_staff, must_be_staff, staff_of
from bot.rules.evacuation.state import (
    ASKED_ORDERS,
    ASKED_RELIEF,
    CRIMINAL,
    latest_event,
    open_event,
    open_events,
)
from bot.wording import _, plain
from db.models import CentreEvent, Phase, PhaseRun, Whereabouts

ORDERS: dict[Phase, Conversation[Any]] = {
    Phase.IMMEDIATE: orders.IMMEDIATE,
    Phase.SCENARIO_A: PLANNED,
    Phase.CARRIER_LOSS: orders.CARRIER_LOSS,
    Phase.RETURN: orders.RETURN,
}
TYPED_ORDERS = {
    Order.PLANNED: Phase.SCENARIO_A,
    Order.CARRIER_LOSS: Phase.CARRIER_LOSS,
    Order.RETURN: Phase.RETURN,
}
DURING_AN_EVENT: dict[Order, Callable[[Work, CentreEvent, str], None]] = {
    Order.CANCEL: lambda work, event, rest: _draft(work, orders.CANCEL, event.run, rest),
    Order.CLOSE: lambda work, event, rest: runner.start(work, orders.CLOSE, event),
    Order.ROLES: lambda work, event, rest: runner.start(work, ASSIGN, event),
    Order.ROLL_CALL: lambda work, event, rest: roll_call.order(work, event.run),
    Order.OUT: lambda work, event, rest: roll_call.say_where(work, event.run, Whereabouts.OUT),
}
PAPERS = {Order.LOG: records.send_log, Order.REPORT: records.send_report}
ON_SHIFT = ("on", "in", "debut", "present", "en poste")
OFF_SHIFT = ("off", "out", "fin", "absent")

on_tap(CentreTap.ACKNOWLEDGE, Priority.SAFETY)(chasing.acknowledge)
on_tap(CentreTap.REACHED, Priority.SAFETY)(chasing.record_reached)
on_tap(CentreTap.TICK, Priority.SAFETY)(checklist_steps.set_step)
on_tap(CentreTap.TICK_AT_SITE, Priority.SAFETY)(checklist_steps.set_backup_site_step)
on_tap(CentreTap.PHONED, Priority.SAFETY)(checklist_steps.tick_as_phoned)
on_tap(CentreTap.LEAVE, Priority.EMERGENCY)(roll_call.leave_now)
on_tap(CentreTap.WHERE, Priority.SAFETY)(roll_call.say_where)
on_tap(CentreTap.SEEN_OUT, Priority.SAFETY)(roll_call.seen_out)
on_tap(CentreTap.ROLL_CALL, Priority.SAFETY)(roll_call.order)
on_tap(CentreTap.RELIEF, Priority.SAFETY)(relief.answer)
on_tap(CentreTap.RELIEF_FOR)(relief.answer_for)
on_tap(CentreTap.SHIFT, Priority.SAFETY)(staffing.mark_shift)
on_tap(CentreTap.CHECKLIST)(card_updates.show_checklist)
on_tap(CentreTap.PROGRESS)(card_updates.show_progress)
on_tap(CentreTap.MENU, Priority.SAFETY)(card_updates.show_menu)
on_tap(CentreTap.LOG)(records.send_log)
on_tap(CentreTap.REPORT)(records.send_report)
on_tap(CentreTap.BOOKLET)(records.send_booklets)


@command(
    "evacuation",
    "evacuation",
    _("Evacuation or lockdown"),
    listed=is_staff,
    now=is_staff,
    priority=Priority.SAFETY,
    example=_("[alert|planned|immediate|lockdown|cancel|return] [hazard]"),
)
def evacuation(work: Work, said: Said) -> None:
    order, rest = read_order(said.text)
    centre = centre_of(work.member)
    if order == Order.LOCKDOWN or (order is None and read_lockdown(rest)[0] == Phase.SHOOTER):
        _lockdown(work, rest)
        return
    if order == Order.IMMEDIATE:
        _immediate(work, rest)
        return
    must_be_staff(work, centre)
    if order in DURING_AN_EVENT and work.exercise is None and open_event(work, centre) is None:
        # These order nothing new, so with no real event they can only mean the exercise's.
        work.turn_to(next(iter(open_events(work, centre)), None))
    if order in TYPED_ORDERS:
        _draft(work, ORDERS[TYPED_ORDERS[order]], text=rest)
    elif order in DURING_AN_EVENT:
        DURING_AN_EVENT[order](work, _or_refuse(open_event(work, centre)), rest)
    elif order in PAPERS:
        PAPERS[order](work, _or_refuse(latest_event(work, centre)))
    elif order == Order.BOOKLET:
        records.send_booklets(work)
    elif order is None and not rest:
        card_updates.show_menu(work, open_event(work, centre))
    else:
        runner.start(work, orders.RAISE, text=rest)


def _draft(
    work: Work, order: Conversation[Any], run: PhaseRun | None = None, text: str = "", **known: Any
) -> None:
    runner.start(work, order, run, text, known={**known, "drafted_in": emergency_now(work)})


def _or_refuse(event: CentreEvent | None) -> CentreEvent:
    if event is None:
        raise Refusal(_("Your centre has no open alert."))
    return event


def _may_order(work: Work, phase: Phase) -> bool:
    """Return whether the actor may give the order. If not, tell them plainly that nothing went out."""
    try:
        phases.must_be_able_to_order(work, phase)
    except Refusal as refusal:
        lines = [refusal.why, _("In danger, get to safety and call 9-1-1 without waiting for Rappel.")]
        if is_staff(work, work.member):
            lines.append(
                _("You can warn everyone, below. If no lead answers, the right to order passes down.")
            )
        outbox.reply(work, Card(_("⚠️ Your order was passed to nobody."), lines), Priority.EMERGENCY)
        return False
    return True


def _immediate(work: Work, hazard: str) -> None:
    if names_an_attacker(hazard):
        silence.set_quiet_spell(work, work.member, quiet=True)
    if _may_order(work, Phase.IMMEDIATE):
        _draft(work, orders.IMMEDIATE, hazard=hazard or None)
    elif is_staff(work, work.member):
        asked = plain(_("Immediate evacuation requested"), work.reader())
        runner.start(work, orders.RAISE, known={"hazard": hazard or asked})


def _lockdown(work: Work, words: str) -> None:
    kind, hazard = read_lockdown(words)
    silently = kind is None or kind in CRIMINAL
    if silently:  # from this moment, since the very question about the cause could give them away
        silence.set_quiet_spell(work, work.member, quiet=True)
    if _may_order(work, Phase.SHOOTER):
        _draft(work, orders.LOCKDOWN, kind=kind, hazard=hazard or None)
    elif is_staff(work, work.member):
        asked = plain(kind or _("Lockdown requested"), work.reader())
        runner.start(work, orders.RAISE, known={"hazard": hazard or asked, "silently": silently})


@command("shift", "quart", _("On or off shift"), listed=is_staff, now=is_staff, example=_("[on|off]"))
def shift(work: Work, said: Said) -> None:
    if bare(said.text) in (*ON_SHIFT, *OFF_SHIFT):
        staffing.mark_shift(work, bare(said.text) in ON_SHIFT)
    else:
        staffing.show_shift(work)


def _must_be_mine(work: Work, event: CentreEvent | None) -> None:
    """Refuse anyone but the event's staff. Buttons carry their event, so that an exercise's stay in it."""
    must_be_staff(work, event.group if event else centre_of(work.member))


@on_tap(CentreTap.RAISE, Priority.SAFETY)
def raise_alert(work: Work, event: CentreEvent | None) -> None:
    _must_be_mine(work, event)
    runner.start(work, orders.RAISE)


@on_tap(CentreTap.ORDER, Priority.EMERGENCY)
def give_order(work: Work, phase: Phase, event: CentreEvent | None) -> None:
    _must_be_mine(work, event)
    if phase not in ORDERS:
        raise unknown_button()
    _draft(work, ORDERS[phase])


@on_tap(CentreTap.LOCKDOWN, Priority.EMERGENCY)
def lock_down(work: Work, event: CentreEvent | None) -> None:
    _must_be_mine(work, event)
    _lockdown(work, "")


@on_tap(CentreTap.CANCEL)
def cancel(work: Work, event: CentreEvent) -> None:
    _draft(work, orders.CANCEL, event.run)


@on_tap(CentreTap.CLOSE)
def close(work: Work, event: CentreEvent) -> None:
    runner.start(work, orders.CLOSE, event)


@on_tap(CentreTap.COMMENT)
def comment(work: Work, run: PhaseRun) -> None:
    runner.start(work, COMMENT, run)


@on_tap(CentreTap.OVERRIDE, Priority.SAFETY)
def override(work: Work, run: PhaseRun) -> None:
    runner.start(work, OVERRIDE, run)


@on_tap(CentreTap.ASSIGN)
def assign(work: Work, event: CentreEvent) -> None:
    runner.start(work, ASSIGN, event)


def _status(work: Work) -> int:
    centre = centre_of(work.member)
    events = open_events(work, centre)
    if not events or work.member not in staff_of(work, centre).everyone:
        return 0
    for event in events:
        with work.about(event):
            card_updates.show_checklist(work, event)
    return len(events)


ON_ACK.update(dict.fromkeys(ASKED_ORDERS, chasing.acknowledge))
ON_YES[ASKED_RELIEF] = lambda work, run: relief.answer(work, run, True)
ON_STATUS.append(_status)
