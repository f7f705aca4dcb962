"""Registers what each procedure keeps only for a time, and what it erases when a member is forgotten."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from sqlalchemy import ColumnElement, delete, select, update

from bot.engine.store import Store
from bot.engine.work import Work
from bot.parts import in_order
from db.models import Member, Row

ROWS_A_TRANSACTION = 200  # so that a MAYDAY waits for no sweep
EXPIRIES: dict[str, "Expiry"] = {}
Eraser = Callable[[Work, Member], None]
ERASERS: list[Eraser] = []


@dataclass(frozen=True, eq=False)
class Expiry:
    """A rule by which the rows that `expired` picks get the values in `blank`, or with none are deleted.

    Once blanked, a row must no longer be picked.
    """

    name: str
    model: type[Row]
    expired: Callable[[Work], ColumnElement[bool]]
    blank: Mapping[str, Any] | None = None

    def __post_init__(self) -> None:
        if EXPIRIES.setdefault(self.name, self) is not self:
            raise ValueError(f"two expiries are named {self.name}")

    def find(self, work: Work) -> list[int]:
        return list(work.session.scalars(select(self.model.id).where(self.expired(work))))

    def erase(self, ids: list[int], work: Work) -> None:
        change = delete(self.model) if self.blank is None else update(self.model).values(**self.blank)
        still_expired = change.where(self.model.id.in_(ids), self.expired(work))
        work.session.execute(still_expired, execution_options={"synchronize_session": False})


def on_forget(erase: Eraser) -> Eraser:
    """Register an eraser for what is a member's own without quoting them: a track, a photo, a key.

    It runs after they are taken off the roster, and before their own row is emptied.
    """
    ERASERS.append(erase)
    return erase


async def sweep(store: Store) -> None:
    for expiry in in_order(EXPIRIES.values(), lambda expiry: expiry.expired):
        ids = await store.read(expiry.find)
        for start in range(0, len(ids), ROWS_A_TRANSACTION):
            await store.run(partial(expiry.erase, ids[start : start + ROWS_A_TRANSACTION]))
