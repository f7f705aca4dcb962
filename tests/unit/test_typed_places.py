import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.parsing.places import kilometres, read_place, read_places
from bot.parsing.words import Unreadable
from bot.wording import Reader, html, plain
from db.models import Place

HERE = Place("", 46.8139, -71.2080)
POSITIONS = """\
46.8139, -71.2080
46,8139 -71,2080
46,8139, -71,2080
46,8139,-71,2080
46.8139 −71.2080
46.8139-71.2080
46.8139°; -71.2080°
(46.8139, -71.2080)
46.8139N 71.2080O
46,8139° N, 71,2080° O
71.2080W 46.8139N
n 46.8139 w 71.2080
46.8139 nord 71.2080 ouest
46.8139 N -71.2080 W
Lat: 46.8139 Long: -71.2080
longitude -71.2080, latitude 46.8139
N46°48.834' W071°12.480'
N 46 48.834 W 71 12.480
46°48,834’N 71°12,480’O
46 48.834 -71 12.480
46°48.834', -71°12.480'
46°48'50.0"N 71°12'28.8"W
46°48’50.0”N 71°12’28.8”W
46° 48′ 50″ N, 71° 12′ 29″ O
46º48'50''N 71º12'29''W
46 48 50 N 71 12 29 W
46°48'50", -71°12'29"
19T 331556 5186851
19 t 0331556 5186851
UTM 19N 331556mE 5186851mN
zone 19 E331556 N5186851
19T CM 31556 86850
19tcm3155686850
19T CM 3155 8685
geo:46.8139,-71.2080
geo:46.8139,-71.2080;u=35
geo:0,0?q=46.8139,-71.2080(Base)
https://www.google.com/maps?q=46.8139,-71.2080
https://www.google.com/maps/search/?api=1&query=46.8139%2C-71.2080
https://www.google.ca/maps/@46.8139,-71.2080,15z
https://www.google.com/maps/place/Parc/@46.9,-71.3,12z/data=!4m6!3m5!8m2!3d46.8139!4d-71.2080!16s
https://maps.apple.com/?ll=46.8139,-71.2080&q=Pin
https://www.openstreetmap.org/?mlat=46.8139&mlon=-71.2080#map=12/46.9/-71.3
https://www.openstreetmap.org/#map=17/46.8139/-71.2080
https://caltopo.com/map.html#ll=46.8139,-71.2080&z=15""".splitlines()
WORDS = [
    "Parking P2, Mont Albert",
    "1200 route 132 E, km 12.5",
    "rang 5 N 10 O",
    "12 14 N 3 5 E",
    "radio 155.160, 149.080",
    "km 12.50 - 13.75 du sentier",
    "418 555-0142",
    "G1R 4P5",
    "https://maps.app.goo.gl/AbC123",
    "https://www.gaiagps.com/map/?loc=14.0/-71.2080/46.8139",
    "https://www.google.com/maps/dir/Lévis/Québec/@46.7139,-71.1080,12z",
]


def test_every_notation_gives_the_same_position_and_keeps_the_words_around_it():
    for before, after, words in (("", "", ""), ("Porte 2, ", " côté nord", "Porte 2 côté nord")):
        places = {text: read_place(before + text + after) for text in POSITIONS}
        assert not {
            text: one for text, one in places.items() if one.words != words or kilometres(one, HERE) > 0.015
        }


def test_words_are_kept_as_words():
    assert [read_places(text) for text in WORDS] == [[Place(text)] for text in WORDS]


def test_an_impossible_position_is_refused_or_where_nothing_may_fail_kept_as_typed():
    for text in (
        "-123.1207, 49.2827",
        "46°75'N 71°12'W",
        "19T 331556 1186851",
        "19T CM 3155 86850",
        "19T CA 315 868",
    ):
        with pytest.raises(Unreadable):
            read_places(text)
        assert read_place(text) == Place(text)


def test_two_positions_are_two_readings_unless_they_agree():
    assert [one.latitude for one in read_places("de 46.8139, -71.2080 à 46.9000, -71.3000")] == [
        46.8139,
        46.9,
    ]
    assert read_places("Base 46.8139, -71.2080 geo:46.8139,-71.2080") == [Place("Base", 46.8139, -71.208)]


@given(
    st.integers(-8_999_999, 8_999_999),
    st.integers(-17_999_999, 17_999_999),
    st.sampled_from(["", "Quai 12", "km 12.5", "Lac <nord> & (est)", "Rang 4 N"]),
)
def test_a_place_and_its_link_read_back_as_printed(north, east, words):
    place = Place(words, north / 100_000, east / 100_000)
    assert read_places(plain(place, Reader("fr"))) == [place]
    assert read_place(html(place, Reader("en")).split('"')[1]) == Place("", place.latitude, place.longitude)
