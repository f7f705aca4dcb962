"""/evacuation, and the buttons of a centre's cards."""

from bot.cards.evacuation.words import CentreTap, event_name, hazard_lines
from bot.conversation import runner
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.work import Priority, Refusal, Work
from bot.flows.evacuation import chasing, showing, ticking
from bot.handlers.evacuation.conversations import CANCEL, CLOSE, RAISE
from bot.handlers.registry import ON_ACK, ON_STATUS, command, on_tap
from bot.reading.evacuation import Order, read_order
from bot.rules.evacuation.staff import is_staff, must_be_staff, staff_of
from bot.rules.evacuation.state import ASKED_ALERT, open_event, standing_alert
from bot.wording import Text, _
from db.models import CentreEvent

NOT_RUN = {
    Order.PLANNED: _("⚠️ Rappel does not run a planned evacuation. Follow the centre's own plan."),
    Order.IMMEDIATE: _("⚠️ Rappel does not run an immediate evacuation. Follow the centre's own plan now."),
    Order.LOCKDOWN: _("⚠️ Rappel does not run a lockdown. Follow the centre's own plan now."),
}

on_tap(CentreTap.ACKNOWLEDGE, Priority.SAFETY)(chasing.acknowledge)
on_tap(CentreTap.REACHED, Priority.SAFETY)(chasing.record_reached)
on_tap(CentreTap.TICK, Priority.SAFETY)(ticking.set_step)
on_tap(CentreTap.CHECKLIST)(showing.show_checklist)
on_tap(CentreTap.PROGRESS)(showing.show_progress)
ON_ACK[ASKED_ALERT] = chasing.acknowledge


@command(
    "evacuation",
    "evacuation",
    _("Evacuation alert"),
    listed=is_staff,
    now=is_staff,
    priority=Priority.SAFETY,
    example=_("[alert|cancel] [hazard]"),
)
def evacuation(work: Work, said: Said) -> None:
    order, rest = read_order(said.text)
    if order is not None and order in NOT_RUN:
        _offer_alert_instead(work, order, said.text)
        return
    centre = work.member.group
    must_be_staff(work, centre)
    if order in (Order.CANCEL, Order.CLOSE):
        event = open_event(work, centre)
        if event is None:
            raise Refusal(_("Your centre has no open alert."))
        runner.start(work, CANCEL if order == Order.CANCEL else CLOSE, event, rest)
    elif order is None and not rest and (alert := standing_alert(work, centre)):
        _ask_what_to_do(work, alert)
    else:
        runner.start(work, RAISE, text=rest)


def _offer_alert_instead(work: Work, order: Order, words: str) -> None:
    """Everyone gets the warning, staff or not: they must not believe that an order went out."""
    may_raise = is_staff(work, work.member)
    lines: list[Text] = [
        _("Call 9-1-1 or the emergency services as needed. Your order was passed to nobody.")
    ]
    if not may_raise:
        lines.append(_("Only a centre's staff can raise its alert."))
    elif order == Order.LOCKDOWN:
        lines.append(_("An alert makes phones ring. Do not raise the one below if anyone is hiding."))
    else:
        lines.append(_("You can raise an alert below, with your words as the hazard."))
    outbox.reply(work, Card(NOT_RUN[order], lines))
    if may_raise:
        runner.start(work, RAISE, text=words)


def _ask_what_to_do(work: Work, event: CentreEvent) -> None:
    leads = work.member in staff_of(work, event.group).leads
    buttons = [
        CentreTap.CHECKLIST.main(_("My checklist"), event),
        CentreTap.RAISE.button(_("Add a hazard")),
        CentreTap.CANCEL.button(_("Cancel the alert…"), event) if leads else None,
    ]
    title = _("Alert {event} stands. What do you want to do?", event=event_name(event))
    outbox.reply(work, Card(title, hazard_lines(work, event), buttons))


@on_tap(CentreTap.RAISE, Priority.SAFETY)
def add_hazard(work: Work) -> None:
    runner.start(work, RAISE)


@on_tap(CentreTap.CANCEL)
def cancel(work: Work, event: CentreEvent) -> None:
    runner.start(work, CANCEL, event)


@on_tap(CentreTap.CLOSE)
def close(work: Work, event: CentreEvent) -> None:
    runner.start(work, CLOSE, event)


def _status(work: Work) -> int:
    event = open_event(work, work.member.group)
    if event is None or work.member not in staff_of(work, event.group).everyone:
        return 0
    showing.show_checklist(work, event)
    return 1


ON_STATUS.append(_status)
