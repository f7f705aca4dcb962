"""Which invitations still work."""

import hashlib

from bot.engine.work import Work
from bot.rules.desks import district_of
from bot.rules.people.authority import admins, is_admin, looks_after, may_invite_to
from db.models import Invitation, InvitationKind, Member


def digest_of(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def works(work: Work, invitation: Invitation) -> bool:
    """A link is worth no more than its author's present authority."""
    if invitation.revoked_at or invitation.used_at or invitation.expires_at <= work.now:
        return False
    author, member = invitation.created_by, invitation.member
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
    recent = work.all(
        Invitation, Invitation.expires_at > work.now, Invitation.kind != InvitationKind.FIRST_ADMIN
    )
    return [one for one in recent if may_revoke(officer, one) and works(work, one)]
