"""Spares a transaction from asking the database the same thing over and over."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from sqlalchemy import event
from sqlalchemy.orm import Session

from bot.engine.work import Work

Arguments = ParamSpec("Arguments")
Item = TypeVar("Item")
Query = Callable[Concatenate[Work, Arguments], list[Item]]


def remembered(query: Query[Arguments, Item]) -> Query[Arguments, Item]:
    """Until anything is written or undone."""

    @wraps(query)
    def ask(work: Work, /, *arguments: Arguments.args, **options: Arguments.kwargs) -> list[Item]:
        work.session.flush()
        memo: dict[Hashable, list[Item]] = work.session.info
        key = (query, work.exercise, arguments, *options.items())
        if key not in memo:
            memo[key] = query(work, *arguments, **options)
        return list(memo[key])

    return ask


@event.listens_for(Session, "after_flush")
@event.listens_for(Session, "after_soft_rollback")
def _forget(session: Session, _context: object) -> None:
    session.info.clear()
