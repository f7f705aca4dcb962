"""The runner that every conversation shares, shown on the request."""

import re

import pytest

from bot.conversation.declaration import CONVERSATIONS
from bot.handlers.catalogue import load_handlers
from db.models import Request
from tests.harness.stories import REQUEST, desks


@pytest.fixture
def cso(net):
    return desks(net).cso


def requests(net):
    return net.look(lambda work: work.all(Request))


def test_questions_come_one_at_a_time_with_back_and_a_draft_that_survives_a_restart(net, cso):
    cso.say("/start")
    cso.press("Ask for volunteers")
    cso.press("reinforcement")
    cso.press("ATV")
    cso.press("Back")
    cso.sees("Which kind of searcher?", "So far: ATV", "[Keep]")
    cso.say("à pied")
    cso.expect("How many?")
    net.restart()
    cso.say("douze")
    cso.expect("When are they needed?")
    cso.press("In 2 h")
    cso.say("Sgt Roy 418 555-0142")
    cso.expect("Where do they meet?")
    cso.send_pin(46.8139, -71.208)
    preview = cso.expect("check and confirm", "reinforcement", "on foot", "Number: 12", "Dec 21, 16:00")
    assert any("46.81390,-71.20800" in entity.get("url", "") for entity in preview.entities)
    assert not requests(net)


def test_a_pasted_form_in_either_language_is_asked_only_for_what_is_missing(net, cso):
    cso.say(
        "/DEMANDE\nMotif : Relève\nTYPE: vtt\nnombre: 4\n"
        "Quand: demain 7h30\nlieu: Chemin du Lac\nprès du pont"
    )
    cso.expect("Who is the police contact?")
    cso.say("contact: Sgt Roy (418) 555-0142 poste 12")
    cso.expect("check and confirm", "ATV", "Dec 22, 07:30", "Chemin du Lac\nprès du pont", "poste 12")


@pytest.mark.parametrize(
    ("wrong", "why"),
    [
        ("number: many", "“many”: I need a number"),
        ("when: 25h", "“25h”: There is no such time"),
        ("when: yesterday 7h", "has already passed"),
        ("contact: Sgt Roy", "I need a phone number too"),
        ("type: by boat", "not one of the choices"),
        ("place: " + "x" * 600, "600 characters; the most is 500"),
    ],
)
def test_an_answer_that_cannot_be_read_is_named_and_the_rest_is_kept(cso, wrong, why):
    label = wrong.split(":")[0]
    right = next(line for line in REQUEST.format(number=12).splitlines() if line.startswith(label))
    cso.say(REQUEST.format(number=12).replace(right, wrong))
    cso.expect(why)
    cso.say(right.split(": ")[1])
    cso.expect("check and confirm", "Number: 12", "Parking P2")


def test_a_text_with_two_readings_offers_both(cso):
    cso.say(REQUEST.format(number="10-12"))
    cso.expect("can mean more than one thing", "[10]", "[12]")
    cso.press("10")
    cso.sees("check and confirm", "Number: 10")


def test_one_field_is_changed_from_the_preview_and_the_older_preview_goes_stale(net, cso):
    cso.say(REQUEST.format(number=12))
    old, confirm = cso.button("Send the request")
    cso.press("Change")
    cso.press("Number")
    cso.say("8")
    cso.expect("check and confirm", "Number: 8")
    assert "out of date" in cso.forge(confirm, old)
    assert "Number: 8" in old.text and not requests(net)
    cso.press("Send the request")
    assert "out of date" in cso.forge(confirm, old)
    assert [request.needs for request in requests(net)] == [{"foot": 8}]
    net.ignore(cso, "Gil Government")


def test_a_required_answer_cannot_be_skipped_and_cancel_sends_nothing(net, cso):
    cso.say("/request")
    prompt = cso.expect("Why are volunteers needed?")
    cso.say("/skip")
    cso.expect("This answer is needed")
    cso.say("/annuler")
    cso.expect("Draft cancelled. Nothing was sent.")
    assert "out of date" in cso.press("relief", on=prompt)
    assert not requests(net)


def test_a_sticker_or_an_edit_keeps_the_draft(cso):
    cso.say("/request")
    cso.expect("Why are")
    said = cso.say("relief")
    cso.expect("Which kind")
    cso.send_file("sticker")
    cso.expect("Which kind", "I need this one in writing")
    cso.edit(said, "reinforcement")
    cso.expect("I do not act on edits")
    cso.say("dog")
    cso.expect("How many?")


def test_nobody_can_press_the_buttons_of_another_draft(net, cso):
    other = net.member("Other Police", "cso")
    cso.say(REQUEST.format(number=12))
    assert "out of date" in other.forge(cso.button("Send the request")[1])
    cso.expect("check and confirm")
    assert not requests(net)


def test_where_two_things_wait_for_a_yes_the_bot_asks_which(net):
    desk = desks(net)
    desk.cso.say(REQUEST.format(number=12))
    desk.cso.say("oui")
    desk.cog.say("/page 418 555-0100")
    net.ignore(desk.cso, desk.cog)
    desk.cog.say("yes")
    desk.cog.expect("Which one?", "[100 Alert officer needed]", "[🚨 Request to relay")
    desk.cog.press("🚨 Request to relay")
    desk.coordinator.expect("Can you find 12")
    assert "no longer works" in desk.cog.press("100 Alert")
    desk.cog.ignore()


def test_every_conversation_that_ends_something_says_what_holds_when_it_is_left():
    load_handlers()
    ending = re.compile("cancel|withdraw|standdown|remove|end_|clos|merge|surplus")
    assert [name for name, one in CONVERSATIONS.items() if ending.search(name) and not one.left] == []
