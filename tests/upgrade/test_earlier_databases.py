"""Each release's database opens through every later migration, and its night goes on."""

import gzip
import json
from datetime import datetime
from pathlib import Path

import pytest

from bot.engine.card import LIVE_CARDS
from bot.engine.clock import MovableClock
from bot.engine.journal import describe
from bot.engine.timers import ALARMS
from bot.practice.simulator.world import BOT
from bot.wording import plain
from db.models import Attachment, CardCopy, JournalEntry, Operation, TimerRow
from tests.harness import Network, Phone

RELEASES = sorted(path.stem for path in Path(__file__).parent.glob("*.json"))


def reopen(release, folder):
    stem = Path(__file__).parent / release
    scene = json.loads(Path(f"{stem}.json").read_text())
    (folder / "rappel.sqlite").write_bytes(gzip.decompress(Path(f"{stem}.sqlite.gz").read_bytes()))
    net, night = Network(folder, MovableClock(datetime.fromisoformat(scene["now"]))), {}
    for part, (account, name, messages) in scene["phones"].items():
        night[part] = Phone(net, net.world.add_account(account, name))
        for _ in range(messages):
            net.world.post(night[part].chat, BOT, text="earlier")
    return net, night, scene


def everything_stored_is_still_understood(work):
    assert len(work.all(Operation, Operation.closed_at.is_(None))) == 3
    assert work.first(Attachment).content == b"an invented photo"
    assert {timer.kind for timer in work.all(TimerRow)} <= ALARMS.keys()
    assert {copy.kind for copy in work.all(CardCopy)} <= LIVE_CARDS.keys()
    assert all(plain(describe(work, entry), work.reader()) for entry in work.all(JournalEntry))


@pytest.mark.parametrize("release", RELEASES or ["none was found"])
def test_a_night_begun_on_an_earlier_release_goes_on(release, tmp_path, faults):
    net, night, scene = reopen(release, tmp_path)
    try:
        net.start()
        net.look(everything_stored_is_still_understood)
        night["driver"].expect("Still owed")

        message_id, data = scene["yes"]
        night["member"].forge(data, night["member"].chat.messages[message_id - 1])
        night["member"].expect("Go now")

        night["cso"].say("Duty sergeant 418 555-0142")
        night["cso"].say("Parking P2")
        night["cso"].press("Estrie")
        night["cso"].sees("7", "on foot", "Duty sergeant", "Parking P2")

        net.skip("130s")
        night["chief"].expect("are unaccounted for")
    finally:
        net.close()
