from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.parsing.distress import Distress, after_the_word, read_air, read_distress
from bot.parsing.numbers import read_count, read_phone
from bot.parsing.places import read_place
from bot.parsing.times import read_time
from bot.parsing.words import Unreadable
from bot.wording import Reader, plain
from db.models import Place

ZONE = ZoneInfo("America/Toronto")
NOW = datetime(2026, 12, 21, 23, 10, tzinfo=ZONE)
TIMES = {
    "12-21 23:45": ["2345", "23:45", "23h45", "23 h 45", "11:45pm", "11.45 PM"],
    "12-22 00:30": ["0030", "0h30", "12:30 am"],
    "12-22 00:00": ["minuit", "midnight", "24h00"],
    "12-22 07:30": [
        "demain 7h30",
        "tomorrow 0730",
        "mardi 7 h 30",
        "22 déc. 7h30",
        "Dec 22 7:30am",
        "2026-12-22 07:30",
    ],
    "12-22 19:00": ["demain soir 7h", "7pm tomorrow", "tomorrow at 19:00"],
    "12-21 23:55": ["45 min", "dans 45 minutes", "in 45", "+45", "45"],
    "12-22 00:40": ["dans 1h30", "in 1.5 hours", "dans 1,5 h"],
    "12-21 23:10": ["maintenant", "now", "asap"],
    "12-21 23:05": ["23:05"],
}
NOISE = st.text(max_size=30) | st.lists(
    st.sampled_from([*"0123456789h:/-., ", "demain", "dec", "pm", "in ", "9999", "٣"]), max_size=9
).map("".join)


def times(text, now=NOW, **options):
    return [f"{moment.astimezone(ZONE):%m-%d %H:%M}" for moment in read_time(text, now, ZONE, **options)]


@pytest.mark.parametrize(
    ("text", "meaning"), [(text, meaning) for meaning, texts in TIMES.items() for text in texts]
)
def test_times_with_one_reading(text, meaning):
    assert times(text) == [meaning]


def test_times_with_two_readings_give_both():
    assert times("1h30", arrival=True) == ["12-22 00:40", "12-22 01:30"]
    assert times("demain 7h", NOW + timedelta(hours=2)) == ["12-22 07:00", "12-23 07:00"]
    assert times("06/01 8h") == ["01-06 08:00", "06-01 08:00"]
    first, second = read_time("1:30", datetime(2026, 10, 31, 23, 0, tzinfo=ZONE), ZONE)
    assert second - first == timedelta(hours=1)


@pytest.mark.parametrize("text", ["25h", "31 février 8h", "13pm", "soon", "", "12:75"])
def test_times_that_do_not_exist(text):
    with pytest.raises(Unreadable):
        times(text)


def test_the_hour_that_the_clocks_skip_does_not_exist():
    with pytest.raises(Unreadable):
        times("2:30", datetime(2027, 3, 13, 23, 0, tzinfo=ZONE))


@given(st.integers(0, 60 * 24 * 400), st.sampled_from(["fr", "en"]))
def test_a_time_as_printed_reads_back(minutes, language):
    moment = NOW.astimezone(UTC) + timedelta(minutes=minutes)
    assert moment in read_time(plain(moment, Reader(language, ZONE, NOW)), NOW, ZONE)


@given(st.integers(-8_999_999, 8_999_999), st.integers(-17_999_999, 17_999_999))
def test_a_position_as_printed_reads_back(north, east):
    place = Place("", north / 100_000, east / 100_000)
    assert read_place(plain(place, Reader("fr"))) == place


@given(NOISE)
def test_no_text_makes_a_reader_crash(text):
    readers = (times, read_count, lambda text: read_phone(text, "CA"), read_place)
    for reader in readers:
        try:
            assert reader(text)
        except Unreadable as refusal:
            assert plain(refusal.why, Reader("fr"))


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("12", [12]),
        ("12 personnes", [12]),
        ("Douze", [12]),
        ("twelve", [12]),
        ("10-12", [10, 12]),
        ("personne", [0]),
    ],
)
def test_head_counts(text, counts):
    assert read_count(text) == counts


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("418 555-0142", "+1 418-555-0142"),
        ("(418) 555-0142 poste 12", "+1 418-555-0142 ext. 12"),
        ("+33 6 39 98 12 34", "+33 6 39 98 12 34"),
    ],
)
def test_phones(text, number):
    assert read_phone(text, "CA") == number


DISTRESS = {
    Distress.DECLARED: [
        "mayday",
        "MAY DAY!",
        "May-day",
        "Maydaymayday",
        "🆘 MAYDAY",
        "ＭＡＹＤＡＹ",
        "mayday not cancelled",
        "Mayday finish line collapsed",
        "mayday2nd floor",
        "MAYDAY fini mon air",
        "Mayday annulez pas",
        "MAYDAY Roger est tombé",
        "Mayday reçu une poutre",
    ],
    Distress.RELAYED: ["Mayday reçu", "mayday copy", "MAYDAY bien reçu"],
    Distress.CANCELLATION: ["MAYDAY annulé", "mayday cancelled", "Mayday, canceled", "cancel the mayday"],
    Distress.POSSIBLE: [
        "maday",
        "SOS",
        "s.o.s.",
        "au secours",
        "on a un mayday",
        "🆘",
        "help I'm trapped",
        "à l'aide je suis pris",
        "aidez-moi",
        "besoin d'aide vite",
    ],
    None: ["Peux-tu m'aider", "maybe today", "Monday", "sosie", "", "/help", "Mayfield day camp"],
}


@pytest.mark.parametrize(
    ("text", "kind"), [(text, kind) for kind, texts in DISTRESS.items() for text in texts]
)
def test_what_is_a_mayday(text, kind):
    assert read_distress(text) == kind


@given(
    st.sampled_from(["mayday", "MAY DAY", "🆘 Mayday"]),
    st.text(st.characters(categories=["Nd", "Zs", "Po"]), max_size=20),
)
def test_whatever_follows_the_word_it_declares(word, rest):
    assert read_distress(f"{word} {rest}") == Distress.DECLARED


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("air 5 min, inside 25 min", 5),
        ("air for 10 min", 10),
        ("10", 10),
        ("depuis 3 min, 12 min d'air", 12),
        ("attic", None),
    ],
)
def test_air_left(text, minutes):
    assert read_air(text) == (minutes and timedelta(minutes=minutes))


def test_what_the_caller_said_besides_is_kept_as_typed():
    assert after_the_word("Mayday, MAYDAY! 2e étage, côté B") == "2e étage, côté B"
