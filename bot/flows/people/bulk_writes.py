"""Writes many rows in a few statements: a MAYDAY waits for as long as an import's transaction lasts."""

from collections.abc import Iterable, Sequence
from typing import Any, cast

from sqlalchemy import Table, bindparam, delete, func, insert, select, update

from bot.engine.work import Work
from db.models import Row

Values = dict[str, Any]


def _table(model: type[Row]) -> Table:
    return cast(Table, model.__table__)


def add(work: Work, model: type[Row], rows: Sequence[Values]) -> None:
    if rows:
        work.session.execute(insert(_table(model)), rows)


def add_for_ids(work: Work, model: type[Row], rows: Sequence[Values]) -> list[int]:
    """Insert the rows, and return their ids in the same order."""
    if not rows:
        return []
    if work.session.get_bind().dialect.name != "sqlite":
        returning = insert(_table(model)).returning(model.id, sort_by_parameter_order=True)
        return list(work.session.scalars(returning, rows))
    # SQLite promises no order for RETURNING, but has one writer and counts up.
    last = work.session.scalar(select(func.max(model.id))) or 0
    add(work, model, rows)
    return list(range(last + 1, last + 1 + len(rows)))


def change(work: Work, model: type[Row], rows: dict[int, Values]) -> None:
    """Update the rows with these ids, writing only the columns given."""
    alike: dict[tuple[str, ...], list[Values]] = {}
    for row_id, values in rows.items():
        alike.setdefault(tuple(values), []).append({**values, "row_id": row_id})
    table = _table(model)
    for columns in filter(None, alike):
        work.session.execute(update(table).where(table.c.id == bindparam("row_id")), alike[columns])


def drop(work: Work, model: type[Row], rows: Sequence[Values]) -> None:
    """Delete the rows that match any of these sets of values, which all name the same columns."""
    if rows:
        table = _table(model)
        work.session.execute(
            delete(table).where(*(table.c[name] == bindparam(name) for name in rows[0])), rows
        )


def drop_for_members(work: Work, model: type[Row], member_ids: Iterable[int]) -> None:
    drop(work, model, [{"member_id": member_id} for member_id in member_ids])
