"""Caches the results of queries within one transaction."""

from collections.abc import Callable, Hashable
from copy import copy
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from bot.engine import write_counts
from bot.engine.work import Work
from db.models import Row

Arguments = ParamSpec("Arguments")
Found = TypeVar("Found")
Query = Callable[Concatenate[Work, Arguments], Found]


def remembered(query: Query[Arguments, Found]) -> Query[Arguments, Found]:
    """Keep a query's result until a write outside the BOOKKEEPING tables, which it must not read.

    The result may depend on the arguments and on `work.exercise`, but not on the actor. A list, dict or set
    is copied for each caller, though what it holds is shared.
    """

    @wraps(query)
    def ask(work: Work, /, *arguments: Arguments.args, **options: Arguments.kwargs) -> Found:
        work.session.flush()
        version = write_counts.of(work.session)[write_counts.ANY_OTHER_TABLE]
        key = (query, version, work.exercise, arguments, *options.items())
        results: dict[Hashable, Found] = work.session.info.setdefault("results", {})
        if key not in results:
            results[key] = work.keep(query(work, *arguments, **options))
        found = results[key]
        return copy(found) if isinstance(found, list | dict | set) else found

    return ask


def has_written(work: Work, model: type[Row], *, new: bool = False) -> bool:
    """Return whether this transaction added or changed such a row; with `new`, whether it added one."""
    table = model.__tablename__
    return bool(write_counts.of(work.session)[f"+{table}" if new else table])
