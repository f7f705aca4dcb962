"""Declares the facts that one procedure announces to the others. `reactions.py` lists who reacts."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import datetime
from importlib import import_module
from typing import Concatenate, Generic, ParamSpec

from bot.engine.work import Work
from bot.rules.requests import Facts as RequestTerms
from db.models import Crew, Mayday, Member, Offer, Operation, Response, Stage

Details = ParamSpec("Details")
Reaction = Callable[Concatenate[Work, Details], object]


class Fact(Generic[Details]):
    """A fact, declared by its signature. Calling it runs each reaction in the caller's transaction."""

    def __init__(self, signature: Reaction[Details]) -> None:
        self.name = signature.__name__
        self.reactions: tuple[Reaction[Details], ...] = ()

    def leads_to(self, *reactions: Reaction[Details]) -> None:
        self.reactions = reactions

    def __call__(self, work: Work, /, *details: Details.args, **named: Details.kwargs) -> None:
        if not self.reactions:  # a flow that is called without the application must lose no reaction
            import_module("bot.flows.reactions")
        for react in self.reactions:
            react(work, *details, **named)


@dataclass(frozen=True)
class Movement:
    response: Response
    crews: list[Crew]  # the car and the team that they were in before it
    was_counted: bool  # whether they held a place in a request before it


@Fact
def answered(work: Work, response: Response, was_counted: bool, /) -> None:
    """A member answered a poll."""


@Fact
def availability_changed(work: Work, response: Response, was_counted: bool, /) -> None:
    """A member's times or remark changed."""


@Fact
def moved(work: Work, movement: Movement) -> None:
    """A member set off, arrived, left the scene or got home."""


@Fact
def stayed_home(work: Work, response: Response) -> None:
    """A member who never left was released."""


@Fact
def sent_or_freed(work: Work, responses: list[Response], /) -> None:
    """These members were told to go or released, which changes what other operations can count on."""


@Fact
def poll_changed(work: Work, offers: Collection[Offer | None]) -> None:
    """These districts' polls gained or lost people."""


@Fact
def crew_changed(work: Work, crew: Crew) -> None:
    """A car or team has other people, or another time."""


@Fact
def crew_heard(work: Work, crew: Crew, at: datetime, /) -> None:
    """A car or team gave a sign of life."""


@Fact
def crew_still_overdue(work: Work, operation: Operation) -> None:
    """A car or team stayed silent after the first alarm."""


@Fact
def team_came_back(work: Work, team: Crew, members: list[Member]) -> None:
    """A team is said to be back at base."""


@Fact
def command_taken(work: Work, operation: Operation) -> None:
    """Someone took command."""


@Fact
def commander_withdrew(work: Work, operation: Operation, member: Member) -> None:
    """The commander gave up the post, with nobody on scene."""


@Fact
def commander_removed(work: Work, operation: Operation) -> None:
    """The commander was taken off the roster."""


@Fact
def officer_named(work: Work, operation: Operation) -> None:
    """A post other than command was filled."""


@Fact
def stood_down(work: Work, operation: Operation, told: Collection[Member], /) -> None:
    """An operation was stood down, and `told` have heard."""


@Fact
def resuming(work: Work, operation: Operation, *, answers_hold: bool) -> None:
    """A stand-down was undone, and nobody has been asked or told yet."""


@Fact
def resumed(work: Work, operation: Operation) -> None:
    """The people of a resumed operation have been asked or told."""


@Fact
def closed(work: Work, operation: Operation) -> None:
    """An operation was closed."""


@Fact
def last_request_withdrawn(work: Work, operation: Operation) -> None:
    """An operation that only served requests has none left."""


@Fact
def attendance_noted(work: Work, response: Response, stage: Stage, /) -> None:
    """An officer checked someone in or out on the ICS 211."""


@Fact
def urgency_rated(work: Work, operation: Operation, factor: str, score: int) -> None:
    """A factor of urgency was rated on the ICS 202."""


@Fact
def team_assigned(
    work: Work, operation: Operation, name: str, people: list[Member], due_at: datetime | None, fast: bool
) -> None:
    """An ICS 204 was sent to its team."""


@Fact
def shortfall_planned(work: Work, terms: RequestTerms, operation: Operation | None, /) -> None:
    """An officer asked for the volunteers that the ICS 215 shows to be missing."""


@Fact
def mayday_injected(work: Work, mayday: Mayday) -> None:
    """An exercise's director made up a MAYDAY, which is not saved yet."""


@Fact
def mayday_officer_removed(work: Work, mayday: Mayday) -> None:
    """Someone who led a MAYDAY, or was being paged for it, was taken off the roster."""


@Fact
def volunteer_removed(work: Work, response: Response, was_counted: bool, /) -> None:
    """A member on standby was taken off the roster."""


@Fact
def roles_changed(work: Work) -> None:
    """Someone may have lost a role."""
