"""Finds who holds a role, and who stands in when nobody does."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import contains_eager, selectinload

from bot.engine.contacts import has_two_way_channel
from bot.engine.query_cache import remembered
from bot.engine.work import Refusal, Work
from bot.wording import Spoken, Text, _
from db.models import District, Group, Member, Role, RoleGrant
from db.models.organisation import CENTRE_ROLES as CENTRE_ROLES
from db.models.organisation import DISTRICT_ROLES
from db.models.organisation import GROUP_ROLES as GROUP_ROLES

NEXT_UP = {
    Role.GROUP_DISPATCHER: Role.COORDINATOR,
    Role.COORDINATOR: Role.DISPATCHER,
    Role.DISPATCHER: Role.DISPATCH_SUPERVISOR,
    Role.DISPATCH_SUPERVISOR: Role.ALERT_OFFICER,
    Role.ALERT_OFFICER: Role.AREA_COMMAND,
    Role.AREA_COMMAND: Role.ADMIN,
    Role.COMMANDER: Role.AREA_COMMAND,
    Role.CSO: Role.COG,
    Role.AQBRS: Role.COG,
    Role.COG: Role.ALERT_OFFICER,
    Role.OPERATOR: Role.DEPUTY,
    Role.DEPUTY: Role.RELOCATION_LEAD,
    Role.RELOCATION_LEAD: Role.OPERATIONS_LEAD,
    Role.OPERATIONS_LEAD: Role.MANAGEMENT,
    Role.MANAGEMENT: Role.ADMIN,
}
PARTNER_ROLES = (Role.CSO, Role.COG, Role.AQBRS)

# Their holders grow with the network, so they are read apart from the others.
MANY_HOLD = {Role.GROUP_DISPATCHER, Role.INCIDENT_STAFF, Role.OPERATOR}


@dataclass(frozen=True)
class Desk:
    """The people who act for a role now: its holders, or those who stand in for them."""

    wanted: Role
    role: Role  # the role that acts: `wanted`, or the next one up that is filled
    members: list[Member]
    by_phone: list[Member]  # hold the wanted role, with no two-way channel

    @property
    def holders(self) -> list[Member]:
        """Return its members, unless they only stand in."""
        return self.members if self.role == self.wanted else []


class Unit(NamedTuple):
    """A group and a district that someone belongs to. Either may be None."""

    group: Group | None
    district: District | None


def members(work: Work, *conditions: ColumnElement[bool]) -> list[Member]:
    """Return everyone still in the network who meets the conditions."""
    found = select(Member).where(Member.removed_at.is_(None), *conditions).order_by(Member.id)
    return list(
        work.session.scalars(found.options(selectinload(Member.grants), selectinload(Member.qualifications)))
    )


def district_of(member: Member) -> District | None:
    """Return the member's home district."""
    return member.district or (member.group.district if member.group else None)


def units_of(member: Member) -> list[Unit]:
    """Return everywhere the member belongs, their home first."""
    district = district_of(member)
    others = (Unit(group, group.district or district) for group in member.other_groups)
    return [Unit(member.group, district), *others]


def groups_under(member: Member, *roles: Role) -> list[Group | None]:
    """Return the groups over which the member was granted one of the roles, their home group first."""
    groups = dict.fromkeys(grant.group for grant in member.grants if grant.role in roles)
    return sorted(groups, key=lambda group: group is not member.group)


def districts_under(member: Member) -> list[District | None]:
    """Return the districts that the member was made coordinator of, their home district first."""
    districts = dict.fromkeys(grant.district for grant in member.grants if grant.role in DISTRICT_ROLES)
    return sorted(districts, key=lambda district: district is not district_of(member))


def centre_of(member: Member) -> Group | None:
    """Return the 9-1-1 centre where the member is staff, or else their home group."""
    return next(iter(groups_under(member, *CENTRE_ROLES)), member.group)


def holders(work: Work, *roles: Role) -> list[Member]:
    """Return everyone with one of the roles in force, over any scope. `desk` says who is asked to act."""
    batches = {frozenset({role} if role in MANY_HOLD else set(Role) - MANY_HOLD) for role in roles}
    found = {one for batch in batches for one in _granted(work, batch) if not one.roles.isdisjoint(roles)}
    return sorted(found, key=lambda one: one.id)


@remembered
def _granted(work: Work, roles: frozenset[Role]) -> list[Member]:
    chosen = Member.id.in_(select(RoleGrant.member_id).where(RoleGrant.role.in_(roles)))
    found = select(Member).join(Member.grants).where(chosen).options(contains_eager(Member.grants))
    return list(work.session.scalars(found.order_by(Member.id, RoleGrant.id)).unique())


@remembered
def _by_scope(work: Work, role: Role) -> dict[int | None, list[Member]]:
    """Return the role's holders by the id of the group or district that their grant names."""
    found: dict[int | None, list[Member]] = {}
    for holder in holders(work, role):
        for scope_id in {one.group_id or one.district_id for one in holder.grants if one.role == role}:
            found.setdefault(scope_id, []).append(holder)
    return found


def desk(work: Work, wanted: Role, *, district: District | None = None, group: Group | None = None) -> Desk:
    """Return who holds the role there now, or else the next role up that someone holds."""
    district = district or (group.district if group else None)
    role = wanted
    by_phone = []
    while True:
        scope = group if role in GROUP_ROLES else district if role in DISTRICT_ROLES else None
        found = _by_scope(work, role).get(scope.id if scope else None, [])
        able = [one for one in found if has_two_way_channel(work, one)]
        if role == wanted:
            by_phone = [one for one in found if one not in able]
        if able or role not in NEXT_UP:
            return Desk(wanted, role, able, by_phone)
        role = NEXT_UP[role]


def desk_with_backup(work: Work, role: Role) -> list[Member]:
    """Return a network desk's members and, until one of them has a chat account, those of the desks above.

    Someone who only answers through links cannot act unasked, and gets no notices.
    """
    found = desk(work, role)
    if found.role not in NEXT_UP or any(one.has_account for one in found.members):
        return found.members
    return list(dict.fromkeys([*found.members, *desk_with_backup(work, NEXT_UP[found.role])]))


def desk_above(work: Work, below: Desk, district: District | None = None) -> Desk:
    """Return the next filled desk up that brings in someone new."""
    above = below
    while above.role in NEXT_UP:
        above = desk(work, NEXT_UP[above.role], district=district)
        if set(above.members) - set(below.members):
            break
    return above


def unit_desk(work: Work, unit: Unit) -> Desk:
    """Return those who dispatch the unit."""
    return desk(work, Role.GROUP_DISPATCHER, district=unit.district, group=unit.group)


def group_desk(work: Work, member: Member) -> Desk:
    """Return those who dispatch the member, in any of their groups, under the home desk's role."""
    desks = [unit_desk(work, unit) for unit in units_of(member)]
    everyone = dict.fromkeys(one for each in desks for one in each.members)
    return replace(desks[0], members=list(everyone))


def group_dispatchers(work: Work, people: Iterable[Member]) -> list[Member]:
    """Return those who dispatch any of these people."""
    units = dict.fromkeys(unit for member in people for unit in units_of(member))
    return list(dict.fromkeys(one for unit in units for one in unit_desk(work, unit).members))


def dispatched_among(work: Work, officer: Member | None, people: Iterable[Member]) -> list[Member]:
    """Return those of the people whom the officer dispatches, in their own right or as a stand-in."""
    is_theirs = cache(lambda unit: officer in unit_desk(work, unit).members)
    return [member for member in people if any(map(is_theirs, units_of(member)))]


def acts_as(work: Work, member: Member, *roles: Role) -> bool:
    """Return whether the member holds one of these network roles, or stands in for it."""
    if not member.roles:
        return False
    return any(role in member.roles or member in desk_with_backup(work, role) for role in roles)


def only(allowed: bool, *who: Text) -> None:
    """Refuse the action unless it is allowed, and say who can do it."""
    if not allowed:
        raise Refusal(_("You cannot do this. Who can: {who}.", who=Spoken(who, either=True)))


def is_officer(member: Member) -> bool:
    return bool(member.roles - {*CENTRE_ROLES, *PARTNER_ROLES})


def is_reachable(member: Member | None) -> bool:
    """Return whether their chat works, or they have been answering through another channel."""
    if member is None:
        return False
    return (member.has_account and not member.unreachable) or bool(member.answered_elsewhere_at)
