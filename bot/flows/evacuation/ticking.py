"""Ticking a step, and undoing it. A role's holders share one checklist."""

from bot.engine import outbox
from bot.engine.work import Refusal, Work
from bot.flows.evacuation import chasing, phases, showing
from bot.rules.desks import only
from bot.rules.evacuation import events
from bot.rules.evacuation.staff import must_be_staff, staff_of
from bot.rules.evacuation.state import checklists, must_be_in
from bot.wording import _
from db.models import CentreEvent, Phase, Role, Tick


def set_step(work: Work, event: CentreEvent, phase: Phase, role: Role, number: int, done: bool) -> None:
    must_be_staff(work, event.group)
    must_be_in(event, phase)
    checklist = checklists(work, event).get(role)
    if checklist is None or number not in checklist.steps:
        raise Refusal(_("That button is out of date. Nothing changed."))
    carriers = staff_of(work, event.group).carriers(role)
    only(work.member in carriers, _("{name} ({role})", name=carriers, role=role))
    # From here on nothing is refused: even a tick that comes second shows that the alert was read.
    chasing.count_as_acknowledged(work, event, work.member)
    tick, step = checklist.ticks.get(number), checklist.steps[number].words
    if done and tick:
        outbox.confirm(work, _("{name} already ticked step {number}.", name=tick.member, number=number))
    elif done:
        work.add(Tick(checklist=checklist.key, step=str(number), member=work.member, ticked_at=work.said_at))
        events.TICKED.record(work, event.operation, event, role=role, step=step)
        outbox.confirm(work, _("✅ Step {number} is ticked.", number=number))
    else:
        if tick:
            work.session.delete(tick)
            events.UNTICKED.record(work, event.operation, event, role=role, step=step)
        outbox.confirm(work, _("Step {number} is not ticked any more.", number=number))
    showing.changed_for(work, event, carriers)
    phases.close_if_done(work, event)
