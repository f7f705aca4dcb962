"""Moves the roles that someone holds over their home group or district along with them.

A role held over any other group or district stays where it is. The hooks below cover every change made
through the models. Code that moves members with bulk statements calls `lift` before and `settle` after.
"""

from sqlalchemy import Connection, delete, event, func, select, update
from sqlalchemy.orm import Session, UOWTransaction
from sqlalchemy.orm.attributes import instance_state

from db.models.organisation import DISTRICT_ROLES, GROUP_ROLES, Group, Member, Membership, RoleGrant

_HOLDER = Member.id == RoleGrant.member_id
_HOME_GROUP = select(Member.group_id).where(_HOLDER)
_HOME_DISTRICT = (
    select(func.coalesce(Member.district_id, Group.district_id)).outerjoin_from(Member, Group).where(_HOLDER)
)
_SCOPES = (
    (GROUP_ROLES, RoleGrant.group_id, _HOME_GROUP.scalar_subquery()),
    (DISTRICT_ROLES, RoleGrant.district_id, _HOME_DISTRICT.scalar_subquery()),
)
_PLACED_BY = {Member: ("group", "group_id", "district", "district_id"), Group: ("district", "district_id")}


def lift(connection: Connection) -> None:
    """Clear the scope of each role that is held over its holder's home."""
    for _roles, scope, home in _SCOPES:
        connection.execute(update(RoleGrant).where(scope == home).values({scope: None}))


def settle(connection: Connection) -> None:
    """Give its holder's home to each role that lacks a scope, and drop memberships of a home group."""
    for roles, scope, home in _SCOPES:
        unscoped = (RoleGrant.role.in_(roles), scope.is_(None))
        connection.execute(update(RoleGrant).where(*unscoped).values({scope: home}))
    home_group = select(Member.group_id).where(Member.id == Membership.member_id).scalar_subquery()
    connection.execute(delete(Membership).where(Membership.group_id == home_group))


def _has_moved(row: object) -> bool:
    if not isinstance(row, Member | Group):
        return False
    attributes = instance_state(row).attrs
    return any(attributes[name].history.has_changes() for name in _PLACED_BY[type(row)])


@event.listens_for(Session, "before_flush")
def _before_flush(session: Session, flush: UOWTransaction, _rows: object) -> None:
    moved = any(map(_has_moved, session.dirty))
    if moved:
        lift(session.connection())
    flush.attributes["to_settle"] = moved or any(
        isinstance(row, RoleGrant | Membership) for row in session.new
    )


@event.listens_for(Session, "after_flush_postexec")
def _after_flush(session: Session, flush: UOWTransaction) -> None:
    if not flush.attributes.get("to_settle"):
        return
    settle(session.connection())
    for row in list(session):
        if isinstance(row, RoleGrant) and row.role in (*GROUP_ROLES, *DISTRICT_ROLES):
            session.expire(row, ["district_id", "district", "group_id", "group"])
        elif isinstance(row, Member) and ("memberships" in vars(row) or vars(row).get("_other_group_ids")):
            session.expire(row, ["memberships", "_other_group_ids"])
