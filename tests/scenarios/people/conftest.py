"""Everyone in these scenarios is invented."""

import re

import pytest

from bot.engine.journal import describe
from bot.wording import plain
from db.models import JournalEntry


@pytest.fixture
def admin(net):
    return net.member("Ada Admin", "admin")


@pytest.fixture
def invite():
    """Goes through /invite, and gives what following the link sends to the bot."""

    def make(officer, name=None, *presses):
        officer.say(f"/invite {name or ''}")
        for label in [*([] if name else ["Make a group link"]), *presses, "Make the link"]:
            officer.press(label)
        secret = re.search(r"https://t\.me/rappel_practice_bot\?start=(\w+)", officer.expect("?start=").text)[
            1
        ]
        assert "photo" in officer.expect("Scan this").extra
        return f"/start {secret}"

    return make


@pytest.fixture
def journal(net):
    def read(language="en"):
        def lines(work):
            return [plain(describe(work, one), work.reader(language)) for one in work.all(JournalEntry)]

        return "\n".join(net.look(lines))

    return read
