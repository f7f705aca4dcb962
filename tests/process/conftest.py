"""The bot as its own process, on the real clock, against the simulator."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from bot.engine.clock import MovableClock
from bot.practice.rig import TOKEN
from locales.extract import ROOT
from tests.harness import Network

PATIENCE_SECONDS = 180  # against a hang; nothing is timed
FROM_SOURCE = [sys.executable, "-c", "from bot.cli import main; main()"]


class Outside(Network):
    """The simulator and the phones, with no bot of their own."""

    def __init__(self, folder):
        super().__init__(folder / "data", MovableClock())
        self.folder, self.command, self._started = folder, FROM_SOURCE, True
        clean = {name: value for name, value in os.environ.items() if not name.startswith(("RAPPEL_", "LC_"))}
        self.environment = {**clean, "LANG": "C.UTF-8", "PYTHONPATH": str(ROOT)}
        self.environment |= {"RAPPEL_TELEGRAM_TOKEN": TOKEN, "RAPPEL_TELEGRAM_API_URL": self.url}

    def rappel(self, *arguments, **variables):
        environment = {**self.environment, **variables}
        return subprocess.run(
            [*self.command, *arguments],
            cwd=self.folder,
            env=environment,
            capture_output=True,
            text=True,
            timeout=PATIENCE_SECONDS,
        )

    @contextmanager
    def running(self):
        with (self.folder / "output.txt").open("a") as output:
            self.process = subprocess.Popen(
                [*self.command, "run"], cwd=self.folder, env=self.environment, stdout=output, stderr=output
            )
        try:
            yield self.process
        finally:
            self.process.terminate()
            self.process.wait(PATIENCE_SECONDS)

    @property
    def output(self):
        return (self.folder / "output.txt").read_text()

    def eventually(self, check):
        """Repeats `check` until it gives something true without an assertion failing."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            last_try = time.monotonic() > deadline or self.process.poll() is not None
            try:
                result = check()
                assert result, self.output
                return result
            except AssertionError:
                if last_try:
                    raise
            time.sleep(0.01)


@pytest.fixture
def outside(tmp_path):
    network = Outside(tmp_path)
    yield network
    network.close()
