"""Runs slow work, such as a download or a PDF, which is ordered in a transaction and done outside any."""

import asyncio
from collections import defaultdict
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from typing import Any, Generic, TypeVar

from bot.engine.card import note
from bot.engine.channel import Channel, Deaf
from bot.engine.faults import report_fault
from bot.engine.outbox import tell
from bot.engine.store import DATABASE_TROUBLE, Store
from bot.engine.timers import Alarm
from bot.engine.work import Priority, Refusal, Work
from bot.wording import _
from db.models import ErrandRow

Outcome = TypeVar("Outcome")
Details = dict[str, Any]
ERRANDS: dict[str, "Errand[Any]"] = {}
RETRY_AFTER = timedelta(seconds=30)
# The deadline stays set until the errand is over, so a crash or an outage only delays it.
DUE: Alarm[ErrandRow] = Alarm(
    "errand", ErrandRow, lambda work, row: DUE.set(work, row, work.now + RETRY_AFTER), despite_a_pause=True
)


@dataclass(frozen=True)
class Errand(Generic[Outcome]):
    """A kind of slow work. `run` may be repeated; `finish` takes effect once, as whoever ordered it.

    Either may raise a Refusal, which that person is told. `run` raises Deaf to be tried again later.
    """

    name: str
    run: Callable[[Store, Channel, Details], Awaitable[Outcome]]
    finish: Callable[[Work, Details, Outcome], object]

    def __post_init__(self) -> None:
        if ERRANDS.setdefault(self.name, self) is not self:
            raise ValueError(f"two errands are named {self.name}")

    def order(self, work: Work, **details: Any) -> None:
        row = ErrandRow(kind=self.name, details=details, member=work.actor, exercise=work.exercise)
        DUE.set(work, work.add(row), work.now)


class Runner:
    def __init__(self, store: Store, channel: Channel, on_finish: Callable[[], None]) -> None:
        self._store = store
        self._channel = channel
        self._on_finish = on_finish
        self._turns: dict[str, asyncio.Lock] = defaultdict(asyncio.Lock)  # one of a kind at a time
        self.running: set[int] = set()

    def start(self, tasks: asyncio.TaskGroup, row_id: int) -> None:
        if row_id not in self.running:
            self.running.add(row_id)
            tasks.create_task(self._run(row_id))

    async def _run(self, row_id: int) -> None:
        if row := await self._store.run(lambda work: work.session.get(ErrandRow, row_id)):
            try:
                async with self._turns[row.kind]:
                    outcome = await ERRANDS[row.kind].run(self._store, self._channel, row.details)
            except Exception as error:
                outcome = error
            if not isinstance(outcome, (Deaf, *DATABASE_TROUBLE)):
                await self._store.run(partial(_finish, row_id, outcome))
        self.running.discard(row_id)
        self._on_finish()


def _finish(row_id: int, outcome: object, work: Work) -> None:
    row = work.session.get(ErrandRow, row_id)
    if row is None:
        return
    work.actor = row.member
    work.turn_to(row)
    try:
        if isinstance(outcome, Exception):
            raise outcome
        with work.session.begin_nested():
            ERRANDS[row.kind].finish(work, row.details, outcome)
    except DATABASE_TROUBLE:
        raise
    except Refusal as refusal:
        tell(work, row.member, note(refusal.why), Priority.REPLY)
    except Exception as error:
        tell(work, row.member, note(_("⚠️ Rappel could not finish with that file.")), Priority.REPLY)
        report_fault(work, error, _("A file for {name} could not be handled.", name=row.member))
    DUE.set(work, row, None)
    work.session.delete(row)
