"""Finds out whom an order would reach by giving it and undoing it, so that its preview cannot differ."""

from collections.abc import Callable
from dataclasses import replace

from sqlalchemy import func, select

from bot.engine.work import Work
from db.models import Delivery, Member, OutboxRow


def paged_by(work: Work, order: Callable[[Work], object]) -> list[Member]:
    """Return the members, other than the actor, who would get a new message. Nothing is left behind."""
    last_id = work.session.scalar(select(func.max(OutboxRow.id))) or 0
    written = select(OutboxRow.member_id).where(
        OutboxRow.id > last_id,
        OutboxRow.delivery == Delivery.MESSAGE,
        OutboxRow.exercise_id == (work.exercise.id if work.exercise else None),
        OutboxRow.member_id != work.member.id,
    )
    savepoint = work.session.begin_nested()
    try:
        order(replace(work, origin=None))
        member_ids = set(work.session.scalars(written))
    finally:
        savepoint.rollback()
    return work.all(Member, Member.id.in_(member_ids))
