"""Chooses a few harvested moments that hold every kind, and notes what the release does with each kind.

`python -m tests.upgrade.moments` runs it with the release's code.
"""

import json
import lzma
import pickle
import sqlite3
import sys
import zlib
from contextlib import closing
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import trials
from harvest import FOLDER, buttons_of
from pydantic_core import to_jsonable_python

from bot.conversation.runner import open_drafts
from bot.engine.chase import CHASES, IS_OPEN
from bot.engine.clock import MovableClock
from bot.engine.store import Store
from bot.engine.work import BotIdentity
from bot.handlers.catalogue import load_handlers
from bot.practice.simulator.world import BOT
from bot.settings import Settings
from db.models import CardCopy, Draft, DraftState, Member, Question, TimerRow

OF_THE_MACHINE = ("data_dir", "database_url", "telegram_api_url", "http_port", "public_url")
CANDIDATES_TRIED = 4
# A trial proves something only if it has an effect that starts so.
PROOFS = {
    "button": ("records", "opens", "orders", "asks", "answers", "tells", "moves", "turns"),
    "card": ("is drawn",),
    "conversation": ("goes on",),
    "timer": ("1: ", "2: "),
}


def candidates(work, moment, kind):
    """Yield the trials that could show this kind at work, newest first."""
    family, _space, name = kind.partition(" ")
    if family == "button":
        chats = moment["chats"].values()
        messages = [(chat, one) for chat in chats if chat.user for one in chat.messages if not one.deleted]
        for chat, message in sorted(messages, key=lambda pair: (pair[1].sent_at, pair[1].id), reverse=True):
            for data in buttons_of(message):
                if data.partition(":")[0] == name:
                    yield ["press", chat.id, data, message.id]
    elif family == "card":
        yield from (["draw", copy.id] for copy in reversed(work.all(CardCopy, CardCopy.kind == name)))
    elif family == "timer":
        yield from (["fire", name, one.subject_id] for one in work.all(TimerRow, TimerRow.kind == name))
    elif family == "conversation":
        for draft in work.all(Draft, Draft.conversation == name, Draft.state == DraftState.OPEN):
            work.actor = work.get(Member, draft.member_id)
            is_alive = work.actor.telegram_id and draft in open_drafts(work, work.actor)
            if is_alive and (step := trials.next_step(work, draft)):
                yield ["go_on", draft.id, step]


def proof(store, moment, kind):
    """Return the trial of this kind that does most, with its effects, or None if none does anything."""

    def listed(work):
        found = list(candidates(work, moment, kind))
        work.session.rollback()
        return found[:CANDIDATES_TRIED]

    tried = [(trial, trials.run(store, *trial)) for trial in store.transact(listed)]
    signs = PROOFS[kind.partition(" ")[0]]
    good = [(trial, effects) for trial, effects in tried if any(one.startswith(signs) for one in effects)]
    if not good:
        return None
    trial, effects = max(good, key=lambda pair: len(pair[1]))
    return {"trial": trial, "effects": sorted(effects)}


def is_exhausted(name, work):
    """Return whether someone is still silent past the last rung of that chase."""
    past_the_end = Question.rung >= len(CHASES[name].rungs)
    return work.exists(Question, Question.kind == name, IS_OPEN, past_the_end)


def portable(settings):
    """Return the settings without what belongs to this machine. The tests start their own channels."""
    kept = {name: value for name, value in settings.items() if name not in OF_THE_MACHINE}
    if "timers" in kept:
        kept["timers"] = {name: f"{length.total_seconds():.0f}s" for name, length in kept["timers"].items()}
    return to_jsonable_python({**kept, "channels": list(kept.get("channels", ()))})


def rows_of(path):
    with closing(sqlite3.connect(path)) as database:
        tables = [name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        rows = {table: database.execute(f"SELECT * FROM {table}").fetchall() for table in tables}
    return {table: found for table, found in rows.items() if found}


def examine(name, packed, kinds):
    """Return the moment as the fixture keeps it, with those of `kinds` that it is fit to show."""
    moment = pickle.loads(zlib.decompress(packed))
    with TemporaryDirectory() as folder:
        path = Path(folder, "rappel.sqlite")
        path.write_bytes(moment["database"])
        rows = rows_of(path)
        store = Store(Settings(**{**moment["settings"], "data_dir": folder}), MovableClock(moment["now"]))
        store.bot = BotIdentity(BOT["username"])
        shows = {}
        for kind in sorted(kinds):
            needs_proof = kind.partition(" ")[0] in PROOFS and kind != "timer errand"
            if kind.startswith("exhausted "):
                if store.transact(partial(is_exhausted, kind.removeprefix("exhausted "))):
                    shows[kind] = None
            elif not needs_proof:
                shows[kind] = None
            elif found := proof(store, moment, kind):
                shows[kind] = found
        store.close()
    return {
        "name": name.removeprefix("tests/").removeprefix("scenarios/"),
        "now": moment["now"].isoformat(),
        "settings": portable(moment["settings"]),
        "files": moment["files"],
        "chats": [[chat.id, chat.title, len(chat.messages)] for chat in moment["chats"].values()],
        "rows": rows,
        "shows": shows,
    }


def choose(harvested):
    """Return moments that show every kind between them. Each is the one that adds most to the earlier."""
    wanted = set().union(*(kinds for _name, kinds, _packed in harvested))
    chosen = []
    while True:
        name, kinds, packed = max(harvested, key=lambda one: (len(one[1] & wanted), -len(one[2]), one[0]))
        if not kinds & wanted:
            return chosen
        if can_be_moved(packed) and (moment := examine(name, packed, kinds & wanted))["shows"]:
            chosen.append(moment)
            wanted -= moment["shows"].keys()
        kinds.clear()


def can_be_moved(packed):
    """Return whether the moment is small, and depends on no file of the test that it came from."""
    moment = pickle.loads(zlib.decompress(packed))
    settings = json.dumps(portable(moment["settings"]))
    return (
        len(moment["chats"]) < 130
        and sum(map(len, moment["files"].values())) < 20_000
        and "pytest" not in settings
    )


def schema_of(packed):
    with TemporaryDirectory() as folder:
        path = Path(folder, "rappel.sqlite")
        path.write_bytes(pickle.loads(zlib.decompress(packed))["database"])
        with closing(sqlite3.connect(path)) as database:
            query = "SELECT sql FROM sqlite_master WHERE sql IS NOT NULL AND name != 'sqlite_sequence'"
            return [sql for (sql,) in database.execute(query)]


def main(target):
    load_handlers()
    harvested = [pickle.loads(path.read_bytes()) for path in sorted(FOLDER.iterdir())]
    moments = sorted(choose(harvested), key=lambda moment: moment["name"])
    fixture = {"schema": schema_of(harvested[0][2]), "moments": moments}
    written = json.dumps(fixture, default=lambda content: {"hex": content.hex()})
    target.write_bytes(lzma.compress(written.encode(), preset=9))
    print(f"Wrote {len(moments)} moments to {target}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
