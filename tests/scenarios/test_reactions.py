"""A thumb on a card answers its poll or gives its receipt, and does nothing anywhere else."""

import pytest

from db.models import JournalEntry
from tests.harness.phone import labels
from tests.harness.stories import call_out, on_scene, small_team, under_way


def entries(net):
    return net.look(lambda work: work.count(JournalEntry))


@pytest.fixture
def polled(net):
    team = small_team(net, 1)
    call_out(team.officer)
    (team.ana,) = team.members
    team.poll = team.ana.expect("Can you go?")
    net.ignore(team.officer, team.chief)
    return team


def test_a_thumb_answers_a_poll_and_the_other_thumb_changes_the_answer(net, polled):
    ana = polled.ana
    ana.set_reaction(polled.poll, "👎")
    assert "You said no" in polled.poll.text
    ana.expect_nothing()
    ana.set_reaction(polled.poll, "👍")
    assert "You said yes" in polled.poll.text
    before = entries(net)
    ana.set_reaction(polled.poll, None)
    assert "You said yes" in polled.poll.text and entries(net) == before
    net.ignore(polled.officer)


def test_a_thumb_on_the_first_page_counts_after_a_reminder_and_redraws_both(net, polled):
    net.skip("6m")
    reminder = polled.ana.expect("Can you go?")
    polled.ana.set_reaction(polled.poll, "👎")
    assert "You said no" in polled.poll.text and "You said no" in reminder.text
    net.ignore(polled.officer, polled.chief)


def test_other_reactions_and_other_messages_change_nothing(net, polled):
    ana = polled.ana
    asked = ana.say("/help")
    (help_text,) = ana.ignore()
    before = entries(net)
    for message, emoji in ((polled.poll, "🔥"), (polled.poll, None), (help_text, "👍"), (asked, "👍")):
        ana.set_reaction(message, emoji)
    assert "Can you go?" in polled.poll.text and entries(net) == before


def test_a_thumb_on_the_old_poll_does_not_acknowledge_the_order_that_followed(net, polled):
    ana = polled.ana
    ana.press("Yes")
    net.skip("1m")
    polled.chief.press("Take command")
    order = ana.expect("Go now", "[Understood, leaving later]")
    ana.set_reaction(polled.poll, "👍")
    ana.set_reaction(order, "👎")
    assert "Understood, leaving later" in labels(order)
    ana.set_reaction(order, "👍")
    assert "Go now" in order.text and "Understood, leaving later" not in labels(order)
    net.ignore(polled.officer, polled.chief)


def test_a_thumb_acknowledges_a_bulletin(net):
    team = on_scene(net, 1)
    (ana,) = team.members
    team.officer.say("/bulletin weather Snow at dusk")
    team.officer.press("Send the bulletin")
    bulletin = ana.expect("Snow at dusk")
    assert bulletin.buttons
    ana.set_reaction(bulletin, "👍")
    assert not bulletin.buttons
    net.ignore(team.officer, team.chief)


def test_a_thumb_confirms_no_preview(net):
    team = small_team(net, 1)
    team.officer.say("/callout 333 Lost hiker")
    preview = team.officer.expect("check and confirm")
    team.officer.set_reaction(preview, "👍")
    assert "Send the callout" in labels(preview)


def test_a_thumb_answers_neither_a_mayday_nor_a_par(net):
    team = on_scene(net, 2)
    ana, ben = team.members
    ana.say("MAYDAY")
    alarm = team.chief.expect("MAYDAY: Member 001", "[Acknowledge]")
    par = ben.expect("PAR: are you OK?")
    before = entries(net)
    team.chief.set_reaction(alarm, "👍")
    ben.set_reaction(par, "👍")
    assert labels(alarm) == ["Acknowledge"] and entries(net) == before
    net.ignore(team.officer, team.chief, ana)


def test_a_thumb_on_the_poll_does_not_turn_back_someone_on_the_road(net):
    team = under_way(net, 1)
    (ana,) = team.members
    poll = ana.received[0]
    ana.say("/enroute")
    net.ignore(team.officer, team.chief, ana)
    before = entries(net)
    ana.set_reaction(poll, "👎")
    assert entries(net) == before
