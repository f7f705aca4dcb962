"""Properties of pacing, paging and of filling needs."""

from datetime import UTC, datetime, timedelta
from itertools import product
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.engine.card import Button, Card, Entry, pages
from bot.engine.pacer import Pacer
from bot.practice.simulator.limits import RateLimits, check_keyboard, parse
from bot.rules.strength import fill
from bot.rules.urgency import FACTORS, urgency
from bot.settings import Rates
from bot.wording import Bold, Reader, plain

SENDS = st.tuples(st.sampled_from([-1, 1, 2, *range(3, 60)]), st.booleans(), st.integers(0, 40))


@given(st.lists(SENDS, min_size=60, max_size=200))
def test_whatever_the_pacer_allows_telegram_accepts_and_an_emergency_has_room(sends):
    pacer, telegram, now = Pacer(Rates()), RateLimits(), datetime(2026, 1, 1, tzinfo=UTC)
    for chat_id, emergency, milliseconds in sends:
        now = max(
            pacer.overall_free_at(now, emergency=emergency),
            pacer.chat_free_at(chat_id, now, emergency=emergency),
        )
        pacer.start(chat_id)
        telegram.spend(chat_id, now.timestamp())
        now += timedelta(milliseconds=milliseconds // 10)
        pacer.finish(chat_id, now, spent=True)
        if not emergency:
            assert (
                pacer.overall_free_at(now, emergency=True)
                == now
                == pacer.chat_free_at(chat_id, now, emergency=True)
            )


WORDS = st.builds(
    lambda text, times: text * times,
    st.text("a<&é🌲 ", min_size=1, max_size=9),
    st.sampled_from([1, 30, 700]),
)


@given(WORDS, st.lists(st.tuples(WORDS, st.integers(1, 60), st.booleans()), max_size=4))
def test_a_card_of_any_size_is_paged_within_the_limits_and_never_cut(title, blocks):
    lines = [
        Entry([Bold(text)] * 3, [Button(text, "x")] * 3 if buttons else [])
        for text, times, buttons in blocks
        for _ in range(times if len(text) < 300 else 1)
    ]
    shown = ""
    for page in pages(Card(title, lines), Reader("en")):
        shown += parse(page["text"], "HTML", 4096).text
        check_keyboard(
            {
                "inline_keyboard": [
                    [{**one, "callback_data": one["data"]} for one in row] for row in page["buttons"]
                ]
            }
        )
    written = title + "".join(plain(line.text, Reader("en")) for line in lines)
    assert all(shown.count(letter) >= written.count(letter) for letter in "a<&é🌲")


class Volunteer(SimpleNamespace):
    __hash__ = object.__hash__
    __eq__ = object.__eq__


@given(
    st.dictionaries(st.sampled_from("abc"), st.integers(0, 3)),
    st.lists(st.sets(st.sampled_from("abc")), max_size=5),
)
def test_as_many_places_are_filled_as_can_be(needs, skills):
    filled = fill(needs, [Volunteer(member=held) for held in skills], lambda held, need: need in held)

    def fits(choice):
        return all(choice.count(need) <= needs.get(need, 0) for need in choice if need)

    best = max(
        sum(map(bool, choice)) for choice in product(*(["", *held] for held in skills)) if fits(choice)
    )
    assert len(filled) == best and fits(list(filled.values()))
    assert all(need in volunteer.member for volunteer, need in filled.items())


@pytest.mark.parametrize(
    ("scores", "rating"),
    [
        ([1, 3, 3, 3, 3, 3, 3], "highest (19 of 21)"),
        ([2, 2, 2, 2, 3, 3, 3], "intermediate (17 of 21)"),
        ([2, 2, 2, 3, 3, 3, 3], "lowest (18 of 21)"),
        ([3, 3, 3, 3, 3, 3], "lowest (provisional: 1 factor unknown)"),
    ],
)
def test_urgency(scores, rating):
    assert plain(urgency(dict(zip(FACTORS, scores, strict=False))), Reader("en")) == rating
