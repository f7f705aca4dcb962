"""Decides who sees which boards, and which keys still work."""

from dataclasses import dataclass, replace

from bot.engine.work import Work
from bot.rules.desks import CENTRE_ROLES, is_officer
from bot.rules.people.authority import is_admin
from bot.rules.people.links import digest_of
from db.models import CentreEvent, KeyKind, Member, Operation, OperationKind, Post, WallKey


@dataclass(frozen=True)
class Audience:
    """Everything that decides what a board shows. Viewers with equal audiences share one drawing."""

    confidential: bool = False
    every_callout: bool = False
    every_centre: bool = False
    posted_in: frozenset[int] = frozenset()  # ids of operations
    centres: frozenset[int | None] = frozenset()  # ids of groups

    @property
    def sees_nothing(self) -> bool:
        return not (self.every_callout or self.posted_in or self.centres)


WHOLE_NETWORK = Audience(every_callout=True, every_centre=True)


def audience_of(work: Work, member: Member) -> Audience:
    """Return what the member may see on boards. A centre's event is for its own staff and the admins."""
    posts = [] if is_officer(member) else work.all(Post, member_id=member.id)
    return Audience(
        confidential=True,
        every_callout=is_officer(member),
        every_centre=is_admin(member),
        posted_in=frozenset(
            post.operation_id for post in posts if not work.get(Operation, post.operation_id).closed_at
        ),
        centres=frozenset(
            one.group_id for one in member.grants if one.role in member.roles & {*CENTRE_ROLES}
        ),
    )


def centre_event(work: Work, operation: Operation) -> CentreEvent | None:
    if operation.kind != OperationKind.EVACUATION:
        return None
    return work.first(CentreEvent, operation_id=operation.id)


def sees(work: Work, audience: Audience, operation: Operation) -> bool:
    if event := centre_event(work, operation):
        return audience.every_centre or event.group_id in audience.centres
    return audience.every_callout or operation.id in audience.posted_in


def open_to(work: Work, audience: Audience) -> list[Operation]:
    """Return the open operations that the audience sees: real ones first, then active, then latest."""
    found = [one for one in work.all(Operation, closed_at=None) if sees(work, audience, one)]
    return sorted(found, key=lambda one: (one.exercise_id is not None, bool(one.stood_down_at), -one.id))


def may_make(member: Member, kind: KeyKind) -> bool:
    if kind == KeyKind.API:
        return is_admin(member)
    return is_officer(member) or not member.roles.isdisjoint(CENTRE_ROLES)


def may_revoke(member: Member, key: WallKey) -> bool:
    return is_admin(member) or key.created_by is member


def works(work: Work, key: WallKey) -> bool:
    """Return whether the key is unrevoked, unexpired and within its maker's present authority."""
    if key.revoked_at or (key.expires_at and key.expires_at <= work.now):
        return False
    return key.created_by is None or may_make(key.created_by, key.kind)


def working_keys(work: Work) -> list[WallKey]:
    return [key for key in work.all(WallKey, revoked_at=None) if works(work, key)]


def key_for(work: Work, kind: KeyKind, secret: str) -> WallKey | None:
    key = work.first(WallKey, secret_digest=digest_of(secret), kind=kind)
    return key if key and works(work, key) else None


def audience_behind(work: Work, key: WallKey) -> Audience:
    if key.created_by is None:
        return WHOLE_NETWORK
    return replace(audience_of(work, key.created_by), confidential=False)
