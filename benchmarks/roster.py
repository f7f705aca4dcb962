"""Times a roster's import, and how long a MAYDAY waits meanwhile.

    python -m benchmarks.roster [--only imports | mayday]

Each import is the real command, start-up included, on a new database on disk. Everyone is invented.
It exits with 1 if 10,000 members take 10 s, or ten times the rows take over twelve times as long.
Where the processor time is far below the time on the clock, the machine was busy with something else.
"""

import argparse
import asyncio
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

from openpyxl import Workbook

from bot.engine.clock import Clock
from bot.practice.simulator.api import BotApi
from bot.practice.simulator.server import simulator_app
from bot.practice.simulator.world import Chat, Message, World
from bot.web.server import serving

ROOT = Path(__file__).parents[1]
RAPPEL = (sys.executable, "-c", "from bot.cli import main; main()")
TOKEN = "4242:invented-for-a-benchmark"
HEADERS = ["id", "name", "group", "district", "roles", "qualifications", "language", "phone", "email"]
GIVEN = ("Éloi", "Maëlle", "Dara", "Noël", "Ana", "Ben", "Zoé", "Léo")
SYLLABLES = ("ber", "cou", "dé", "fon", "ga", "lem", "mor", "ni", "pel", "roy", "si", "tur", "val")
MOST_SECONDS, MOST_GROWTH = 10, 12
PATIENCE_SECONDS = 300
CALLERS = 40
Rows = list[list[str]]


class Took(NamedTuple):
    seconds: float
    of_processor: float


def people(count: int) -> Rows:
    """Return invented rows, in groups of 40 that each have a dispatcher. Namesakes occur."""
    dice = random.Random(count)
    return [
        [
            str(n + 1),
            f"{dice.choice(GIVEN)} {''.join(dice.choices(SYLLABLES, k=4)).title()}",
            f"Équipe {n // 40}",
            f"D{n // 40 % 17}",
            "" if n % 40 else "group_dispatcher",
            dice.choice(("", "CQ", "FTL:2028-05-01")),
            dice.choice(("fr", "en")),
            f"8195{n:06}",
            f"{n}@example.org",
        ]
        for n in range(count)
    ]


def as_csv(rows: Rows) -> bytes:
    return "\r\n".join(map(";".join, [HEADERS, *rows])).encode("cp1252")


def as_xlsx(rows: Rows) -> bytes:
    book, saved = Workbook(write_only=True), BytesIO()
    sheet = book.create_sheet()
    for row in [HEADERS, *rows]:
        sheet.append([cell or None for cell in row])
    book.save(saved)
    return saved.getvalue()


def as_vcards(rows: Rows) -> bytes:
    card = (
        "BEGIN:VCARD\r\nVERSION:3.0\r\nFN:{1}\r\nORG:{2}\r\nTEL;TYPE=CELL:{7}\r\nEMAIL:{8}\r\nEND:VCARD\r\n"
    )
    return "".join(card.format(*row) for row in rows).encode()


@contextmanager
def new_folder() -> Iterator[Path]:
    """Yield a temporary folder beside the source, since /tmp may be in memory."""
    with tempfile.TemporaryDirectory(prefix=".bench-", dir=ROOT) as folder:
        yield Path(folder)


def environment(**settings: str) -> dict[str, str]:
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("RAPPEL_")}
    inherited.pop("PYTHONDONTWRITEBYTECODE", None)
    return inherited | {"PYTHONPATH": str(ROOT), "RAPPEL_LANGUAGE": "en", **settings}


def used_by_children() -> float:
    return os.times().children_user + os.times().children_system


def load(folder: Path, content: bytes, expected: str) -> Took:
    (folder / "roster").write_bytes(content)
    began, used = time.monotonic(), used_by_children()
    command = [*RAPPEL, "roster", "import", "roster"]
    done = subprocess.run(command, cwd=folder, env=environment(), capture_output=True, encoding="utf-8")
    if done.returncode or f"\n{expected}" not in done.stdout:
        raise RuntimeError(f"Expected {expected}: {done.stdout[-300:]}{done.stderr[-2000:]}")
    return Took(time.monotonic() - began, used_by_children() - used)


def first_import(count: int, write: Callable[[Rows], bytes]) -> Took:
    with new_folder() as folder:
        return load(folder, write(people(count)), f"{count} added, 0 changed")


def second_import(count: int, *, moved: bool) -> Took:
    rows = people(count)
    with new_folder() as folder:
        load(folder, as_csv(rows), f"{count} added")
        again = [[*row[:2], f"{row[2]}b", *row[3:]] for row in rows] if moved else rows
        return load(folder, as_csv(again), f"0 added, {count * moved} changed")


async def told(chat: Chat, words: str) -> Message:
    async with asyncio.timeout(PATIENCE_SECONDS):
        while True:
            for message in chat.messages:
                if message.from_bot and words in message.text:
                    return message
            await asyncio.sleep(0.005)


async def send_in_chat(world: World, admin: Chat, count: int) -> None:
    world.files["roster"] = as_csv(people(count))
    world.say(admin, document={"file_id": "roster", "file_unique_id": "roster", "file_name": "roster.csv"})
    await told(admin, f"{count} added")
    world.say(admin, "yes")
    await told(admin, "Roster imported")


async def maydays_during_an_import(count: int) -> tuple[list[float], list[float]]:
    """Return the seconds until each caller has the bot's answer: at rest, then during the import."""
    world = World(Clock())
    admin, *callers = (world.add_account(n, f"Member {n}") for n in range(1, CALLERS + 2))
    listed = "".join(f"{one.title},{one.id},{'admin' * (one is admin)}\n" for one in (admin, *callers))

    async def call() -> float:
        caller = callers.pop()
        sent = world.say(caller, "MAYDAY")
        answer = await told(caller, "🆘")
        return (answer.sent_at - sent.sent_at).total_seconds()

    with new_folder() as folder:
        load(folder, f"name,telegram_id,roles\n{listed}".encode(), f"{CALLERS + 1} added")
        async with serving(simulator_app(api := BotApi(world, TOKEN))) as url:
            settings = environment(
                RAPPEL_TELEGRAM_TOKEN=TOKEN,
                RAPPEL_TELEGRAM_API_URL=url,
                RAPPEL_HTTP_PORT="0",
                # Nobody acknowledges, and repeats would fill the admin's chat.
                RAPPEL_TIMERS='{"mayday_repeat": "1h", "mayday_widen": "1h"}',
            )
            quiet = subprocess.DEVNULL
            bot = await asyncio.create_subprocess_exec(
                *RAPPEL, "run", cwd=folder, env=settings, stdout=quiet, stderr=quiet
            )
            try:
                await told(callers[-1], "Welcome")
                idle, busy = [], []
                for _sample in range(6):
                    await asyncio.sleep(1.5)
                    idle.append(await call())
                importing = asyncio.create_task(send_in_chat(world, admin, count))
                while callers and not (await asyncio.wait([importing], timeout=1.1))[0]:
                    busy.append(await call())
                await importing
                return idle[1:], busy
            finally:
                bot.kill()
                await bot.wait()
                api.hang_up()


def imports_are_quick(runs: int) -> bool:
    def timed(name: str, measure: Callable[[], Took]) -> float:
        took = statistics.median_low(measure() for _run in range(runs))
        print(f"{name:<44}{took.seconds:6.1f} s{took.of_processor:7.1f} s of processor", flush=True)
        return took.seconds

    first_import(1, as_csv)  # compiles the source
    timed("CSV, 1 row (start-up)", lambda: first_import(1, as_csv))
    small = timed("CSV, 1,000 rows", lambda: first_import(1000, as_csv))
    medium = timed("CSV, 10,000 rows", lambda: first_import(10_000, as_csv))
    large = timed("CSV, 100,000 rows", lambda: first_import(100_000, as_csv))
    others = [
        timed("XLSX, 10,000 rows", lambda: first_import(10_000, as_xlsx)),
        timed("vCard, 10,000 cards", lambda: first_import(10_000, as_vcards)),
        timed("CSV, 10,000 rows again, unchanged", lambda: second_import(10_000, moved=False)),
        timed("CSV, 10,000 rows again, everyone moved", lambda: second_import(10_000, moved=True)),
    ]
    print(f"Ten times the rows: {medium / small:.1f} times as long, then {large / medium:.1f}")
    return max(medium, *others) < MOST_SECONDS and max(medium / small, large / medium) <= MOST_GROWTH


def time_maydays() -> None:
    idle, busy = asyncio.run(maydays_during_an_import(10_000))
    for name, waits in (("when idle", idle), ("while 10,000 rows are imported in chat", busy)):
        middle, worst = statistics.median(waits), max(waits)
        print(f"MAYDAY answered {name}: median {middle:.2f} s, worst {worst:.2f} s, of {len(waits)}")


def main() -> None:
    parser = argparse.ArgumentParser(description="Times roster imports.")
    parser.add_argument("--runs", type=int, default=3, help="each figure is the median of so many")
    parser.add_argument("--only", choices=("imports", "mayday"))
    options = parser.parse_args()
    passed = options.only == "mayday" or imports_are_quick(options.runs)
    if options.only != "imports":
        time_maydays()
    sys.exit(not passed)


if __name__ == "__main__":
    main()
