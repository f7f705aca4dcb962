"""Forming a team, and bringing it back."""

from datetime import datetime

from pydantic import BaseModel

from bot.cards.callouts.words import CalloutTap
from bot.cards.common import named, told
from bot.conversation import choices, runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation, Preview
from bot.conversation.kinds import YES_OR_NO, OneOf, SeveralOf, Time, Words
from bot.conversation.said import Said
from bot.engine.work import Refusal, Work
from bot.flows.callouts import teams
from bot.handlers.callouts.scope import helped, officer
from bot.handlers.registry import command, on_tap
from bot.rules.operations import (
    must_help_run,
    people,
)
from bot.wording import _, plain
from db.models import Crew, CrewKind, Member, Operation, Stage

on_tap(CalloutTap.TEAM_BACK)(teams.bring_back)


class Team(BaseModel):
    name: str
    leader: int
    members: list[int] = []
    out_by: datetime | None = None
    fast: bool = False


def _on_scene(context: Context) -> list[Choice]:
    return choices.people(people(context.work, context.subject, Stage.ON_SCENE))


class Followers(SeveralOf):
    """The leader is not offered again, but may be typed among them."""

    def choices(self, context: Context) -> list[Choice]:
        return [one for one in self.options(context) if one.value != context.answers.get("leader")]


def _next_team_name(context: Context) -> list[Choice]:
    formed = context.work.all(Crew, Crew.operation_id == context.subject.id, Crew.kind == CrewKind.TEAM)
    name = plain(_("Team {number}", number=len(formed) + 1), context.work.reader(context.member.language))
    return [Choice(name, name)]


def _must_form(work: Work, operation: Operation) -> None:
    must_help_run(work, operation)
    if not people(work, operation, Stage.ON_SCENE):
        raise Refusal(_("Nobody is on scene in {operation}.", operation=named(operation)))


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
    preview=lambda context, team: Preview(
        _("Form the team"), [told(len({team.leader, *team.members} - {context.member.id}))]
    ),
)


@command("team", "equipe", _("Form a team"), listed=officer)
def form_team(work: Work, said: Said) -> None:
    runner.start(work, TEAM, helped(work, said), said.text)
