"""An invented network, with the bot and the simulator running on a loop of their own."""

import asyncio
import re
import threading
from contextlib import AsyncExitStack, contextmanager
from datetime import UTC, date, datetime
from itertools import count

from bot.engine.clock import MovableClock
from bot.engine.store import Store
from bot.parsing.times import read_length
from bot.parsing.words import fold
from bot.practice.rig import Rig
from bot.settings import Settings
from db.models import District, Group, Member, Membership, Qualification, Role, RoleGrant
from tests.harness.phone import Phone

START = datetime(2026, 12, 21, 19, 0, tzinfo=UTC)  # Monday, 14:00 in Toronto
PATIENCE_SECONDS = 120  # against a hang; nothing is timed
# What Telegram answers in the ordinary course of things. Any other refusal is the bot's fault.
ORDINARY = re.compile(
    "Forbidden|chat not found|not modified|too old|upgraded"
    "|to edit not found|rights|other getUpdates|Bad Gateway"
)


class Network:
    def __init__(self, data_dir, clock=None, **settings):
        self.clock = clock or MovableClock(START)
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()
        self.rig = Rig(Settings(data_dir=data_dir, **settings), self.clock)
        self.world, self.api = self.rig.world, self.rig.api
        self._stack = AsyncExitStack()
        self.url = self.run(self._stack.enter_async_context(self.rig.simulating()))
        self._store = Store(self.rig.settings, self.clock)
        self.ids = count(1001)
        self._started = self._holding = False
        self.phones = []
        self.configured = True  # and so not to be given a staged opening
        self.tolerated = ORDINARY

    @classmethod
    def afresh(cls, database):
        database.reset()
        network = cls(database.data_dir, database_url=database.url)
        network.database, network.configured = database, False
        return network

    def run(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result(PATIENCE_SECONDS)

    def configure(self, **settings):
        """Takes effect at the next start."""
        self.configured = True
        self.rig.settings = Settings(**{**dict(self.rig.settings), **settings})

    def look(self, action):
        """Runs `action(work)` on the database, to set the scene or to check what a user cannot see."""
        return self._store.transact(action)

    def stranger(self, name, language="en"):
        self.phones.append(Phone(self, self.world.add_account(next(self.ids), name, language)))
        return self.phones[-1]

    def group_chat(self, title):
        self.phones.append(Phone(self, self.world.add_group(-next(self.ids), title)))
        return self.phones[-1]

    def member(
        self, name, roles="", *, language="en", group=None, district=None, qualifications="", linked=True
    ):
        """A role may name its scope, as in "coordinator:Estrie". In a list of groups, home comes first."""
        phone = self.stranger(name, language)
        home, *others = group if isinstance(group, list) else [group]

        def enrol(work):
            member = Member(name=name, language=language, phone=f"+1 418-555-{phone.chat.id % 10000:04}")
            member.telegram_id = phone.chat.id if linked else None
            member.district = _named(work, District, district)
            member.group = _named(work, Group, home, district=member.district)
            member.memberships = [Membership(group=_named(work, Group, other)) for other in others]
            member.grants = [_grant(work, *role.split(":")) for role in roles.split()]
            for code, _colon, expiry in (held.partition(":") for held in qualifications.split()):
                member.qualifications.append(
                    Qualification(code=code, expires_on=date.fromisoformat(expiry) if expiry else None)
                )
            return work.add(member).id

        phone.member_id, phone.number = self.look(enrol), f"418-555-{phone.chat.id % 10000:04}"
        return phone

    def members(self, how_many, prefix="Member", roles="", **details):
        return [self.member(f"{prefix} {number:03}", roles, **details) for number in range(1, how_many + 1)]

    def start(self, on_connected=lambda store: None):
        self._started = True
        self.run(self.rig.start_bot(on_connected))
        self.settle()

    def stop(self):
        self._started = True
        self.run(self.rig.stop_bot())

    def restart(self):
        self.stop()
        self.start()

    def act(self, action):
        """Does something in Telegram, starting the bot first if it never ran, and lets it answer."""
        if not self._started:
            self.start()

        async def on_the_loop():
            return action(self.world)

        result = self.run(on_the_loop())
        self.settle()
        return result

    def settle(self):
        """While held, time stands still, so whatever waits on a rate limit stays queued."""
        self.run(self.rig.pause() if self._holding else self.rig.settle())

    @contextmanager
    def holding_time(self):
        self._holding = True
        try:
            yield
        finally:
            self._holding = False
        self.settle()

    @contextmanager
    def bot_down(self):
        self.stop()
        yield
        self.start()

    @contextmanager
    def telegram_down(self):
        self.api.is_down = True
        self.act(lambda world: self.api.hang_up())
        yield
        self.api.is_down = False
        self.skip("1s")

    def skip(self, length):
        """Such as "90s", "5m" or "1h"."""
        self.run(self.rig.skip(read_length(length)))

    def ignore(self, *people):
        """Read whatever these people have not read. Each is a phone, or the name of one."""
        for person in people:
            phones = [one for one in self.phones if person in (one, one.name)]
            assert phones, f"Nobody is named {person!r}"
            for phone in phones:
                phone.ignore()

    def check(self):
        surprised = [f"== {phone.name}\n{phone.transcript()}" for phone in self.phones if phone.unread]
        assert not surprised, "Messages that nobody expected:\n" + "\n".join(surprised[:5])
        refusals = [
            error.description for error in self.api.refused if not self.tolerated.search(error.description)
        ]
        assert not refusals, f"Telegram refused: {refusals[:5]}"

    def close(self):
        self.run(self._stack.aclose())
        self._store.close()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()


def _grant(work, role, scope=None):
    if role == Role.COORDINATOR:
        return RoleGrant(role=Role(role), district=_named(work, District, scope))
    return RoleGrant(role=Role(role), group=_named(work, Group, scope))


def _named(work, model, name, **columns):
    if name is None:
        return None
    return work.first(model, model.key == fold(name)) or work.add(model(name=name, key=fold(name), **columns))
