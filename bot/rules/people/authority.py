"""Decides who may invite, manage and test whom."""

from bot.engine.work import Refusal, Work
from bot.rules.desks import district_of, districts_under, groups_under, holders, members, only, units_of
from bot.wording import _
from db.models import District, Group, Member, Role

INVITING_ROLES = (Role.ADMIN, Role.COORDINATOR, Role.GROUP_DISPATCHER)
TESTING_ROLES = (Role.ADMIN, Role.DISPATCHER, Role.COORDINATOR, Role.GROUP_DISPATCHER)
Scope = District | Group | None  # None is everyone that the officer may test


def is_admin(member: Member | None) -> bool:
    return member is not None and Role.ADMIN in member.roles


def admins(work: Work) -> list[Member]:
    """Return the admins who can act, which takes an account."""
    return [admin for admin in holders(work, Role.ADMIN) if admin.has_account]


def granted(member: Member) -> list[Role]:
    """Return the member's roles, in force or not, in their usual order."""
    held = {grant.role for grant in member.grants}
    return [role for role in Role if role in held]


def must_be_admin(work: Work) -> None:
    only(is_admin(work.member), Role.ADMIN)


def must_be_on_roster(member: Member) -> None:
    if member.removed_at:
        raise Refusal(_("{name} is no longer on the roster.", name=member))


def must_manage(work: Work, member: Member) -> None:
    must_be_admin(work)
    must_be_on_roster(member)


def must_not_be_last_admin(work: Work, member: Member) -> None:
    if admins(work) == [member]:
        raise Refusal(_("{name} is the last admin. Make someone else an admin first.", name=member))


def looks_after(officer: Member, group: Group | None, district: District | None) -> bool:
    """Return whether the officer has authority over the people of that group and district.

    In a single team nobody has a group or a district, and so everyone is in the officer's.
    """
    home = district_of(officer)
    districts = districts_under(officer) if Role.COORDINATOR in officer.roles else []
    groups = groups_under(officer, Role.GROUP_DISPATCHER) if officer.roles else []
    if home in districts:  # their own group may have people in other districts
        groups.append(officer.group)
    return is_admin(officer) or district in districts or (group in groups and bool(group or district is home))


def is_in_charge_of(officer: Member, member: Member) -> bool:
    """Return whether the officer looks after any of the member's groups."""
    return any(looks_after(officer, *unit) for unit in units_of(member))


def invites(work: Work, member: Member) -> bool:
    return bool(member.roles.intersection(INVITING_ROLES))


def must_invite(work: Work) -> None:
    only(invites(work, work.member), *INVITING_ROLES)


def may_invite_to(officer: Member, group: Group | None) -> bool:
    if group:
        return looks_after(officer, group, group.district)
    return looks_after(officer, None, district_of(officer))


def may_invite(officer: Member, member: Member) -> bool:
    return is_admin(officer) or (not member.grants and is_in_charge_of(officer, member))


def without_account(work: Work) -> list[Member]:
    return members(work, ~Member.has_account)


def may_test(work: Work, member: Member) -> bool:
    return bool(member.roles.intersection(TESTING_ROLES))


def to_test(work: Work, officer: Member, scope: Scope = None) -> list[Member]:
    everywhere = Role.DISPATCHER in officer.roles
    return [
        member
        for member in members(work, Member.id != officer.id)
        if (scope is None or any(scope in unit for unit in units_of(member)))
        and (everywhere or is_in_charge_of(officer, member))
    ]
