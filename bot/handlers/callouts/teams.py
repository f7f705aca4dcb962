"""Handles forming a team, and bringing it back."""

from datetime import datetime

from pydantic import BaseModel

from bot.cards.accountability.checkins import no_team_card
from bot.cards.accountability.words import SafetyTap
from bot.cards.callouts.dispatch import consequences
from bot.cards.callouts.words import CalloutTap
from bot.cards.common import named, told
from bot.conversation import choices, runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation, Preview
from bot.conversation.kinds import YES_OR_NO, OneOf, SeveralOf, Time, Words, matching
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.work import Priority, Refusal, Work
from bot.flows.callouts import teams
from bot.handlers.disambiguation import which_operation
from bot.handlers.registry import command, on_tap
from bot.handlers.scope import helped, officer
from bot.rules.operations import helps_run, must_help_run, open_operations, own_responses, people
from bot.rules.teams import reshuffle
from bot.wording import _
from db.models import Crew, CrewKind, Member, Operation, Stage

on_tap(CalloutTap.TEAM_BACK)(teams.bring_back)
on_tap(SafetyTap.SOLO)(teams.start_own_clock)


class Team(BaseModel):
    name: str
    leader: int
    members: list[int] = []
    out_by: datetime | None = None
    fast: bool = False


def _on_scene(context: Context) -> list[Choice]:
    return choices.people(people(context.work, context.subject, Stage.ON_SCENE))


class Followers(SeveralOf):
    """A team's members. The leader is not offered again, but may be typed among them."""

    def choices(self, context: Context) -> list[Choice]:
        return [one for one in self.options(context) if one.value != context.answers.get("leader")]


def _next_team_name(context: Context) -> list[Choice]:
    formed = context.work.all(Crew, Crew.operation_id == context.subject.id, Crew.kind == CrewKind.TEAM)
    pattern = _("Team {number}")
    language = context.member.language
    name = teams.free_name(context.work, context.subject, pattern, language, len(formed) + 1)
    return [Choice(name, name)]


def _must_form(work: Work, operation: Operation) -> None:
    must_help_run(work, operation)
    if not people(work, operation, Stage.ON_SCENE):
        raise Refusal(_("Nobody is on scene in {operation}.", operation=named(operation)))


def _preview(context: Context, team: Team) -> Preview:
    work = context.work
    members = [work.get(Member, one) for one in (team.leader, *team.members)]
    changes = reshuffle(work, context.subject, team.name, members)
    paged = {*members, *changes.also_told} - {context.member}
    return Preview(_("Form the team"), [*consequences(changes, team.out_by), told(len(paged))])


TEAM = Conversation(
    "team",
    _("Form a team"),
    Team,
    [
        Ask("name", _("Team"), _("What is the team called?"), Words(40, _next_team_name), ["nom"]),
        Ask("leader", _("Leader"), _("Who leads it?"), OneOf(_on_scene)),
        Ask("members", _("Members"), _("Who else is in it?"), Followers(_on_scene)),
        Ask("out_by", _("Must be out by"), _("By when must it be out?"), Time((120, 240, 360))),
        Ask("fast", _("FAST team"), _("Is it the FAST team, standing by to rescue the others?"), YES_OR_NO),
    ],
    lambda work, team, operation: teams.form(
        work,
        operation,
        team.name,
        [work.get(Member, one) for one in (team.leader, *team.members)],
        team.out_by,
        team.fast,
    ),
    about=Operation,
    check=_must_form,
    preview=_preview,
)


@command("team", "equipe", _("Form a team"), listed=officer)
def form_team(work: Work, said: Said) -> None:
    runner.start(work, TEAM, helped(work, said), said.text)


@on_tap(SafetyTap.NO_TEAM)
def list_those_in_no_team(work: Work, operation: Operation) -> None:
    must_help_run(work, operation)
    work.despite_a_pause = True
    outbox.show(work, work.member, no_team_card, operation, Priority.REPLY)


@command("solo", "seul", _("Check-ins for someone in no team"), listed=officer, example=_("[name]"))
def solo(work: Work, said: Said) -> None:
    """Start a named person's clock, or list those in no team for an officer, or start the actor's own."""
    member = work.member
    run = [one for one in open_operations(work) if helps_run(work, member, one)]
    on_scene = [one.operation for one in own_responses(work, member, Stage.ON_SCENE)]
    operation = which_operation(work, said, on_scene or run, _("You are not on scene in any operation."))
    if said.text:
        found = matching(_on_scene(Context(work, member, operation, {})), said.text)
        if len(found) != 1:
            raise Refusal(_("That does not name one person on scene. /solo alone lists them."))
        teams.start_own_clock(work, operation, work.get(Member, found[0].value))
    elif operation in run:
        list_those_in_no_team(work, operation)
    else:
        teams.start_own_clock(work, operation, member)
