"""A centre's event from phase to phase.

State          Action   Who may     Next state     Who is told
none           raise    any staff   alert          all staff, chased
alert          raise    any staff   alert          all staff, chased again
alert          cancel   a lead      cancellation   all staff
cancellation   close    a lead      closed         nobody: the cards say so
cancellation   raise    any staff   closed, and a new event in alert
"""

from bot.cards.evacuation.phases import alert_card, cancellation_card
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.journal import Event
from bot.engine.work import Priority, Work
from bot.flows.evacuation import chasing, showing
from bot.rules.evacuation import events
from bot.rules.evacuation.plan import current_plan
from bot.rules.evacuation.staff import must_be_staff, must_lead, staff_of
from bot.rules.evacuation.state import must_be_in, open_event, standing_alert, steps_left
from bot.rules.operations import proposed_number
from bot.wording import _
from db.models import CentreEvent, Member, Operation, OperationKind, Outcome, Phase, Role


def raise_alert(work: Work, hazard: str) -> None:
    centre = work.member.group
    must_be_staff(work, centre)
    if event := standing_alert(work, centre):
        events.HAZARD_ADDED.record(work, event.operation, event, hazard=hazard)
    else:
        if cancelled := open_event(work, centre):
            # Its steps release the police and the carriers, which must not happen during a new alert.
            outbox.retract(work, cancellation_card, cancelled)
            _close(work, cancelled, events.SUPERSEDED)
        event = _open(work, hazard)
    chasing.page(work, event)


def _open(work: Work, hazard: str) -> CentreEvent:
    centre = work.member.group
    operation = Operation(number=proposed_number(work), kind=OperationKind.EVACUATION, title=hazard)
    operation.opened_at, operation.district = work.now, centre.district if centre else None
    plan = current_plan(work.settings).model_dump(mode="json")
    event = work.add(
        CentreEvent(operation=operation, group=centre, phase=Phase.ALERT, plan=plan, raised_by=work.member)
    )
    events.RAISED.record(work, operation, event, hazard=hazard)
    return event


def told_of_cancellation(work: Work, event: CentreEvent) -> list[Member]:
    """The staff, and anyone who got the alert and has changed group or role since."""
    everyone = [*staff_of(work, event.group).everyone, *outbox.readers(work, alert_card, event)]
    return [member for member in dict.fromkeys(everyone) if not member.removed_at]


def must_be_able_to_cancel(work: Work, event: CentreEvent) -> None:
    must_lead(work, event.group)
    must_be_in(event, Phase.ALERT)


def cancel(work: Work, event: CentreEvent, reason: str | None) -> None:
    must_be_able_to_cancel(work, event)
    event.phase = Phase.CANCELLATION
    event.operation.stood_down_at, event.operation.outcome = work.now, Outcome.CANCELLED
    events.CANCELLED.record(work, event.operation, event, reason=reason)
    chasing.stop(work, event)
    showing.changed_for_all(work, event)
    outbox.show(work, told_of_cancellation(work, event), cancellation_card, event, Priority.SAFETY)


def must_be_able_to_close(work: Work, event: CentreEvent) -> None:
    must_lead(work, event.group)
    must_be_in(event, Phase.CANCELLATION)


def close(work: Work, event: CentreEvent) -> None:
    must_be_able_to_close(work, event)
    _close(work, event, events.CLOSED)
    outbox.reply(work, note(_("✅ Event {number} is closed.", number=event.operation.number)))


def close_if_done(work: Work, event: CentreEvent) -> None:
    if event.phase == Phase.CANCELLATION and not steps_left(work, event):
        _close(work, event, events.CLOSED)
        done = _("✅ Every checklist is done. Event {number} is closed.", number=event.operation.number)
        outbox.tell(work, staff_of(work, event.group).carriers(Role.OPERATIONS_LEAD), note(done))


def _close(work: Work, event: CentreEvent, how: Event) -> None:
    event.operation.closed_at = work.now
    how.record(work, event.operation, event, left=steps_left(work, event))
    showing.changed_for_all(work, event)
