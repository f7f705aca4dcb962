"""Ticks a step, undoes a tick and records comments. A role's holders share one checklist."""

from bot.cards.evacuation.words import CentreTap, to_phone
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.work import Priority, Refusal, Work, out_of_date
from bot.flows.evacuation import card_updates, chasing, closing, gates, relief, roll_call, stall_reminders
from bot.rules.accountability import can_be_paged
from bot.rules.desks import only
from bot.rules.evacuation import events
from bot.rules.evacuation.checklists import Checklist, checklists
from bot.rules.evacuation.plan import BACKUP_TEAM, Owner, Step, plan_of
from bot.rules.evacuation.staff import must_be_staff, staff_in
from bot.rules.evacuation.state import must_be_current
from bot.wording import _
from db.models import Phase, PhaseRun, Role, Tick


def must_take_part(work: Work, run: PhaseRun) -> None:
    must_be_staff(work, run.event.group)
    must_be_current(run)


def _own_step(work: Work, run: PhaseRun, role: Owner, number: int) -> Checklist:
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
    _set_step(work, run, role, number, done)


def set_backup_site_step(work: Work, run: PhaseRun, number: int, done: bool) -> None:
    _set_step(work, run, BACKUP_TEAM, number, done)


def tick_as_phoned(work: Work, run: PhaseRun, role: Role | None, number: int) -> None:
    """Tick the step that pages the next shift, on the word of someone who called them instead."""
    checklist = _own_step(work, run, role, number)
    if checklist.steps[number].starts != "next_shift" or number in checklist.ticks:
        raise out_of_date()
    events.RELIEF_CALLED.record(work, run.operation, run.event)
    _set_step(work, run, role, number, True, phoned=True)


def _would_page_nobody(work: Work, run: PhaseRun, step: Step) -> bool:
    if step.starts != "next_shift" or run.paged_at:
        return False
    next_shift = relief.next_shift_of(work, staff_in(work, run.event), run.phase)
    return not any(can_be_paged(work, member) for member in next_shift)


def _ask_to_phone(work: Work, run: PhaseRun, checklist: Checklist, number: int) -> None:
    title = _("⚠️ Nobody was paged, so step {number} is not ticked.", number=number)
    why = _("Rappel can reach nobody of the next shift. Call them yourself, then say so here.")
    unreached = relief.next_shift_of(work, staff_in(work, run.event), run.phase)
    phoned = CentreTap.PHONED.main(_("I have called them"), run, checklist.role, number)
    outbox.reply(work, Card(title, [why, *map(to_phone, unreached)], [phoned]), Priority.SAFETY)


def _set_step(
    work: Work, run: PhaseRun, role: Owner, number: int, done: bool, *, phoned: bool = False
) -> None:
    checklist = _own_step(work, run, role, number)
    # Even a tick that comes second shows that the order was read.
    chasing.count_as_acknowledged(work, run, work.member)
    tick = checklist.ticks.get(number)
    step = checklist.steps[number]
    if done and tick:
        outbox.confirm(work, _("{name} already ticked step {number}.", name=tick.member, number=number))
    elif done and not phoned and _would_page_nobody(work, run, step):
        _ask_to_phone(work, run, checklist, number)
    elif done:
        _tick(work, run, checklist, number)
    else:
        if tick:
            if step.opens:
                gates.before_undo(work, run, step.opens)
            work.session.delete(tick)
            events.UNTICKED.record(work, run.operation, run.event, role=checklist.name, step=step.words)
        outbox.confirm(work, _("Step {number} is not ticked any more.", number=number))
    _watch_departure(work, run, role, number)
    stall_reminders.watch(work, run)
    card_updates.changed_for(work, run, checklist.carriers(staff_in(work, run.event)))
    closing.close_if_done(work, run.event)


def _watch_departure(work: Work, run: PhaseRun, role: Owner, number: int) -> None:
    """Time the roll call once only leaving is left, since people may leave without ticking that step."""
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


def comment(work: Work, run: PhaseRun, role: Owner, number: int, text: str) -> None:
    checklist = _own_step(work, run, role, number)
    events.COMMENTED.record(
        work, run.operation, run.event, checklist=checklist.key, role=checklist.name, number=number, text=text
    )
    outbox.reply(work, note(_("✅ Your comment is on step {number}. It alerts nobody.", number=number)))
    card_updates.changed_for(work, run, checklist.carriers(staff_in(work, run.event)))
