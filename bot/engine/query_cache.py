"""Spares a transaction from asking the database the same thing over and over."""

from collections.abc import Callable, Hashable
from copy import copy
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from sqlalchemy import event
from sqlalchemy.orm import ORMExecuteState, Session

from bot.engine.work import Work
from db.models import CardCopy, InboxRow, OutboxRow, Row, TimerRow

Arguments = ParamSpec("Arguments")
Found = TypeVar("Found")
Query = Callable[Concatenate[Work, Arguments], Found]
BOOKKEEPING = {InboxRow, OutboxRow, CardCopy, TimerRow}


def remembered(query: Query[Arguments, Found]) -> Query[Arguments, Found]:
    """Cache a query until the transaction writes outside BOOKKEEPING, tables that it must not read.

    A collection is copied for each caller.
    """

    @wraps(query)
    def ask(work: Work, /, *arguments: Arguments.args, **options: Arguments.kwargs) -> Found:
        work.session.flush()
        memo: dict[Hashable, Found] = work.session.info.setdefault("memo", {})
        key = (query, work.exercise, arguments, *options.items())
        if key not in memo:
            memo[key] = work.keep(query(work, *arguments, **options))
        found = memo[key]
        return copy(found) if isinstance(found, list | dict | set) else found

    return ask


def has_written(work: Work, model: type[Row], *, new: bool = False) -> bool:
    """Return whether this transaction added or changed such a row or, with `new`, added one."""
    work.session.flush()
    info = work.session.info
    return model in info.get("added", ()) or (not new and model in info.get("changed", ()))


@event.listens_for(Session, "after_flush")
def _note_writes(session: Session, _context: object) -> None:
    added = set(map(type, session.new))
    changed = set(map(type, [*session.dirty, *session.deleted]))
    # A savepoint's undoing drops only the very objects it added, not copies that were read again since.
    session.info.setdefault("kept", []).extend(session.new)
    session.info.setdefault("added", set()).update(added)
    session.info.setdefault("changed", set()).update(changed)
    if not added | changed <= BOOKKEEPING:
        _forget(session)


@event.listens_for(Session, "do_orm_execute")
def _note_bulk_insert(state: ORMExecuteState) -> None:
    if state.is_insert and state.bind_mapper:
        state.session.info.setdefault("added", set()).add(state.bind_mapper.class_)
        _forget(state.session)


@event.listens_for(Session, "after_soft_rollback")
def _forget(session: Session, _undone: object = None) -> None:
    session.info.pop("memo", None)
