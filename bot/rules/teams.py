"""Works out what forming a team does to the teams that are already out."""

from dataclasses import dataclass

from bot.engine.work import Work
from bot.parsing.words import fold
from bot.rules.operations import (
    crew_of,
    crews,
)
from db.models import Crew, CrewKind, Member, Operation


@dataclass(frozen=True)
class Reshuffle:
    """The changes that a new team makes to the teams in the field."""

    replaced: Crew | None  # the team in the field that has the same name
    dropped: list[Member]  # its people who are not in the new one
    taken: dict[Crew, list[Member]]  # from each other team
    left: dict[Crew, list[Member]]  # in each of those

    @property
    def also_told(self) -> list[Member]:
        return [*self.dropped, *(member for members in self.left.values() for member in members)]


def reshuffle(work: Work, operation: Operation, name: str, people: list[Member]) -> Reshuffle:
    teams = {
        team: [one.member for one in crew_of(work, team)] for team in crews(work, operation, CrewKind.TEAM)
    }
    replaced = next((team for team in teams if fold(team.name) == fold(name)), None)
    staying = {team: [one for one in members if one not in people] for team, members in teams.items()}
    taken = {
        team: moved
        for team, members in teams.items()
        if team is not replaced and (moved := [one for one in members if one in people])
    }
    return Reshuffle(
        replaced, staying[replaced] if replaced else [], taken, {team: staying[team] for team in taken}
    )
