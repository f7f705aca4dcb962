"""Orders typed while the bot was down, typed blind, or typed twice."""

import re

import pytest

from db.models import CentreEvent, Draft, Mayday, Operation, Request
from tests.harness.stories import REQUEST, desks, small_team, under_way

CALLOUT = "/callout 333 Lost hiker"


def count(net, model):
    return net.look(lambda work: work.count(model))


def typed_while_down(net, phone, *texts, down_for="3h"):
    with net.bot_down():
        for text in texts:
            phone.say(text)
        net.skip(down_for)


def in_one_breath(net, phone, *texts):
    """As a phone sends what it held while it had no signal."""
    net.act(lambda world: [world.say(phone.chat, text) for text in texts])


def test_a_callout_typed_twice_in_an_outage_is_asked_again_once_with_its_age(net):
    team = small_team(net, 1)
    typed_while_down(net, team.officer, CALLOUT, "yes", CALLOUT, "yes")
    assert count(net, Operation) == 0
    team.members[0].expect_nothing()
    team.officer.sees("You typed this 3 h ago", "You also typed this", "[Send the callout]")
    team.officer.say("yes")
    team.members[0].expect("Can you go?")
    assert count(net, Operation) == 1
    net.ignore(team.officer, team.chief)


def test_two_different_orders_of_an_outage_are_both_asked_again(net):
    officer = small_team(net, 1).officer
    typed_while_down(net, officer, CALLOUT, "oui", "/appel 333 Lost child", "oui", down_for="2m")
    for title in ("Lost hiker", "Lost child"):
        officer.sees(title, "has not been sent", "[Send the callout]")
    officer.say("yes")
    officer.expect("Which one?", "Lost hiker", "Lost child")
    assert count(net, Operation) == 0
    officer.ignore()


def test_a_yes_to_a_preview_that_was_seen_stands_for_minutes_but_not_for_hours(net):
    team = under_way(net, 1)
    team.officer.say("/standdown found")
    typed_while_down(net, team.officer, "yes")
    assert not net.look(lambda work: work.first(Operation).stood_down_at)
    team.officer.sees("You typed this 3 h ago")
    typed_while_down(net, team.officer, "yes", down_for="3m")
    assert net.look(lambda work: work.first(Operation).stood_down_at)
    net.ignore(team.officer, team.chief, *team.members)


@pytest.mark.parametrize(
    ("role", "order", "model"),
    [
        ("cso", REQUEST.format(number=4).replace("district: Estrie", ""), Request),
        ("operations_lead", "/evacuation immediate", CentreEvent),
        ("operations_lead", "/evacuation lockdown shooter", CentreEvent),
    ],
    ids=["request", "evacuation", "lockdown"],
)
def test_every_kind_of_old_order_is_asked_again_in_french_too(net, role, order, model):
    phone = net.member("Sam", role, language="fr")
    net.member("Gil", "cog")
    typed_while_down(net, phone, order, "oui")
    phone.sees("il y a 3 h")
    assert count(net, model) == 0
    phone.say("oui")
    assert count(net, model) == 1
    net.ignore(phone, "Gil")


def test_an_old_mayday_goes_at_once_whatever_was_typed_around_it(net):
    team = small_team(net, 1)
    typed_while_down(net, team.officer, CALLOUT, "yes", "MAYDAY", "yes")
    assert (count(net, Mayday), count(net, Operation)) == (1, 0)
    net.ignore(team.officer, team.chief)


def test_a_command_and_its_yes_in_one_breath_go_once_and_the_repeat_is_pointed_out(net):
    team = small_team(net, 1)
    in_one_breath(net, team.officer, CALLOUT, "yes")
    team.members[0].expect("Can you go?")
    in_one_breath(net, team.officer, "/callout 333 lost hiker!", "yes")
    team.officer.sees("2026-001 Lost hiker is already open", "has not been sent")
    assert count(net, Operation) == 1
    team.officer.say("yes")
    assert count(net, Operation) == 2
    net.ignore(team.officer, team.chief, *team.members)


def test_a_request_just_sent_is_pointed_out(net):
    cso = desks(net).cso
    for _try in range(2):
        in_one_breath(net, cso, REQUEST.format(number=4).replace("tomorrow 7h", "in 120 min"), "yes")
        net.skip("2m")
    cso.sees("You already confirmed the same thing")
    assert count(net, Request) == 1
    net.ignore(cso, "Gil Government")


def test_an_earlier_yes_never_confirms_an_urgent_order_that_overtook_it(net):
    lead = net.member("Lee", "operations_lead")
    typed_while_down(net, lead, "yes", "/evacuation immediate", down_for="1s")
    assert count(net, CentreEvent) == 0
    lead.ignore()


@pytest.mark.parametrize(
    "damage", [{"conversation": "retired"}, {"field": "retired"}, {"conversation": "level", "subject_id": 99}]
)
def test_a_stored_draft_that_this_version_cannot_run_breaks_nothing(net, damage):
    officer = small_team(net, 1).officer
    officer.say(CALLOUT)
    preview = officer.expect("check and confirm")
    net.look(lambda work: [setattr(work.first(Draft), *change) for change in damage.items()])
    assert "out of date" in officer.press("Send the callout")
    assert "Draft cancelled" in preview.text
    officer.say(CALLOUT)
    officer.say("yes")
    assert count(net, Operation) == 1
    net.ignore(officer, "Chris Chief", "Member 001")


def paged_as_previewed(net, officer, button):
    promised = int(re.search(r"This pages (\d+)", officer.sees("check and confirm").text)[1])
    officer.ignore()
    officer.press(button)
    paged = [phone for phone in net.phones if phone.unread and phone is not officer]
    net.ignore(officer, *paged)
    return len(paged) == promised


@pytest.mark.parametrize("level", ["111", "222", "331", "333"])
@pytest.mark.parametrize("commander", ["commander", ""])
def test_the_previews_of_a_callout_and_of_its_levels_count_everyone_paged(net, level, commander):
    officer = net.member("Alex", "alert_officer")
    for role in (commander, "", "group_dispatcher"):
        net.member(f"Ridge {role}", role, group="Ridge")
    for role in ("dispatcher", "dispatch_supervisor", "area_command"):
        net.member(role, role)
    officer.say(f"/callout {level} Lost hiker")
    assert paged_as_previewed(net, officer, "Send the callout")
    officer.say(f"/level {'222' if level == '333' else '333'}")
    assert paged_as_previewed(net, officer, "Change the level")


def test_lowering_the_level_names_those_it_turns_around_and_backing_out_changes_nothing(net):
    team = under_way(net, 1)
    team.members[0].say("/enroute")
    net.ignore(team.officer, *team.members)
    team.officer.say("/level 222")
    team.officer.expect("↩️ This turns", "Member 001")
    team.officer.say("no")
    team.officer.expect("The level is unchanged.")
    assert net.look(lambda work: work.first(Operation).callout.level) == 333
