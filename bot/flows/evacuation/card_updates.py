"""Shows a centre's cards to those who may see them, and keeps them up to date."""

from collections.abc import Iterable

from bot.cards.evacuation.menu import menu_card
from bot.cards.evacuation.phases import phase_card
from bot.cards.evacuation.progress import progress_card, silent_card
from bot.cards.evacuation.relief import answers_card, relief_card
from bot.cards.evacuation.roll_call import count_card, roll_call_card
from bot.engine import outbox
from bot.engine.work import Priority, Work
from bot.rules.desks import centre_of
from bot.rules.evacuation.staff import must_be_concerned, must_be_staff, must_lead, staff_in, staff_of
from bot.rules.evacuation.state import EMERGENCIES
from db.models import CentreEvent, Member, PhaseRun

LEADS_CARDS = (progress_card, silent_card, count_card, answers_card)
ALL_CARDS = (phase_card, roll_call_card, relief_card, *LEADS_CARDS)


def urgency(run: PhaseRun) -> Priority:
    return Priority.EMERGENCY if run.phase in EMERGENCIES else Priority.SAFETY


def changed_for(work: Work, run: PhaseRun, members: Iterable[Member]) -> None:
    """Redraw these members' cards and the leads', since the leads follow everything."""
    concerned = {*members, *staff_in(work, run.event).leads}
    stale = [copy for copy in outbox.copies(work, phase_card, run) if copy.member in concerned]
    outbox.edit(work, stale, Priority.EDIT)
    for card in LEADS_CARDS:
        outbox.refresh(work, card, run)


def changed_for_all(work: Work, *runs: PhaseRun) -> None:
    for run in runs:
        for card in ALL_CARDS:
            outbox.refresh(work, card, run)


def show_checklist(work: Work, event: CentreEvent) -> None:
    must_be_concerned(work, event)
    outbox.show(work, work.member, phase_card, event.run, Priority.REPLY)


def show_progress(work: Work, event: CentreEvent) -> None:
    must_lead(work, event.group, event)
    outbox.show(work, work.member, progress_card, event.run, Priority.REPLY)
    if event.run.paged_at and not event.run.is_over:
        outbox.show(work, work.member, answers_card, event.run, Priority.REPLY)


def show_menu(work: Work, event: CentreEvent | None) -> None:
    centre = event.group if event else centre_of(work.member)
    must_be_staff(work, centre)
    event = None if event is None or event.operation.closed_at else event
    outbox.reply(work, menu_card(work, event, leads=work.member in staff_of(work, centre, event).leads))
