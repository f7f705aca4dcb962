"""`bot/parts.py` lists everything that the application is made of, and no import order changes it."""

import json
import re
import subprocess
import sys
from functools import cache

from bot import parts
from locales.extract import ROOT

READ_FOR_THE_RECORD = (":EVENTS", ":_LABELS", ":WRITERS")
RECORDS = parts.names(*(part.records for part in parts.PARTS.values()))
BEHAVIOUR = parts.names(*(part.behaviour for part in parts.PARTS.values()))


def output_of(*arguments):
    return subprocess.run([sys.executable, *arguments], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout


@cache
def assembled(order):
    return json.loads(output_of("tests/harness/assembling.py", order))


def test_the_list_names_each_module_that_declares_something_once_and_no_other():
    listed = [*RECORDS, *BEHAVIOUR, *parts.names(parts.PAGES, parts.COMMAND_LINE)]
    assert set(listed) == set(assembled("forwards")["declared"])
    assert len(listed) == len(set(listed))


def test_each_module_stands_where_it_is_loaded_in_time():
    declared = assembled("forwards")["declared"]
    words = {
        name for name, tables in declared.items() if any(t.endswith(READ_FOR_THE_RECORD) for t in tables)
    }
    assert {name for name in words if not name.startswith("bot.web.")} == set(RECORDS)
    assert {name for name, tables in declared.items() if "routes" in tables} == set(parts.names(parts.PAGES))


def test_another_order_of_imports_gives_the_same_application():
    forwards = assembled("forwards")["application"]
    backwards = assembled("backwards")["application"]
    assert "bot.engine.journal:EVENTS" in forwards
    for name in {*forwards, *backwards}:
        assert forwards[name] == backwards[name], name


def test_no_list_of_hooks_is_run_in_the_order_of_its_imports():
    """Each loop over one goes through `in_order`, or asks only whether any hook says yes."""
    tables = assembled("forwards")["application"]
    lists = [
        name.partition(":")[2] for name, held in tables.items() if ":" in name and isinstance(held, list)
    ]
    loop = re.compile(rf".*\bfor \w+ in (?:\w+\.)?(?:{'|'.join(lists)})\b.*")
    loops = [line for path in (ROOT / "bot").rglob("*.py") for line in loop.findall(path.read_text("utf-8"))]
    assert loops and [line for line in loops if "any(" not in line] == []


def test_hooks_follow_the_list_and_those_from_elsewhere_come_last():
    from bot.handlers.accountability.roll_calls import _status as roll_calls
    from bot.handlers.requests.asking import _status as requests

    assert parts.in_order([print, requests, roll_calls]) == [roll_calls, requests, print]


def test_printing_loads_no_handler_and_no_library_that_it_does_not_need():
    script = (
        "import sys, bot.flows.paperwork.printing, bot.parts; bot.parts.load_records(); print(*sys.modules)"
    )
    loaded = set(output_of("-c", script).decode().split())
    assert set(RECORDS) <= loaded
    assert not loaded & {"bot.handlers", "bot.web", "telegram", "fastapi", "openpyxl", "gpxpy", "apprise"}
