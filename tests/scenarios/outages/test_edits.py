"""An edit that changes nothing does nothing, and a live position's past holds nothing back."""

from datetime import timedelta

import pytest
from sqlalchemy import update

from bot.engine.maintenance import retention
from db.models import Fix, InboxRow, JournalEntry, Mayday, Member, OutboxRow, OutboxState
from tests.harness.stories import on_scene


def state(net):
    return net.look(
        lambda work: (
            work.count(JournalEntry),
            work.count(Mayday),
            [(one.position, one.position_at) for one in work.all(Member)],
        )
    )


def wait_and_sweep(length):
    def age(net):
        net.skip(length)
        net.run(retention.sweep(net.rig.bot.store))

    return age


def as_an_earlier_release_stored_them(net):
    net.look(lambda work: work.session.execute(update(InboxRow).values(message_key=None, content_sum=None)))


@pytest.mark.parametrize(
    "age",
    [wait_and_sweep("1m"), wait_and_sweep("3h"), wait_and_sweep("200h"), as_an_earlier_release_stored_them],
    ids=["recent", "emptied", "deleted", "upgraded"],
)
def test_a_reaction_to_any_old_message_does_nothing(net, age):
    net.configure(retention={"updates": "2h"}, timers={"mayday_repeat": "300h", "mayday_widen": "300h"})
    admin, ana = net.member("Ada Admin", "admin"), net.member("Ana")
    old = [
        ana.say("hello"),
        ana.send_pin(46.81, -71.2),
        ana.say("is this a mayday?"),
        ana.send_file("photo", "look"),
    ]
    old.append(ana.share_position(46.82, -71.2))
    ana.move(old[-1], 46.83, -71.2)
    old.append(ana.say("MAYDAY"))
    ana.send_pin(46.9, -71.3)
    admin.press("Acknowledge")
    admin.press("Cancel the MAYDAY")
    admin.press("Seen")
    admin.press("I attest")
    assert net.look(lambda work: work.first(Mayday).ended_at)
    ana.say("/status")
    age(net)
    net.ignore(admin, ana)
    before = state(net)
    for message in old:
        ana.react(message)
    assert state(net) == before


def test_an_edit_that_changes_the_words_is_heard_even_when_it_changes_them_back(net):
    team = on_scene(net, 1)
    ana = team.members[0]
    message = ana.say("hello")
    ana.expect("othing changed")
    team.chief.ignore("writes")
    for text in ("hello there", "hello"):
        net.skip("5s")
        ana.edit(message, text)
        ana.expect("I do not act on edits")
    ana.edit(message, "MAYDAY")
    team.chief.expect("MAYDAY: Member 001")
    net.ignore(team.chief, ana)


def test_after_an_outage_a_mayday_shows_the_newest_position_and_the_track_is_kept(net):
    team = on_scene(net, 3)
    caller, logger = team.members[:2]
    shared = {one: one.share_position(48.9, -66.1) for one in team.members}
    net.ignore(*team.members)
    with net.bot_down():
        for minute in range(1, 46):
            net.skip("1m")
            for one, message in shared.items():
                one.move(message, 48.9 + minute / 1000, -66.1)
        caller.say("MAYDAY")
        logger.say("/log Found a glove")
        first_texts, back_at = [], net.clock.now()
        net.api.intercept = lambda method, parameters: first_texts.append(parameters.get("text", ""))
    assert "48.945" in next(text for text in first_texts if "MAYDAY: Member 001" in text)
    assert logger.expect("Logged").sent_at - back_at < timedelta(seconds=5)
    positions = net.look(lambda work: [work.get(Member, one.member_id).position for one in team.members])
    assert [round(one.latitude, 3) for one in positions] == [48.945] * 3
    assert net.look(lambda work: work.count(Fix, Fix.member_id == caller.member_id)) == 46
    assert not any("faster than" in one.text for phone in team.members for one in phone.unread)
    net.ignore(team.chief, *team.members)


def test_retention_deletes_the_rows_that_nothing_needs_and_old_buttons_still_work(net):
    net.configure(timers={"field_checkin": "300h", "base_contact": "300h", "follow_up": "300h"})
    team = on_scene(net, 2)
    before = net.look(lambda work: work.count(OutboxRow))
    wait_and_sweep("200h")(net)
    old = OutboxRow.created_at < net.clock.now() - timedelta(days=7)
    kept = net.look(lambda work: [(one.message_id, one.card) for one in work.all(OutboxRow, old)])
    assert len(kept) < before / 2
    assert all(card and card.message_id == message_id for message_id, card in kept[:-1])
    assert net.look(lambda work: work.count(InboxRow)) == 1
    team.members[0].press("I am leaving")
    assert "On scene 2" in team.officer.sees("Board:").text
    assert not net.look(lambda work: work.exists(OutboxRow, OutboxRow.state == OutboxState.WAITING))
    net.ignore(team.officer, team.members[0])
