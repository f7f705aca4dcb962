"""Every kind of thing that a release stored or left in a chat still works, on both databases.

The fixture holds moments of the release's own scenarios. With each kind goes a trial, such as pressing a
button, and the effects that it had on the release. Today's code must have at least those effects.
"""

from contextlib import closing
from pathlib import Path

import pytest

from bot.engine.chase import CHASES, IS_OPEN
from bot.engine.journal import describe
from bot.engine.work import BotIdentity
from bot.handlers.catalogue import load_handlers
from bot.practice.simulator.world import BOT
from bot.wording import plain
from db.models import ErrandRow, JournalEntry, Operation, Question, TimerRow
from tests.scenarios.fallback.services import running_services
from tests.upgrade import stored_names
from tests.upgrade.moments import trials
from tests.upgrade.moments.loading import RELEASES, OldPostgresql, OldSqlite, reopen

FAMILIES = ("event", "card", "chase", "timer", "conversation", "button", "errand")
MOMENTS = [
    pytest.param(release, moment, id=f"{release}-{moment['name'].rpartition('::')[2]}")
    for release, fixture in RELEASES.items()
    for moment in fixture["moments"]
]
# Effects that the release had and today's code has not, on purpose.
CHANGED = {
    # Nobody is given their own number to phone.
    "timer chase:base_contact": {"2: tells 1001"},
    # A colleague's word is no longer logged as the person's own.
    "button e.seen": {
        "answers evacuation_alert",
        "records evacuation.acknowledged",
        "records evacuation.sighted",
    },
    "button e.reached": {"records evacuation.acknowledged"},
    # A silence is logged under another name, which says what it was about.
    "timer chase:evacuation_alert": {"3: records evacuation.silent"},
    "timer chase:evacuation_emergency": {"2: records evacuation.silent"},
    # A page to nobody is logged as that.
    "conversation evacuation_lockdown": {"records evacuation.relief_paged"},
    # An exercise that could not start does not mark the refusal as its own.
    "conversation drill": {
        "refuses: EXERCISE / EXERCICE · A centre that takes part has a real event open: 2026-003."
    },
}


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def old_database(request, tmp_path_factory):
    load_handlers()
    if request.param == "sqlite":
        return OldSqlite(tmp_path_factory.mktemp("earlier"))
    return OldPostgresql(request.getfixturevalue("postgresql_server"))


@pytest.fixture(scope="module")
def services():
    with running_services() as running:
        yield running


@pytest.mark.parametrize(
    "folder", sorted(Path(__file__).parent.glob("releases/*")), ids=lambda path: path.name
)
def test_the_moments_hold_every_kind_that_the_release_could_store(folder):
    stored = {name for name in stored_names.read(folder / "stored_names.txt") if name.startswith(FAMILIES)}
    shown = {kind for moment in RELEASES[folder.name]["moments"] for kind in moment["shows"]}
    assert sorted(stored - shown) == []


@pytest.mark.parametrize(("release", "moment"), MOMENTS)
def test_a_moment_of_an_earlier_release_goes_on(release, moment, old_database, services, tmp_path, faults):
    url = old_database.holding(release, moment["rows"])
    with closing(reopen(moment, url, tmp_path, services)) as net:
        net.look(every_event_is_described)
        lost = lost_effects(net, moment["shows"])
        assert not lost, "\n".join(lost)
        if any(kind.startswith(("errand", "exhausted", "chase")) for kind in moment["shows"]):
            ordered_by = net.look(lambda work: [one.member.telegram_id for one in work.all(ErrandRow)])
            net.start()
            assert net.look(lambda work: work.all(ErrandRow)) == []
            assert all(phone.unread for phone in net.phones if phone.chat.id in ordered_by)
            net.stop()
            every_chase_goes_on(net, moment["shows"])


def test_an_exhausted_chase_is_left_alone_once_its_operation_has_closed(
    old_database, services, tmp_path, faults
):
    moment = next(one for one in RELEASES["0.1.0"]["moments"] if "exhausted bulletin" in one["shows"])
    with closing(reopen(moment, old_database.holding("0.1.0", moment["rows"]), tmp_path, services)) as net:
        net.look(lambda work: setattr(work.get(Operation, 1), "closed_at", work.now))
        net.start()
        assert not net.look(lambda work: work.exists(TimerRow, TimerRow.kind == "chase:bulletin"))


def every_event_is_described(work):
    for entry in work.all(JournalEntry):
        for language in ("fr", "en"):
            line = plain(describe(work, entry), work.reader(language))
            assert " · " in line, entry.event  # its time, and then its sentence
            assert "{" not in line, entry.event


def lost_effects(net, shows):
    """Return, by kind, what the release did and today's code does not, and what it does instead."""
    net._store.bot = BotIdentity(BOT["username"])
    lost = []
    for kind, proof in shows.items():
        if proof:
            effects = trials.run(net._store, *proof["trial"])
            if missing := {*proof["effects"]} - effects - CHANGED.get(kind, set()):
                lost.append(f"{kind}: lost {sorted(missing)}, new {sorted(effects - {*proof['effects']})}")
    return lost


def every_chase_goes_on(net, shows):
    """Each chase with a rung left has a timer, and one that the release had given up reminds the silent."""
    timed = net.look(lambda work: {(timer.kind, timer.subject_id) for timer in work.all(TimerRow)})
    for question in net.look(lambda work: work.all(Question, IS_OPEN, Question.waiting_since.is_not(None))):
        timer = (f"chase:{question.kind}", question.subject_id)
        if question.rung < len(CHASES[question.kind].rungs):
            assert timer in timed
            if f"exhausted {question.kind}" in shows:
                effects = trials.run(net._store, "fire", *timer)
                assert any(": tells " in effect for effect in effects), timer
