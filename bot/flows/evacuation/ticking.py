"""Ticking a step, undoing it and commenting on it. A role's holders share one checklist."""

from bot.engine import outbox
from bot.engine.card import note
from bot.engine.work import Refusal, Work, out_of_date
from bot.flows.evacuation import chasing, closing, gates, relief, roll_call, showing
from bot.rules.desks import only
from bot.rules.evacuation import events
from bot.rules.evacuation.checklists import Checklist, checklists
from bot.rules.evacuation.plan import plan_of
from bot.rules.evacuation.staff import must_be_staff, staff_in
from bot.rules.evacuation.state import must_be_current
from bot.wording import _
from db.models import Phase, PhaseRun, Role, Tick


def must_take_part(work: Work, run: PhaseRun) -> None:
    must_be_staff(work, run.event.group)
    must_be_current(run)


def _own_step(work: Work, run: PhaseRun, role: Role | None, number: int) -> Checklist:
    must_take_part(work, run)
    checklist = checklists(work, run).get(role)
    if checklist is None or number not in checklist.steps:
        raise out_of_date()
    carriers = checklist.carriers(staff_in(work, run.event))
    only(work.member in carriers, _("{name} ({role})", name=carriers, role=checklist.name))
    if number not in checklist.open_steps and checklist.awaited:
        gate = plan_of(run.event).gates[checklist.awaited].words
        raise Refusal(_("That step waits for: {gate}. A lead can release it, under Progress.", gate=gate))
    return checklist


def set_step(work: Work, run: PhaseRun, role: Role | None, number: int, done: bool) -> None:
    checklist = _own_step(work, run, role, number)
    # Even a tick that comes second shows that the order was read.
    chasing.count_as_acknowledged(work, run, work.member)
    tick, step = checklist.ticks.get(number), checklist.steps[number]
    if done and tick:
        outbox.confirm(work, _("{name} already ticked step {number}.", name=tick.member, number=number))
    elif done:
        _tick(work, run, checklist, number)
    else:
        if tick:
            if step.opens:
                gates.before_undo(work, run, step.opens)
            work.session.delete(tick)
            events.UNTICKED.record(work, run.operation, run.event, role=checklist.name, step=step.words)
        outbox.confirm(work, _("Step {number} is not ticked any more.", number=number))
    _watch_departure(work, run, checklist.role, number)
    showing.changed_for(work, run, checklist.carriers(staff_in(work, run.event)))
    closing.close_if_done(work, run.event)


def _watch_departure(work: Work, run: PhaseRun, role: Role | None, number: int) -> None:
    """Whoever has only to leave may well do so without ticking it, and the roll call must still come."""
    checklist = checklists(work, run)[role]
    leaving_is_next = number + 1 in checklist.open_steps and checklist.steps[number + 1].starts == "roll_call"
    if not leaving_is_next or run.phase == Phase.IMMEDIATE:
        return
    if number in checklist.ticks:
        roll_call.start_soon(work, run)
    else:
        roll_call.OVERDUE.set(work, run, None)


def _tick(work: Work, run: PhaseRun, checklist: Checklist, number: int) -> None:
    step = checklist.steps[number]
    work.add(Tick(checklist=checklist.key, step=str(number), member=work.member, ticked_at=work.said_at))
    events.TICKED.record(work, run.operation, run.event, role=checklist.name, step=step.words)
    outbox.confirm(work, _("✅ Step {number} is ticked.", number=number))
    if step.opens:
        gates.after_tick(work, run, step.opens)
    if step.starts == "roll_call":
        roll_call.start(work, run)
    elif step.starts == "next_shift":
        gates.catch_up_with_shift(work, run)
        relief.page_next_shift(work, run)


def comment(work: Work, run: PhaseRun, role: Role | None, number: int, text: str) -> None:
    checklist = _own_step(work, run, role, number)
    events.COMMENTED.record(
        work, run.operation, run.event, checklist=checklist.key, role=checklist.name, number=number, text=text
    )
    outbox.reply(work, note(_("✅ Your comment is on step {number}. It alerts nobody.", number=number)))
    showing.changed_for(work, run, checklist.carriers(staff_in(work, run.event)))
