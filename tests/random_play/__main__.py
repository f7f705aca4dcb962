"""The long random run: `python -m tests.random_play --steps 10000`."""

import argparse
import gc
import tempfile
import time
from itertools import count, cycle
from pathlib import Path

from tests.harness.databases import Sqlite
from tests.random_play.cast import OPENINGS
from tests.random_play.machine import Played, play

STEPS_A_NIGHT = 150

parser = argparse.ArgumentParser(description="Play random nights, checking after every step.")
parser.add_argument("--steps", type=int, default=10_000, help="how many random steps, at least")
parser.add_argument("--seed", type=int, default=1)
arguments = parser.parse_args()

gc.freeze()
gc.set_threshold(50_000)
played, began = Played(), time.monotonic()
with tempfile.TemporaryDirectory() as folder:
    (data_dir := Path(folder, "data")).mkdir()
    database = Sqlite(data_dir)
    for number, opening in zip(count(1000 * arguments.seed), cycle(OPENINGS)):
        play(database, played, number=number, openings=[opening], steps=STEPS_A_NIGHT)
        print(f"Night {number}, from “{opening}”: {played.steps} steps so far", flush=True)
        if played.steps >= arguments.steps:
            break
print(
    f"{played.steps} random steps in {played.nights} nights, {time.monotonic() - began:.0f} s: "
    f"every check held. The journals have {played.events.total()} entries of {len(played.events)} kinds."
)
