"""Reminds those whose step holds back the others, when a phase has stood still for long."""

from bot.cards.evacuation.checklist import step_line
from bot.cards.evacuation.words import CentreTap, event_name
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.timers import Alarm
from bot.engine.work import Priority, Work
from bot.rules.evacuation.checklists import checklists
from bot.rules.evacuation.plan import plan_of
from bot.rules.evacuation.staff import staff_in
from bot.wording import Text, _
from db.models import Member, PhaseRun


def watch(work: Work, run: PhaseRun) -> None:
    """Start the wait afresh, or stop it if no gate holds anyone. Called at each sign of progress."""
    is_held = not run.is_over and any(one.awaited for one in checklists(work, run).values())
    STALLED.set(work, run, work.now + work.settings.timers.follow_up if is_held else None)


def _remind(work: Work, run: PhaseRun) -> None:
    if run.is_over:
        return
    staff = staff_in(work, run.event)
    lists = checklists(work, run).values()
    gates = plan_of(run.event).gates
    awaited = {one.awaited for one in lists}
    owed: dict[Member, list[Text]] = {}
    for checklist in lists:
        for number in checklist.open_steps:
            gate = checklist.steps[number].opens
            if gate and gate in awaited and number not in checklist.ticks:
                for member in checklist.carriers(staff):
                    owed.setdefault(member, []).append((step_line(checklist, number), "→", gates[gate].words))
    title = _(
        "⏳ Others are waiting for your signal: {phase} · {event}",
        phase=run.phase,
        event=event_name(run.event),
    )
    button = CentreTap.CHECKLIST.main(_("My checklist"), run.event)
    for member, steps in owed.items():
        outbox.tell(work, member, Card(title, steps, [button]), Priority.SAFETY)
    watch(work, run)


STALLED = Alarm("evacuation_stalled", PhaseRun, _remind)
