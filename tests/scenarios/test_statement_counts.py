"""The actions that come by the hundred cost the same few statements, whatever the size of the roster."""

from contextlib import contextmanager

import pytest
from sqlalchemy import event

from bot.engine import inbox
from bot.practice.simulator import limits
from tests.harness.stories import ask_for, desks

SIZES = (6, 60)
# The statements of the one transaction that takes the action, from its savepoint to its last write.
PINNED = {
    "open a 333": 89,
    "yes at 333": 49,
    "no at 333": 47,
    "set off": 47,
    "arrive": 50,
    "MAYDAY": 115,
    "yes at 332": 47,
    "yes to a request": 52,
    "set off for a request": 65,
}


@pytest.fixture
def pinned(net, monkeypatch):
    """Give a context manager that compares the statements of the action inside it with PINNED."""
    monkeypatch.setattr(limits, "PER_SECOND", 10_000)
    net.configure(rates={"per_second": 10_000})
    counts, handle = [], inbox.handle

    def counting(work, *details):
        run = []
        event.listen(work.session.connection(), "before_cursor_execute", lambda *call: run.append(call[2]))
        feedback = handle(work, *details)
        work.session.flush()
        counts.append(len(run))
        return feedback

    @contextmanager
    def check(name):
        counts.clear()
        yield
        assert counts == [PINNED[name]], name
        for phone in net.phones:  # other scenarios check what is said
            phone.ignore()

    monkeypatch.setattr(inbox, "handle", counting)
    return check


def roster(net, size, **where):
    return net.members(size, group="Ridge", qualifications="FTM", **where)


@pytest.mark.parametrize("size", SIZES)
def test_a_full_callout(net, pinned, size):
    officer, chief = net.member("Alex", "alert_officer"), net.member("Chris", "commander", group="Ridge")
    ana, ben, *others = roster(net, size)
    officer.say("/callout 333 Lost hiker")
    with pinned("open a 333"):
        officer.press("Send the callout")
    chief.press("Take command")
    for other in others[: size // 6 + 1]:
        other.press("Yes")
    with pinned("yes at 333"):
        ana.press("Yes")
    with pinned("no at 333"):
        ben.press("No")
    with pinned("set off"):
        ana.say("/enroute")
    with pinned("arrive"):
        ana.say("/arrived")
    with pinned("MAYDAY"):
        ana.say("MAYDAY")


@pytest.mark.parametrize("size", SIZES)
def test_a_limited_callout(net, pinned, size):
    officer, chief = net.member("Alex", "alert_officer"), net.member("Chris", "commander", group="Ridge")
    ana, *others = roster(net, size)
    officer.say("/callout\nlevel: 332\ntitle: Lost hiker\nneeds: 1 FTM")
    officer.press("Send the callout")
    chief.press("Take command")
    for other in others[: size // 6 + 1]:
        other.press("Yes")
    with pinned("yes at 332"):
        ana.press("Yes")


@pytest.mark.parametrize("size", SIZES)
def test_a_request(net, pinned, size):
    chain = desks(net)
    first, ana, *others = roster(net, size, district="Estrie")
    ask_for(chain.cso, 2)
    chain.cog.press("Relay")
    chain.coordinator.press("Poll")
    for other in (first, *others[: size // 6 + 1]):
        other.press("Yes")
    with pinned("yes to a request"):
        ana.press("Yes")
    chain.coordinator.say("/respond 2")
    chain.cog.press("Confirm")
    with pinned("set off for a request"):
        first.say("/enroute")
