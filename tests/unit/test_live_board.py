"""The plot's geometry, and the timeline's."""

import math
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.cards.live_board.fields import Arrival, Mark
from bot.web.live_board.plot import HEIGHT, WIDTH, plot
from bot.web.live_board.timeline import timeline

METRES_A_DEGREE = 111_319.5
OFFSETS = st.integers(-5000, 5000)


def mark(latitude, longitude, kind="person"):
    return Mark(kind=kind, label=kind, latitude=latitude, longitude=longitude, at=None)


@given(st.floats(-80, 80), st.floats(-180, 180), OFFSETS, OFFSETS)
def test_the_scale_bar_measures_true_distances_and_north_is_up(latitude, longitude, north, east):
    eastward = east / METRES_A_DEGREE / math.cos(math.radians(latitude))
    there = mark(latitude + north / METRES_A_DEGREE, (longitude + eastward + 180) % 360 - 180)
    drawn = plot([mark(latitude, longitude, "base"), there], ["", ""], None)
    person, base = drawn.dots
    metres = drawn.bar_metres / drawn.bar_length
    assert (person.x - base.x) * metres == pytest.approx(east, rel=0.01, abs=3)
    assert (base.y - person.y) * metres == pytest.approx(north, rel=0.01, abs=3)


@given(st.lists(st.tuples(st.floats(-90, 90), st.floats(-180, 180)), min_size=1, max_size=6))
def test_whoever_is_on_scene_is_on_the_plot_and_a_mayday_is_always_named(places):
    marks = [mark(*places[0], "mayday"), *(mark(*place) for place in places[1:])]
    drawn = plot(marks, [one.label for one in marks], "/{z}/{x}/{y}")
    assert len(drawn.dots) == len(marks) and drawn.dots[-1].label_at
    assert all(0 <= dot.x <= WIDTH and 0 <= dot.y <= HEIGHT for dot in drawn.dots)
    assert 0 < len(drawn.tiles) <= 24


def test_the_tile_under_a_mark_is_the_one_that_holds_it():
    # On the slippy map's grid at zoom 15: x = (lon + 180) / 360 * 2^15, y by Mercator.
    drawn = plot([mark(45.3172, -72.2386)], [""], "{z}/{x}/{y}")
    (dot,) = drawn.dots
    under = [
        name for name, left, top, side in drawn.tiles if 0 <= dot.x - left < side and 0 <= dot.y - top < side
    ]
    radians = math.radians(45.3172)
    row = int((1 - math.log(math.tan(radians) + 1 / math.cos(radians)) / math.pi) / 2 * 2**15)
    assert under == [f"15/9808/{row}"]


@given(st.lists(st.integers(-120, 6000), min_size=1, max_size=8), st.integers(0, 1439))
def test_the_timeline_counts_everyone_once_and_stays_in_its_width(minutes, minute_of_day):
    now = datetime(2026, 11, 1, tzinfo=UTC) + timedelta(minutes=minute_of_day)  # the clocks go back
    arrivals = [Arrival(names=["A", "B"], at=now + timedelta(minutes=m), arrived=m < 0) for m in minutes]
    line = timeline(arrivals, now, ZoneInfo("America/Toronto"))
    assert sum(count for _x, _arrived, count in line.groups) == 2 * len(minutes)
    assert all(0 < x < 100 for x in (line.now, *(group[0] for group in line.groups)))
