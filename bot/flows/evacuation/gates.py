"""Opens gates by ticks, by the clock or on a lead's word, and sends the released steps anew."""

from bot.engine import outbox
from bot.engine.card import note
from bot.engine.timers import Alarm
from bot.engine.work import Refusal, Work
from bot.flows.evacuation import card_updates, chasing, stall_reminders
from bot.rules.evacuation import events
from bot.rules.evacuation.checklists import checklists, closed_gates, gate_states
from bot.rules.evacuation.plan import plan_of
from bot.rules.evacuation.scenario import next_shift
from bot.rules.evacuation.staff import must_lead, staff_in
from bot.rules.evacuation.state import must_be_current
from bot.wording import _
from db.models import GateState, PhaseRun


def start_clocks(work: Work, run: PhaseRun) -> None:
    plan = plan_of(run.event)
    for key in plan.gates_of(run.phase):
        if run.shift_at and (before := plan.gates[key].before_shift):
            work.add(GateState(run_id=run.id, gate=key, due_at=run.shift_at - before))
    _open_those_due(work, run)
    stall_reminders.watch(work, run)


def catch_up_with_shift(work: Work, run: PhaseRun) -> None:
    """Put the move off to the next shift change, when the checks have outlasted this one."""
    if run.paged_at or run.shift_at is None or run.shift_at > work.now:
        return
    plan = plan_of(run.event)
    lists = checklists(work, run).values()
    run.shift_at = next_shift(plan.shifts, work.now, work.settings.timezone)
    acted_on = {
        step.wait for one in lists for at, step in one.steps.items() if at <= max(one.ticks, default=0)
    }
    for key, state in gate_states(work, run).items():
        if (before := plan.gates[key].before_shift) and not state.override_reason and key not in acted_on:
            state.due_at = run.shift_at - before
            state.opened_at = None
    _open_those_due(work, run)
    card_updates.changed_for_all(work, run)


def _open_those_due(work: Work, run: PhaseRun) -> None:
    if run.is_over:
        return
    waiting = {
        state: state.due_at
        for state in gate_states(work, run).values()
        if state.due_at and not state.opened_at
    }
    for state, due_at in waiting.items():
        if due_at <= work.now:
            _open(work, run, state)
    CLOCK.set(work, run, min((due_at for due_at in waiting.values() if due_at > work.now), default=None))


CLOCK = Alarm("evacuation_gate", PhaseRun, _open_those_due)


def _state(work: Work, run: PhaseRun, key: str) -> GateState:
    return gate_states(work, run).get(key) or work.add(GateState(run_id=run.id, gate=key))


def _open(work: Work, run: PhaseRun, state: GateState) -> None:
    staff = staff_in(work, run.event)
    words = plan_of(run.event).gates[state.gate].words
    released = [one for one in checklists(work, run).values() if one.is_released_by(state.gate)]
    state.opened_at = work.now
    if state.override_reason:
        events.GATE_OVERRIDDEN.record(
            work, run.operation, run.event, gate=words, reason=state.override_reason
        )
    else:
        events.GATE_OPENED.record(work, run.operation, run.event, gate=words)
    chasing.page(
        work,
        run,
        [member for one in released for member in one.readers(staff)],
        _("signal “{gate}”", gate=words),
    )
    stall_reminders.watch(work, run)


def after_tick(work: Work, run: PhaseRun, key: str) -> None:
    """Open the gate, at once or after its delay, if every step that opens it is now ticked."""
    lists = checklists(work, run).values()
    if any(one.steps[number].opens == key for one in lists for number in one.left):
        return
    state = _state(work, run, key)
    delay = plan_of(run.event).gates[key].delay
    state.due_at = work.now + delay if delay else work.now
    _open_those_due(work, run)
    if delay:  # those it holds now see until when
        card_updates.changed_for_all(work, run)


def before_undo(work: Work, run: PhaseRun, key: str) -> None:
    """Take back aloud a signal given by mistake, or refuse if someone has already acted on it."""
    state = gate_states(work, run).get(key)
    gate = plan_of(run.event).gates[key]
    if state is None or state.override_reason or gate.before_shift:
        return
    staff = staff_in(work, run.event)
    stopped = []
    for checklist in checklists(work, run).values():
        first = next((number for number in checklist.open_steps if checklist.steps[number].wait == key), None)
        if first is None:
            continue
        if acted := [tick.member for number, tick in checklist.ticks.items() if number >= first]:
            raise Refusal(_("{name} has already acted on that signal. Talk to them first.", name=acted[0]))
        stopped += checklist.readers(staff)
    work.session.delete(state)
    events.GATE_CLOSED.record(work, run.operation, run.event, gate=gate.words)
    taken_back = _("⚠️ Wait: {name} took back the signal “{gate}”.", name=work.member, gate=gate.words)
    outbox.tell_others(work, stopped, note(taken_back), card_updates.urgency(run))
    card_updates.changed_for_all(work, run)


def must_be_able_to_override(work: Work, run: PhaseRun) -> None:
    must_lead(work, run.event.group, run.event)
    must_be_current(run)
    if not closed_gates(work, run):
        raise Refusal(_("No step is waiting for a signal."))


def override(work: Work, run: PhaseRun, key: str, reason: str) -> None:
    must_be_able_to_override(work, run)
    if key not in closed_gates(work, run):
        raise Refusal(_("That signal has been given meanwhile."))
    state = _state(work, run, key)
    state.override_reason = reason
    _open(work, run, state)
    outbox.reply(
        work,
        note(_("✅ The steps held for “{gate}” are released.", gate=plan_of(run.event).gates[key].words)),
    )
