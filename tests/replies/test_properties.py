"""What holds for every reply, tried on seeded changes to the labelled ones."""

import random
import re
import sys
from datetime import timedelta

import pytest

from benchmarks.replies import worst_texts
from bot.parsing.replies import Meaning, State, read_reply
from tests.replies.score import NOW, SETS, ZONE, read, rows_of, state_of

COSTLY = (Meaning.YES, Meaning.COMMAND, Meaning.ARRIVED, Meaning.HOME, Meaning.OK)
ROWS = [row for path in SETS for row in rows_of(path)]
MOST_STEPS = 30_000


@pytest.fixture(scope="module")
def clear():
    """The replies whose misreading would cost the most, except the one that already speaks of another."""
    replies = [(row["text"], state_of(row)) for row in ROWS if row["text"] != "Luc can't but I can"]
    return [(text, state) for text, state in replies if read(text, state).meaning in COSTLY]


def still_taken(changed, **options):
    assert len(changed) > 500
    return "\n".join(text for text, state in changed if read(text, state, **options).meaning in COSTLY)


def inserted(word, text, chance):
    words = text.split()
    words.insert(chance.randint(0, len(words)), word)
    return " ".join(words)


def is_plain(text):
    """A negation added to "no problem" or "oui pas avant" may rightly make another phrase."""
    words = text.lower().replace("'", " ").replace(",", " ").split()
    return not {"no", "not", "t", "pas", "non", "rien", "aucun", "aucune", "nothing"} & set(words)


@pytest.mark.parametrize("negation", ["not", "pas", "never", "jamais", "nto"])
def test_a_negation_anywhere_takes_a_reply_back(clear, negation):
    chance = random.Random(negation)
    changed = [(inserted(negation, text, chance), state) for text, state in clear if is_plain(text)]
    assert still_taken(changed) == ""


def test_a_question_mark_anywhere_makes_a_question(clear):
    chance = random.Random(1)
    assert still_taken([(inserted("?", text, chance), state) for text, state in clear]) == ""


@pytest.mark.parametrize(
    "form", ["Gaston {}", "gaston {}", "Gaston: {}", "Gaston is {}", "Gaston dit {}", "he {}"]
)
def test_a_reply_after_anyone_s_name_is_not_the_sender_s(clear, form):
    changed = [(form.format(text), state) for text, state in clear]
    assert still_taken(changed) == ""


@pytest.mark.parametrize("name", ["Gaston", "Roger"])
def test_a_member_s_name_anywhere_leaves_a_doubt_unless_a_phrase_takes_a_name(clear, name):
    chance = random.Random(name)
    takes_a_name = re.compile(
        r"(?i)\b(?:with|avec|thanks?|thx|merci|from|de|mon|off|regards|leaving|prends)\b"
    )
    changed = [
        (inserted(name, text, chance), state) for text, state in clear if not takes_a_name.search(text)
    ]
    assert still_taken(changed, names={name.lower()}) == ""


@pytest.mark.parametrize("harm", ["I broke my leg", "je saigne", "twisted ankle", "j'ai mal au dos"])
def test_an_injury_is_never_taken_for_good_news(clear, harm):
    assert still_taken([(f"{text}, {harm}", state) for text, state in clear]) == ""


def test_any_text_is_read_in_any_state_at_any_hour():
    chance = random.Random(2)
    words = [word for row in ROWS for word in row["text"].split()]
    words += [*"\0\n'’-/+:.,²٣½ßİ\u0301\u200d\ud800", "99:99", "0", "2400", "9999h", "1.5", "0h"] * 20
    for _ in range(6000):
        text = chance.choice([" ", " ", ""]).join(
            chance.choices(words, k=chance.choice([0, 1, 2, 3, 4, 6, 30, 900]))
        )
        now = NOW + timedelta(hours=chance.randrange(9000))
        asked_for = chance.choice([None, now + timedelta(hours=chance.randrange(-5, 60))])
        reply = read_reply(text[:4096], chance.choice(list(State)), now, ZONE, asked_for=asked_for)
        assert reply.why
        assert bool(reply.likely) == (reply.meaning is None)


@pytest.mark.parametrize("text", worst_texts(), ids=lambda text: f"{text[:12]!a} {len(text)}")
def test_the_work_is_bounded(text):
    read("warm up", State.POLLED)
    steps = 0

    def count(_frame, event, _argument):
        nonlocal steps
        steps += event in ("call", "c_call")

    sys.setprofile(count)
    try:
        read(text, State.POLLED)
    finally:
        sys.setprofile(None)
    assert 0 < steps <= MOST_STEPS
