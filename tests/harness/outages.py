"""Ways in which Telegram, the road to it, the clock and the database fail."""

import re
import sqlite3
from contextlib import closing
from datetime import timedelta

from bot.practice.simulator.errors import ForeignAnswer, flooded

PROXY_ANSWERS = (
    (200, "{}"),
    (503, '"Service Unavailable"'),
    (404, "<html><h1>Not Found</h1></html>"),
    (403, "<html>Blocked by your administrator</html>"),
    (401, '{"message": "Sign in"}'),
    (400, "[]"),
    (409, "null"),
    (200, "<html>Welcome to the hotel</html>"),
    (200, '{"ok": true, "result": {}}'),
    (204, ""),
)


def _concerns(parameters, phone):
    return phone is None or int(parameters.get("chat_id", 0)) == phone.chat.id


def proxy(net, method, to=None):
    """Give each of a proxy's answers to that method in turn. Return the list of those still to come."""
    left = list(PROXY_ANSWERS)

    def answer(called, parameters):
        if called == method and left and _concerns(parameters, to):
            raise ForeignAnswer(*left.pop(0))

    net.api.intercept = answer
    return left


def flood(net, method, seconds, to=None):
    """Refuse that method with 429 from now until the wait is over. Return the list of refused calls."""
    until, refused = net.clock.now() + timedelta(seconds=seconds), []

    def refuse(called, parameters):
        if called == method and net.clock.now() < until and _concerns(parameters, to):
            refused.append(parameters)
            raise flooded((until - net.clock.now()).total_seconds())

    net.api.intercept = refuse
    net.tolerated = re.compile(f"{net.tolerated.pattern}|retry after")
    return refused


def zero_first_page(path, name):
    """Overwrite the root page of a table or an index."""
    with closing(sqlite3.connect(path)) as file:
        file.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        (page,) = file.execute("SELECT rootpage FROM sqlite_master WHERE name = ?", [name]).fetchone()
        (size,) = file.execute("PRAGMA page_size").fetchone()
    with path.open("r+b") as file:
        file.seek((page - 1) * size)
        file.write(bytes(size))
