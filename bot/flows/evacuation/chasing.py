"""The alert is chased until acknowledged; whoever stays silent or is out of reach gets phoned."""

from bot.cards.evacuation.oversight import silent_card
from bot.cards.evacuation.phases import alert_card
from bot.cards.evacuation.words import event_name
from bot.engine import outbox
from bot.engine.chase import Chase, Rung
from bot.engine.journal import Behalf
from bot.engine.work import Priority, Refusal, Work
from bot.flows.evacuation import showing
from bot.rules.desks import only
from bot.rules.evacuation import events
from bot.rules.evacuation.staff import LEAD_ROLES, Staff, is_reachable, must_be_staff, staff_of
from bot.rules.evacuation.state import ASKED_ALERT, must_be_in, silent
from bot.wording import _
from db.models import CentreEvent, Member, Phase, Question, Role

CALLERS = (*LEAD_ROLES, Role.DEPUTY, Role.OPERATOR)  # who is asked to phone, by preference


def _callers(work: Work, event: CentreEvent) -> list[Member]:
    """The lead and, since the lead may be among the silent, the first role in which someone answered."""
    staff, quiet = staff_of(work, event.group), silent(work, event)
    answered = ([one for one in staff.carriers(role) if one not in quiet] for role in CALLERS)
    callers = [*staff.carriers(Role.OPERATIONS_LEAD), *next(filter(None, answered), [])]
    return [caller for caller in callers if set(quiet) - {caller}]


def _remind(work: Work, event: CentreEvent, questions: list[Question]) -> None:
    ALERT.remind(work, [question for question in questions if is_reachable(question.member)])


def _report_silence(work: Work, event: CentreEvent, questions: list[Question]) -> None:
    if quiet := [question.member for question in questions if not question.member.removed_at]:
        events.SILENT.record(work, event.operation, event, members=quiet)
        _remind(work, event, questions)
        outbox.show(work, _callers(work, event), silent_card, event, Priority.SAFETY)


def _report_unreachable(work: Work, event: CentreEvent, question: Question) -> None:
    lost, staff = question.member, staff_of(work, event.group)
    if lost.removed_at:
        return
    events.UNREACHABLE.record(work, event.operation, event, member=lost, why=question.failure)
    before = Staff(staff.everyone, [*staff.reachable, lost]) if lost.telegram_id else staff
    heirs = [member for member in staff.reachable if staff.duties(member) != before.duties(member)]
    # One list that grows, rather than a message a name.
    told = outbox.readers(work, silent_card, event)
    callers = [caller for caller in _callers(work, event) if caller not in told]
    outbox.show(work, [*callers, *heirs], silent_card, event, Priority.SAFETY)
    showing.changed_for_all(work, event)


ALERT: Chase[CentreEvent] = Chase(
    ASKED_ALERT,
    CentreEvent,
    alert_card,
    Priority.SAFETY,
    [
        Rung(lambda timers: timers.par_deadline, _remind),
        Rung(lambda timers: timers.par_deadline, _report_silence),
        Rung(lambda timers: timers.step_reminder, _remind, repeats=True),
    ],
    on_unreachable=_report_unreachable,
)


def page(work: Work, event: CentreEvent) -> None:
    """Asks everyone, again if they had answered. Whoever sends the page has plainly read it."""
    # Those still being asked keep their clock, and are owed the news even if they answer meanwhile.
    outbox.show(work, silent(work, event), alert_card, event, Priority.SAFETY)
    ALERT.ask(work, event, staff_of(work, event.group).everyone, owed=True)
    ALERT.answer(work, event, work.member)
    showing.changed_for(work, event, [])


def stop(work: Work, event: CentreEvent) -> None:
    ALERT.close(work, event)
    outbox.retract(work, alert_card, event)
    outbox.retract(work, silent_card, event)


def count_as_acknowledged(work: Work, event: CentreEvent, member: Member) -> bool:
    """Whether they were still being asked."""
    if not ALERT.answer(work, event, member):
        return False
    events.ACKNOWLEDGED.record(work, event.operation, event, Behalf(member))
    if not silent(work, event):
        outbox.retract(work, silent_card, event)
    showing.changed_for(work, event, [member])
    return True


def acknowledge(work: Work, event: CentreEvent) -> None:
    concerned = [*silent(work, event), *staff_of(work, event.group).everyone]
    only(work.member in concerned, _("the centre's staff"))
    must_be_in(event, Phase.ALERT)
    if not count_as_acknowledged(work, event, work.member):
        raise Refusal(_("That is already acknowledged."))
    outbox.confirm(work, _("✅ Alert acknowledged: {event}. Follow your checklist.", event=event_name(event)))


def record_reached(work: Work, event: CentreEvent, member: Member) -> None:
    """A colleague told them by phone or in person."""
    must_be_staff(work, event.group)
    must_be_in(event, Phase.ALERT)
    if not count_as_acknowledged(work, event, member):
        raise Refusal(_("That is already acknowledged."))
    outbox.confirm(work, _("✅ Recorded: you reached {name}.", name=member))
