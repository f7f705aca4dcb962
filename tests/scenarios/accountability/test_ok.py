"""An OK does what it says, or says that it did nothing."""

import pytest

from bot.engine.chase import waiting_on
from db.models import Member
from tests.harness.stories import call_out, setting_off, small_team, under_way

OKS = ["ok", "Okay!", "👍🏽", "d’accord", "✅ OK", "/ok"]


def waiting(net, phone):
    return net.look(lambda work: [one.kind for one in waiting_on(work, work.get(Member, phone.member_id))])


def test_it_answers_a_poll_only_when_nothing_else_waits(net):
    typed, keys = OKS[:4], OKS[4:]
    team = small_team(net, len(typed))
    both = net.member("Gil", "group_dispatcher", group="Ridge")
    call_out(team.officer)
    for member, words in zip(team.members, typed, strict=True):
        member.ignore()
        member.say(words)
        member.expect("You said yes")
    for words in ("ok", *keys):
        both.ignore()
        both.say(words)
        both.expect("was not counted as an answer", "Still waiting")
    assert set(waiting(net, both)) == {"poll", "notice"}
    net.ignore(team.officer, team.chief, both)


@pytest.mark.parametrize("words", ["ok", "👍"])
def test_it_acknowledges_an_order_to_go(net, words):
    team = small_team(net, 1)
    (member,) = team.members
    call_out(team.officer)
    member.press("Yes")
    team.chief.press("Take command")
    assert waiting(net, member) == ["go"]
    member.say(words)
    member.expect("Acknowledged")
    assert waiting(net, member) == []
    net.ignore(team.officer, team.chief, member)


def test_each_wording_answers_a_par_and_none_acknowledges_a_mayday(net, scene):
    scene.ana.say("MAYDAY")
    for phone, words in ((scene.sam, "👍"), (scene.luc, "d'accord"), (scene.chief, "okay")):
        phone.say(words)
        phone.expect("you are counted")
    scene.chief.sees("you are counted", "Still waiting for your answer: 🆘 MAYDAY: Ana Roy")
    assert waiting(net, scene.chief) == ["mayday"]
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc)


def test_on_the_road_it_checks_in_and_says_that_the_turn_around_still_waits(net):
    team = setting_off(net)
    (member,) = team.members
    team.officer.say("/standdown found")
    team.officer.say("yes")
    member.say("✅ OK")
    member.expect("Checked in", "Still waiting for your answer")
    assert waiting(net, member) == ["turn_around"]
    net.ignore(team.officer, team.chief, member)


def test_with_nothing_waiting_it_says_so_and_words_after_it_are_not_lost(net):
    member = under_way(net, 1).members[0]
    member.say("/ok flat tyre")
    member.expect("changed nothing", "went to nobody", "[Send it to base]")
