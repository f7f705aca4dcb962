"""Takes a centre's event from phase to phase. `MAY_FOLLOW` says which may follow which.

Action                Who may     Who is told
raise, add a hazard   any staff   all who may be inside, chased; the leads
any other order       a lead      the same; in an emergency, those off site too
leave a lockdown      a lead, who records that police or fire ordered it
cancel                a lead      all who were told anything; not chased

An alert or order given after a cancellation or a return closes that event and opens another.
"""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from datetime import datetime

from bot.cards.evacuation.phases import phase_card
from bot.cards.evacuation.relief import relief_card
from bot.cards.evacuation.roll_call import count_card
from bot.engine import outbox
from bot.engine.follow_ups import follow_up
from bot.engine.work import Priority, Refusal, Work
from bot.flows.evacuation import card_updates, chasing, closing, exposure, gates, relief, roll_call, staffing
from bot.rules.desks import centre_of
from bot.rules.evacuation import events, silence
from bot.rules.evacuation.files import current_plan
from bot.rules.evacuation.plan import Plan, plan_of, snapshot
from bot.rules.evacuation.scenario import next_shift
from bot.rules.evacuation.staff import must_be_staff, must_lead, staff_in, staff_of
from bot.rules.evacuation.state import (
    AUTHORITIES,
    CRIMINAL,
    EMERGENCIES,
    ENDINGS,
    LOCKDOWNS,
    MAY_FOLLOW,
    PAGING_NEXT_SHIFT,
    latest_event,
    must_be_current,
    open_event,
    standing_event,
)
from bot.rules.operations import proposed_number
from bot.wording import ByMedium, Text, _, plain
from db.models import (
    CentreEvent,
    Group,
    Member,
    Operation,
    OperationKind,
    Outcome,
    Phase,
    PhaseRun,
    Sighting,
    Whereabouts,
)


@dataclass(frozen=True)
class Details:
    hazard: str | None = None
    authority: str | None = None
    reason: str | None = None
    site: str | None = None
    exposure_at: datetime | None = None
    shift_at: datetime | None = None  # the shift change on which scenario A was weighed


def plan_in_force(work: Work, centre: Group | None) -> Plan:
    event = standing_event(work, centre)
    return plan_of(event) if event else current_plan(work.settings, centre)[0]


def raise_alert(work: Work, hazard: str, *, silently: bool = False) -> None:
    centre = centre_of(work.member)
    must_be_staff(work, centre)
    news = None
    if event := standing_event(work, centre):
        events.HAZARD_ADDED.record(work, event.operation, event, hazard=hazard)
        news = _("new hazard “{hazard}”", hazard=hazard)
    else:
        event = _open(work, hazard, Phase.ALERT)
        _add_run(work, event, Phase.ALERT, Details())
        events.RAISED.record(work, event.operation, event, hazard=hazard)
    if silently:
        _hush(work, event, same_phase=True)
    _tell_everyone(work, event.run, news)


def needs_authority(event: CentreEvent | None, phase: Phase) -> bool:
    """Return whether the order ends a lockdown, which only the police or the fire service may do."""
    return event is not None and event.phase in LOCKDOWNS and phase not in LOCKDOWNS


def must_be_able_to_order(work: Work, phase: Phase) -> None:
    centre = centre_of(work.member)
    must_lead(work, centre, open_event(work, centre))
    event = standing_event(work, centre)
    present = event.phase if event else None
    if phase in MAY_FOLLOW and present not in MAY_FOLLOW[phase]:
        if present is None:
            raise Refusal(_("Your centre has no open alert."))
        raise Refusal(
            _("“{wanted}” cannot follow “{phase}”. /evacuation shows what can.", wanted=phase, phase=present)
        )


def order(work: Work, phase: Phase, details: Details) -> CentreEvent:
    must_be_able_to_order(work, phase)
    event = standing_event(work, centre_of(work.member))
    if event and event.phase == phase:
        _repeat(work, event, details.hazard)
        return event
    if needs_authority(event, phase) and details.authority not in AUTHORITIES:
        raise Refusal(
            _("Only police or fire end a lockdown. Give the order again, and say which of them did.")
        )
    earlier = event.run if event else None
    if event is None:
        event = _open(work, details.hazard or plain(phase, work.reader()), phase)
    elif earlier:
        with _apart(work, phase):
            closing.end_run(work, earlier)
    run = _add_run(work, event, phase, details)
    _record(work, run, details)
    with _apart(work, phase):
        _settle_whereabouts(work, run)
    event.hushed |= phase in CRIMINAL  # even if that failed
    _tell_everyone(work, run)
    _start_phase(work, run, earlier)
    with _apart(work, phase):
        card_updates.changed_for_all(work, *event.runs[:-1])
    return event


def _apart(work: Work, phase: Phase, if_it_fails: Text = None) -> AbstractContextManager[None]:
    """Let a step fail alone if the order is an alarm. Any other order is given whole or not at all."""
    is_alarm = phase in (Phase.ALERT, *EMERGENCIES)
    return follow_up(work, if_it_fails, work.actor) if is_alarm else nullcontext()


def _repeat(work: Work, event: CentreEvent, hazard: str | None) -> None:
    """Handle an order that another lead already gave: keep the ticks, and pass on any new hazard."""
    if not hazard:
        raise Refusal(_("That is already ordered: {phase}. /status shows your checklist.", phase=event.phase))
    raise_alert(work, hazard)


def must_be_able_to_cancel(work: Work, run: PhaseRun) -> None:
    must_lead(work, run.event.group, run.event)
    must_be_current(run)
    if run.phase in ENDINGS:
        raise Refusal(_("The order has changed: {phase}. /status shows your checklist.", phase=run.phase))


def cancel(work: Work, run: PhaseRun, details: Details) -> None:
    must_be_able_to_cancel(work, run)
    with work.about(run):
        order(work, Phase.CANCELLATION, details)


def recipients(work: Work, centre: Group | None, event: CentreEvent | None, phase: Phase) -> list[Member]:
    """Return who is told of a phase. It includes all told of earlier ones, whatever their role is now."""
    staff = staff_of(work, centre, event)
    if phase in EMERGENCIES or (event and event.hushed):
        chosen = list(staff.everyone)
    else:
        chosen = [*staff.expected, *staff.leads, *(one for one in staff.reachable if staff.duties(one))]
    chosen += [
        member for run in (event.runs if event else ()) for member in outbox.readers(work, phase_card, run)
    ]
    return [member for member in dict.fromkeys(chosen) if not member.removed_at]


def _open(work: Work, title: str, phase: Phase) -> CentreEvent:
    centre = centre_of(work.member)
    previous = latest_event(work, centre)
    if previous:
        with _apart(work, phase):
            if previous.operation.closed_at is None:
                closing.supersede(work, previous)
            else:
                card_updates.changed_for_all(work, *previous.runs)
        previous.operation.closed_at = previous.operation.closed_at or work.now  # even if that failed
    operation = Operation(
        number=proposed_number(work), kind=OperationKind.EVACUATION, title=title, exercise=work.exercise
    )
    operation.opened_at = work.now
    operation.district = centre.district if centre else None
    plan, is_fallback = current_plan(work.settings, centre)
    event = CentreEvent(operation=operation, group=centre, plan=snapshot(plan), raised_by=work.member)
    event.plan_is_fallback = is_fallback
    work.add(event)
    with _apart(work, phase):
        staffing.watch_shift_change(work, event)
    return event


def _add_run(work: Work, event: CentreEvent, phase: Phase, details: Details) -> PhaseRun:
    plan = plan_of(event)
    run = PhaseRun(phase=phase, started_at=work.now, ordered_by=work.member, exposure_at=details.exposure_at)
    run.authority = details.authority
    run.reason = details.reason
    earlier_sites = [one.site for one in reversed(event.runs)]
    run.site = next(filter(None, [details.site, *earlier_sites, *plan.sites]), None)
    if phase in (Phase.SCENARIO_A, Phase.RETURN):
        run.shift_at = details.shift_at or next_shift(plan.shifts, work.now, work.settings.timezone)
    event.runs.append(run)
    return work.add(run)


def _record(work: Work, run: PhaseRun, details: Details) -> None:
    event = run.event
    operation = run.operation
    if run.authority:
        given = events.POLICE_ORDER if run.authority == "police" else events.FIRE_ORDER
        given.record(work, operation, event, phase=run.phase)
    if run.phase in ENDINGS:
        operation.stood_down_at = work.now
    if run.phase == Phase.CANCELLATION:
        operation.outcome = Outcome.CANCELLED
        events.CANCELLED.record(work, operation, event, reason=details.reason)
    else:
        events.ORDERED.record(work, operation, event, phase=run.phase, hazard=details.hazard)


def _forget_sightings(work: Work, event: CentreEvent, *, but: Whereabouts | None = None) -> None:
    for sighting in work.all(Sighting, event_id=event.id):
        if sighting.whereabouts != but:
            work.session.delete(sighting)
    work.session.flush()


def _hush(work: Work, event: CentreEvent, *, same_phase: bool = False) -> None:
    if event.hushed:
        return
    if same_phase:  # the count stands, but those just outside may now be hiding too
        for sighting in work.all(Sighting, event_id=event.id):
            sighting.first_hand &= sighting.whereabouts != Whereabouts.OUT
    else:
        _forget_sightings(work, event)
    event.hushed = True


def _settle_whereabouts(work: Work, run: PhaseRun) -> None:
    """Update who is silenced and who is where for a new phase.

    Silence lasts until the all-clear, since an order to leave does not mean that the threat is gone.
    """
    event = run.event
    if run.phase in CRIMINAL:
        _hush(work, event)
        return
    if run.phase in ENDINGS:
        event.hushed = False
        for member in staff_in(work, event).everyone:
            silence.set_quiet_spell(work, member, quiet=False)
    if not event.hushed:
        # People have moved since, except those whom one emergency after another keeps away.
        kept_away = all(one.phase in EMERGENCIES for one in event.runs[-2:])
        _forget_sightings(work, event, but=Whereabouts.AWAY if kept_away else None)
        silence.set_quiet_spell(work, work.member, quiet=False)


def _tell_everyone(work: Work, run: PhaseRun, news: Text = None) -> None:
    staff = staff_in(work, run.event)
    told = recipients(work, run.event.group, run.event, run.phase)
    chased = [one for one in told if one in staff.expected or staff.duties(one)]
    if news:
        chasing.page(work, run, chased, news)
    else:
        chasing.ask(work, run, chased)
    outbox.show(work, [one for one in told if one not in chased], phase_card, run, card_updates.urgency(run))
    with _apart(work, run.phase):
        chasing.record_routing(work, run, told)
    if run.phase in LOCKDOWNS:
        with _apart(work, run.phase):
            off_site = [one for one in staff.leads if staff.is_away(one)]
            outbox.show(work, off_site, count_card, run, Priority.SAFETY)


def _start_phase(work: Work, run: PhaseRun, earlier: PhaseRun | None) -> None:
    with _apart(work, run.phase):
        gates.start_clocks(work, run)
    with _apart(work, run.phase, _("⚠️ The order went out, but the next shift was not paged. Call them.")):
        _tell_next_shift(work, run, earlier)
    if run.phase == Phase.IMMEDIATE:
        no_timer = ByMedium(
            _("⚠️ The order went out, but its roll call will not start by itself: /evacuation roll call"),
            _("⚠️ The order went out, but its roll call will not start by itself."),
        )
        with _apart(work, run.phase, no_timer):
            roll_call.start_soon(work, run)
    else:
        exposure.watch(work, run)


def _tell_next_shift(work: Work, run: PhaseRun, earlier: PhaseRun | None) -> None:
    on_their_way = relief.under_way(work, earlier) if earlier and earlier.paged_at else []
    if run.phase in PAGING_NEXT_SHIFT or (run.phase == Phase.IMMEDIATE and on_their_way):
        relief.page_next_shift(work, run)
    elif earlier and on_their_way and run.phase != Phase.RETURN:
        outbox.show(work, on_their_way, relief_card, earlier, Priority.SAFETY)
