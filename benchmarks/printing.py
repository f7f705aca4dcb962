"""Times a long log being printed from the chat, again and again, while people call MAYDAY."""

import asyncio
import random
import time
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from io import BytesIO
from pathlib import Path

from pypdf import PdfReader
from sqlalchemy import delete

from benchmarks import cast
from benchmarks.seeding import call_out, enrol, open_accounts, send_menus, transact
from benchmarks.stage import RAPPEL, Stage, open_stage
from bot.cards.paperwork.words import FormTap
from bot.engine.subprocesses import apart
from bot.engine.work import Work
from bot.flows.operations import events
from bot.flows.paperwork import print_jobs
from bot.parts import load_records
from bot.practice.simulator.world import BOT, Message
from bot.settings import Settings
from db.models import OutboxRow

ENTRIES = 5000
RENDERS = 5
PEOPLE = 40
MAYDAYS = 10
MAYDAY_EVERY = (1.8, 2.3)  # seconds
SENTENCE = "Équipe {number} au ruisseau, côté nord-est; rien à signaler"


@dataclass
class Printing:
    renders: list[float] = field(default_factory=list)
    prints: list[float] = field(default_factory=list)  # these also start a process, and send the file
    prints_in_an_emergency: list[float] = field(default_factory=list)  # the file waits its turn in the chat
    maydays_at_rest: list[float] = field(default_factory=list)
    maydays_meanwhile: list[float] = field(default_factory=list)


async def measure() -> Printing:
    result, callers = Printing(), list(cast.members(PEOPLE)[3:])
    async with open_stage() as stage:
        open_accounts(stage, PEOPLE)
        transact(stage, partial(enrol, PEOPLE))
        transact(stage, partial(send_menus, stage.world.chats))
        data = transact(stage, _write_the_log)
        for _run in range(RENDERS):
            result.renders.append(await apart(partial(_render, stage.folder), heavy=True))
        async with stage.running(RAPPEL):
            await asyncio.sleep(2)
            result.prints = [(await _print(stage, data))[0] for _run in range(RENDERS)]
            result.maydays_at_rest = await _call_maydays(stage, callers[:MAYDAYS])
            calling = asyncio.create_task(_call_maydays(stage, callers[-MAYDAYS:]))
            while not calling.done():
                seconds, pdf = await _print(stage, data)
                result.prints_in_an_emergency.append(seconds)
            result.maydays_meanwhile = await calling
    last_pages = "".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages[-4:])
    if f"Équipe {ENTRIES} " not in last_pages:
        raise RuntimeError("The log was not printed whole")
    return result


def _write_the_log(work: Work) -> str:
    """Write the long log, and return the data of the button that prints it."""
    operation = call_out(work)
    for number in range(1, ENTRIES + 1):
        events.LOGGED.record(work, operation, text=SENTENCE.format(number=number))
    work.session.execute(delete(OutboxRow))
    return FormTap.PRINT.button("PDF", operation, "309", 1).data


def _render(folder: Path) -> float:
    """Time the way from the database to the PDF's bytes, in a process that has printed nothing yet."""
    load_records()
    began = time.monotonic()
    print_jobs.make(Settings(data_dir=folder), datetime.now(UTC), print_jobs.Order(1, "309", 1, "fr"))
    return time.monotonic() - began


async def _print(stage: Stage, data: str) -> tuple[float, bytes]:
    chat = stage.world.chats[cast.OFFICER]
    card = stage.world.post(chat, BOT, text="ICS 309")
    tap = stage.world.tap(chat, card, data)
    sent = await stage.until(
        lambda: next((one for one in chat.messages if one.id > card.id and "document" in one.extra), None)
    )
    return (sent.sent_at - tap.made_at).total_seconds(), stage.world.files[sent.extra["document"]["file_id"]]


async def _call_maydays(stage: Stage, callers: list[int]) -> list[float]:
    """Call and time the MAYDAYs, acknowledging each so that none repeats."""
    waits, chance, heard = [], random.Random(1), asyncio.Queue[tuple[float, Message]]()
    stage.on_message = lambda message: heard.put_nowait((time.monotonic(), message))
    for account in callers:
        await asyncio.sleep(chance.uniform(*MAYDAY_EVERY))
        began = time.monotonic()
        stage.world.say(stage.world.chats[account], "MAYDAY")
        while True:
            at, message = await heard.get()
            if message.chat_id == cast.COMMANDER and cast.name(account) in message.text:
                break
        waits.append(at - began)
        stage.press(message, "Acknowledge")
    return waits
