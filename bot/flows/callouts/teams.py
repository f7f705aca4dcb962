"""Forms teams in the field, which check in as one and answer a PAR through their leader."""

from datetime import datetime
from itertools import count

from bot.cards.accountability.checkins import no_team_card
from bot.cards.accountability.words import SafetyTap
from bot.cards.callouts.dispatch import team_card
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.work import Priority, Refusal, Work, out_of_date
from bot.flows import facts
from bot.flows.operations import board, events
from bot.parsing.words import fold
from bot.rules.desks import only
from bot.rules.operations import (
    base,
    crew_of,
    crews,
    helps_run,
    must_be_open,
    must_help_run,
    response_of,
    responses,
)
from bot.rules.teams import reshuffle
from bot.wording import Minutes, Phrase, _, plain
from db.models import Crew, CrewKind, Member, Operation, Stage


def free_name(work: Work, operation: Operation, pattern: Phrase, language: str | None, start: int = 1) -> str:
    """Return the first numbered name, from `start`, that no team of the operation has had."""
    used = {fold(team.name) for team in work.all(Crew, operation_id=operation.id)}
    names = (plain(pattern.filled(number=number), work.reader(language)) for number in count(start))
    return next(name for name in names if fold(name) not in used)


def form(
    work: Work, operation: Operation, name: str, people: list[Member], due_at: datetime | None, fast: bool
) -> None:
    """Form a team led by the first of `people`. A name already in use re-forms that team."""
    must_help_run(work, operation)
    _form(work, operation, name, people, due_at, fast)


def start_own_clock(work: Work, operation: Operation, member: Member) -> None:
    """Put someone who is out alone on a check-in clock, as a team of one. They may ask for it themselves."""
    must_be_open(operation)
    if member is not work.actor:
        must_help_run(work, operation)
    response = response_of(work, operation, member)
    work.despite_a_pause = True
    if response and response.team:
        raise Refusal(_("{name} already checks in with {team}.", name=member, team=response.team.name))
    _form(work, operation, free_name(work, operation, _("Solo {number}"), None), [member], None, fast=False)
    every = Minutes(work.settings.timers.field_checkin)
    news = note(_("{name} is out alone, and checks in every {length}.", name=member, length=every))
    outbox.tell_others(work, [member, *base(work, operation)], news)


def _form(
    work: Work, operation: Operation, name: str, people: list[Member], due_at: datetime | None, fast: bool
) -> None:
    on_scene = {response.member: response for response in responses(work, operation, Stage.ON_SCENE)}
    if absent := [member for member in people if member not in on_scene]:
        raise Refusal(_("Not on scene: {names}", names=absent))
    existing = crews(work, operation, CrewKind.TEAM)
    changes = reshuffle(work, operation, name, people)
    team = changes.replaced or work.add(
        Crew(operation=operation, kind=CrewKind.TEAM, name=name, leader=people[0])
    )
    team.leader = people[0]
    team.due_at = due_at
    team.fast = fast
    team.left_at = team.left_at or work.now
    # Re-forming is no contact: people already out keep their clock.
    earlier = [
        one.last_contact_at
        for one in (team, *(on_scene[member].team for member in people))
        if one and one.last_contact_at
    ]
    team.last_contact_at = min(earlier, default=work.now)
    for member, response in on_scene.items():
        if member in people or response.team is team:
            response.team = team if member in people else None
    events.TEAM_FORMED.record(
        work, operation, team, team=name, leader=people[0], members=list(dict.fromkeys(people))
    )
    facts.crew_changed(work, team)
    if dropped := changes.dropped:
        news = _(
            "{names}: no longer in {team}, and taken to be at base, with no check-in due.",
            names=dropped,
            team=name,
        )
        for reader in dict.fromkeys([*dropped, work.member]):
            theirs = dropped if reader is work.actor else [reader]
            clocks = [
                SafetyTap.SOLO.button(_("Check-ins for {name}", name=one), operation, one) for one in theirs
            ]
            outbox.tell(work, reader, note(news, *clocks), Priority.PAGE)
    for other, left in changes.left.items():
        if left and other.leader not in left:
            events.LEADER_REPLACED.record(
                work, operation, other, team=other.name, leader=left[0], before=other.leader
            )
            other.leader = left[0]
        news = _(
            "Moved from {team} to {other}: {names}. {leader} leads {team}.",
            team=other.name,
            other=name,
            names=changes.taken[other],
            leader=other.leader,
        )
        outbox.tell_others(work, left, note(news), Priority.PAGE)
    for other in existing:
        facts.crew_changed(work, other)
        outbox.refresh(work, team_card, other)
    outbox.show(work, work.member, team_card, team, Priority.REPLY)
    outbox.show(work, [member for member in people if member is not work.actor], team_card, team)
    outbox.refresh(work, no_team_card, operation)
    board.changed(work, operation, *people, *changes.also_told)


def bring_back(work: Work, team: Crew) -> None:
    operation = team.operation
    aboard = crew_of(work, team)
    must_be_open(operation)
    only(
        work.actor is team.leader or helps_run(work, work.member, operation),
        team.leader,
        _("the operation's officers"),
    )
    if team.kind != CrewKind.TEAM or not aboard:
        raise out_of_date()
    for response in aboard:
        response.team = None
    events.TEAM_BACK.record(work, operation, team, team=team.name)
    facts.team_came_back(work, team, [response.member for response in aboard])
    facts.crew_heard(work, team, work.said_at)
    outbox.refresh(work, team_card, team)
    outbox.refresh(work, no_team_card, operation)
    board.changed(work, operation, *(response.member for response in aboard))
