"""Times answers, timers and starting, in a network with years of history and a callout open to all."""

import asyncio
import random
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial

from sqlalchemy import insert, select, text, update

from benchmarks import cast
from benchmarks.seeding import as_if_paged, call_out, enrol, open_accounts, post_pages, send_menus, transact
from benchmarks.stage import RAPPEL, Stage, open_stage
from bot.engine.work import Work
from bot.flows.operations import events, orders
from db.models import (
    Answer,
    JournalEntry,
    Member,
    Operation,
    Response,
    TimerRow,
)
from db.models import Stage as Whereabouts

ENTRIES_A_MEMBER = 100
ANSWERS = 200
ANSWER_EVERY = (0.05, 0.15)  # seconds
TIMERS_DUE = 200
TIMERS_DUE_WITHIN = 15  # seconds
STARTS = 3


@dataclass
class Growth:
    starts: list[float] = field(default_factory=list)
    answers: list[float] = field(default_factory=list)
    lateness: list[float] = field(default_factory=list)


async def measure(bot: Sequence[str], people: int, *, with_timers: bool = True) -> Growth:
    result, chance = Growth(), random.Random(1)
    crowd = chance.sample(cast.members(people)[1:], ANSWERS + TIMERS_DUE)
    async with open_stage() as stage:
        open_accounts(stage, people)
        pages = post_pages(stage)
        data = "Yes"
        if bot == RAPPEL:
            transact(stage, partial(enrol, people))
            transact(stage, partial(send_menus, crowd))
            data = transact(stage, partial(_call_out, people))
        for _start in range(STARTS - 1 if with_timers else 0):
            async with stage.running(bot) as process:
                result.starts.append(process.seconds_to_first_poll)
        async with stage.running(bot) as process:
            result.starts.append(process.seconds_to_first_poll)
            await asyncio.sleep(2)
            for account in crowd[:ANSWERS]:
                stage.world.tap(stage.world.chats[account], pages[account], data)
                await asyncio.sleep(chance.uniform(*ANSWER_EVERY))
            await stage.until(lambda: len(stage.tap_seconds) == ANSWERS)
            await stage.until(lambda: all(pages[account].edited_at for account in crowd[:ANSWERS]))
            if any(tap.alert for tap in stage.world.taps.values()):
                raise RuntimeError("An answer was refused")
            result.answers = stage.tap_seconds
        if with_timers:
            result.lateness = await _ring(stage, bot, people, crowd[ANSWERS:], chance)
    return result


def _call_out(people: int, work: Work) -> str:
    """Open a callout with every message marked as sent, saving six minutes. Return the Yes button's data."""
    operation = call_out(work)
    _write_history(work, operation, people * ENTRIES_A_MEMBER)
    return as_if_paged(work, operation)


def _write_history(work: Work, operation: Operation, entries: int) -> None:
    """Fill the journal, all within the open operation, which is the worst place for the entries."""
    seed = events.NOTICE_READ.record(work, operation)
    columns = ", ".join(column.name for column in JournalEntry.__table__.columns if column.name != "id")
    numbers = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < :entries)"
    copies = f"{numbers} INSERT INTO journal ({columns}) SELECT {columns} FROM n, journal WHERE id = :seed"
    work.session.execute(text(copies), {"entries": entries, "seed": seed.id})


async def _ring(
    stage: Stage, bot: Sequence[str], people: int, soon: list[int], chance: random.Random
) -> list[float]:
    """Give every member a timer, and return how late each due one's message reached their chat."""
    first = time.time() + 10  # once the bot is up
    due = dict.fromkeys(cast.members(people), first + 3600)
    due |= {account: first + chance.uniform(0, TIMERS_DUE_WITHIN) for account in soon}
    heard: dict[int, float] = {}
    stage.on_message = lambda message: heard.setdefault(message.chat_id, time.time())
    if bot == RAPPEL:
        transact(stage, partial(_set_timers, due))
    else:
        (stage.folder / cast.TIMERS_FILE).write_text("".join(f"{one} {at}\n" for one, at in due.items()))
    async with stage.running(bot):
        await stage.until(lambda: heard.keys() >= set(soon))
    return [heard[account] - due[account] for account in soon]


def _set_timers(due: dict[int, float], work: Work) -> None:
    """Tell everyone to go, with a timer that asks them again if they have not left by then."""
    work.session.execute(update(Response).values(answer=Answer.YES, stage=Whereabouts.CALLED))
    work.session.execute(text("DELETE FROM timers"))
    responses = work.session.execute(select(Response.id, Member.telegram_id).join(Response.member))
    timers = [
        {"subject_id": response_id, "due_at": datetime.fromtimestamp(due[account], UTC)}
        for response_id, account in responses
        if account in due
    ]
    work.session.execute(insert(TimerRow).values(kind=orders.NOT_LEFT.name, urgent=False), timers)
