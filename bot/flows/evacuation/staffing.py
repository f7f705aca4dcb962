"""Marks people on or off shift, and hands a role to someone during an event."""

from bot.cards.evacuation.menu import shift_card
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.chase import latest_questions
from bot.engine.exercises import is_paused
from bot.engine.timers import Alarm
from bot.engine.work import Refusal, Work
from bot.flows.evacuation import card_updates, chasing, roll_call
from bot.rules.desks import CENTRE_ROLES, centre_of
from bot.rules.evacuation import events
from bot.rules.evacuation.files import current_plan
from bot.rules.evacuation.plan import plan_of
from bot.rules.evacuation.scenario import next_shift
from bot.rules.evacuation.staff import Staff, must_be_staff, must_lead, staff_in, staff_of
from bot.rules.evacuation.state import ENDINGS, must_be_open, open_events
from bot.wording import _
from db.models import Assignment, CentreEvent, Member, Role, ShiftMark, Sighting, Whereabouts


def show_shift(work: Work) -> None:
    centre = centre_of(work.member)
    must_be_staff(work, centre)
    mark = work.first(ShiftMark, ShiftMark.member_id == work.member.id, ShiftMark.lapses_at > work.now)
    outbox.reply(work, shift_card(work, current_plan(work.settings, centre)[0], staff_of(work, centre), mark))


def mark_shift(work: Work, on_shift: bool) -> None:
    """Mark the actor on or off shift. The mark is real even when it is made during an exercise."""
    member = work.member
    centre = centre_of(work.member)
    must_be_staff(work, centre)
    before = {event: staff_in(work, event) for event in open_events(work, centre) if not is_paused(event)}
    mark = work.first(ShiftMark, member_id=member.id) or ShiftMark(member_id=member.id)
    shifts = current_plan(work.settings, centre)[0].shifts
    mark.on_shift = on_shift
    mark.lapses_at = next_shift(shifts, work.said_at, work.settings.timezone)
    work.add(mark)
    with work.about(None):
        show_shift(work)
    for event, staff in before.items():
        with work.about(event):
            _follow_mark(work, event, staff, on_shift)


def _follow_mark(work: Work, event: CentreEvent, before: Staff, on_shift: bool) -> None:
    member = work.member
    run = event.run
    (events.ON_SHIFT if on_shift else events.OFF_SHIFT).record(work, event.operation, event)
    for sighting in work.all(Sighting, event_id=event.id, member_id=member.id):
        if not (on_shift and sighting.whereabouts == Whereabouts.OUT):  # on shift at the backup site
            work.session.delete(sighting)
    if not on_shift:
        for handed in work.all(Assignment, event_id=event.id, member_id=member.id):
            work.session.delete(handed)
        chasing.count_as_acknowledged(work, run, member)
    elif before.is_away(member):
        chasing.page(work, run, [member], run.phase)
    roll_call.moved(work, run, member, before)


def watch_shift_change(work: Work, event: CentreEvent) -> None:
    SHIFT_CHANGE.set(work, event, next_shift(plan_of(event).shifts, work.now, work.settings.timezone))


def _marks_lapsed(work: Work, event: CentreEvent) -> None:
    """Page those whose off-shift mark has lapsed, since they may now walk in knowing nothing."""
    if event.operation.closed_at or event.phase in ENDINGS:
        return
    run = event.run
    staff = staff_in(work, event)
    known = latest_questions(work, chasing.chase_of(run).name, run)
    chasing.page(work, run, [member for member in staff.maybe_inside if member not in known], run.phase)
    if run.roll_call_at:
        roll_call.ROLL_CALL.ask(work, run, staff.maybe_inside)
    card_updates.changed_for_all(work, run)
    watch_shift_change(work, event)


SHIFT_CHANGE = Alarm("evacuation_shift_change", CentreEvent, _marks_lapsed)


def must_be_able_to_assign(work: Work, event: CentreEvent) -> None:
    must_lead(work, event.group, event)
    must_be_open(event)


def candidates(work: Work, event: CentreEvent) -> list[Member]:
    return [member for member in staff_in(work, event).reachable if member.roles]


def assign(work: Work, event: CentreEvent, role: Role, member: Member) -> None:
    must_be_able_to_assign(work, event)
    if role not in CENTRE_ROLES or member not in candidates(work, event):
        raise Refusal(_("{name} cannot be reached, or is not of this centre's staff.", name=member))
    before = staff_in(work, event)
    name = plan_of(event).name(role)
    for earlier in before.assigned:
        if earlier.role == role and role != Role.OPERATOR:
            work.session.delete(earlier)
    work.add(Assignment(event_id=event.id, role=role, member_id=member.id))
    events.ASSIGNED.record(work, event.operation, event, role=name, member=member)
    relieved = [one for one in before.carriers(role) if one not in staff_in(work, event).carriers(role)]
    handed = note(_("{role} handed to {member}", role=name, member=member))
    outbox.tell(work, [work.member, member, *relieved], handed, card_updates.urgency(event.run))
    chasing.hand_over(work, event.run, before)
