"""Words typed on a page are read for trouble as they are in the chat."""

import pytest

from tests.scenarios.fallback.scenes import desk_link, told_to_go
from tests.scenarios.fallback.services import Desk


def on_scene_by_link(net, services):
    scene = told_to_go(net, services)
    scene.page.press("I am on my way")
    scene.page.press("I have arrived")
    scene.officer.ignore()
    return scene


@pytest.mark.parametrize("where", ["own page", "My messages"])
def test_an_injury_reported_while_overdue_leaves_the_alarm_standing(net, services, where):
    scene = told_to_go(net, services)
    scene.page.press("I am on my way")
    net.skip("72m")
    scene.officer.expect("Overdue: Lea Roy")
    words = "Car in the ditch, I am injured"
    if where == "own page":
        assert "Declare a MAYDAY" in scene.page.submit(field="base", text=words)
    else:
        Desk(net, desk_link(net, scene.lea)).do(text=words)
    scene.officer.expect("Lea Roy may need help", words, "The overdue alarm stands")
    assert not scene.officer.ignore("checked in")
    net.ignore(scene.officer, scene.chief)


def test_not_ok_takes_back_an_answer_to_a_par_and_a_yes_gives_one(net, services):
    scene = on_scene_by_link(net, services)
    scene.chief.say("/par")
    assert "you are counted" in scene.page.submit(field="base", text="yes")
    scene.chief.sees("PAR: 1 of 2")
    assert "PAR: are you OK?" in scene.page.submit(field="base", text="not ok")
    scene.chief.expect("Lea Roy may need help", "not ok")
    scene.chief.sees("PAR: 0 of 2")
    scene.chief.ignore()


def test_a_forms_question_does_not_swallow_an_injury(net, services):
    scene = on_scene_by_link(net, services)
    scene.page.press("Report a clue")
    scene.page.type("Red glove")
    assert "went to command" in scene.page.type("I fell and I am injured")
    scene.chief.expect("Lea Roy may need help", "I fell and I am injured")
    scene.chief.ignore()


def test_in_a_mayday_news_reaches_command_its_reply_comes_first_and_the_questions_end(net, services):
    scene = on_scene_by_link(net, services)
    chief, page = scene.chief, scene.page
    page.press("Need help")
    page.type("yes, broken ankle")
    assert "Location:" not in chief.expect("yes, broken ankle").text
    chief.say("/ack")
    chief.press("Write to the caller")
    chief.say("Stay where you are")
    shown = page.visit(scene.link)
    assert shown.index("Stay where you are") < shown.index("MAYDAY: Lea Roy") < shown.index("MAYDAY details")
    for label in ("Cancel the MAYDAY", "Seen out", "I attest"):
        chief.press(label)
    assert "MAYDAY details" not in page.visit(scene.link)
    chief.ignore()
