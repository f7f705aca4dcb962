"""Counts a transaction's writes to each table, so that a query's result is reused only while it holds."""

from collections import Counter
from typing import Any, cast

from sqlalchemy import Connection, Engine, event
from sqlalchemy.engine.default import DefaultExecutionContext
from sqlalchemy.orm import Session

from db.models import CardCopy, InboxRow, OutboxRow, TimerRow

BOOKKEEPING = {InboxRow, OutboxRow, CardCopy, TimerRow}
_BOOKKEEPING_TABLES = {model.__tablename__ for model in BOOKKEEPING}
ANY_OTHER_TABLE = "*"


@event.listens_for(Engine, "begin")
def _start_counting(connection: Connection) -> None:
    connection.info["writes"] = Counter()


@event.listens_for(Engine, "after_cursor_execute", named=True)
def _count_write(conn: Connection, context: DefaultExecutionContext, **_others: object) -> None:
    if context.is_crud:
        table = cast(Any, context.compiled).dml_compile_state.dml_table.name
        writes = conn.info.setdefault("writes", Counter())
        writes[table] += 1
        writes[f"+{table}"] += context.isinsert
        writes[ANY_OTHER_TABLE] += table not in _BOOKKEEPING_TABLES


@event.listens_for(Session, "after_flush")
def _keep_new_rows(session: Session, _context: object) -> None:
    # A savepoint's undoing drops only the very objects it added, not copies that were read again since.
    session.info.setdefault("kept", []).extend(session.new)


@event.listens_for(Session, "after_soft_rollback")
def _forget(session: Session, _undone: object) -> None:
    session.info.pop("results", None)
    # The session does not know that rows written in bulk are gone, and SQLite gives their ids out again.
    written_in_bulk = session.info.get("written_in_bulk", ())
    for row in [one for one in session.identity_map.values() if type(one) in written_in_bulk]:
        session.expire(row)


def of(session: Session) -> Counter[str]:
    """Return how many statements have written to each table. A name after a + counts only insertions."""
    if session.autoflush:
        session.flush()
    counts: Counter[str] = session.connection().info.setdefault("writes", Counter())
    return counts
