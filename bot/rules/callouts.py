"""Decides who is paged, who is polled and who goes at each of the five callout levels."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import IntEnum
from functools import partial
from itertools import chain

from sqlalchemy import ColumnElement

from bot.engine.work import Refusal, Work
from bot.rules.desks import (
    Desk,
    Unit,
    acts_as,
    districts_under,
    groups_under,
    holders,
    only,
    unit_desk,
    units_of,
)
from bot.rules.operations import COMMITTED, commander, responses
from bot.rules.strength import (
    available,
    available_in_turn,
    committed,
    fill,
    is_qualified,
    one_responder_a_unit,
    recruitable,
)
from bot.wording import _, labels
from db.models import Answer, Callout, District, Group, Member, Operation, Response, Role, Stage

MOST_STAFF = 3
LONGEST_WAIT = timedelta(hours=6)
AVAILABILITY_HOURS = {222: 12, 333: 72}


class Level(IntEnum):
    NOTIFICATION = 111
    ALERT = 222
    OVERHEAD = 331
    LIMITED = 332
    FULL = 333


labels(
    Level,
    {
        Level.NOTIFICATION: _("111 Notification"),
        Level.ALERT: _("222 Alert"),
        Level.OVERHEAD: _("331 Overhead team"),
        Level.LIMITED: _("332 Limited callout"),
        Level.FULL: _("333 Full callout"),
    },
)


@dataclass(frozen=True)
class Reach:
    """The people whom a callout polls, and the desks that it notifies."""

    polled: list[Member]  # commanders and staff first
    desks: list[Desk]  # each group's dispatchers, who acknowledge

    @property
    def notified(self) -> list[Member]:
        return list(dict.fromkeys(member for desk in self.desks for member in desk.members))


def may_open(work: Work, member: Member) -> bool:
    return bool(member.roles & {Role.COORDINATOR, Role.GROUP_DISPATCHER}) or calls_everyone(work, member)


def calls_everyone(work: Work, member: Member) -> bool:
    return acts_as(work, member, Role.ALERT_OFFICER, Role.DISPATCHER)


def must_be_able_to_open(work: Work) -> None:
    only(
        may_open(work, work.member),
        Role.ALERT_OFFICER,
        Role.DISPATCHER,
        Role.COORDINATOR,
        Role.GROUP_DISPATCHER,
    )
    scope = scope_of(work, work.member)
    kind = District if Role.COORDINATOR in work.member.roles else Group
    unplaced = not (scope.only_district_id or scope.only_group_id or calls_everyone(work, work.member))
    if unplaced and work.first(kind):
        raise Refusal(_("You have no district or group of your own to call out. An admin can set it."))


def scope_of(work: Work, opener: Member) -> Callout:
    """Return an unsaved callout that is limited to the people whom the opener may call."""
    callout = Callout(group_levels={}, needs={}, intake={}, urgency={})
    if not calls_everyone(work, opener):
        if Role.COORDINATOR in opener.roles:
            district = districts_under(opener)[0]
            callout.only_district_id = district.id if district else None
        else:
            group = next(iter(groups_under(opener, Role.GROUP_DISPATCHER)), opener.group)
            callout.only_group_id = group.id if group else None
    return callout


def _covers(callout: Callout, unit: Unit) -> bool:
    in_district = callout.only_district_id in (None, unit.district.id if unit.district else None)
    return in_district and callout.only_group_id in (None, unit.group.id if unit.group else None)


def units_called(callout: Callout, member: Member) -> list[Unit]:
    """Return those of the member's units that the callout covers."""
    return [unit for unit in units_of(member) if _covers(callout, unit)]


def in_scope(callout: Callout, member: Member) -> bool:
    return bool(units_called(callout, member))


def level_of(callout: Callout, group: Group | None) -> Level:
    return Level(callout.group_levels.get(str(group.id if group else None), callout.level))


def level_for(callout: Callout, member: Member | None) -> Level:
    """Return the highest level at which any of the member's groups is called."""
    if member is None or not callout.group_levels:
        return Level(callout.top_level)
    return max(level_of(callout, unit.group) for unit in units_called(callout, member) or units_of(member))


def polls(callout: Callout, level: int) -> bool:
    """Return whether people called at this level are asked if they can go."""
    return level >= Level.OVERHEAD or (level == Level.ALERT and callout.asks_availability)


def sends_people(operation: Operation) -> bool:
    return operation.callout is not None and operation.callout.top_level >= Level.OVERHEAD


def lacks_command(operation: Operation) -> bool:
    return sends_people(operation) and not operation.stood_down_at and commander(operation) is None


def may_command(work: Work, member: Member) -> bool:
    return acts_as(work, member, Role.COMMANDER)


def reach(work: Work, callout: Callout, operation: Operation | None) -> Reach:
    free = recruitable(work, operation)
    polled = [one for one in free if in_scope(callout, one) and polls(callout, level_for(callout, one))]
    if callout.top_level >= Level.OVERHEAD and not any(Role.COMMANDER in one.roles for one in polled):
        polled += [one for one in holders(work, Role.COMMANDER) if one in free]
    polled.sort(key=lambda one: (Role.COMMANDER not in one.roles, Role.INCIDENT_STAFF not in one.roles))
    return Reach(polled, desks_concerned(work, callout))


def desks_concerned(work: Work, callout: Callout) -> list[Desk]:
    """Return the dispatch desk of each unit that the callout covers."""
    units = dict.fromkeys(unit for one in one_responder_a_unit(work) for unit in units_called(callout, one))
    return [unit_desk(work, unit) for unit in [unit for unit in units if unit.group] or units]


def filling_needs(work: Work, callout: Callout, pool: Iterable[Response]) -> dict[Response, str]:
    """Return who fills which of the callout's needs. The commander is not counted against a need."""
    others = (response for response in pool if response.member is not commander(callout.operation))
    return fill(callout.needs, others, partial(is_qualified, work))


def with_a_place(work: Work, operation: Operation, *, gone_too: bool) -> list[Response]:
    """Return the responses that the callout's levels give a place to. Those already sent keep theirs.

    Without `gone_too` those already sent may be left out, so that each answer to a large callout need not
    load them.
    """
    callout = operation.callout
    chief = commander(operation)
    if callout is None or not sends_people(operation):
        return []
    levels = {callout.level, *callout.group_levels.values()}
    own = Response.operation_id == operation.id
    is_limited = bool(levels & {Level.OVERHEAD, Level.LIMITED})

    def is_in(response: Response) -> bool:
        return response.offer is None or in_scope(callout, response.member)

    def can_go_soon(response: Response) -> bool:
        """Return whether they arrive soon enough for a limited place. Dispatch can send the others."""
        is_soon = (response.arrives_at or work.now) <= work.now + LONGEST_WAIT
        return is_soon or response.member is chief or level_for(callout, response.member) == Level.FULL

    sent = responses(work, operation, *COMMITTED) if gone_too or is_limited else []
    free = available(work, _sent_without_a_need(work, operation, levels), operation, work.now)
    pool = [*filter(is_in, sent), *filter(can_go_soon, filter(is_in, free))]

    def at(level: Level) -> list[Response]:
        return [one for one in pool if level_for(callout, one.member) == level and one.member is not chief]

    full = at(Level.FULL)
    staff = set(holders(work, Role.INCIDENT_STAFF)) if Level.OVERHEAD in levels else set()
    room = max(0, MOST_STAFF - sum(one.member in staff for one in full))
    overhead = [one for one in at(Level.OVERHEAD) if one.member in staff][:room]
    limited = committed(at(Level.LIMITED))  # with no numbers stated dispatch picks, and those it picked stay
    if callout.needs and Level.LIMITED in levels:
        willing = filter(can_go_soon, filter(is_in, available_in_turn(work, operation, work.now, own)))
        spare = (one for one in willing if level_for(callout, one.member) == Level.LIMITED)
        limited = list(filling_needs(work, callout, chain(full, overhead, limited, spare)))
    return list(dict.fromkeys([*(one for one in pool if one.member is chief), *full, *overhead, *limited]))


def _sent_without_a_need(work: Work, operation: Operation, levels: set[int]) -> list[Response]:
    """Return those on standby who may go whatever is needed: anyone at 333, else command and staff."""
    if Level.FULL in levels:
        found = work.all(
            Response, operation_id=operation.id, stage=Stage.STANDBY, answer=(Answer.YES, Answer.LATER)
        )
        work.preload(Member, (one.member_id for one in found))
        return found
    wanted = [commander(operation), *(holders(work, Role.INCIDENT_STAFF) if Level.OVERHEAD in levels else ())]
    ids = [one.id for one in wanted if one]
    return work.all(Response, operation_id=operation.id, member_id=ids, stage=Stage.STANDBY)


def lapses_at(operation: Operation, response: Response, since: datetime) -> datetime | None:
    if operation.callout is None or response.offer:
        return None
    hours = AVAILABILITY_HOURS.get(
        level_for(operation.callout, response.member), AVAILABILITY_HOURS[Level.FULL]
    )
    return since + timedelta(hours=hours)


def commanders_polled(work: Work, operation: Operation, *conditions: ColumnElement[bool]) -> list[Response]:
    theirs = Response.member_id.in_([one.id for one in holders(work, Role.COMMANDER)])
    return work.all(Response, Response.operation_id == operation.id, theirs, *conditions)


def proposed_commander(work: Work, operation: Operation) -> Response | None:
    """Return the response of the commander who said yes and can arrive first."""
    not_there_yet = Response.stage.in_((Stage.STANDBY, Stage.CALLED, Stage.EN_ROUTE))
    willing = [one for one in commanders_polled(work, operation, not_there_yet) if one.answer == Answer.YES]
    return min(
        willing, key=lambda one: (one.arrives_at is None, one.arrives_at or work.now, one.id), default=None
    )
