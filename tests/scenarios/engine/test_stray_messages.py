"""No open question swallows a message that is not its answer."""

import pytest

from bot.conversation.off_topic import reads_as_news
from db.models import Sheet
from tests.harness.papers import send_photo
from tests.harness.stories import on_scene

FOUND = "Found him alive at the creek, need a stretcher"


@pytest.fixture
def team(net):
    team = on_scene(net, 3)
    team.ana = team.members[0]
    return team


def clue_without_a_place(net, team):
    team.ana.say("/clue red glove")
    send_photo(team.ana)
    net.ignore(team.chief, team.ana)


def place_of_the_clue(net):
    return net.look(lambda work: work.first(Sheet, Sheet.form == "204C").answers.get("place"))


@pytest.mark.parametrize("later", ["1m", "30m"])
def test_news_is_not_taken_for_a_clues_location(net, team, later):
    clue_without_a_place(net, team)
    net.skip(later)
    team.ana.say(FOUND)
    if not team.chief.ignore(FOUND):
        team.ana.press("Send it to base")
        team.chief.expect(FOUND)
    assert place_of_the_clue(net) is None
    team.ana.ignore()


def test_a_pin_long_after_is_only_a_position(net, team):
    clue_without_a_place(net, team)
    net.skip("30m")
    team.ana.send_pin(48.9, -66.1)
    assert place_of_the_clue(net) is None
    team.ana.ignore()


def test_an_answer_that_waited_out_an_outage_still_counts(net, team):
    clue_without_a_place(net, team)
    with net.bot_down():
        team.ana.say("North bank")
        net.skip("30m")
    assert place_of_the_clue(net)["words"] == "North bank"
    team.ana.ignore()


def test_late_words_answer_a_needed_question_only_once_their_sender_says_so(net, team):
    team.chief.say("/walkin")
    net.skip("20m")
    team.chief.say("Zoé Tremblay")
    team.chief.expect("passed to nobody", "What is the volunteer's name?")
    net.restart()
    team.chief.press("Use it")
    team.chief.sees("Their mobile number?")
    team.chief.ignore()


def test_a_report_at_a_question_that_cannot_read_it_is_offered_to_base(net, team):
    team.ana.say("/km")
    team.ana.say(FOUND)
    team.ana.expect("it has not reached them")
    team.ana.press("Send it to base")
    team.chief.expect(FOUND)
    team.ana.ignore()


def test_a_file_that_a_question_cannot_take_is_not_dropped_in_silence(net, team):
    team.chief.say("/walkin")
    send_photo(team.chief, "Zoé Tremblay")
    team.chief.expect("The file went to nobody")
    team.chief.ignore()


@pytest.mark.parametrize(
    "text", ["On l'a trouvée!", "Il est blessé", "besoin d’une civière", "FOUND HER", FOUND]
)
def test_reports_are_recognised_in_both_languages(text):
    assert reads_as_news(text)


@pytest.mark.parametrize("text", ["Found under the bridge", "Trouvé près du pont", "Needle Rock", "Lac Mort"])
def test_places_are_not_taken_for_reports(text):
    assert not reads_as_news(text)
