import pytest

from tests.random_play.cast import OPENINGS
from tests.random_play.machine import Played, play


@pytest.mark.parametrize("opening", OPENINGS)
def test_a_short_random_night_passes_every_check(sqlite_database, opening):
    played = Played()
    play(sqlite_database, played, number=1, openings=[opening], steps=30)
    assert played.steps >= 30
