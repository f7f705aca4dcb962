"""Who holds a role, and who stands in when nobody does."""

from collections.abc import Iterable
from dataclasses import dataclass

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import contains_eager, selectinload

from bot.engine.query_cache import remembered
from bot.engine.work import Refusal, Work
from bot.wording import Spoken, Text, _
from db.models import District, Group, Member, Role, RoleGrant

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
CENTRE_ROLES = (Role.MANAGEMENT, Role.OPERATIONS_LEAD, Role.RELOCATION_LEAD, Role.DEPUTY, Role.OPERATOR)
GROUP_ROLES = (Role.GROUP_DISPATCHER, *CENTRE_ROLES)
PARTNER_ROLES = (Role.CSO, Role.COG, Role.AQBRS)

# Their holders grow with the network, so they are read apart from the others.
MANY_HOLD = {Role.GROUP_DISPATCHER, Role.INCIDENT_STAFF, Role.OPERATOR}


@dataclass(frozen=True)
class Desk:
    wanted: Role
    role: Role  # the one that got it: `wanted`, or the next up that is filled
    members: list[Member]
    by_phone: list[Member]  # hold the wanted role, with no account


def members(work: Work, *conditions: ColumnElement[bool]) -> list[Member]:
    """Everyone still in the network."""
    found = select(Member).where(Member.removed_at.is_(None), *conditions).order_by(Member.id)
    return list(
        work.session.scalars(found.options(selectinload(Member.grants), selectinload(Member.qualifications)))
    )


def district_of(member: Member) -> District | None:
    return member.district or (member.group.district if member.group else None)


def holders(work: Work, *roles: Role) -> list[Member]:
    """Across the whole network, with an account or not."""
    batches = {frozenset({role} if role in MANY_HOLD else set(Role) - MANY_HOLD) for role in roles}
    found = {one for batch in batches for one in _granted(work, batch) if not one.roles.isdisjoint(roles)}
    return sorted(found, key=lambda one: one.id)


@remembered
def _granted(work: Work, roles: frozenset[Role]) -> list[Member]:
    chosen = Member.id.in_(select(RoleGrant.member_id).where(RoleGrant.role.in_(roles)))
    found = select(Member).join(Member.grants).where(chosen).options(contains_eager(Member.grants))
    return list(work.session.scalars(found.order_by(Member.id, RoleGrant.id)).unique())


@remembered
def _by_group(work: Work, role: Role) -> dict[Group | None, list[Member]]:
    found: dict[Group | None, list[Member]] = {}
    for holder in holders(work, role):
        found.setdefault(holder.group, []).append(holder)
    return found


def desk(work: Work, wanted: Role, *, district: District | None = None, group: Group | None = None) -> Desk:
    district = district or (group.district if group else None)
    role = wanted
    by_phone = []
    while True:
        found = _by_group(work, role).get(group, []) if role in GROUP_ROLES else holders(work, role)
        if role == Role.COORDINATOR:
            found = [one for one in found if district_of(one) is district]
        if role == wanted:
            by_phone = [one for one in found if not one.telegram_id]
        linked = [one for one in found if one.telegram_id]
        if linked or role not in NEXT_UP:
            return Desk(wanted, role, linked, by_phone)
        role = NEXT_UP[role]


def desk_above(work: Work, below: Desk, district: District | None = None) -> Desk:
    """The next filled desk that brings in someone new."""
    above = below
    while above.role in NEXT_UP:
        above = desk(work, NEXT_UP[above.role], district=district)
        if set(above.members) - set(below.members):
            break
    return above


def group_desk(work: Work, member: Member) -> Desk:
    """Those who dispatch this member."""
    return desk(work, Role.GROUP_DISPATCHER, district=district_of(member), group=member.group)


def acts_as(work: Work, member: Member, *roles: Role) -> bool:
    """For network roles: holds one, or stands in for it."""
    if not member.roles:
        return False
    return any(role in member.roles or member in desk(work, role).members for role in roles)


def only(allowed: bool, *who: Text) -> None:
    """Refuses, and says who can do it."""
    if not allowed:
        raise Refusal(_("You cannot do this. Who can: {who}.", who=Spoken(who, either=True)))


def is_officer(member: Member) -> bool:
    return bool(member.roles - {*CENTRE_ROLES, *PARTNER_ROLES})


def group_dispatchers(work: Work, people: Iterable[Member]) -> list[Member]:
    one_of_each = {(member.group, district_of(member)): member for member in people}
    return list(
        dict.fromkeys(one for member in one_of_each.values() for one in group_desk(work, member).members)
    )


def is_reachable(member: Member | None) -> bool:
    """By Telegram, or by another channel through which they have been answering."""
    if member is None:
        return False
    return (member.telegram_id is not None and not member.unreachable) or bool(member.answered_elsewhere_at)
