"""The long random run: `python -m tests.random_play --steps 10000`."""

import argparse
import gc
import math
import os
import sys
import tempfile
import time
import traceback
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

from tests.harness.databases import Sqlite
from tests.random_play.cast import OPENINGS
from tests.random_play.machine import Played, play

STEPS_A_NIGHT = 125


@cache
def database_in(folder):
    """Return this process's database. Keeping one spares compiling every statement again each night."""
    gc.set_threshold(50_000)
    return Sqlite(Path(tempfile.mkdtemp(dir=folder)))


def one_night(folder, number):
    """Return what was played, and the failure if there was one."""
    played, opening = Played(), list(OPENINGS)[number % len(OPENINGS)]
    try:
        play(database_in(folder), played, number=number, openings=[opening], steps=STEPS_A_NIGHT)
    except Exception as error:
        return played, "".join(traceback.format_exception(error, chain=False))
    return played, None


def main():
    parser = argparse.ArgumentParser(description="Play random nights, checking after every step.")
    parser.add_argument("--steps", type=int, default=10_000, help="how many random steps, at least")
    parser.add_argument("--first", type=int, default=1000, help="the number, and seed, of the first night")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    numbers = range(arguments.first, arguments.first + math.ceil(arguments.steps / STEPS_A_NIGHT))
    total, failed, began = Played(), [], time.monotonic()
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(arguments.jobs) as pool:
        for number, (played, failure) in zip(
            numbers, pool.map(partial(one_night, folder), numbers), strict=True
        ):
            total.steps += played.steps
            total.events += played.events
            failed += [number] if failure else []
            print(f"Night {number}: {f'FAILED{os.linesep}{failure}' if failure else 'clean'}", flush=True)
    print(f"{total.steps} random steps in {len(numbers)} nights took {time.monotonic() - began:.0f} s.")
    print(f"The journals have {total.events.total()} entries of {len(total.events)} kinds.")
    print(f"Failed nights: {failed}" if failed else "Every check held.")
    return 1 if failed or total.steps < arguments.steps else 0


if __name__ == "__main__":
    sys.exit(main())
