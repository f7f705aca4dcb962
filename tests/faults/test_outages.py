"""Outages, each through real `rappel run` processes. With OUTAGES=all, every variant of each."""

import asyncio
import os
import re
import socket
import sys
from datetime import timedelta

import pytest
from typer.testing import CliRunner

from bot.cli import with_every_command
from db.models import Row
from tests.faults import life
from tests.faults.night import shows
from tests.faults.site import Site
from tests.harness.outages import PROXY_ANSWERS, flood, proxy, zero_first_page

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it forks and signals as Linux does")
ALL = os.environ.get("OUTAGES") == "all"
HOUR = timedelta(hours=1)
TABLES = Row.metadata.tables
TABLES_AND_INDEXES = sorted([*TABLES, *(index.name for table in TABLES.values() for index in table.indexes)])


def variants(name, short, more):
    return pytest.mark.parametrize(name, list(dict.fromkeys([*short, *more])) if ALL else short, ids=str)


@pytest.fixture
def site(tmp_path, request):
    made = Site(tmp_path, getattr(request, "param", 2))
    yield made
    made.close()
    assert "Traceback" not in made.output


@variants(
    ("hours", "running"),
    [(-1, True), (1, False)],
    [(hours, on) for hours in (-1, 1, -26, 26) for on in (True, False)],
)
def test_a_step_of_the_clock_delays_no_emergency_and_raises_no_alarm(site, hours, running):
    ana, ben = site.searchers
    site.launch_and_wait()
    ana.say("MAYDAY")
    site.gets(site.chief, "MAYDAY: Member 001")
    ben.say("/ok")
    if not running:
        assert site.end() == 0
    site.set_clock(hours * HOUR)
    soundings = len(shows(site.chief, "MAYDAY: Member 001"))
    if not running:
        site.launch()
    site.gets(site.admin, "clock was set back" if hours < 0 else "clock was set forward")
    site.until(lambda: len(shows(site.chief, "MAYDAY: Member 001")) >= soundings + 2, "the MAYDAY to repeat")
    ben.say("MAYDAY")
    assert " h " not in site.gets(site.chief, "MAYDAY: Member 002").text.split("Sent")[1][:25]
    assert not any(shows(phone, "Check in now") or shows(phone, "unaccounted") for phone in site.phones)


@pytest.mark.parametrize("site", [11 if ALL else 3], indirect=True)
def test_a_stale_backlog_of_live_positions_holds_nothing_back(site):
    moves, (caller, logger) = (360 if ALL else 60), site.searchers[:2]
    shared = [phone.share_position(48.5, -66.1) for phone in site.searchers]

    def everyone_moves(world, step):
        for message in shared:
            world.edit(message, location={**message.extra["location"], "latitude": 48.5 + step / 1000})

    for step in range(1, moves + 1):
        site.let_pass(3 * HOUR / moves)
        site.act(lambda world, step=step: everyone_moves(world, step))
    caller.say("MAYDAY")
    logger.say("/log Found a glove")
    sent = []
    site.api.intercept = lambda method, parameters: sent.append(parameters.get("text", ""))
    site.launch()
    site.gets(site.chief, "MAYDAY: Member 001")
    site.gets(site.chief, "Found a glove")
    assert f"{48.5 + moves / 1000:.3f}" in next(text for text in sent if "MAYDAY: Member 001" in text)


@variants("method", ["getupdates"], ["getme", "sendmessage", "editmessagetext", "setmycommands"])
def test_a_proxys_answers_are_tried_again(site, method):
    left = proxy(site, method)
    del left[len(PROXY_ANSWERS) if ALL else 3 :]
    site.searchers[0].say("MAYDAY")
    site.launch()
    site.gets(site.chief, "MAYDAY: Member 001")
    site.gets(site.searchers[0], "MAYDAY: Member 001")
    assert site.end() == 0 and "token" not in site.output


@variants("method", ["editmessagetext"], ["setmycommands"])
def test_a_long_flood_wait_holds_back_no_mayday(site, method):
    refused = flood(site, method, 3600)
    site.searchers[1].say("/leaving")
    site.launch()
    site.until(lambda: refused, "a refusal")
    site.searchers[0].say("MAYDAY")
    site.gets(site.chief, "MAYDAY: Member 001")


@variants("name", ["inbox", "maydays", "members"], TABLES_AND_INDEXES)
def test_with_a_damaged_page_a_mayday_gets_through_or_its_caller_and_the_admins_are_told(site, name):
    backup, caller = site.back_up(), site.searchers[0]
    zero_first_page(site.file, name)
    caller.say("MAYDAY under the bridge")
    site.launch()
    site.until(
        lambda: shows(site.chief, "under the bridge") or shows(caller, "use the radio or call"), "any word"
    )
    if not shows(site.chief, "under the bridge"):
        site.gets(site.admin, "may be an emergency", "under the bridge")
        site.gets(site.admin, "database is damaged", "rappel restore")
    if shows(caller, "out of order"):
        assert site.exit_status() == 1
        assert f"rappel restore {backup} --replace" in site.output
        site.launch()
        assert site.exit_status() == 1
        told = shows(caller, "out of order"), shows(site.admin, "stopped on a fault")
        assert list(map(len, told)) == [1, 1], "a crash loop tells nobody twice"
    assert "Nothing is lost" not in site.output


@variants("kept", [0, 8192], [None, 1, 100, 5000])
def test_an_empty_missing_or_truncated_database_is_refused_and_the_backup_named(site, kept):
    backup, caller = site.back_up(), site.searchers[0]
    content = backup.read_bytes()
    site.file.unlink() if kept is None else os.truncate(site.file, kept)
    caller.say("MAYDAY under the bridge")
    for _start in range(2):
        site.launch()
        assert site.exit_status() == 1
    assert site.output.count(f"rappel restore {backup}") == 2 and "is running" not in site.output
    assert len(shows(caller, "out of order")) == len(shows(site.admin, "under the bridge")) == 1
    assert list(backup.parent.iterdir()) == [backup] and backup.read_bytes() == content

    advised = re.findall(r"rappel (restore .*)", site.output)[-1].split()
    assert (
        CliRunner().invoke(with_every_command(), advised, env={"RAPPEL_DATA_DIR": str(site.folder)}).exit_code
        == 0
    )
    site.launch()
    site.gets(site.chief, "MAYDAY: Member 001", "under the bridge")


def test_a_crash_is_logged_with_its_cause_and_told_to_the_admins(site):
    (site.folder / life.CRASH_FILE).touch()
    site.launch()
    assert site.exit_status() == 1
    assert "ZeroDivisionError at" in site.output and "life.py" in site.output
    assert "ExceptionGroup" not in site.output
    assert shows(site.admin, "Rappel has stopped on a fault")


@variants("how", ["502", "refused", "hung"], ["502 later"])
def test_it_stops_cleanly_while_telegram_is_down(site, how):
    calls = []
    if how == "502 later":
        site.launch_and_wait()
    site.api.is_down = how.startswith("502")
    site.api.intercept = lambda method, parameters: calls.append(method) or asyncio.sleep(3600)
    with socket.socket() as deaf:  # bound and not listening
        deaf.bind(("127.0.0.1", 0))
        if how == "502 later":
            site.act(lambda world: site.api.hang_up())
        else:
            site.launch(
                **(
                    {"telegram_api_url": "http://{}:{}".format(*deaf.getsockname())}
                    if how == "refused"
                    else {}
                )
            )
        site.until(lambda: calls or "Cannot fetch updates" in site.output, "a first attempt")
        assert site.end() == 0
    assert "CancelledError" not in site.output
