"""Teams in the field, which check in as one and answer a PAR through their leader."""

from datetime import datetime

from bot.cards.callouts.dispatch import team_card
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.work import Priority, Refusal, Work, out_of_date
from bot.flows.accountability import checkins
from bot.flows.callouts import board, events
from bot.reading.words import fold
from bot.rules.desks import only
from bot.rules.operations import crew_of, crews, helps_run, must_be_open, must_help_run, responses
from bot.wording import _
from db.models import Crew, CrewKind, Member, Operation, Stage


def form(
    work: Work, operation: Operation, name: str, people: list[Member], due_at: datetime | None, fast: bool
) -> None:
    """The first of `people` leads. A name already in use re-forms that team."""
    must_help_run(work, operation)
    on_scene = {response.member: response for response in responses(work, operation, Stage.ON_SCENE)}
    if absent := [member for member in people if member not in on_scene]:
        raise Refusal(_("Not on scene: {names}", names=absent))
    existing = crews(work, operation, CrewKind.TEAM)
    team = next((one for one in existing if fold(one.name) == fold(name)), None)
    team = team or work.add(Crew(operation=operation, kind=CrewKind.TEAM, name=name, leader=people[0]))
    before = [response.member for response in crew_of(work, team)]
    team.leader, team.due_at, team.fast, team.left_at = people[0], due_at, fast, team.left_at or work.now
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
    checkins.schedule(work, team)
    if dropped := [member for member in before if member not in people]:
        news = _(
            "{names}: no longer in {team}, and taken to be at base, with no check-in due.",
            names=dropped,
            team=name,
        )
        outbox.tell(work, [*dropped, work.member], note(news), Priority.PAGE)
    for other in existing:
        checkins.schedule(work, other)
        outbox.refresh(work, team_card, other)
    outbox.show(work, work.member, team_card, team, Priority.REPLY)
    outbox.show(work, [member for member in people if member is not work.actor], team_card, team)
    board.changed(work, operation, *people, *before)


def bring_back(work: Work, team: Crew) -> None:
    operation, aboard = team.operation, crew_of(work, team)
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
    checkins.restart_clock(work, team, work.said_at)
    outbox.refresh(work, team_card, team)
    board.changed(work, operation, *(response.member for response in aboard))
