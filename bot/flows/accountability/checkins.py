"""Runs the check-in clock of each car on the road and team in the field. Deliberate contact resets it."""

from datetime import datetime

from bot.cards.accountability.checkins import check_in_card, overdue_card
from bot.cards.callouts.words import crew_and_members
from bot.cards.common import labelled, named
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.chase import Chase, Rung
from bot.engine.journal import Behalf
from bot.engine.timers import Alarm
from bot.engine.work import Priority, Refusal, Work
from bot.flows import facts
from bot.flows.accountability import events
from bot.flows.facts import Movement
from bot.flows.operations import board
from bot.rules.accountability import casualties, last_words, standing_worry
from bot.rules.desks import desk, desk_above, desk_with_backup, is_reachable, only
from bot.rules.operations import (
    ON_THE_ROAD,
    OUT,
    alert_officers,
    base,
    crew_of,
    dispatchers,
    must_be_open,
    out_with,
    own_responses,
    speaks_for,
)
from bot.rules.question_kinds import Asked
from bot.wording import Hour, Text, _
from db.models import Crew, CrewKind, JournalEntry, Member, Question, Role


def _prompt(work: Work, crew: Crew) -> None:
    CHECK_IN.ask(work, crew, [response.member for response in out_with(work, crew)])


def _watchers(work: Work, crew: Crew) -> list[Member]:
    """Return who watches a crew: base, or dispatch and the group dispatchers who accepted its people."""
    if crew.kind == CrewKind.TEAM:
        return base(work, crew.operation)
    accepted = [response.accepted_by for response in out_with(work, crew) if response.accepted_by]
    return (
        accepted
        if accepted and crew.operation.dispatch_closed_at
        else [*accepted, *dispatchers(work, crew.operation)]
    )


def _alarm(work: Work, crew: Crew, officers: list[Member]) -> bool:
    """Alarm the officers who are neither aboard nor in trouble, and return whether any can be reached."""
    aboard = [response.member for response in out_with(work, crew)]
    others = [one for one in officers if one not in (*aboard, *casualties(work)) and not one.removed_at]
    outbox.show(work, others, overdue_card, crew, Priority.SAFETY)
    return any(map(is_reachable, others))


def _overdue(work: Work, crew: Crew, silent: list[Question]) -> None:
    CHECK_IN.remind(work, silent)
    if crew.overdue_since:
        return
    crew.overdue_since = work.now
    events.OVERDUE.record(work, crew.operation, crew, members=[one.member for one in out_with(work, crew)])
    if not _alarm(work, crew, _watchers(work, crew)):
        _still_overdue(work, crew, silent)
    board.changed(work, crew.operation)


def _still_overdue(work: Work, crew: Crew, silent: list[Question]) -> None:
    """Alarm the operation's alert officer, or all (code 100) if dispatch closed or that adds nobody."""
    operation = crew.operation
    everyone = desk(work, Role.ALERT_OFFICER)
    told = {*_watchers(work, crew), *(response.member for response in out_with(work, crew))}
    officers = alert_officers(work, operation)
    if operation.dispatch_closed_at or set(officers) <= told:
        officers = [*officers, *desk_with_backup(work, Role.ALERT_OFFICER)]
    if set(officers) <= told:
        officers = [*officers, *desk_above(work, everyone).members]
    _alarm(work, crew, officers)
    facts.crew_still_overdue(work, operation)


def _alarm_again(work: Work, crew: Crew, silent: list[Question]) -> None:
    CHECK_IN.remind(work, silent)
    _alarm(work, crew, outbox.readers(work, overdue_card, crew))


DUE = Alarm("check_in", Crew, _prompt, despite_a_pause=True)
CHECK_IN = Chase(
    Asked.CHECK_IN,
    Crew,
    check_in_card,
    Priority.SAFETY,
    [
        Rung(lambda timers: timers.checkin_grace, _overdue),
        Rung(lambda timers: timers.checkin_grace, _still_overdue),
        Rung(lambda timers: timers.follow_up, _alarm_again, repeats=True),
    ],
    despite_a_pause=True,
)


def schedule(work: Work, crew: Crew) -> None:
    """Set the next check-in prompt from the crew's present state."""
    out = [response.member for response in out_with(work, crew)]
    asked = [question.member for question in CHECK_IN.waiting(work, crew)]
    CHECK_IN.close(work, crew, [member for member in asked if member not in out])
    if not out:
        crew.last_contact_at = crew.overdue_since = None
    if crew.last_contact_at is None or set(asked) & set(out):
        DUE.set(work, crew, None)
        return
    timers = work.settings.timers
    due = crew.last_contact_at + (
        timers.travel_checkin if crew.kind == CrewKind.CAR else timers.field_checkin
    )
    if crew.due_at and crew.due_at > crew.last_contact_at:
        due = min(due, crew.due_at)
    DUE.set(work, crew, max(due, crew.quiet_until or due))


def restart_clock(work: Work, crew: Crew, contact_at: datetime, *, reassured: bool = False) -> None:
    """Count a contact. After worrying words, only one that `reassured` closes the prompt and its alarm."""
    out = [response.member for response in out_with(work, crew)]
    if not reassured and standing_worry(work, crew) and out and not set(out) & set(casualties(work)):
        schedule(work, crew)
        return
    crew.last_contact_at = max(contact_at, crew.last_contact_at or contact_at)
    who = crew_and_members(work, crew) if crew.overdue_since else None
    news: Text = _("✅ {who} checked in at {time}.", who=who, time=Hour(contact_at))
    if crew.overdue_since and (said := last_words(work, crew, contact_at)):
        heard = _("Heard from {who}", who=who)
        # Written words have already gone to those alarmed.
        if said.event == events.RADIO.name:
            news = labelled(heard, said.facts["text"])
        elif not reassured:
            news = None
    _stop_asking(work, crew, news)


def after_movement(work: Work, movement: Movement) -> None:
    """Count a member's movement as a sign of life from their car and their team."""
    for crew in movement.crews:
        restart_clock(work, crew, work.said_at)


def _stop_asking(work: Work, crew: Crew, news: Text) -> None:
    if CHECK_IN.waiting(work, crew):
        CHECK_IN.close(work, crew)
        outbox.refresh(work, check_in_card, crew)
    if crew.overdue_since:
        crew.overdue_since = None
        if news and not any(
            response.member in casualties(work) for response in crew_of(work, crew)
        ):  # that is no good news
            outbox.tell_others(work, outbox.readers(work, overdue_card, crew), note(news), Priority.SAFETY)
        outbox.refresh(work, overdue_card, crew)
        board.changed(work, crew.operation)
    schedule(work, crew)


def crews_of(work: Work, member: Member) -> list[Crew]:
    found = (one.car if one.stage in ON_THE_ROAD else one.team for one in own_responses(work, member, *OUT))
    return [crew for crew in found if crew]


def alarmed_about(work: Work, member: Member) -> list[Member]:
    overdue = [crew for crew in crews_of(work, member) if crew.overdue_since]
    return [officer for crew in overdue for officer in outbox.readers(work, overdue_card, crew)]


def heard_from(work: Work, member: Member) -> None:
    """Note a sign of life and restart their crews' clocks: any message or tap, or an officer's word."""
    member.last_contact_at = max(work.said_at, member.last_contact_at or work.said_at)
    for crew in crews_of(work, member):
        with work.about(crew):
            restart_clock(work, crew, work.said_at)


def check_in(work: Work) -> bool:
    """Journal the actor's check-in, which has already reset the clock. Return whether they are out."""
    out = own_responses(work, work.member, *OUT)
    for response in out:
        with work.about(response):
            events.CHECKED_IN.record(work, response.operation, response)
    for crew in crews_of(work, work.member):
        worry = standing_worry(work, crew)
        if worry and worry.actor is work.actor and worry.said_at <= work.said_at:
            with work.about(crew):
                restart_clock(work, crew, work.said_at, reassured=True)
    work.despite_a_pause = True
    return bool(out)


def must_watch(work: Work, crew: Crew) -> list[Member]:
    """Refuse an actor who does not watch over the crew, and return its members who are out."""
    must_be_open(crew.operation)
    out = out_with(work, crew)
    work.despite_a_pause = True
    if not out:
        raise Refusal(_("They are no longer out."))
    alarmed = work.actor in outbox.readers(work, overdue_card, crew)
    only(
        alarmed or any(speaks_for(work, work.member, response) for response in out),
        _("the operation's officers"),
    )
    return [response.member for response in out]


def record_traffic(work: Work, crew: Crew, text: str) -> JournalEntry:
    """Journal the traffic with what the crew's clock showed, so that it can be undone, and restart it."""
    members = must_watch(work, crew)
    leader = crew.leader
    clock = {
        "before": crew.last_contact_at,
        "leader_before": leader.last_contact_at,
        "asked_at": min((question.asked_at for question in CHECK_IN.waiting(work, crew)), default=None),
    }
    entry = events.RADIO.record(
        work, crew.operation, crew, Behalf(leader), members=members, text=text, **clock
    )
    leader.last_contact_at = max(work.said_at, leader.last_contact_at or work.said_at)
    if crew.last_contact_at is None or crew.last_contact_at <= work.said_at:
        restart_clock(work, crew, work.said_at, reassured=True)
    return entry


def log_traffic(work: Work, crew: Crew, text: str = "") -> None:
    record_traffic(work, crew, text)
    outbox.confirm(work, _("✅ Logged in {operation}.", operation=named(crew.operation)))


def turn_clock_back(work: Work, crew: Crew, contact_at: datetime, asked_at: datetime | None) -> None:
    """Undo a contact that never was. `asked_at` is when the prompt that it had closed was sent."""
    crew.last_contact_at = contact_at
    if asked_at and (crew.quiet_until is None or crew.quiet_until <= work.now):
        _prompt(work, crew)
        for question in CHECK_IN.waiting(work, crew):
            question.waiting_since = asked_at
        CHECK_IN.alarm.set(work, crew, asked_at + work.settings.timers.checkin_grace)
    schedule(work, crew)
    board.changed(work, crew.operation)


def extend(work: Work, crew: Crew, until: datetime) -> None:
    """Put off the check-ins of a crew that will be out of coverage until that time."""
    members = must_watch(work, crew)
    crew.quiet_until = until
    events.EXTENDED.record(work, crew.operation, crew, time=until, members=members)
    news = _(
        "{who}: out of coverage, no check-in due before {time}.",
        who=crew_and_members(work, crew),
        time=Hour(until),
    )
    _stop_asking(work, crew, news)
    outbox.reply(work, note(news))
