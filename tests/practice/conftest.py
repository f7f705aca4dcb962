import os
import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).parents[2]
PATIENCE_SECONDS = 120  # against a hang; nothing is timed


@contextmanager
def running_demo(folder, *arguments, **environment):
    """`rappel demo` as a user starts it, in `folder`, with its temporary files in `folder/temporary`."""
    temporary = folder / "temporary"
    temporary.mkdir()
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("RAPPEL_")}
    ours = {"PYTHONPATH": str(ROOT), "TMPDIR": str(temporary), "RAPPEL_LANGUAGE": "en", **environment}
    command = [sys.executable, "-c", "from bot.cli import main; main()", "demo", *arguments]
    errors = folder / "errors.txt"
    with (
        errors.open("w") as log,
        subprocess.Popen(
            command, cwd=folder, env=inherited | ours, stdout=subprocess.PIPE, stderr=log, text=True
        ) as process,
    ):
        try:
            said = ""
            while not (url := re.search(r"http://\S+", said)):
                line = process.stdout.readline()
                assert line, f"The demo stopped: {said}{errors.read_text()}"
                said += line
            yield SimpleNamespace(url=url[0], said=said, process=process, temporary=temporary)
        finally:
            process.terminate()
            try:
                process.wait(PATIENCE_SECONDS)
            finally:
                process.kill()
    assert errors.read_text() == ""


@pytest.fixture
def start_demo(tmp_path):
    return lambda *arguments, **environment: running_demo(tmp_path, *arguments, **environment)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with running_demo(tmp_path_factory.mktemp("demo"), "--port", "0") as running:
        yield running
