"""Decides which invitations still work, and who needs one."""

import hashlib
from functools import cache
from typing import NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import joinedload

from bot.engine.work import Work
from bot.rules.desks import holders
from bot.rules.people.authority import (
    INVITING_ROLES,
    admins,
    is_admin,
    is_in_charge_of,
    looks_after,
    may_invite_to,
)
from db.models import District, Group, Invitation, InvitationKind, Member, Membership

Whom = int | str  # a group's id, or one of these two
EVERYONE = "everyone"
WITHOUT_A_LINK = "without_a_link"
MOST_AT_ONCE = 1000  # a hundred pages
IS_UNSPENT = Invitation.used_at.is_(None) & Invitation.revoked_at.is_(None)


class Awaited(NamedTuple):
    id: int
    group_id: int | None
    has_link: bool


def digest_of(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def works(work: Work, invitation: Invitation) -> bool:
    """Return whether the invitation is unused, unexpired and still within its author's authority."""
    if invitation.revoked_at or invitation.used_at or invitation.expires_at <= work.now:
        return False
    author = invitation.created_by
    member = invitation.member
    if author is None:
        return not admins(work)
    if member is None:
        return may_invite_to(author, invitation.group)
    awaited = not member.removed_at and not member.has_account
    return awaited and is_in_charge_of(author, member)


def by_secret(work: Work, secret: str) -> Invitation | None:
    invitation = work.first(Invitation, secret_digest=digest_of(secret.strip()))
    return invitation if invitation and works(work, invitation) else None


def may_revoke(officer: Member, invitation: Invitation) -> bool:
    return is_admin(officer) or invitation.created_by is officer


def open_invitations(work: Work, officer: Member) -> list[Invitation]:
    recent = select(Invitation).where(
        IS_UNSPENT, Invitation.expires_at > work.now, Invitation.kind != InvitationKind.FIRST_ADMIN
    )
    found = work.session.scalars(recent.options(joinedload(Invitation.member)).order_by(Invitation.id))
    return [one for one in found if may_revoke(officer, one) and works(work, one)]


def to_invite(work: Work, officer: Member, whom: Whom) -> list[Awaited]:
    """Return whom the officer can invite: those with no link first, then the oldest links.

    No member is loaded, since there may be thousands.
    """
    awaited = (Member.removed_at.is_(None), ~Member.has_account)
    plain_only = [] if is_admin(officer) else [~Member.grants.any()]
    columns = (Member.id, Member.group_id, Member.district_id, Membership.group_id)
    found = select(*columns).outerjoin(Member.memberships).where(*awaited, *plain_only).order_by(Member.id)
    groups = {group.id: group for group in work.all(Group)}
    districts = {district.id: district for district in work.all(District)}

    @cache
    def groups_in_charge(home_id: int, district_id: int, other_id: int) -> list[int | None]:
        home = groups.get(home_id)
        district = districts.get(district_id) or (home.district if home else None)
        units = [(home, district)]
        if other := groups.get(other_id):
            units.append((other, other.district or district))
        return [group.id if group else None for group, where in units if looks_after(officer, group, where)]

    latest = _latest_links(work)
    wanted: dict[int, Awaited] = {}
    for member_id, *placement in work.session.execute(found):
        for group_id in groups_in_charge(*placement):
            if whom in (EVERYONE, group_id) or (whom == WITHOUT_A_LINK and member_id not in latest):
                wanted.setdefault(member_id, Awaited(member_id, group_id, member_id in latest))
    return sorted(wanted.values(), key=lambda one: latest.get(one.id, 0))


def _latest_links(work: Work) -> dict[int | None, int]:
    """Return each member's latest working invitation, ignoring authors who may no longer invite."""
    authors = [one.id for one in holders(work, *INVITING_ROLES)]
    live = (IS_UNSPENT, Invitation.expires_at > work.now, Invitation.created_by_id.in_(authors))
    latest = select(Invitation.member_id, func.max(Invitation.id)).where(*live).group_by(Invitation.member_id)
    return {row[0]: row[1] for row in work.session.execute(latest)}
