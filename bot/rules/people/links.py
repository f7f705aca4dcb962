"""Which invitations still work, and who needs one."""

import hashlib
from functools import cache
from typing import NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import joinedload

from bot.engine.work import Work
from bot.rules.desks import district_of, holders
from bot.rules.people.authority import INVITING_ROLES, admins, is_admin, looks_after, may_invite_to
from db.models import District, Group, Invitation, InvitationKind, Member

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
    """A link is worth no more than its author's present authority."""
    if invitation.revoked_at or invitation.used_at or invitation.expires_at <= work.now:
        return False
    author = invitation.created_by
    member = invitation.member
    if author is None:
        return not admins(work)
    if member is None:
        return may_invite_to(author, invitation.group)
    awaited = not member.removed_at and member.telegram_id is None
    return awaited and looks_after(author, member.group, district_of(member))


def by_secret(work: Work, secret: str) -> Invitation | None:
    invitation = work.first(Invitation, Invitation.secret_digest == digest_of(secret.strip()))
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
    """Those with no link first, then the oldest links. No member is loaded: there may be thousands."""
    awaited = (Member.removed_at.is_(None), Member.telegram_id.is_(None))
    plain_only = [] if is_admin(officer) else [~Member.grants.any()]
    found = select(Member.id, Member.group_id, Member.district_id).where(*awaited, *plain_only)
    groups = {group.id: group for group in work.all(Group)}
    districts = {district.id: district for district in work.all(District)}

    @cache
    def is_theirs(group_id: int, district_id: int) -> bool:
        group = groups.get(group_id)
        return looks_after(officer, group, districts.get(district_id) or (group.district if group else None))

    latest = _latest_links(work)
    theirs = [
        Awaited(member_id, group_id, member_id in latest)
        for member_id, group_id, district_id in work.session.execute(found.order_by(Member.id))
        if is_theirs(group_id, district_id)
    ]
    wanted = [
        one
        for one in theirs
        if whom in (EVERYONE, one.group_id) or (whom == WITHOUT_A_LINK and not one.has_link)
    ]
    return sorted(wanted, key=lambda one: latest.get(one.id, 0))


def _latest_links(work: Work) -> dict[int | None, int]:
    """By member. A link whose author has lost every inviting role counts for nothing."""
    authors = [one.id for one in holders(work, *INVITING_ROLES)]
    live = (IS_UNSPENT, Invitation.expires_at > work.now, Invitation.created_by_id.in_(authors))
    latest = select(Invitation.member_id, func.max(Invitation.id)).where(*live).group_by(Invitation.member_id)
    return {row[0]: row[1] for row in work.session.execute(latest)}
