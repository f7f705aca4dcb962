"""Warns when a planned evacuation runs late, so that no gate holds people while the hazard arrives."""

from datetime import timedelta

from bot.cards.evacuation.progress import exposure_card
from bot.engine import outbox
from bot.engine.timers import Alarm
from bot.engine.work import Priority, Work
from bot.rules.evacuation.staff import staff_in
from db.models import PhaseRun

NOTICE = timedelta(minutes=15)


def watch(work: Work, run: PhaseRun) -> None:
    if run.exposure_at:
        NEAR.set(work, run, max(run.exposure_at - NOTICE, work.now))


def _warn(work: Work, run: PhaseRun) -> None:
    """Warn the leads that the hazard is near and, once it is due, everyone who may be inside."""
    staff = staff_in(work, run.event)
    if run.is_over or run.exposure_at is None or not staff.maybe_inside:
        return
    early = work.now < run.exposure_at
    if early:
        NEAR.set(work, run, run.exposure_at)
    elif not run.roll_call_at:  # a roll call chases the missing by itself
        NEAR.set(work, run, work.now + NOTICE)
    outbox.tell(work, staff.leads, exposure_card(run, staff, for_a_lead=True), Priority.EMERGENCY)
    others = [] if early else [member for member in staff.maybe_inside if member not in staff.leads]
    outbox.tell(work, others, exposure_card(run, staff, for_a_lead=False), Priority.EMERGENCY)


NEAR = Alarm("evacuation_exposure", PhaseRun, _warn)
