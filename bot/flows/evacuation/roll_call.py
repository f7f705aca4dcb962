"""Tracks who is where: the roll call on leaving, and who is inside during a lockdown."""

from bot.cards.evacuation.phases import phase_card
from bot.cards.evacuation.roll_call import count_card, roll_call_card
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.chase import Chase, Rung
from bot.engine.timers import Alarm
from bot.engine.work import Priority, Refusal, Work, out_of_date
from bot.flows.evacuation import chasing, relief
from bot.rules.desks import is_reachable
from bot.rules.evacuation import events, silence
from bot.rules.evacuation.staff import Staff, must_be_concerned, must_lead, staff_in
from bot.rules.evacuation.state import ASKED_ROLL_CALL, EMERGENCIES, EVACUATIONS, LOCKDOWNS, must_be_current
from bot.wording import _
from db.models import Member, PhaseRun, Question, Sighting, Whereabouts


def _remind(work: Work, run: PhaseRun, questions: list[Question]) -> None:
    if run.is_over:
        ROLL_CALL.close(work, run)
    else:
        ROLL_CALL.remind(work, [question for question in questions if is_reachable(question.member)])


def _report_missing(work: Work, run: PhaseRun, questions: list[Question]) -> None:
    ROLL_CALL.close(work, run, [question.member for question in questions if question.member.removed_at])
    missing = [question.member for question in questions if not question.member.removed_at]
    _remind(work, run, questions)
    if missing and not run.is_over:
        events.MISSING.record(work, run.operation, run.event, members=missing)
        chasing.record_routing(work, run, _counters(work, run))
        _show_count(work, run)


ROLL_CALL: Chase[PhaseRun] = Chase(
    ASKED_ROLL_CALL,
    PhaseRun,
    roll_call_card,
    Priority.SAFETY,
    [
        Rung(lambda timers: timers.par_deadline, _remind),
        Rung(lambda timers: timers.par_deadline, _report_missing),
        Rung(lambda timers: timers.step_reminder, _report_missing, repeats=True),
    ],
)


def _counters(work: Work, run: PhaseRun) -> list[Member]:
    """Return who follows the count: the leads and, if they are all missing, whoever is out."""
    staff = staff_in(work, run.event)
    leads = staff.leads
    inside = staff.maybe_inside
    out = [member for member in staff.expected if member not in inside and member.roles]
    return leads if any(lead not in inside for lead in leads) else [*leads, *out]


def _show_count(work: Work, run: PhaseRun) -> None:
    outbox.show(work, _counters(work, run), count_card, run, Priority.SAFETY)


def start(work: Work, run: PhaseRun) -> None:
    if run.is_over or run.roll_call_at:
        return
    run.roll_call_at = work.now
    events.ROLL_CALL.record(work, run.operation, run.event)
    missing = staff_in(work, run.event).maybe_inside
    chasing.record_routing(work, run, missing)
    ROLL_CALL.ask(work, run, missing)
    if not missing:
        events.ALL_OUT.record(work, run.operation, run.event)
    _show_count(work, run)


# People who run out tick nothing, so an immediate evacuation's roll call also starts by itself.
OVERDUE = Alarm("evacuation_roll_call_due", PhaseRun, start)


def start_soon(work: Work, run: PhaseRun) -> None:
    OVERDUE.set(work, run, work.now + work.settings.timers.checkin_grace)


def _must_be_leaving(run: PhaseRun) -> None:
    must_be_current(run)
    if run.phase not in EVACUATIONS:
        raise Refusal(_("No evacuation is ordered. Now: {phase}.", phase=run.phase))


def order(work: Work, run: PhaseRun) -> None:
    must_lead(work, run.event.group, run.event)
    _must_be_leaving(run)
    start(work, run)
    outbox.show(work, work.member, count_card, run, Priority.SAFETY)


def leave_now(work: Work, run: PhaseRun) -> None:
    """Record that the actor leaves now, which needs no gate or permission, and tell the leads.

    The leads must see to what is left undone.
    """
    must_be_concerned(work, run.event)
    _must_be_leaving(run)
    chasing.count_as_acknowledged(work, run, work.member)
    events.LEFT_EARLY.record(work, run.operation, run.event)
    staff = staff_in(work, run.event)
    if work.member in staff.maybe_inside:
        ROLL_CALL.ask(work, run, [work.member])
    outbox.show(work, work.member, roll_call_card, run, Priority.EMERGENCY)
    leaving = _("⚠️ {name} is leaving the building now. Check their tasks under Progress.", name=work.member)
    outbox.tell_others(work, staff.leads_on_duty, note(leaving), Priority.SAFETY)


def say_where(work: Work, run: PhaseRun, whereabouts: Whereabouts) -> None:
    must_be_concerned(work, run.event)
    must_be_current(run)
    if run.phase not in (*EVACUATIONS, *LOCKDOWNS) and not run.event.hushed:
        raise Refusal(_("No evacuation is ordered. Now: {phase}.", phase=run.phase))
    if whereabouts == Whereabouts.OUT and run.phase not in EVACUATIONS:
        whereabouts = Whereabouts.AWAY  # they escaped during a lockdown
    chasing.count_as_acknowledged(work, run, work.member, has_read=False)
    if whereabouts != Whereabouts.INSIDE:
        silence.set_quiet_spell(work, work.member, quiet=False)
    locate(work, run, work.member, whereabouts)
    outbox.confirm(work, _("You are recorded as {whereabouts}.", whereabouts=whereabouts))


def seen_out(work: Work, run: PhaseRun, member: Member) -> None:
    must_be_concerned(work, run.event)
    if work.member not in _counters(work, run):
        must_lead(work, run.event.group, run.event)
    _must_be_leaving(run)
    if member not in staff_in(work, run.event).maybe_inside:
        raise out_of_date()
    if member is work.actor:
        chasing.count_as_acknowledged(work, run, member, has_read=False)
    else:
        chasing.stop_asking(work, run, member)
    locate(work, run, member, Whereabouts.OUT)
    outbox.confirm(work, _("{member} is {whereabouts}", member=member, whereabouts=Whereabouts.OUT))


def locate(work: Work, run: PhaseRun, member: Member, whereabouts: Whereabouts) -> None:
    event = run.event
    before = staff_in(work, run.event)
    work.despite_a_pause = True
    sighting = work.first(Sighting, event_id=event.id, member_id=member.id)
    sighting = sighting or Sighting(event_id=event.id, member_id=member.id)
    sighting.whereabouts = whereabouts
    sighting.first_hand = member is work.actor
    work.add(sighting)
    if before.seen.get(member.id) != whereabouts:
        if whereabouts == Whereabouts.OUT and member is not work.actor:
            events.MARKED_SAFE.record(work, run.operation, event, member=member)
        else:
            events.SIGHTED.record(work, run.operation, event, member=member, whereabouts=whereabouts)
    moved(work, run, member, before)


def moved(work: Work, run: PhaseRun, member: Member, before: Staff) -> None:
    """Update the roll call, the next shift's page and the tasks, on learning where someone is."""
    staff = staff_in(work, run.event)
    away = staff.is_away(member)
    if member not in staff.maybe_inside:
        ROLL_CALL.answer(work, run, member)
    elif run.roll_call_at:
        ROLL_CALL.ask(work, run, [member])
    if away and not before.is_away(member) and run.phase in EMERGENCIES:
        outbox.show(work, member, phase_card, run, Priority.EMERGENCY)  # aloud now: stay away
        if member in staff.leads and run.phase in LOCKDOWNS:
            outbox.show(work, member, count_card, run, Priority.SAFETY)
    relief.follow(work, run, member, away=away)
    if run.phase in EVACUATIONS and bool(before.maybe_inside) != bool(staff.maybe_inside):
        if not staff.maybe_inside:
            run.roll_call_at = run.roll_call_at or work.now
            events.ALL_OUT.record(work, run.operation, run.event)
        _show_count(work, run)
    outbox.refresh(work, roll_call_card, run, member)
    chasing.hand_over(work, run, before, member)
