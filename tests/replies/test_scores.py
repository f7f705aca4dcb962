"""The labelled replies are read as labelled, with the times and remarks that they give."""

from datetime import datetime, timedelta

import pytest

from bot.parsing.replies import Meaning, State, read_reply
from tests.replies.score import ASKED_FOR, NOW, SETS, ZONE, line, read, rows_of, score


def at(hour, minute=0, day=21):
    return NOW.replace(day=day, hour=hour, minute=minute)


@pytest.mark.parametrize("path", SETS, ids=lambda path: path.name)
def test_no_reply_is_misread_and_the_clear_ones_are_taken(path):
    found = score(rows_of(path))
    assert [line(*outcome) for outcome in found.misread] == []
    assert found.share_taken >= (0.93 if path.stem in ("e", "f", "g", "j") else 0.97)


@pytest.mark.parametrize(
    ("label", "hour", "outcome"),
    [
        ("later", "18:00", "taken"),
        ("later", "19:00", "misread"),
        ("yes", "", "misread"),
        ("unsure", "", "misread"),
    ],
)
def test_the_scorer_counts_a_wrong_meaning_or_time_as_misread(label, hour, outcome):
    found = score([{"state": "polled", "text": "pas avant 18h", "meaning": label, "time": hour}])
    assert len(getattr(found, outcome)) == 1


@pytest.mark.parametrize(
    ("state", "text", "expected"),
    [
        (State.POLLED, "Y 30", {"meaning": "yes", "arrives_at": at(14, 30)}),
        (State.POLLED, "SAR A 45", {"meaning": "yes", "arrives_at": at(14, 45)}),
        (State.POLLED, "yes, leaving in 5", {"meaning": "yes", "arrives_at": None}),
        (State.POLLED, "oui 15h10, dispo jusqu'à 21h", {"arrives_at": at(15, 10), "until": at(21)}),
        (State.POLLED, "dispo de maintenant à minuit", {"meaning": "yes", "until": at(0, day=22)}),
        (State.POLLED, "free from 6 to 10", {"since": at(18), "until": at(22)}),
        (State.POLLED, "Oui, j'apporte ma Motoneige. Merci!", {"remark": "j'apporte ma Motoneige"}),
        (State.POLLED, "Hi, yes thanks. Regards, Ann Roy", {"meaning": "yes", "remark": ""}),
        (State.POLLED, "oui mais demain seulement", {"meaning": "later", "since": None, "remark": "demain"}),
        (State.POLLED, "I'll take command, eta 20 min", {"meaning": "command", "arrives_at": at(14, 20)}),
        (State.POLLED, "oui 3h", {"meaning": None}),
        (State.POLLED, "no, working till 5", {"likely": ("later", "no", "yes")}),
        (State.TOLD_TO_GO, "left 5 min ago, eta 2:40", {"at": at(13, 55), "arrives_at": at(14, 40)}),
        (State.TOLD_TO_GO, "je peux pas avant 18h", {"meaning": "later", "since": at(18)}),
        (State.TOLD_TO_GO, "eta 30 min", {"meaning": "eta", "arrives_at": at(14, 30)}),
        (State.TOLD_TO_GO, "sur place", {"meaning": "arrived"}),
        (State.EN_ROUTE, "arrived 13:40", {"meaning": "arrived", "at": at(13, 40)}),
        (State.EN_ROUTE, "20 min late", {"late_by": timedelta(minutes=20), "arrives_at": None}),
        (State.HOMEWARD, "home in 20", {"meaning": "eta", "arrives_at": at(14, 20)}),
        (State.HOMEWARD, "thanks all", {"meaning": "thanks"}),
        (State.COORDINATOR, "6 pour 7h", {"count": 6, "arrives_at": ASKED_FOR}),
        (State.COORDINATOR, "4 à pied et 2 VTT", {"count": 6, "remark": "4 à pied et 2 VTT"}),
        (State.COORDINATOR, "je vérifie", {"meaning": None, "likely": ("poll", "offer", "no")}),
    ],
)
def test_a_reply_gives_its_details(state, text, expected):
    reply = read(text, state)
    assert {name: getattr(reply, name) for name in expected} == expected


@pytest.mark.parametrize(
    ("text", "meaning", "since"),
    [
        ("oui demain matin", Meaning.YES, None),
        ("dispo à partir de 6h", Meaning.YES, None),
        ("oui 7h", Meaning.YES, None),
        ("pas avant 9h", Meaning.LATER, at(9, day=22)),
        ("pas demain", Meaning.NO, None),
        ("pas aujourd'hui", None, None),
        ("pas ce soir", None, None),
    ],
)
def test_days_and_hours_are_read_against_the_time_asked_for(text, meaning, since):
    reply = read_reply(text, State.POLLED, NOW, ZONE, asked_for=ASKED_FOR)
    assert (reply.meaning, reply.since) == (meaning, since)


@pytest.mark.parametrize(
    ("now", "text", "meaning"),
    [
        (at(21), "oui ce soir", Meaning.YES),
        (at(1), "dispo demain à partir de 7h", None),
        (datetime(2026, 10, 31, 22, tzinfo=ZONE), "from 01:30", None),  # the clocks show it twice
        (datetime(2026, 3, 7, 22, tzinfo=ZONE), "from 02:30", None),  # and never
    ],
)
def test_the_hour_of_sending_matters(now, text, meaning):
    assert read_reply(text, State.POLLED, now, ZONE).meaning is meaning
