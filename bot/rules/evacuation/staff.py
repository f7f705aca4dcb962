"""A centre's staff, and who carries each role's tasks."""

from dataclasses import dataclass

from bot.engine.work import Work
from bot.rules.desks import CENTRE_ROLES, members, only
from bot.wording import _, spaced
from db.models import Group, Member, Role, RoleGrant

LEAD_ROLES = (Role.OPERATIONS_LEAD, Role.RELOCATION_LEAD, Role.MANAGEMENT)


@dataclass(frozen=True)
class Staff:
    everyone: list[Member]  # an account not yet confirmed is warned too, but carries no task
    reachable: list[Member]

    def holders(self, role: Role) -> list[Member]:
        return [member for member in self.reachable if role in member.roles]

    def carriers(self, role: Role) -> list[Member]:
        """Its holders, else those of the next role up, else of the next one down."""
        rank = CENTRE_ROLES.index(role)  # the highest role comes first
        nearest_first = (*CENTRE_ROLES[rank::-1], *CENTRE_ROLES[rank + 1 :])
        return next(filter(None, map(self.holders, nearest_first)), [])

    def duties(self, member: Member | None) -> list[Role]:
        """The roles whose tasks they carry, their own first."""
        carried = [role for role in CENTRE_ROLES if member in self.carriers(role)]
        return sorted(carried, key=lambda role: member not in self.holders(role))

    @property
    def leads(self) -> list[Member]:
        return list(dict.fromkeys(member for role in LEAD_ROLES for member in self.carriers(role)))


def staff_of(work: Work, centre: Group | None) -> Staff:
    """Staff who are in no group make up one centre."""
    in_centre = Member.group_id == centre.id if centre else Member.group_id.is_(None)
    everyone = members(work, in_centre, Member.grants.any(RoleGrant.role.in_(CENTRE_ROLES)))
    return Staff(everyone, [member for member in everyone if is_reachable(member)])


def is_reachable(member: Member) -> bool:
    return member.telegram_id is not None and member.unreachable is None


def is_staff(work: Work, member: Member) -> bool:
    return not member.roles.isdisjoint(CENTRE_ROLES)


def must_be_staff(work: Work, centre: Group | None) -> None:
    only(is_staff(work, work.member) and work.member.group is centre, _("the centre's staff"))


def must_lead(work: Work, centre: Group | None) -> None:
    """Tells a colleague whom to call, and an outsider only the roles."""
    only(is_staff(work, work.member) and work.member.group is centre, *LEAD_ROLES)
    staff = staff_of(work, centre)
    who = [
        spaced(_("{name} ({role})", name=lead, role=staff.duties(lead)[0]), lead.phone)
        for lead in staff.leads
    ]
    only(work.member in staff.leads, *who)
