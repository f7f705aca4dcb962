import argparse
import asyncio
import logging
import re
import shutil
import sys
import tempfile
import time
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from random import Random
from statistics import median

from bot.engine.clock import MovableClock
from db.models import InboxRow, InboxState, OutboxRow, OutboxState, TimerRow
from tests.faults.night import Night
from tests.faults.nodes import Nodes, Stuck
from tests.faults.weather import ODDS, Weather
from tests.harness import Network
from tests.harness.postgresql import running_server

KILLS_A_BLOW = 50  # each of the slower faults comes once in this many kills


def left_undone(moment, work):
    """What was already there at that moment. Reminders go on for ever, so later rows are no fault."""
    unsent = OutboxRow.state.not_in((OutboxState.SENT, OutboxState.WITHDRAWN))
    return (
        [f"update {one.id}" for one in work.all(InboxRow, InboxRow.state == InboxState.WAITING)],
        [
            f"message {one.id}, {one.state}"
            for one in work.all(OutboxRow, unsent, OutboxRow.created_at < moment)
        ],
        [
            f"timer {one.kind}"
            for one in work.all(TimerRow, (TimerRow.due_at < moment) | (TimerRow.failures > 0))
        ],
    )


def endure(net, night, weather, nodes, blows):
    """Gives the moment at which the last person had finished."""
    nodes.start()
    playing = asyncio.run_coroutine_threadsafe(night.play(), net._loop)
    try:
        for blow in blows:
            blow()
        night.ending = True
        nodes.until(playing.done, "people to get their answers")
        playing.result()
    finally:
        playing.cancel()
    ended_at, weather.raging = net.clock.now(), False
    nodes.until(lambda: not any(net.look(lambda work: left_undone(ended_at, work))), "the queues to empty")
    return ended_at


def failures(net, ledger, ended_at):
    applied = net.look(ledger.times_applied)
    unread, unsent, unfired = net.look(lambda work: left_undone(ended_at, work))
    return {
        "lost actions": [action for action, times in applied.items() if times == 0] + unread,
        "actions applied twice": [action for action, times in applied.items() if times > 1],
        "owed messages never delivered": [debt for debt in ledger.messages if not debt["seen"]] + unsent,
        "timers never fired": [debt for debt in ledger.timers if not debt["seen"]] + unfired,
    }


def run(options, folder, stack):
    """Whether all went well."""
    began = time.monotonic()
    dice = {part: Random(f"{options.seed} {part}") for part in ("people", "weather", "nodes")}
    server = stack.enter_context(running_server()) if options.database == "postgresql" else None
    net = Network(folder, MovableClock(), database_url=server and server.url())
    stack.callback(net.close)
    net.member("Admin", "admin")
    night = Night(net, options.teams, 3 * options.teams + options.kills // 2, dice["people"])
    weather = Weather(net.api, dice["weather"])
    nodes = Nodes(net, weather, night, dice["nodes"], server=server, short_timeouts=options.short_timeouts)
    stack.callback(nodes.stop)
    slower = [nodes.restart_database, nodes.freeze] if server else [nodes.fill_disk]
    if not server or options.kills >= KILLS_A_BLOW:  # two short runs need not both wait for these
        slower += [nodes.hang, nodes.restart_ids]
    blows = [nodes.kill] * options.kills + slower * max(1, options.kills // KILLS_A_BLOW)
    dice["nodes"].shuffle(blows)

    trouble = []
    try:
        ended_at = endure(net, night, weather, nodes, blows)
    except Stuck as stuck:
        trouble.append(str(stuck))
        ended_at = net.clock.now()
    nodes.stop()
    trouble += [f"this fault never came: {kind}" for kind in ODDS if not weather.happened[kind]]
    if leaks := re.findall(r"Traceback|life-\d+|T\d{3} \w+", (folder / "output.txt").read_text()):
        trouble.append(f"the log holds {dict(Counter(leaks).most_common(3))}")

    ledger, found = night.ledger, failures(net, night.ledger, ended_at)
    print(f"{options.database}, seed {options.seed}, {time.monotonic() - began:.0f} s")
    print("Faults:", "; ".join(f"{kind}: {times}" for kind, times in sorted(weather.happened.items())))
    print(
        f"Checked: {night.out} operations, {len(ledger.actions)} actions, {len(ledger.messages)} messages, "
        f"{len(ledger.timers)} timers"
    )
    for blow, seconds in nodes.takeovers.items():
        if seconds:
            times = f"median {median(seconds):.1f} s, slowest {max(seconds):.1f} s"
            print(f"{len(seconds)} takeovers after a {blow}: {times}")
    for name, cases in found.items():
        print(f"{name}: {len(cases)}", *cases[:5], sep="\n    ")
    print(*trouble, sep="\n")
    return not trouble and not any(found.values())


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.faults")
    parser.add_argument("--database", choices=["sqlite", "postgresql"], default="sqlite")
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--teams", type=int, default=4, help="how many are out at once")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--short-timeouts", action="store_true", help="give up on a hung call after 3 s")
    options, folder = parser.parse_args(), Path(tempfile.mkdtemp(prefix="rappel-faults-"))
    logging.disable()  # the simulator's server would report each call that was left hanging
    with ExitStack() as stack:
        passed = run(options, folder, stack)
    if not passed:
        sys.exit(f"FAILED. The log is in {folder}")
    shutil.rmtree(folder)


if __name__ == "__main__":
    main()
