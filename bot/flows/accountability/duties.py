"""Runs the commander's checklist. A step is ticked only if someone was paged, or command says it is done."""

from bot.cards.accountability.duties import by_radio_card
from bot.cards.accountability.mayday import mayday_card
from bot.cards.accountability.words import Duty, Means, SafetyTap, checklist_of
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.journal import reference
from bot.engine.receipts import ON_SETTLED
from bot.engine.work import Priority, Refusal, Work, out_of_date
from bot.flows.accountability import events
from bot.flows.accountability import mayday as maydays
from bot.rules import accountability as rules
from bot.rules.desks import desk, only
from bot.rules.operations import dispatchers
from bot.wording import Text, _
from db.models import JournalEntry, Mayday, Member, OutboxRow, OutboxState, PostKind, Role, Tick

TOPIC = "mayday-duty"
BY_RADIO = "mayday-by-radio"
ASKS = {
    Duty.DISPATCH: _("🆘 {name} asks dispatch to start its MAYDAY procedure."),
    Duty.OPERATIONS: _("🆘 {name} tells you that a MAYDAY rescue is under way."),
    Duty.SECOND_FAST: _("🆘 {name} asks dispatch for a second FAST team."),
}


def must_lead(work: Work, mayday: Mayday) -> None:
    maydays.must_be_open(mayday)
    only(rules.leads(work, mayday, work.actor), Role.COMMANDER, _("the officer leading it"))


def _tick_of(work: Work, mayday: Mayday, duty: Duty) -> Tick | None:
    return work.first(Tick, checklist=checklist_of(mayday), step=duty)


def is_done(work: Work, mayday: Mayday, duty: Duty) -> bool:
    return _tick_of(work, mayday, duty) is not None


def begin(work: Work, mayday: Mayday, duty: Duty) -> None:
    """Check that the actor may do the step. Working the checklist also acknowledges the MAYDAY."""
    must_lead(work, mayday)
    if duty != Duty.CHANNEL and _tick_of(work, mayday, duty):  # a wrong channel must be correctable
        raise Refusal(_("That step is already done."))
    sounded = [question.member for question in maydays.MAYDAY.waiting(work, mayday)]
    if work.actor in sounded or not rules.leader(work, mayday):
        maydays.acknowledge(work, mayday)


def tick(work: Work, mayday: Mayday, duty: Duty, detail: Text) -> None:
    if not _tick_of(work, mayday, duty):
        work.add(Tick(checklist=checklist_of(mayday), step=duty, member=work.member, ticked_at=work.now))
    events.DUTY_DONE.record(work, mayday.operation, mayday, duty=duty, detail=detail)
    maydays.refresh(work, mayday)


def _concerned(work: Work, mayday: Mayday, duty: Duty) -> list[Member]:
    operation = mayday.operation
    if duty == Duty.OPERATIONS:
        found = [operation.holder(PostKind.OPERATIONS_OFFICER) if operation else None]
    else:
        found = [*(dispatchers(work, operation) if operation else desk(work, Role.DISPATCHER).members)]
    return [one for one in found if one and one is not work.actor and one not in rules.casualties(work)]


def page(work: Work, mayday: Mayday, duty: Duty) -> None:
    """Do a step that needs no answer: whoever it concerns gets the MAYDAY and the request."""
    begin(work, mayday, duty)
    others = _concerned(work, mayday, duty)
    informed = outbox.readers(work, mayday_card, mayday)
    outbox.show(work, [one for one in others if one not in informed], mayday_card, mayday, Priority.EMERGENCY)
    request = note(ASKS[duty].filled(name=work.member), SafetyTap.DUTY_SEEN.main(_("I am on it"), mayday))
    outbox.tell(work, others, request, Priority.EMERGENCY, topic=f"{TOPIC}:{mayday.id}:{duty.value}")
    tick_if_paged(work, mayday, duty, others)


def tick_if_paged(work: Work, mayday: Mayday, duty: Duty, members: list[Member]) -> None:
    """Tick the step with the names of those who can be paged. With none, ask command to use the radio."""
    if paged := [one for one in members if rules.can_be_paged(work, one)]:
        tick(work, mayday, duty, paged)
        work.toast = _("Paged: {names}", names=paged)
    else:
        _ask_if_done(work, work.member, mayday, duty, members)


def _ask_if_done(work: Work, officer: Member, mayday: Mayday, duty: Duty, unreached: list[Member]) -> None:
    card = by_radio_card(work, officer, mayday, duty, unreached)
    outbox.tell(work, officer, card, Priority.EMERGENCY, topic=f"{BY_RADIO}:{mayday.id}:{duty.value}")


def _unacknowledged(work: Work, mayday: Mayday) -> list[Duty]:
    """Return the steps that paged the actor, and that they have not acknowledged."""
    theirs = (JournalEntry.subject == reference(mayday), JournalEntry.actor_id == work.member.id)
    entries = work.all(JournalEntry, *theirs, JournalEntry.event == events.DUTY_SEEN.name)
    seen = [entry.facts["duty"]["label"][1] for entry in entries]
    paged = rules.paged_for(work, mayday)
    return [duty for duty in ASKS if work.actor in (paged.get(duty) or ()) and duty not in seen]


def acknowledge(work: Work, mayday: Mayday) -> None:
    """Tell those who lead the MAYDAY that the actor has seen what they were paged for."""
    maydays.must_be_open(mayday)
    steps = _unacknowledged(work, mayday)
    if not steps:
        raise Refusal(_("Nothing waits for your acknowledgement."))
    officers = [rules.canceller(work, mayday), rules.leader(work, mayday)]
    for duty in steps:
        events.DUTY_SEEN.record(work, mayday.operation, mayday, duty=duty)
        news = _("✅ {name} has acknowledged: {duty}", name=work.member, duty=duty)
        outbox.tell_others(work, officers, note(news), Priority.EMERGENCY)
    outbox.confirm(work, _("✅ Command is told that you have seen it."))


def acknowledge_all(work: Work) -> bool:
    """Acknowledge whatever an open MAYDAY's checklist paged the actor for. Return whether there was any."""
    running = work.all(Mayday, Mayday.ended_at.is_(None), Mayday.said_at <= work.said_at)
    found = [one for one in running if _unacknowledged(work, one)]
    for mayday in found:
        with work.about(mayday):
            acknowledge(work, mayday)
    return bool(found)


def done_by_radio(work: Work, mayday: Mayday, duty: Duty) -> None:
    if duty == Duty.CHANNEL:
        raise out_of_date()
    begin(work, mayday, duty)
    tick(work, mayday, duty, Means.RADIO)
    outbox.show(work, work.member, mayday_card, mayday, Priority.EMERGENCY)


def reopen(work: Work, mayday: Mayday, duty: Duty, unreached: list[Member]) -> None:
    """Take back the tick of a step whose page reached nobody, and ask command to use the radio."""
    done = _tick_of(work, mayday, duty)
    if done is None or mayday.ended_at or not rules.paged_for(work, mayday).get(duty):
        return
    work.session.delete(done)
    events.DUTY_FAILED.record(work, mayday.operation, mayday, duty=duty, members=unreached)
    officer = rules.canceller(work, mayday) if not rules.leads(work, mayday, done.member) else done.member
    if officer:
        _ask_if_done(work, officer, mayday, duty, unreached)
    maydays.refresh(work, mayday)


def _request_settled(work: Work, row: OutboxRow) -> None:
    _name, mayday_id, duty = (row.topic or "").split(":")
    rows = work.all(OutboxRow, topic=row.topic, created_at=row.created_at)
    members = [one.member for one in rows if one.member]
    all_failed = all(one.state == OutboxState.FAILED for one in rows)
    if all_failed and not any(rules.has_other_channels(work, one) for one in members):
        reopen(work, work.get(Mayday, int(mayday_id)), Duty(duty), members)


ON_SETTLED[TOPIC] = _request_settled
