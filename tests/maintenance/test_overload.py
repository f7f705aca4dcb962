"""Too many messages, and too little room."""

from sqlalchemy import event

from bot.engine import flood_control
from db.models import InboxRow, InboxState, JournalEntry
from tests.harness.stories import on_scene
from tests.maintenance.steps import write


def handled(net):
    return net.look(lambda work: len(work.all(InboxRow, InboxRow.state == InboxState.DONE)))


def test_one_person_flooding_is_slowed_delays_nobody_and_still_gets_a_mayday_through(net, monkeypatch):
    monkeypatch.setattr(flood_control, "MOST_SLOWED", 25)  # to drain sooner
    team = on_scene(net, 2)
    noisy, quiet = team.members
    net.skip("5s")
    before = handled(net)
    with net.holding_time():
        net.act(lambda world: [world.say(noisy.chat, f"noise {number}") for number in range(250)])
        quiet.say("/log Found a glove")
        quiet.expect("Logged")
        noisy.say("MAYDAY leg broken")
        team.chief.expect("MAYDAY", "leg broken")
        assert handled(net) - before < 2 * flood_control.MOST_WAITING
        net.skip("3s")
        glove = team.chief.expect("Found a glove")
        before_it = [one for one in team.chief.ignore("noise") if one.id < glove.id]
        assert len(before_it) <= 3
    noisy.expect("sending faster than Rappel can answer")
    noisy.expect("The oldest were passed to nobody")
    assert not net.look(lambda work: work.all(InboxRow, flood_control.IS_WAITING))
    net.ignore(team.chief, *team.members)


def test_a_repeated_mayday_keeps_no_other_waiting(net):
    team = on_scene(net, 2)
    frantic, other = team.members

    def both(world):
        for _ in range(40):
            world.say(frantic.chat, "MAYDAY")
        world.say(other.chat, "MAYDAY trapped")

    net.act(both)
    entries = net.look(lambda work: work.all(JournalEntry, JournalEntry.event.startswith("mayday.")))
    assert [entry.actor_id for entry in entries].index(other.member_id) <= flood_control.MOST_EMERGENCIES
    team.chief.expect("MAYDAY", "trapped")
    net.ignore(team.chief, *team.members)


def test_on_a_full_disk_nothing_is_confirmed_and_all_is_handled_once_there_is_room(
    network, faults, eventually
):
    net, most_pages = network(), [2**30]
    officer, member = net.member("Alex", "alert_officer"), net.member("Ana")
    net.start()

    def limit(connection):
        connection.connection.execute(f"PRAGMA max_page_count={most_pages[0]}")

    event.listen(net.rig.bot.store.database, "begin", limit)
    most_pages[0] = 1  # no more than it has
    write(member, "MAYDAY " + "é" * 4000)
    assert "disk is full" in eventually(lambda: faults.seen).pop()
    assert net.world.pending
    most_pages[0] = 2**30
    net.settle()
    officer.expect("MAYDAY")
    assert net.look(lambda work: len(work.all(JournalEntry, JournalEntry.event == "mayday.declared"))) == 1
