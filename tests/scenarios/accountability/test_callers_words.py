"""What a caller writes is a LUNAR answer only when it can be one, and always reaches command."""

import pytest

from tests.scenarios.accountability.scenes import ALARM, the_mayday


@pytest.fixture
def called(net, scene):
    scene.ana.say("MAYDAY")
    scene.chief.say("/ack")
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc)
    return scene


def test_replies_to_command_are_notes_until_the_caller_moves_on(net, called):
    called.chief.press("Write to the caller")
    called.chief.say("Are you hurt?")
    net.restart()
    for words in ("oui, cheville cassée", "je saigne beaucoup", "la gauche", "d'accord"):
        called.ana.say(words)
        called.chief.expect(f"Ana Roy: {words}")
        called.ana.expect("Passed to command")
    mayday = the_mayday(net)
    assert (mayday.location, mayday.subject_id, mayday.details) == (None, called.ana.member_id, {})
    called.chief.sees("PAR: 0 of 4")
    called.ana.press("Skip")
    called.ana.press("Me")
    called.ana.say("Sweep of the creek")
    called.chief.sees(ALARM, "Assignment and air: Sweep of the creek")
    net.ignore(called.chief, called.ana)


def test_news_answers_no_question_and_the_question_still_stands(net, called):
    for news, answer in (("yes, broken ankle", "Under the bridge"), ("j'ai très froid", "moi")):
        called.ana.say(news)
        called.chief.expect(f"Ana Roy: {news}")
        called.ana.say(answer)
    called.ana.expect("What was the assignment?")
    assert the_mayday(net).location.words == "Under the bridge"
    net.ignore(called.chief, called.ana)


@pytest.mark.parametrize("words", ["il est tombé il y a environ 10 minutes", "12", "sector B, 40 min"])
def test_only_what_is_given_as_air_counts_as_air(net, called, words):
    called.ana.press("Skip")
    called.ana.press("Me")
    called.ana.say(words)
    called.chief.expect(words)
    assert the_mayday(net).air_until is None
    called.ana.ignore()


def test_a_bare_number_becomes_air_in_one_tap_and_air_counts_wherever_it_is_said(net, called):
    called.ana.press("Skip")
    called.ana.press("Me")
    called.ana.say("12")
    called.ana.press("12 min of air left")
    called.chief.sees(ALARM, "Air left: about 11 min")
    called.ana.say("il me reste 5 min d'air")
    called.chief.sees(ALARM, "Air left: about 4 min")
    assert "resources" not in the_mayday(net).details
    net.ignore(called.chief, called.ana)


@pytest.mark.parametrize(
    "words", ["Mayday pour Sam, il ne respire plus", "MAYDAY for sam patel", "mayday Sam est tombé"]
)
def test_a_mayday_that_names_someone_goes_at_once_and_asks_whom_it_is_for(net, scene, words):
    scene.ana.say(words)
    scene.chief.expect(ALARM, "It may be for Sam Patel", "[Acknowledge]")
    assert "Is this MAYDAY for Sam Patel?" in scene.ana.received[-1].text
    scene.ana.press("It is for Sam Patel")
    scene.chief.expect("It is for Sam Patel, not for Ana Roy")
    assert "may be" not in scene.chief.sees("🆘 MAYDAY: Sam Patel", "Declared by: Ana Roy").text
    scene.ana.expect("PAR: are you OK?")
    scene.chief.say("/ack")
    scene.ana.say("Mayday pour Sam, toujours rien")
    assert the_mayday(net).subject_id == scene.sam.member_id
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc)


def test_the_caller_may_answer_in_words_name_an_outsider_or_keep_it_as_their_own(net, scene):
    scene.ana.say("Mayday pour Gaston, il ne respire plus")
    scene.ana.say("oui")
    assert the_mayday(net).subject_name == "Gaston"
    scene.sam.say("MAYDAY Luc cannot hear me")
    scene.sam.press("It is for me")
    assert "may be" not in scene.chief.sees("🆘 MAYDAY: Sam Patel").text
    scene.sam.say("Mayday pour Luc aussi")
    scene.sam.press("MAYDAY for Luc Gagnon")
    scene.chief.expect("🆘 MAYDAY: Luc Gagnon")
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc)


def test_the_subject_leaving_and_getting_home_is_news_of_the_mayday(net, called):
    for command, stage in (("/leaving", "homeward"), ("/home", "home")):
        called.ana.say(command)
        called.chief.expect("🆘 MAYDAY, Ana Roy", f"Ana Roy: {stage}", "stays open")
        called.ana.expect("Your MAYDAY stays open")
    assert not called.ana.ignore("Rest well")
    assert the_mayday(net).ended_at is None
    net.ignore(called.officer, called.ana)


def test_the_caller_is_not_told_passed_when_no_officer_can_be_reached(net, called):
    called.chief.chat.refusal = "bot was blocked by the user"
    called.ana.say("je saigne")
    called.ana.expect("could not get that to command")
    called.ana.ignore()
