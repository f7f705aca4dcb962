"""A real MAYDAY during an exercise is marked real wherever it shows."""

import pytest

from bot.cards.live_board.alarms import unaccounted
from db.models import Operation
from tests.harness.papers import last_file, printed, text_of
from tests.harness.stories import small_team

REAL = "REAL, NOT AN EXERCISE"


@pytest.fixture
def drill(net):
    """A simulated MAYDAY is open, with its PAR, when Ana calls a real one."""
    team = small_team(net, 2)
    team.ana, team.ben = team.members
    team.officer.say("/drill\nname: Winter drill\ndirector: me\ndegree: really move\noutside calls: no")
    team.officer.press("Start the exercise")
    team.officer.say("/drill callout 333 Lost hiker")
    team.officer.press("Send the callout")
    team.officer.press("Finish")
    team.chief.press("Take command")
    for phone in (team.chief, *team.members):
        phone.say("/arrived")
    team.ana.say("MAYDAY EXERCISE")
    team.ana.say("MAYDAY")
    return team


def test_the_real_alarm_or_question_is_the_newest_message_and_the_missing_are_not_tagged(net, drill):
    for phone in net.phones:
        assert REAL in phone.received[-1].text, phone.transcript()
    assert drill.ben.received[-1].text.startswith("⚠️ PAR: are you OK?")
    drill.chief.say("/ack")
    assert drill.chief.sees("PAR: 0 of 3", REAL).text.startswith("PAR")
    missing = net.look(lambda work: unaccounted(work, work.get(Operation, 1), confidential=False))
    assert [(one.name, one.exercise) for one in missing] == [("Chris Chief", False), ("Member 002", False)]
    net.ignore(drill.officer, drill.chief, *drill.members)


def test_the_papers_tell_the_two_apart_and_ending_the_exercise_checks_everyone_out(net, drill):
    drill.chief.say("/ack")
    for form in ("309", "201"):
        words = text_of(printed(net, form))
        assert f"{REAL} · MAYDAY for Member 001" in words and "EXERCICE · MAYDAY for Member 001" in words
    drill.chief.press("Cancel the MAYDAY")
    drill.chief.press("Seen out")
    drill.chief.press("I attest")
    for phone in (drill.ben, drill.chief):
        phone.say("ok")
    net.ignore(drill.officer, drill.chief, *drill.members)
    drill.officer.say("/drill end")
    drill.officer.say("yes")
    report = text_of(last_file(drill.officer))
    assert "Real MAYDAY" in report and "Seen out and safe" in report
    assert text_of(printed(net, "309")).count(": released") == 3
    net.ignore(drill.officer, drill.chief, *drill.members)
