import os
import time

import pytest
from typer.testing import CliRunner

from bot.cli import with_every_command
from bot.practice.rig import TOKEN
from tests.harness import Network, postgresql

PATIENCE_SECONDS = 60  # against a hang; nothing is timed


@pytest.fixture(scope="session")
def server():
    if not postgresql.INITDB:
        pytest.skip("PostgreSQL's server programs are not installed")
    with postgresql.running_server() as running:
        yield running


@pytest.fixture
def network(tmp_path, faults):
    """Makes networks that each have a folder of their own."""
    made = []

    def make(name="data", **settings):
        made.append(Network(tmp_path / name, **settings))
        return made[-1]

    yield make
    for net in made:
        net.close()


@pytest.fixture
def rappel(tmp_path, monkeypatch):
    """The command line, in this process, with these settings in its environment."""
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("RAPPEL_")]:
        monkeypatch.delenv(name)

    def invoke(*arguments, **settings):
        settings = {"language": "en", "telegram_token": TOKEN, **settings}
        variables = {f"RAPPEL_{name.upper()}": str(value) for name, value in settings.items()}
        return CliRunner().invoke(
            with_every_command(), list(map(str, arguments)), env=variables, catch_exceptions=False
        )

    return invoke


@pytest.fixture
def eventually():
    def wait(check):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (result := check()):
            assert time.monotonic() < deadline, "it never happened"
            time.sleep(0.05)
        return result

    return wait
