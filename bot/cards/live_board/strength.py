"""Counts an operation's people: how many are needed, where each stands, and when they come."""

from collections import defaultdict
from datetime import datetime, timedelta
from functools import partial

from sqlalchemy import func, select

from bot.cards.live_board.fields import Arrival, Need, People, Poll, Standing, Unit
from bot.engine.chase import about
from bot.engine.work import Work
from bot.parsing.words import fold
from bot.rules import requests
from bot.rules.callouts import filling_needs
from bot.rules.cover import sent_for
from bot.rules.operations import crews, on_scene_elsewhere, responses_where
from bot.rules.question_kinds import Asked
from bot.rules.strength import committed, fill, tally
from bot.wording import _, dotted
from db.models import Answer, CrewKind, Member, Operation, Question, Request, Response, Stage

ARRIVED_SHOWN_FOR = timedelta(hours=1)
NEVER_LEFT = (Stage.STANDBY, Stage.RELEASED)
IS_ON_THE_ROSTER = Response.member.has(Member.removed_at.is_(None))


def taking_part(work: Work, operation: Operation) -> list[Response]:
    """Load the responses of those who are willing or have moved. The rest, often most, are only counted."""
    willing = Response.answer.in_((Answer.YES, Answer.LATER)) | (Response.stage != Stage.STANDBY)
    found = responses_where(work, Response.operation_id == operation.id, willing)
    return [one for one in found if not (one.member.removed_at and one.stage in NEVER_LEFT)]


def poll(work: Work, operation: Operation, willing: list[Response]) -> Poll:
    """Count the answers that were given. Turning up without giving one is not an answer."""
    polled = (
        Response.operation_id == operation.id,
        Response.member_id.in_(select(Question.member_id).where(*about(Asked.POLL, operation))),
        IS_ON_THE_ROSTER,
    )
    said_yes = [
        one for one in willing if one.answer == Answer.YES and one.answered_at and not one.member.removed_at
    ]
    return Poll(
        polled=work.count(Response, *polled),
        answered=work.count(
            Response, *polled, Response.answer.is_not(None), Response.answered_at.is_not(None)
        ),
        said_yes=len(said_yes),
        committed=len(committed(said_yes)),
    )


def standing(response: Response) -> Standing:
    if response.stage != Stage.STANDBY:
        return Standing(response.stage.value)
    return Standing.AVAILABLE if response.answer == Answer.YES else Standing.LATER


def people(work: Work, operation: Operation, willing: list[Response]) -> list[People]:
    busy = on_scene_elsewhere(work, operation)
    names: dict[Standing, list[str]] = defaultdict(list)
    for response in willing:
        is_busy = response.stage == Stage.STANDBY and response.member_id in busy
        names[Standing.UNAVAILABLE if is_busy else standing(response)].append(response.member.name)
    counts = {state: len(names[state]) for state in Standing}
    names[Standing.UNAVAILABLE] = []
    on_standby = select(Response.answer, func.count()).where(
        Response.operation_id == operation.id, Response.stage == Stage.STANDBY, IS_ON_THE_ROSTER
    )
    answers = dict(work.session.execute(on_standby.group_by(Response.answer)).all())
    counts[Standing.UNAVAILABLE] += answers.get(Answer.NO, 0)
    counts[Standing.SILENT] = answers.get(None, 0)
    return [
        People(state=state, count=counts[state], names=sorted(names[state], key=fold)) for state in Standing
    ]


def needs(work: Work, operation: Operation, willing: list[Response]) -> list[Need]:
    going = committed(willing)
    found = []
    if (callout := operation.callout) and callout.needs:
        filled = tally(filling_needs(work, callout, going))
        found += [
            Need(kind=code, request=None, needed=n, committed=filled.get(code, 0), label=code or _("anyone"))
            for code, n in callout.needs.items()
        ]
    for request in work.all(
        Request, Request.operation_id == operation.id, Request.step.not_in(requests.DEAD)
    ):
        sent = [one for offer in request.offers for one in sent_for(work, offer)]
        filled = tally(fill(request.needs, sent, partial(requests.suits, work)))
        found += [
            Need(
                kind=kind,
                request=request.id,
                needed=n,
                committed=filled.get(kind, 0),
                label=dotted(requests.kind_name(work, kind), request.reason),
            )
            for kind, n in request.needs.items()
        ]
    return found


def arrivals(work: Work, willing: list[Response]) -> list[Arrival]:
    together: dict[tuple[datetime | None, bool], list[str]] = defaultdict(list)
    for response in committed(willing):
        arrived = response.stage == Stage.ON_SCENE
        at = response.stage_since if arrived else _expected_at(response)
        if not arrived or work.now - response.stage_since <= ARRIVED_SHOWN_FOR:
            together[at and at.replace(second=0, microsecond=0), arrived].append(response.member.name)
    found = [Arrival(names=names, at=at, arrived=arrived) for (at, arrived), names in together.items()]
    return sorted(found, key=lambda one: (one.at is None, one.at or work.now))


def _expected_at(response: Response) -> datetime | None:
    car = response.car
    offer = response.offer
    promised = requests.meeting_time(offer) if offer else None
    return (car.due_at if car else None) or response.arrives_at or promised


def units(work: Work, operation: Operation, willing: list[Response], kind: CrewKind) -> list[Unit]:
    """Return the operation's cars or teams: the overdue first, then those on the road."""
    aboard: dict[int | None, list[Response]] = defaultdict(list)
    for response in willing:
        aboard[response.car_id if kind == CrewKind.CAR else response.team_id].append(response)
    found = []
    for crew in crews(work, operation, kind):
        if inside := aboard[crew.id]:
            leading = next((one for one in inside if one.member_id == crew.leader_id), inside[0])
            parked = kind == CrewKind.CAR and leading.stage == Stage.ON_SCENE
            unit = Unit(
                name=crew.name or None,
                leader=crew.leader.name,
                people=len(inside),
                state=standing(leading),
                due_at=None if parked else crew.due_at,
                last_contact_at=crew.last_contact_at,
                overdue=crew.overdue_since is not None,
            )
            found.append(unit)
    on_the_road = (Standing.EN_ROUTE, Standing.HOMEWARD)
    return sorted(found, key=lambda one: (not one.overdue, one.state not in on_the_road, one.state))
