"""A button sent after the backup names rows that are gone, and whose numbers now belong to others."""

import shutil

import pytest

from bot.cards.accountability.words import SafetyTap
from db.models import JournalEntry, Mayday
from tests.harness.stories import on_scene


@pytest.fixture(params=["by the command", "by copying the file"])
def restore(request, rappel):
    def put_back(net):
        with net.bot_down():
            net.skip("1m")
            if request.param == "by the command":
                assert rappel("restore", "earlier.backup", "--replace").exit_code == 0
            else:
                net._store.database.dispose()
                shutil.copy("earlier.backup", net.rig.settings.data_dir / "rappel.sqlite")

    return put_back


def test_no_button_from_a_lost_future_does_anything(network, rappel, restore):
    net = network()
    team = on_scene(net, 3)
    ana, ben, cleo = team.members
    rappel("backup", "earlier.backup")
    known = {id(message) for phone in net.phones for message in phone.received}
    net.skip("30s")
    ana.say("MAYDAY")
    team.officer.say("/standdown found")
    acknowledge, _data = team.chief.button("Acknowledge")
    lost = [(phone, one) for phone in net.phones for one in phone.received if id(one) not in known]
    restore(net)

    ben.say("MAYDAY")
    team.officer.say("/callout 333 Another search")
    entries = net.look(lambda work: work.count(JournalEntry))
    assert "out of date" in team.chief.press("Acknowledge", on=acknowledge)
    with net.holding_time():
        toasts = {
            button["callback_data"]: phone.forge(button["callback_data"], message)
            for phone, message in lost
            for row in message.buttons
            for button in row
            if "callback_data" in button and not button["callback_data"].startswith(SafetyTap.DECLARE)
        }
    assert len(toasts) > 3 and not [data for data, toast in toasts.items() if "out of date" not in toast]
    assert net.look(lambda work: work.count(JournalEntry)) == entries

    team.chief.press("Acknowledge")
    assert net.look(lambda work: work.first(Mayday).leader.name) == "Chris Chief"
    cleo.press("I am leaving")  # sent before the backup
    cleo.sees("[I am home")


def test_a_card_that_was_edited_after_the_backup_is_put_right_by_a_tap(network, rappel, restore):
    net = network()
    team = on_scene(net, 1)
    team.officer.say("/callout 333 Another search")
    team.members[0].say("MAYDAY")
    rappel("backup", "earlier.backup")
    net.skip("16s")
    card, _data = team.chief.button("Acknowledge")
    team.chief.press("Acknowledge", on=card)
    restore(net)
    lost_button = next(one for row in card.buttons for one in row if "Acknowledge" not in one["text"])
    edited_at = card.edited_at
    assert "out of date" in team.chief.forge(lost_button["callback_data"], card)
    assert card.edited_at > edited_at
    team.chief.press("Acknowledge", on=card)
    assert net.look(lambda work: work.first(Mayday).leader.name) == "Chris Chief"


def test_a_lost_offer_to_declare_still_declares(network, rappel, restore):
    net = network()
    team = on_scene(net, 1)
    rappel("backup", "earlier.backup")
    net.skip("30s")
    team.members[0].say("what now")
    restore(net)
    team.members[0].press("Declare a MAYDAY")
    team.chief.expect("MAYDAY: Member 001")
