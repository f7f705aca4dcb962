import pytest
import utm
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from bot.parsing.places import kilometres, read_place, read_places
from bot.parsing.words import Unreadable
from bot.wording import Reader, html, plain
from db.models import Notation, Place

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
46.8139, 71.2080 W
46,8139 71,2080 O
46.8139, W71.2080
46.8139 N, -71.2080
N46.8139 -71.2080
71.2080W, 46.8139
46°48.834' 71°12.480'W
87RCRQ7R+HR
87rcrq7r+hr2
$GPGGA,190000,4648.834,N,07112.480,W,1,08,0.9,54.4,M,-28.0,M,,
$GNRMC,190000.00,A,4648.8340,N,07112.4800,W,0.0,0.0,211226,,,A
$GPGLL,4648.834,N,07112.480,W,190000,A
https://www.openstreetmap.org/?lat=46.9&lon=-71.3&mlat=46.8139&mlon=-71.2080
https://www.openstreetmap.org/?mlon=-71.2080&zoom=9&mlat=46.8139&lat=46.9&lon=-71.3
https://osmand.net/map?pin=46.8139,-71.2080#9/46.9/-71.3
https://osmand.net/map/#15/46.8139/-71.2080
https://osmand.net/go?lat=46.8139&lon=-71.2080&z=15
https://www.gaiagps.com/map/?loc=14.0/-71.2080/46.8139
https://www.gaiagps.com/map/?loc=12.9/-71.3/46.9&popupLoc=-71.2080/46.8139
https://www.bing.com/maps?cp=46.9~-71.3&sp=point.46.8139_-71.2080_Base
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
    "https://yandex.com/maps/?ll=-71.2080,46.8139",
    "331556 5186851",
    "315 868",
    "RQ7R+HR Québec",
    "the old NAD27 map",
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


def refusal(text, near=None):
    with pytest.raises(Unreadable) as refused:
        read_places(text, near)
    assert read_place(text, near) == Place(text)
    return plain(refused.value.why, Reader("en"))


def test_a_word_or_a_road_beside_the_figures_is_no_hemisphere():
    for text, words in (
        ("46.8139, -71.2080 est du lac", "est du lac"),
        ("46.8139, -71.2080 S of the lake", "S of the lake"),
        ("route 132 S 46.8139, -71.2080", "route 132 S"),
    ):
        assert read_place(text) == Place(words, 46.8139, -71.208)
    assert read_place("33.8688 S, 151.2093") == Place("", -33.8688, 151.2093)


def test_another_datum_or_grid_is_refused_with_the_reason():
    for text in ("19T 331556 5186851 NAD27", "nad 27: 46.8139, -71.2080", "315 868 (NAD-27)"):
        assert "Set the GPS to WGS 84" in refusal(text, HERE)
    assert "MTM" in refusal("MTM 7 250775 5186292")
    for text in ("19T 331556 5186851 NAD83", "WGS 84 46.8139, -71.2080", "19T CM 31556 86850 (WGS84)"):
        assert read_place(text).words == ""
        assert kilometres(read_place(text), HERE) < 0.015


def test_a_gps_sentence_is_used_only_if_it_is_whole_and_has_a_fix():
    sentence = "$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47"
    assert read_place(sentence) == Place("", 48.1173, 11.5166667)
    for text in (
        sentence.replace("4807", "4801"),
        "$GPGGA,123519,4807.038,N,01131.000,E,0,00,,,M,,M,,",
        "$GPRMC,123519,V,4807.038,N,01131.000,E,,,230394,,",
        "$GPRMC,123519,V,,,,,,,230394,,",
    ):
        assert "no fix" in refusal(text)


def test_a_short_position_is_completed_from_one_nearby():
    base = Place("Base", 46.75, -71.3)
    for text in (
        *("331556 5186851", "0331556E 5186851N", "UTM 331556, 5186851", "RQ7R+HR"),
        *("315 868", "315868", "3155 8685", "31556 86850", "GR 315868", "315 868 NAD83"),
    ):
        place = read_place(text, base)
        assert place.words == "", text
        assert kilometres(place, HERE) < 0.015, text
    assert read_place("red glove at grid 315 868", base).words == "red glove at"
    for text in ("418 555-0142", "418 555 0142", "4185550142", "lot 315 868", "800 400", "RQ7R+HR Magog"):
        assert read_place(text, base) == Place(text)
    assert read_place("315 868", Place("Base")) == Place("315 868")


def test_a_short_utm_position_may_be_in_the_next_zone():
    west = Place("", 45.4, -72.02)
    easting, northing, zone, _band = utm.from_latlon(west.latitude, west.longitude)
    assert zone == 18
    assert kilometres(read_place(f"{easting:.0f} {northing:.0f}", Place("", 45.4, -71.9)), west) < 0.002


@settings(derandomize=True)
@given(st.floats(-75, 80), st.floats(-179, 179), st.floats(-0.1, 0.1), st.floats(-0.1, 0.1))
def test_a_grid_reference_reads_back_from_any_base_nearby(north, east, up, across):
    base = Place("", north, east)
    place = Place("", north + up, east + across)
    zone = utm.latlon_to_zone_number(north, east)
    assume(north * place.latitude > 0)
    easting, northing, *_zone = utm.from_latlon(place.latitude, place.longitude, force_zone_number=zone)
    text = f"{int(easting) % 100_000 // 100:03} {int(northing) % 100_000 // 100:03}"
    assert kilometres(read_place(text, base), place) < 0.075


@pytest.mark.parametrize(
    "unit",
    ["1", "1 ", "46.813 ", "N4", "4°", "$GPGGA,", "!3d1.1", "&mlat=1.1", "2222+", "NAD83 ", "gr ", " "],
)
@pytest.mark.parametrize("start", ["x", "https://osmand.net/gaiagps?"])
def test_the_longest_message_is_read_to_its_end(start, unit):
    text = (start + unit * 4096)[:4070] + " ; ; 19T 331556 5186851 NAD27"
    assert "NAD27" in refusal(text, HERE)


def test_each_notation_as_it_is_shown():
    assert {one.value: plain(HERE, Reader("en", notation=one)) for one in Notation} == {
        "degrees": "46.81390, -71.20800",
        "minutes": "46°48.834'N 71°12.480'W",
        "seconds": "46°48'50.0\"N 71°12'28.8\"W",
        "utm": "19T 331556 5186851",
        "mgrs": "19T CM 31556 86850",
    }
    assert (
        plain(Place("", 45.9999999, -71), Reader("fr", notation=Notation.MINUTES))
        == "46°00.000'N 71°00.000'O"
    )
    assert plain(Place("", 88, 10), Reader("en", notation=Notation.UTM)) == "88.00000, 10.00000"
    assert "q=46.81390,-71.20800" in html(HERE, Reader("en", notation=Notation.MGRS))


@settings(derandomize=True, max_examples=300)
@given(
    st.integers(-9_000_000, 9_000_000),
    st.integers(-18_000_000, 18_000_000),
    st.sampled_from(Notation),
    st.sampled_from(["fr", "en"]),
    st.sampled_from(["", "Quai 12", "Rang 4 N"]),
)
def test_a_position_reads_back_from_every_notation(north, east, notation, language, words):
    place = Place(words, north / 100_000, east / 100_000)
    (back,) = read_places(plain(place, Reader(language, notation=notation)))
    assert back.words == words
    assert kilometres(back, place) < 0.003
