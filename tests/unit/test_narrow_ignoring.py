"""A scenario names whose messages it does not care about, so that a message to anyone else fails it."""

import re
from pathlib import Path

import pytest

TESTS = Path(__file__).parents[1]
BLANKET = re.compile(
    r"ignore_all|ignore\([^)]*\*[\w.]*\.phones|for (\w+) in [\w.]*\.phones:\s+\1\.ignore\(\)"
)


@pytest.mark.parametrize(
    "code", ["net.ignore_all()", "net.ignore(ana, *net.phones)", "for one in net.phones:\n    one.ignore()"]
)
def test_the_blanket_forms_are_recognised(code):
    assert BLANKET.search(code)


def test_no_scenario_ignores_everyones_messages():
    files = [
        path for folder in ("scenarios", "maintenance", "harness") for path in TESTS.glob(f"{folder}/**/*.py")
    ]
    assert files
    assert [path.name for path in files if BLANKET.search(path.read_text("utf-8"))] == []
