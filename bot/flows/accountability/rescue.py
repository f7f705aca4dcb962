"""Runs command's part in a MAYDAY: the checklist, merging, and the cancellation."""

import re

from bot.cards.accountability.duties import channel_order
from bot.cards.accountability.mayday import (
    cancellation,
    cancelled_title,
    mayday_card,
    radio_wording,
    rescue_card,
)
from bot.cards.accountability.par import par_card
from bot.cards.accountability.words import Duty, Means
from bot.cards.callouts.lists import silent_officers
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.chase import Chase, Rung, latest_questions
from bot.engine.exercises import participants
from bot.engine.follow_ups import follow_up
from bot.engine.work import Priority, Refusal, Work, out_of_date
from bot.flows.accountability import distress, duties, events, par
from bot.flows.accountability import mayday as maydays
from bot.flows.operations import board, position_key
from bot.rules import accountability as rules
from bot.rules.desks import only
from bot.rules.operations import commander, crew_of, crews, people
from bot.rules.question_kinds import Asked
from bot.wording import _
from db.models import Attestation, CrewKind, LinkedChat, Mayday, Member, Question, Stage

# Each reader's own sentence supplies this word.
CHANNEL_WORD = re.compile(r"(?i)^(?:(?:on|sur|the|le)\s+)*(?:channel|canal|chan|ch)(?:[\s.:#]+(?=\w)|(?=\d))")


def _rescuers_silent(work: Work, mayday: Mayday, silent: list[Question]) -> None:
    RESCUE.remind(work, silent)
    if not any(question.answered_by for question in latest_questions(work, Asked.RESCUE, mayday).values()):
        title = _("⛔ The FAST team has not acknowledged")
        for officer in outbox.each([rules.canceller(work, mayday), rules.leader(work, mayday)]):
            if others := [question.member for question in silent if question.member is not officer]:
                outbox.tell(work, officer, silent_officers(title, others), Priority.EMERGENCY)


def _rescuer_unreachable(work: Work, mayday: Mayday, _question: Question) -> None:
    asked = latest_questions(work, Asked.RESCUE, mayday)
    if all(one.failure and not rules.has_other_channels(work, member) for member, one in asked.items()):
        duties.reopen(work, mayday, Duty.FAST, list(asked))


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
    on_unreachable=_rescuer_unreachable,
)


def must_lead(work: Work, mayday: Mayday) -> None:
    duties.must_lead(work, mayday)


def do_duty(work: Work, mayday: Mayday, duty: Duty) -> None:
    duties.page(work, mayday, duty)


def standing_fast_team(work: Work, mayday: Mayday) -> list[Member]:
    """Return the members of the first FAST team who are not already on a rescue or in trouble."""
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
    """Page the FAST team. With nobody named, record that a team was sent by radio."""
    duties.begin(work, mayday, Duty.FAST)
    RESCUE.ask(work, mayday, team, owed=True)
    if team:
        duties.tick_if_paged(work, mayday, Duty.FAST, team)
    else:
        duties.tick(work, mayday, Duty.FAST, Means.RADIO)


def acknowledge_rescue(work: Work, mayday: Mayday) -> None:
    """Record that the FAST team is going. One rescuer's word does for all of them."""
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
    """Move everyone to the channel but those in trouble, their rescuers and those who manage the rescue."""
    channel = CHANNEL_WORD.sub("", channel)
    duties.begin(work, mayday, Duty.CHANNEL)
    duties.tick(work, mayday, Duty.CHANNEL, channel)
    mayday.channel = channel
    operation = mayday.operation
    casualties = rules.casualties(work)
    stay = {
        member
        for one in rules.open_maydays(work)
        for member in (*rescuers(work, one), *rules.manages_rescue(work, one))
    }
    listening = Card(_("📻 Stay on your channel. Command is listening there."))
    outbox.tell(work, mayday.subject, listening, Priority.EMERGENCY)
    roll_calls = rules.running_roll_calls(work, operation) if operation else []
    callers = [one.leader for one in roll_calls if one.team is None and one.exercise is mayday.exercise]
    on_scene = people(work, operation, Stage.ON_SCENE) if operation else []
    for member in dict.fromkeys([*on_scene, *filter(None, callers)]):
        if member not in casualties and (member in callers or member is not work.actor):
            order = channel_order(channel, stays=member in stay, leads_par=member in callers)
            outbox.tell(work, member, order, Priority.SAFETY)
    outbox.show(work, work.member, mayday_card, mayday, Priority.SAFETY)
    for roll_call in roll_calls:
        outbox.refresh(work, par_card, roll_call)


def write_to_caller(work: Work, mayday: Mayday, text: str) -> None:
    must_lead(work, mayday)
    events.NOTE.record(work, mayday.operation, mayday, text=text)
    card = Card(_("🆘 Command, {name}", name=work.member), [text])
    readers = outbox.each([mayday.subject, mayday.caller or mayday.linked_chat])
    others = [one for one in readers if one is not work.actor]
    outbox.tell(work, others, card, Priority.EMERGENCY)
    if any(isinstance(one, LinkedChat) or rules.can_be_paged(work, one) for one in others):
        outcome = _("✅ Sent. They may not be able to read it: use the radio too.")
    else:
        outcome = _("⛔ Rappel cannot reach them. Use the radio.")
    outbox.reply(work, note(outcome), Priority.EMERGENCY)


def must_cancel(work: Work, mayday: Mayday) -> None:
    maydays.must_be_open(mayday)
    who = rules.canceller(work, mayday)
    if work.actor is None or work.actor is not who:
        raise Refusal(_("Only {name} can cancel the MAYDAY.", name=who or _("the officer leading it")))


def merge(work: Work, duplicate: Mayday, into: Mayday) -> None:
    """Merge two MAYDAYs that report one emergency. The PAR asks the duplicate's subject like anyone else."""
    must_cancel(work, duplicate)
    must_cancel(work, into)
    if duplicate is into or duplicate.exercise is not into.exercise:
        raise out_of_date()
    sent = rescuers(work, duplicate)
    _end(work, duplicate)
    duplicate.merged_into_id = into.id
    into.text = "\n".join(filter(None, (into.text, duplicate.text)))
    into.details = {**duplicate.details, **into.details}
    into.location = into.location or duplicate.location
    into.air_until = into.air_until or duplicate.air_until
    into.channel = into.channel or duplicate.channel
    events.MERGED.record(
        work, duplicate.operation, duplicate, name=into.subject or into.subject_name or into.caller_name
    )
    if not rules.leader(work, into):
        maydays.acknowledge(work, into)
    RESCUE.ask(work, into, [member for member in sent if member not in rescuers(work, into)])
    outbox.show(work, duplicate.caller, mayday_card, duplicate, Priority.EMERGENCY)
    maydays.refresh(work, into)
    if duplicate.operation:
        with follow_up(work):
            par.include_everyone(work, duplicate.operation)


def who_was_told(work: Work, mayday: Mayday) -> list[Member | LinkedChat]:
    told: list[Member | LinkedChat | None] = []
    for one in [mayday, *work.all(Mayday, Mayday.merged_into_id == mayday.id)]:
        told += [*outbox.readers(work, mayday_card, one), *rescuers(work, one), one.linked_chat]
    if mayday.operation and mayday.channel:
        told += people(work, mayday.operation, Stage.ON_SCENE)
    return [one for one in outbox.each(told) if one is not work.actor]


def cancel(work: Work, mayday: Mayday, attestation: Attestation) -> None:
    """End the MAYDAY on command's attestation, and tell everyone who heard of it."""
    must_cancel(work, mayday)
    _end(work, mayday)
    mayday.attestation = attestation
    name = mayday.subject or mayday.subject_name or mayday.caller_name
    events.CANCELLED.record(work, mayday.operation, mayday, name=name, attestation=attestation)
    outbox.reply(work, radio_wording(work, mayday), Priority.EMERGENCY)
    # This goes in the alarm's own class, so that it cannot overtake a page still on its way.
    outbox.tell(
        work,
        who_was_told(work, mayday),
        Card(cancelled_title(mayday), [cancellation(mayday)]),
        Priority.EMERGENCY,
    )
    maydays.refresh(work, mayday)
    with follow_up(work):
        position_key.take_back(work, mayday)
    for other in rules.open_maydays(work):
        if mayday.subject and mayday.subject is commander(other.operation):  # back in command
            maydays.recheck_command(work, other)
    if operation := mayday.operation:
        if mayday.subject:
            with follow_up(work):
                par.account_for(work, operation, mayday.subject)
        with follow_up(work):
            par.include_everyone(work, operation)
        with follow_up(work):
            board.changed(work, operation)


def make_real(work: Work, simulated: Mayday) -> Mayday:
    """Declare a simulated MAYDAY anew as a real one, with what is known. Any participant may do so."""
    simulated = rules.after_merges(work, simulated)
    if simulated.exercise is None or work.first(Mayday, Mayday.was_simulated_id == simulated.id):
        raise Refusal(_("That MAYDAY is already a real one. /status shows it."))
    only(
        work.actor in participants(work, simulated.exercise), _("those taking part in an exercise under way")
    )
    if simulated.ended_at is None:
        with follow_up(work):
            _end(work, simulated)
    work.turn_to(None)
    kept = ("subject", "subject_name", "linked_chat", "text", "location", "details", "air_until")
    real = Mayday(
        caller=work.member, was_simulated_id=simulated.id, **{name: getattr(simulated, name) for name in kept}
    )
    maydays.declare(work, real)
    with follow_up(work):
        maydays.refresh(work, simulated)
    if real.air_until:
        with follow_up(work):
            distress.AIR.set(work, real, real.air_until)
    return real


def _end(work: Work, mayday: Mayday) -> None:
    mayday.ended_at = work.now
    mayday.ended_by = work.member
    maydays.MAYDAY.close(work, mayday)
    RESCUE.close(work, mayday)
    maydays.WIDEN.set(work, mayday, None)
    maydays.CLOCK.set(work, mayday, None)
