"""Measures all the processor time that one member costs who says yes and sets off, card edits included."""

import asyncio
from functools import partial

from sqlalchemy import update

from benchmarks import cast
from benchmarks.seeding import as_if_paged, call_out, enrol, open_accounts, post_pages, send_menus, transact
from benchmarks.stage import RAPPEL, Stage, open_stage
from bot.engine.work import Work
from bot.practice.simulator.world import Message
from db.models import Answer, Response
from db.models import Stage as Whereabouts

WARM_UP = 2
MEASURED = 12
PAUSE_SECONDS = 2.1  # long enough for the boards to be redrawn after every single action


async def measure(people: int) -> float:
    """Return the seconds of processor time for each member, in a callout where half have said yes."""
    crowd = cast.members(people)[3 : 3 + WARM_UP + MEASURED]
    async with open_stage() as stage:
        open_accounts(stage, people)
        pages = post_pages(stage)
        transact(stage, partial(enrol, people))
        transact(stage, partial(send_menus, crowd))
        yes = transact(stage, partial(_call_out, people))
        async with stage.running(RAPPEL) as process:
            for account in crowd[:WARM_UP]:
                await _say_yes_and_set_off(stage, pages[account], yes)
            before = process.cpu_seconds()
            for account in crowd[WARM_UP:]:
                await _say_yes_and_set_off(stage, pages[account], yes)
            return (process.cpu_seconds() - before) / MEASURED


def _call_out(people: int, work: Work) -> str:
    yes = as_if_paged(work, call_out(work))
    second_half = update(Response).where(Response.id > people // 2)
    work.session.execute(second_half.values(answer=Answer.YES, stage=Whereabouts.CALLED))
    return yes


async def _say_yes_and_set_off(stage: Stage, page: Message, yes: str) -> None:
    chat = stage.world.chats[page.chat_id]
    stage.world.tap(chat, page, yes)
    await asyncio.sleep(PAUSE_SECONDS)
    stage.world.say(chat, "/enroute")
    await asyncio.sleep(PAUSE_SECONDS)
    if "You are en route" not in page.text:
        raise RuntimeError(f"The member's card was not redrawn: {page.text}")
