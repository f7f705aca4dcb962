"""Command's part in a MAYDAY: the checklist, merging, and the cancellation."""

from bot.cards.accountability.mayday import (
    cancellation,
    cancelled_title,
    mayday_card,
    radio_wording,
    rescue_card,
)
from bot.cards.accountability.par import par_card
from bot.cards.accountability.words import Duty, checklist_of
from bot.cards.callouts.lists import silent_officers
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.chase import Chase, Rung, latest_questions
from bot.engine.exercises import participants
from bot.engine.work import Priority, Refusal, Work, out_of_date
from bot.flows.accountability import events, par
from bot.flows.accountability import mayday as maydays
from bot.flows.callouts import board
from bot.rules import accountability as rules
from bot.rules.asked import Asked
from bot.rules.desks import only
from bot.rules.operations import commander, crew_of, crews, dispatchers, people
from bot.wording import Text, _
from db.models import Attestation, CrewKind, LinkedChat, Mayday, Member, PostKind, Question, Role, Stage, Tick


def _rescuers_silent(work: Work, mayday: Mayday, silent: list[Question]) -> None:
    RESCUE.remind(work, silent)
    if not any(question.answered_by for question in latest_questions(work, Asked.RESCUE, mayday).values()):
        card = silent_officers(
            _("⛔ The FAST team has not acknowledged"), [question.member for question in silent]
        )
        outbox.tell(
            work, [rules.canceller(work, mayday), rules.leader(work, mayday)], card, Priority.EMERGENCY
        )


RESCUE = Chase(
    Asked.RESCUE,
    Mayday,
    rescue_card,
    Priority.EMERGENCY,
    [
        Rung(lambda timers: timers.mayday_repeat),
        Rung(lambda timers: timers.mayday_repeat, _rescuers_silent),
        Rung(lambda timers: timers.mayday_repeat, repeats=True),
    ],
)


def must_lead(work: Work, mayday: Mayday) -> None:
    maydays.must_be_open(mayday)
    only(rules.leads(work, mayday, work.actor), Role.COMMANDER, _("the officer leading it"))


def _tick(work: Work, mayday: Mayday, duty: Duty, detail: Text = None) -> None:
    """Working the checklist shows that the MAYDAY was heard."""
    must_lead(work, mayday)
    if work.actor in [
        question.member for question in maydays.MAYDAY.waiting(work, mayday)
    ] or not rules.leader(work, mayday):
        maydays.acknowledge(work, mayday)
    if not work.first(Tick, Tick.checklist == checklist_of(mayday), Tick.step == duty):
        work.add(Tick(checklist=checklist_of(mayday), step=duty, member=work.member, ticked_at=work.now))
    elif duty != Duty.CHANNEL:  # a wrong channel must be correctable
        raise Refusal(_("That step is already done."))
    events.DUTY_DONE.record(work, mayday.operation, mayday, duty=duty, detail=detail)
    maydays.refresh(work, mayday)


def do_duty(work: Work, mayday: Mayday, duty: Duty) -> None:
    """The steps that need no answer. Whoever the step concerns gets the MAYDAY, if they use Rappel."""
    _tick(work, mayday, duty)
    operation = mayday.operation
    if operation is None:
        return
    concerned = (
        [operation.holder(PostKind.OPERATIONS_OFFICER)]
        if duty == Duty.OPERATIONS
        else [*dispatchers(work, operation)]
    )
    others = [one for one in concerned if one and one not in (work.actor, mayday.subject)]
    asks = {
        Duty.DISPATCH: _("🆘 {name} asks dispatch to start its MAYDAY procedure."),
        Duty.OPERATIONS: _("🆘 {name} tells you that a MAYDAY rescue is under way."),
        Duty.SECOND_FAST: _("🆘 {name} asks dispatch for a second FAST team."),
    }
    informed = outbox.readers(work, mayday_card, mayday)
    outbox.show(work, [one for one in others if one not in informed], mayday_card, mayday, Priority.EMERGENCY)
    outbox.tell(work, others, note(asks[duty].filled(name=work.member)), Priority.EMERGENCY)


def standing_fast_team(work: Work, mayday: Mayday) -> list[Member]:
    """One that is not already out on another rescue."""
    busy = {
        member for other in rules.open_maydays(work) for member in (other.subject, *rescuers(work, other))
    }
    teams = (
        [team for team in crews(work, mayday.operation, CrewKind.TEAM) if team.fast]
        if mayday.operation
        else []
    )
    free = ([one.member for one in crew_of(work, team) if one.member not in busy] for team in teams)
    return next((members for members in free if members), [])


def rescuers(work: Work, mayday: Mayday) -> list[Member]:
    return list(latest_questions(work, Asked.RESCUE, mayday))


def send_rescuers(work: Work, mayday: Mayday, team: list[Member]) -> None:
    """With nobody named, it records a team that was sent by radio."""
    _tick(work, mayday, Duty.FAST, team)
    RESCUE.ask(work, mayday, team, owed=True)


def acknowledge_rescue(work: Work, mayday: Mayday) -> None:
    """One rescuer's word does for the team."""
    if not RESCUE.answer(work, mayday, work.member):
        raise Refusal(_("That is already acknowledged."))
    RESCUE.close(work, mayday)
    events.RESCUE_ACKNOWLEDGED.record(work, mayday.operation, mayday)
    news = note(_("✅ The FAST team is going: {name}", name=work.member))
    outbox.tell_others(
        work, [rules.canceller(work, mayday), rules.leader(work, mayday)], news, Priority.EMERGENCY
    )
    outbox.present(work, rescue_card, mayday, Priority.EMERGENCY)
    maydays.refresh(work, mayday)


def set_channel(work: Work, mayday: Mayday, channel: str) -> None:
    _tick(work, mayday, Duty.CHANNEL, channel)
    mayday.channel = channel
    operation, involved = mayday.operation, rules.open_maydays(work)
    stay = {member for one in involved for member in (one.subject, *rescuers(work, one))}
    outbox.tell(
        work,
        mayday.subject,
        Card(_("📻 Stay on your channel. Command is listening there.")),
        Priority.EMERGENCY,
    )
    others = [one for one in people(work, operation, Stage.ON_SCENE) if one not in stay] if operation else []
    lines = [_("A MAYDAY is in progress. The PAR runs on that channel. Carry on unless ordered to stop.")]
    outbox.tell_others(
        work, others, Card(_("📻 Switch to channel {channel}", channel=channel), lines), Priority.SAFETY
    )
    outbox.show(work, work.member, mayday_card, mayday, Priority.EMERGENCY)
    for roll_call in rules.running_roll_calls(work, operation) if operation else []:
        outbox.refresh(work, par_card, roll_call)


def write_to_caller(work: Work, mayday: Mayday, text: str) -> None:
    must_lead(work, mayday)
    events.NOTE.record(work, mayday.operation, mayday, text=text)
    card = Card(_("🆘 Command, {name}", name=work.member), [text])
    outbox.tell_others(work, [mayday.subject, mayday.caller or mayday.linked_chat], card, Priority.EMERGENCY)
    outbox.reply(
        work, note(_("✅ Sent. They may not be able to read it: use the radio too.")), Priority.EMERGENCY
    )


def must_cancel(work: Work, mayday: Mayday) -> None:
    maydays.must_be_open(mayday)
    who = rules.canceller(work, mayday)
    if work.actor is None or work.actor is not who:
        raise Refusal(_("Only {name} can cancel the MAYDAY.", name=who or _("the officer leading it")))


def merge(work: Work, duplicate: Mayday, into: Mayday) -> None:
    """Two callers reported one emergency. The duplicate's subject is asked in the PAR like anyone else."""
    must_cancel(work, duplicate)
    must_cancel(work, into)
    if duplicate is into or duplicate.exercise is not into.exercise:
        raise out_of_date()
    sent = rescuers(work, duplicate)
    _end(work, duplicate)
    duplicate.merged_into_id = into.id
    into.text = "\n".join(filter(None, (into.text, duplicate.text)))
    into.details, into.location = {**duplicate.details, **into.details}, into.location or duplicate.location
    into.air_until, into.channel = into.air_until or duplicate.air_until, into.channel or duplicate.channel
    events.MERGED.record(
        work, duplicate.operation, duplicate, name=into.subject or into.subject_name or into.caller_name
    )
    if not rules.leader(work, into):
        maydays.acknowledge(work, into)
    RESCUE.ask(work, into, [member for member in sent if member not in rescuers(work, into)])
    outbox.show(work, duplicate.caller, mayday_card, duplicate, Priority.EMERGENCY)
    maydays.refresh(work, into)
    if duplicate.operation:
        par.include_everyone(work, duplicate.operation)


def who_was_told(work: Work, mayday: Mayday) -> list[Member | LinkedChat]:
    told: list[Member | LinkedChat | None] = []
    for one in [mayday, *work.all(Mayday, Mayday.merged_into_id == mayday.id)]:
        told += [*outbox.readers(work, mayday_card, one), *rescuers(work, one), one.linked_chat]
    if mayday.operation and mayday.channel:
        told += people(work, mayday.operation, Stage.ON_SCENE)
    return [one for one in outbox.each(told) if one is not work.actor]


def cancel(work: Work, mayday: Mayday, attestation: Attestation) -> None:
    must_cancel(work, mayday)
    _end(work, mayday)
    mayday.attestation = attestation
    name = mayday.subject or mayday.subject_name or mayday.caller_name
    events.CANCELLED.record(work, mayday.operation, mayday, name=name, attestation=attestation)
    outbox.reply(work, radio_wording(work, mayday), Priority.EMERGENCY)
    # In the alarm's own class, so that it cannot overtake a page still on its way.
    outbox.tell(
        work,
        who_was_told(work, mayday),
        Card(cancelled_title(mayday), [cancellation(mayday)]),
        Priority.EMERGENCY,
    )
    maydays.refresh(work, mayday)
    for other in rules.open_maydays(work):
        if mayday.subject and mayday.subject is commander(other.operation):  # back in command
            maydays.recheck_command(work, other)
    if operation := mayday.operation:
        if mayday.subject:
            par.account_for(work, operation, mayday.subject)
        par.include_everyone(work, operation)
        board.changed(work, operation)


def make_real(work: Work, simulated: Mayday) -> Mayday:
    """Anyone who sees a simulated MAYDAY can say that it is real. It starts anew, with what is known."""
    simulated = rules.after_merges(work, simulated)
    if simulated.exercise is None or work.first(Mayday, Mayday.was_simulated_id == simulated.id):
        raise Refusal(_("That MAYDAY is already a real one. /status shows it."))
    only(
        work.actor in participants(work, simulated.exercise), _("those taking part in an exercise under way")
    )
    if simulated.ended_at is None:
        _end(work, simulated)
    work.exercise = None
    kept = ("subject", "subject_name", "linked_chat", "text", "location", "details", "air_until")
    real = Mayday(
        caller=work.member, was_simulated_id=simulated.id, **{name: getattr(simulated, name) for name in kept}
    )
    maydays.declare(work, real)
    maydays.refresh(work, simulated)
    return real


def _end(work: Work, mayday: Mayday) -> None:
    mayday.ended_at, mayday.ended_by = work.now, work.member
    maydays.MAYDAY.close(work, mayday)
    RESCUE.close(work, mayday)
    maydays.WIDEN.set(work, mayday, None)
    maydays.CLOCK.set(work, mayday, None)
