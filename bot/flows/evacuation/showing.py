"""Shows a centre's cards to those who may see them, and keeps them up to date."""

from collections.abc import Iterable

from bot.cards.evacuation.oversight import progress_card, silent_card
from bot.cards.evacuation.phases import PHASE_CARDS
from bot.engine import outbox
from bot.engine.work import Priority, Work
from bot.rules.desks import only
from bot.rules.evacuation.staff import must_lead, staff_of
from bot.wording import _
from db.models import CentreEvent, Member


def changed_for(work: Work, event: CentreEvent, members: Iterable[Member]) -> None:
    """The leads follow everything, so their cards change too."""
    for member in dict.fromkeys([*members, *staff_of(work, event.group).leads]):
        outbox.refresh(work, PHASE_CARDS[event.phase], event, member)
    outbox.refresh(work, progress_card, event)
    outbox.refresh(work, silent_card, event)


def changed_for_all(work: Work, event: CentreEvent) -> None:
    for card in (*PHASE_CARDS.values(), progress_card, silent_card):
        outbox.refresh(work, card, event)


def show_checklist(work: Work, event: CentreEvent) -> None:
    only(work.member in staff_of(work, event.group).everyone, _("the centre's staff"))
    outbox.show(work, work.member, PHASE_CARDS[event.phase], event, Priority.REPLY)


def show_progress(work: Work, event: CentreEvent) -> None:
    must_lead(work, event.group)
    outbox.show(work, work.member, progress_card, event, Priority.REPLY)
