"""A pytest plugin for a release's own tests: it keeps each moment at which the stored kinds change."""

import os
import pickle
import sqlite3
import zlib
from contextlib import closing
from itertools import count
from pathlib import Path

import pytest
from sqlalchemy import event
from sqlalchemy.orm import Session

from bot.practice.rig import Rig
from db.models import ErrandRow

FOLDER = Path(os.environ["HARVEST"])
KINDS = """
    SELECT 'event ' || event FROM journal
    UNION SELECT 'card ' || kind FROM card_copies
    UNION SELECT 'chase ' || kind FROM questions WHERE closed_at IS NULL
    UNION SELECT 'timer ' || kind FROM timers
    UNION SELECT 'conversation ' || conversation FROM drafts WHERE state = 'open'
    UNION SELECT 'errand ' || kind FROM errands
    UNION SELECT 'exhausted ' || kind FROM questions WHERE closed_at IS NULL AND rung > 0 AND NOT EXISTS (
        SELECT 1 FROM timers WHERE timers.kind = 'chase:' || questions.kind
        AND timers.subject_id = questions.subject_id)
"""


def buttons_of(message):
    return [one["callback_data"] for row in message.buttons for one in row if "callback_data" in one]


class Harvester:
    def __init__(self, net, test):
        self.net = net
        self.test = test
        self.numbers = count()
        self.last = set()
        self.errand_ordered = False

    def keep(self):
        """Save the database and the chats, unless they hold no kind that the last moment lacked."""
        settings = self.net.rig.settings
        world = self.net.world
        with closing(sqlite3.connect(settings.data_dir / "rappel.sqlite")) as database:
            kinds = {kind for (kind,) in database.execute(KINDS)}
            messages = [one for chat in world.chats.values() for one in chat.messages if not one.deleted]
            kinds |= {f"button {data.partition(':')[0]}" for one in messages for data in buttons_of(one)}
            if kinds <= self.last:
                return kinds
            self.last = kinds
            moment = {
                "database": database.serialize(),
                "now": self.net.clock.now(),
                "settings": settings.model_dump(exclude_defaults=True),
                "files": world.files,
                "chats": world.chats,
            }
        name = f"{self.test}#{next(self.numbers)}"
        record = (name, kinds, zlib.compress(pickle.dumps(moment), 1))
        (FOLDER / f"{zlib.crc32(self.test.encode())}-{name.rpartition('#')[2]}").write_bytes(
            pickle.dumps(record)
        )
        return kinds

    def on_errand(self, *_arguments):
        self.errand_ordered = True

    def on_commit(self, _session):
        """An errand is over before the bot is next idle, so it is caught as a kill would leave it."""
        if self.errand_ordered:
            self.errand_ordered = not any(kind.startswith("errand") for kind in self.keep())


@pytest.fixture(autouse=True)
def harvesting(request, monkeypatch):
    if "net" not in request.fixturenames:
        pytest.skip("it has no network")
    harvester = Harvester(request.getfixturevalue("net"), request.node.nodeid)
    pause = Rig.pause

    async def pause_and_keep(rig):
        await pause(rig)
        if rig.bot:
            harvester.keep()

    monkeypatch.setattr(Rig, "pause", pause_and_keep)
    listeners = [
        (ErrandRow, "after_insert", harvester.on_errand),
        (Session, "after_commit", harvester.on_commit),
    ]
    for listener in listeners:
        event.listen(*listener)
    yield
    for listener in listeners:
        event.remove(*listener)
