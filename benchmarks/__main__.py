"""Prints Rappel's figures beside a plain bot's, and exits with 1 if a target is missed.

python -m benchmarks [paging] [slow] [mayday] [growth] [effort] [printing]
"""

import argparse
import asyncio
import os
import platform
import re
import sqlite3
import sys
from collections.abc import AsyncIterator, Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from benchmarks import effort, growth, paging, printing
from benchmarks.stage import PLAIN, RAPPEL, percentile

API_LATENCY = 0.1
MAYDAY_CALLOUTS = 3


def seconds(value: float) -> str:
    return f"{value * 1000:.0f} ms" if value < 1 else f"{value:.1f} s"


def times(value: float) -> str:
    return f"{value:.{0 if value >= 10 else 2}f} ×"


def megabytes(value: float) -> str:
    return f"{value:.0f} MB"


def percent(value: float) -> str:
    return f"{value:.1%}"


@dataclass(frozen=True)
class Figure:
    name: str
    shown: Callable[[float], str]
    rappel: float
    plain: float | None = None
    most: float | None = None
    least: float | None = None

    @property
    def is_missed(self) -> bool:
        too_high = self.most is not None and self.rappel > self.most
        return too_high or (self.least is not None and self.rappel < self.least)

    def row(self) -> str:
        bounds = (("≤", self.most), ("≥", self.least))
        target = "".join(f"{sign} {self.shown(bound)}" for sign, bound in bounds if bound is not None)
        plain = "" if self.plain is None else self.shown(self.plain)
        rappel = f"{self.shown(self.rappel)}{', missed' if self.is_missed else ''}"
        return f"| {self.name} | {target} | {rappel} | {plain} |"


async def page_in_silence() -> AsyncIterator[Figure]:
    plain, ours = [await paging.page(bot, answering=False) for bot in (PLAIN, RAPPEL)]
    yield Figure("Paging 1,000: first page", seconds, ours.first_page, plain.first_page, most=0.3)
    yield Figure("Paging 1,000: last page", seconds, ours.last_page, plain.last_page, most=37)
    yield Figure(
        "Paging 1,000: plain's last page over Rappel's", times, plain.last_page / ours.last_page, least=1
    )
    yield Figure("Paging 1,000: refusals (429)", str, ours.floods, plain.floods, most=0)
    yield Figure("Peak memory by then", megabytes, ours.peak_megabytes, plain.peak_megabytes, most=150)
    yield Figure("Idle CPU after it", percent, ours.idle_cpu, plain.idle_cpu, most=0.01)


async def page_on_a_slow_line() -> AsyncIterator[Figure]:
    plain, ours = [await paging.page(bot, answering=True, latency=API_LATENCY) for bot in (PLAIN, RAPPEL)]
    name = "100 ms a call, all answering"
    yield Figure(f"{name}: last page", seconds, ours.last_page, plain.last_page, most=45)
    yield Figure(f"{name}: slowest callback answer", seconds, max(ours.taps), max(plain.taps), most=1)
    yield Figure(f"{name}: refusals (429)", str, ours.floods, plain.floods, most=0)


async def call_maydays() -> AsyncIterator[Figure]:
    plain, ours = (await paging.page(PLAIN, answering=True, maydays=True)).maydays, []
    for seed in range(1, MAYDAY_CALLOUTS + 1):
        ours += (await paging.page(RAPPEL, answering=True, maydays=True, seed=seed)).maydays
    name, worst, plain_worst = "MAYDAY to commander", percentile(ours, 99), percentile(plain, 99)
    yield Figure(f"{name}: median", seconds, median(ours), median(plain))
    yield Figure(f"{name}: p99", seconds, worst, plain_worst, most=0.1)
    yield Figure(f"{name}: plain's p99 over Rappel's", times, plain_worst / worst, least=100)


async def grow() -> AsyncIterator[Figure]:
    plain, large = [await growth.measure(bot, 10_000) for bot in (PLAIN, RAPPEL)]
    small = await growth.measure(RAPPEL, 1000, with_timers=False)
    at_small, at_large, at_plain = (percentile(one.answers, 95) for one in (small, large, plain))
    late, plain_late = (percentile(one.lateness, 99) for one in (large, plain))
    yield Figure("An answer, p95: 1,000 members, 100,000 entries", seconds, at_small)
    yield Figure("An answer, p95: 10,000 members, 1,000,000 entries", seconds, at_large, at_plain, most=0.02)
    yield Figure("An answer, p95: the larger over the smaller", times, at_large / at_small, most=1.5)
    yield Figure("Timer lateness with 10,000 pending, p99", seconds, late, plain_late, most=1)
    yield Figure("Start to first poll", seconds, median(large.starts), median(plain.starts), most=2)


async def spend_processor_time() -> AsyncIterator[Figure]:
    small, large = [await effort.measure(people) for people in (100, 1000)]
    name = "All the processor time of a yes and a departure"
    yield Figure(f"{name}: 100 members", seconds, small)
    yield Figure(f"{name}: 1,000 members", seconds, large)
    yield Figure(f"{name}: the larger over the smaller", times, large / small, most=1.5)


async def print_a_log() -> AsyncIterator[Figure]:
    found, name = await printing.measure(), "A log of 5,000 entries"
    yield Figure(f"{name}: rendering, median", seconds, median(found.renders), most=3)
    yield Figure(
        f"{name}: from the tap to the file in the chat, median", seconds, median(found.prints), most=3
    )
    yield Figure(f"{name}: the same, during MAYDAYs", seconds, median(found.prints_in_an_emergency))
    yield Figure("MAYDAY to commander while it prints: median", seconds, median(found.maydays_meanwhile))
    yield Figure("MAYDAY to commander with nothing printing: median", seconds, median(found.maydays_at_rest))


PARTS = {
    "paging": page_in_silence,
    "slow": page_on_a_slow_line,
    "mayday": call_maydays,
    "growth": grow,
    "effort": spend_processor_time,
    "printing": print_a_log,
}


def hardware() -> str:
    models = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()) or [platform.machine()]
    software = f"Python {platform.python_version()}, SQLite {sqlite3.sqlite_version}"
    return f"{os.cpu_count()} CPUs ({models[0]}), {software}, load {os.getloadavg()[0]:.1f} at the start"


async def report(parts: list[str]) -> bool:
    print(f"{hardware()}\n\n| Measure | Target | Rappel | Plain |\n|---|---|---|---|", flush=True)
    missed = False
    for part in parts:
        async for figure in PARTS[part]():
            print(figure.row(), flush=True)
            missed |= figure.is_missed
    return missed


def main() -> None:
    parser = argparse.ArgumentParser(description="Times Rappel beside plain python-telegram-bot.")
    parser.add_argument("parts", nargs="*", help=f"any of: {', '.join(PARTS)}; by default, all")
    parts = parser.parse_args().parts or list(PARTS)
    if unknown := [part for part in parts if part not in PARTS]:
        parser.error(f"there is no part named {unknown[0]}; there are: {', '.join(PARTS)}")
    sys.exit(asyncio.run(report(parts)))


if __name__ == "__main__":
    main()
