"""Reading air, LUNAR answers, names, OKs and the teams that open a line."""

from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.parsing import lunar
from bot.parsing.assent import is_ok
from bot.parsing.crews import split_crews
from bot.parsing.distress import air_in


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("air: 8", 8),
        ("tombé il y a 20 min, il reste 10 minutes d'air", 10),
        ("about 5 min of air left", 5),
        ("10 min", 10),
        ("2nd floor search, 15 min left", 15),
        ("12", None),
        ("il est tombé il y a environ 10 minutes", None),
        ("fell about 10 minutes ago", None),
        ("il a l'air inconscient depuis 10 min", None),
        ("air ambulance 20 min", None),
        ("out of air for 2 min", None),
        ("air 150 bar", None),
        ("à 10 minutes du stationnement", None),
    ],
)
def test_only_air_is_air(text, minutes):
    assert air_in(text, asked=True) == (minutes and timedelta(minutes=minutes))


@pytest.mark.parametrize(
    "text", ["oui, cheville cassée", "je saigne beaucoup", "no", "I can't move", "mal au côté", "vous venez?"]
)
def test_news_answers_no_question(text):
    tests = (lunar.can_be_location, lunar.can_be_unit, lunar.can_be_name, lunar.can_be_assignment)
    assert not any(test(text) for test in (*tests, lunar.can_be_resources))


@pytest.mark.parametrize(
    "text",
    [
        "2e étage côté B",
        "Lac à la Truite",
        "je suis coincée au sous-sol",
        "46.81, -71.20",
        "Érablière Roy",
        "B2",
    ],
)
def test_places_are_locations(text):
    assert lunar.can_be_location(text)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("pour Sam, il ne respire plus", "Sam"),
        ("pour jean-luc", "jean-luc"),
        ("this is for Sam Roy he is down", "Sam Roy"),
        ("pour moi", None),
        ("for real", None),
        ("trapped for ten minutes", None),
    ],
)
def test_whom_it_is_for(text, name):
    assert lunar.name_after_for(text) == name


def test_what_says_ok():
    assert all(map(is_ok, ["OK", "okay!", "👍🏽", "👌", "D’accord", "ok merci", "tout va bien", "ok 👍"]))
    assert not any(map(is_ok, ["", "ok?", "pas ok", "not ok", "ok but my leg hurts", "👎", "👍🆘", "..."]))


def find(name, _loosely):
    return {f"team {number}": number for number in range(1, 10)}.get(name)


@pytest.mark.parametrize(
    ("line", "crews", "rest"),
    [
        ("team 1 and team 2 all well", [1, 2], "all well"),
        ("Teams 1, 2 & 3: all well", [1, 2, 3], "all well"),
        ("team 1, 2 and 3", [1, 2, 3], ""),
        ("team 1 team 2 at the ridge", [1, 2], "at the ridge"),
        ("team 1, 2 people found", [1], "2 people found"),
        ("team 1, team 2 is not answering", [1], "team 2 is not answering"),
        ("team 1 cannot raise team 2", [1], "cannot raise team 2"),
        ("all well", [], "all well"),
    ],
)
def test_the_teams_that_open_a_line(line, crews, rest):
    assert split_crews(line, find) == (crews, rest)


@given(
    st.lists(st.integers(1, 9), min_size=1, max_size=5, unique=True),
    st.sampled_from([", ", " and ", " et ", "+", " / "]),
    st.text("xyz ,.", max_size=20),
)
def test_every_listed_team_is_found_and_the_message_is_kept(numbers, separator, words):
    line = separator.join(f"team {number}" for number in numbers) + f" went {words}"
    assert split_crews(line, find) == (numbers, f"went {words}")
