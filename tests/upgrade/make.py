"""Writes a database of invented people in mid-operation: `python -m tests.upgrade.make`.

Run it for each release. Those of earlier releases stay as they are, for every later migration to open.
"""

import gzip
import json
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory

from bot.engine.card import note
from bot.engine.outbox import tell
from db.backup import back_up
from db.connection import connect
from db.models import Attachment, Member
from locales.extract import ROOT
from tests.harness import Network
from tests.harness.busy_night import busy_night

PHOTO = b"an invented photo"


def play(net):
    """Gives what Telegram would remember: the chats, and the button of a card left in one."""
    night = busy_night(net)
    night["operations_lead"].say("/evacuation alert Gas leak")
    night["operations_lead"].say("yes")
    night["cso"].say("/request\nreason: relief\ntype: on foot\nnumber: 7\nwhen: tomorrow 7h")
    net.look(lambda work: work.add(Attachment(operation_id=1, kind="photo", content=PHOTO, sent_at=work.now)))
    net.stop()
    net.look(lambda work: tell(work, work.get(Member, night["driver"].member_id), note("Still owed")))
    message, data = night["member"].button("Yes")
    return {
        "now": net.clock.now().isoformat(),
        "phones": {part: [one.chat.id, one.name, len(one.chat.messages)] for part, one in night.items()},
        "yes": [message.id, data],
    }


def main():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    stem = Path(__file__).parent / version
    with TemporaryDirectory() as folder:
        net = Network(Path(folder))
        try:
            scene = play(net)
        finally:
            net.close()
        back_up(connect(net.rig.settings.database), copy := Path(folder, "copy"))
        Path(f"{stem}.sqlite.gz").write_bytes(gzip.compress(copy.read_bytes(), mtime=0))
    Path(f"{stem}.json").write_text(json.dumps(scene) + "\n")
    print(f"Wrote {stem}.sqlite.gz and {stem}.json")


if __name__ == "__main__":
    main()
