"""Finds who is in an operation, and who runs it."""

from functools import cache
from typing import Any

from sqlalchemy import ColumnElement, Select, bindparam, exists, select
from sqlalchemy.orm import joinedload

from bot.engine.query_cache import remembered
from bot.engine.work import Refusal, Work
from bot.parsing.words import fold
from bot.rules.desks import acts_as, desk, desk_with_backup, group_desk, is_officer, is_reachable, only
from bot.wording import _
from db.models import Crew, CrewKind, Member, Operation, OperationKind, PostKind, Response, Role, Stage

ON_THE_ROAD = (Stage.EN_ROUTE, Stage.HOMEWARD)
OUT = (Stage.EN_ROUTE, Stage.ON_SCENE, Stage.HOMEWARD)
COMMITTED = (Stage.CALLED, Stage.EN_ROUTE, Stage.ON_SCENE)
NOT_HOME = (Stage.CALLED, *OUT)  # someone told to go may have left without a word
RUNNING_POSTS = (
    PostKind.COMMANDER,
    PostKind.AGENCY_REPRESENTATIVE,
    PostKind.ALERT_OFFICER,
    PostKind.DISPATCHER,
    PostKind.DISPATCH_SUPERVISOR,
)
SCENE_POSTS = (PostKind.SAFETY_OFFICER, PostKind.OPERATIONS_OFFICER)
IN_AN_OPEN_OPERATION = exists().where(Operation.id == Response.operation_id, Operation.closed_at.is_(None))
MEMBERS_AT_STAGES = select(Response.member_id).where(
    Response.operation_id.in_(bindparam("operations", expanding=True)),
    Response.stage.in_(bindparam("stages", expanding=True)),
)


def open_operations(work: Work) -> list[Operation]:
    return [one for one in work.all(Operation, closed_at=None) if one.kind == OperationKind.RESPONSE]


def by_number(work: Work, number: str) -> Operation | None:
    numbers = work.session.execute(select(Operation.id, Operation.number))
    return next((work.get(Operation, found) for found, text in numbers if fold(text) == fold(number)), None)


def proposed_number(work: Work) -> str:
    """Return the year's first free operation number. Exercises have a series of their own."""
    year = f"{'EX-' if work.exercise else ''}{work.now.astimezone(work.settings.timezone).year}"
    taken = set(work.session.scalars(select(Operation.number).where(Operation.number.startswith(f"{year}-"))))
    return next(number for n in range(1, len(taken) + 2) if (number := f"{year}-{n:03}") not in taken)


def responses_where(work: Work, *conditions: ColumnElement[bool]) -> list[Response]:
    return list(work.session.scalars(_with_their_members().where(*conditions)))


@cache
def _with_their_members() -> Select[Any]:
    member = joinedload(Response.member)
    loaded = (member.selectinload(Member.grants), member.selectinload(Member.qualifications))
    return select(Response).options(*loaded).order_by(Response.id)


@cache
def _responses_at_stages() -> Select[Any]:
    stages = Response.stage.in_(bindparam("stages", expanding=True))
    return _with_their_members().where(Response.operation_id == bindparam("operation"), stages)


@remembered
def responses(work: Work, operation: Operation, *stages: Stage) -> list[Response]:
    """Return the operation's responses at those stages, or all of them if none is named."""
    chosen = {"operation": operation.id, "stages": stages or list(Stage)}
    return list(work.session.scalars(_responses_at_stages(), chosen))


def people(work: Work, operation: Operation, *stages: Stage) -> list[Member]:
    return [response.member for response in responses(work, operation, *stages)]


def response_of(work: Work, operation: Operation, member: Member) -> Response | None:
    return work.first(Response, operation_id=operation.id, member_id=member.id)


def own_responses(work: Work, member: Member, *stages: Stage) -> list[Response]:
    """Return the member's responses in open operations, at those stages or at any."""
    still_open = [operation.id for operation in work.all(Operation, closed_at=None)]
    return _at(stages, work.all(Response, operation_id=still_open, member_id=member.id))


def _at(stages: tuple[Stage, ...], pool: list[Response]) -> list[Response]:
    return [one for one in pool if not stages or one.stage in stages]


def other_open_operations(work: Work, operation: Operation | None) -> list[Operation]:
    return [other for other in work.all(Operation, closed_at=None) if other is not operation]


def on_scene_elsewhere(work: Work, operation: Operation | None) -> set[int]:
    return busy_elsewhere(work, operation, Stage.ON_SCENE)


@remembered
def busy_elsewhere(work: Work, operation: Operation | None, *stages: Stage) -> set[int]:
    """Return the ids of members at those stages elsewhere. An exercise keeps nobody from a real call."""
    others = other_open_operations(work, operation)
    ids = [other.id for other in others if other.exercise in (None, work.exercise)]
    chosen = {"operations": ids, "stages": stages}
    return set(work.session.scalars(MEMBERS_AT_STAGES, chosen)) if ids else set()


def crew_of(work: Work, crew: Crew, *stages: Stage) -> list[Response]:
    is_car = crew.kind == CrewKind.CAR
    return _at(stages, work.all(Response, car_id=crew.id) if is_car else work.all(Response, team_id=crew.id))


def out_with(work: Work, crew: Crew) -> list[Response]:
    """Return the responses of those whom the crew's check-in clock watches."""
    return crew_of(work, crew, *(ON_THE_ROAD if crew.kind == CrewKind.CAR else [Stage.ON_SCENE]))


def can_join(work: Work, response: Response | None, car: Crew) -> bool:
    """Return whether the car's driver is where this person is: at home, on the same road, or on scene."""
    at_home = (Stage.STANDBY, Stage.CALLED)
    stages = at_home if response is None or response.stage in at_home else (response.stage,)
    return any(one.member is car.leader for one in crew_of(work, car, *stages))


@remembered
def crews(work: Work, operation: Operation, kind: CrewKind) -> list[Crew]:
    """Return the operation's cars or teams that have someone in them."""
    column = Response.car_id if kind == CrewKind.CAR else Response.team_id
    found = work.all(Crew, exists().where(column == Crew.id), operation_id=operation.id)
    work.preload(Member, (crew.leader_id for crew in found))
    return found


def commander(operation: Operation | None) -> Member | None:
    """Return the commander, or the agency representative who commands until one is found."""
    if operation is None:
        return None
    return operation.holder(PostKind.COMMANDER) or operation.holder(PostKind.AGENCY_REPRESENTATIVE)


def dispatchers(work: Work, operation: Operation) -> list[Member]:
    """Return who dispatches. The alert officer does so while no dispatcher is posted and reachable."""
    return _down_to_someone_reachable(
        work, operation, Role.DISPATCHER, PostKind.DISPATCHER, PostKind.ALERT_OFFICER
    )


def alert_officers(work: Work, operation: Operation) -> list[Member]:
    return _down_to_someone_reachable(work, operation, Role.ALERT_OFFICER, PostKind.ALERT_OFFICER)


def _down_to_someone_reachable(
    work: Work, operation: Operation, role: Role, *posts: PostKind
) -> list[Member]:
    found = []
    for holder in filter(None, map(operation.holder, posts)):
        found.append(holder)
        if is_reachable(holder):
            return found
    return list(dict.fromkeys([*found, *desk_with_backup(work, role)]))


def base(work: Work, operation: Operation) -> list[Member]:
    """Return the command posts' holders, with dispatch added while none of them can be reached."""
    posted = [commander(operation), *map(operation.holder, SCENE_POSTS)]
    held = [member for member in posted if member]
    return held if any(map(is_reachable, held)) else [*held, *dispatchers(work, operation)]


def statement_approvers(work: Work, operation: Operation) -> list[Member]:
    """Return who approves a statement: the commander, or else area command."""
    chief = commander(operation)
    return [chief] if chief else desk(work, Role.AREA_COMMAND).members


def holds(operation: Operation, member: Member | None, *kinds: PostKind) -> bool:
    return member is not None and member in map(operation.holder, kinds or list(PostKind))


def runs(work: Work, member: Member, operation: Operation) -> bool:
    return (
        holds(operation, member, *RUNNING_POSTS)
        or member in dispatchers(work, operation)
        or acts_as(work, member, Role.AREA_COMMAND)
    )


def helps_run(work: Work, member: Member, operation: Operation) -> bool:
    return holds(operation, member) or runs(work, member, operation)


def sees_board(work: Work, member: Member, operation: Operation) -> bool:
    return is_officer(member) or holds(operation, member)


def speaks_for(work: Work, officer: Member, response: Response) -> bool:
    return (
        helps_run(work, officer, response.operation) or officer in group_desk(work, response.member).members
    )


def must_be_open(operation: Operation) -> None:
    if operation.kind != OperationKind.RESPONSE:
        raise Refusal(_("{number} is not a callout.", number=operation.number))
    if operation.closed_at:
        raise Refusal(_("Operation {number} is closed.", number=operation.number))


def must_be_active(operation: Operation) -> None:
    must_be_open(operation)
    if operation.stood_down_at:
        raise Refusal(_("Operation {number} was stood down.", number=operation.number))


def must_run(work: Work, operation: Operation) -> None:
    must_be_open(operation)
    who = (_("the operation's commander, alert officer or dispatcher"), Role.AREA_COMMAND)
    only(runs(work, work.member, operation), *who)


def must_help_run(work: Work, operation: Operation) -> None:
    must_be_open(operation)
    only(helps_run(work, work.member, operation), _("the operation's officers"))


def must_speak_for(work: Work, response: Response) -> None:
    must_be_open(response.operation)
    allowed = response.member is work.actor or speaks_for(work, work.member, response)
    only(allowed, _("the operation's officers"), _("the member's group dispatcher"))
