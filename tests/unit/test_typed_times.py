from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from hypothesis import example, given, settings
from hypothesis import strategies as st

from bot.parsing.times import as_expected, looks_like_a_time, read_end_of_day, read_length, read_time
from bot.parsing.words import Unreadable
from bot.wording import Hour, Minutes, Reader, plain

ZONE = ZoneInfo("America/Toronto")
NOW = datetime(2026, 12, 21, 23, 10, tzinfo=ZONE)  # a Monday
AFTERNOON, SMALL_HOURS = NOW.replace(hour=15), NOW + timedelta(hours=2)


def read(text, now=NOW, **options):
    try:
        moments = read_time(text, now, ZONE, **options)
    except Unreadable as refusal:
        return plain(refusal.why, Reader("en")).split(".")[0].split(",")[0]
    return " or ".join(f"{moment.astimezone(ZONE):%m-%d %H:%M}" for moment in moments)


def misread(table, now=NOW, **options):
    readings = [
        (text, read(text, now, **options), meaning) for meaning in table for text in table[meaning].split("|")
    ]
    return {text: reading for text, reading, meaning in readings if reading != meaning}


def test_times_to_come():
    assert not misread(
        {
            "12-21 23:45": "23H45|2345h|2345 hrs|1145pm|11:45 p.m.|11h45 ce soir|23:45:00|"
            "à 23h45|vers 23 h 45.|23:45 EST|minuit moins quart|0445Z|"
            "２３：４５|23;45|tonight 11:45|2026-12-22T04:45:00Z",
            "12-22 00:00": "24:00|2400|0h|12am|ce soir minuit|tonight at 12|lundi minuit",
            "12-22 00:30": "minuit et demi|00h30|12:30 a.m.|030|ce soir 0h30",
            "12-22 01:00": "ce soir 1h|tonight at 1|tonight 1am|cette nuit à 1h|une heure du matin",
            "12-22 07:30": "demain matin 7h30|7h30 demain|Tuesday 7:30|"
            "mardi 22 décembre à 7h30|le 22 à 7h30|"
            "Tue, Dec 22, 2026 at 7:30 AM|22/12 7h30|12/22 0730|22-12-2026 07:30|22.12.26 7h30|"
            "22nd 7:30am|"
            "demain sept heures et demie|half past seven tomorrow morning|2026-12-22T07:30|22dec 0730|"
            "mardi 22 7h30|22 décembre à 7h30|Dec 22 at 7:30|7:30|730|the 22nd of December 07:30",
            "12-23 07:00": "après-demain 7h|après demain 7h|day after tomorrow 7am",
            "12-22 12:00": "midi|demain midi|noon|12pm|12h",
            "12-28 08:00": "lundi 8h|next Monday 8am",
            "09-07 08:00": "7 sept. 8h|sept 7 8am",
            "12-21 23:55": "45m|45'|environ 45 min|~45|quarante-cinq minutes|in forty five|d'ici 45 min|"
            "dans trois quarts d'heure|ETA 45|45 min from now",
            "12-21 23:40": "dans une demi-heure|half an hour|in half an hour|dans 1/2 h",
            "12-22 00:40": "dans une heure et demie|in an hour and a half|90|+1h30|in 1:30|1 h 30 min|1.5h",
            "12-22 01:10": "2 hours|two hours|dans deux heures|for 2h|120 min",
            "12-23 23:10": "48 hours|48 heures|dans 48h|2 jours|in two days",
            "12-21 23:10": "NOW!|tout de suite|dès que possible",
            "12-22 01:10 or 12-22 02:00": "2 heures|2 hrs|d'ici 2h",
            "12-22 01:10 or 12-22 01:20": "120",
            "12-21 23:45 or 12-22 22:55": "23 h 45 min",
            "12-22 00:00 or 12-22 23:10": "24h",
            "12-21 23:45 or 12-22 11:45": "11:45",
            "12-21 23:40 or 12-21 23:55": "30-45 min|dans 30 à 45 minutes|30 or 45 min|30-45",
            "12-22 07:00 or 12-22 08:00": "demain entre 7h et 8h|7-8am|demain 7h-8h|0700-0800",
            "12-22 07:00 or 12-22 19:00": "tomorrow at 7|demain 7",
            "12-25 08:00 or 01-01 08:00": "vendredi prochain 8h|next Friday 8am",
            "01-06 08:00 or 06-01 08:00": "06/01 8h|6-1-2027 8h",
            "There is no such time": "25h|24h30|2460|12:75|13pm|31 février|31 février 8h|Feb 30 8am|13/13 8h|"
            "mercredi 22 décembre 8h",
            "I need the hour too": "demain|demain matin|Dec 22|Dec 22 2026|samedi|ce soir",
            "I cannot read that as a time": "soon|pas demain 7h|1.5|dans|7h à pied",
        }
    )


def test_the_hour_of_the_day_changes_what_is_doubtful():
    assert not misread(
        {"12-21 19:30 or 12-22 07:30": "7:30|730", "12-22 07:30": "07:30|7h30|7:30am"}, AFTERNOON
    )
    assert not misread(
        {
            "12-22 07:00 or 12-23 07:00": "demain 7h|tomorrow 0700|demain matin 7h",
            "12-22 03:00": "cette nuit 3h|tonight 3am",
            "12-23 00:30": "demain 0h30",
        },
        SMALL_HOURS,
    )
    arrivals = {"12-22 00:40 or 12-22 01:30": "1h30|1 h 30", "12-22 01:10 or 12-22 02:00": "2h|2 h"}
    assert not misread({**arrivals, "12-22 02:00": "à 2h|02h00|2am", "12-22 01:10": "dans 2h"}, arrival=True)


def test_a_question_about_the_past_resolves_backwards():
    assert not misread(
        {
            "12-21 14:30": "14h30|1430|2:30pm|aujourd'hui 14h30|lundi 14h30|cet après-midi 2h30|depuis 14h30",
            "12-20 23:45": "23:45|hier soir 11h45|last night 11:45|dimanche 23h45",
            "12-21 01:00": "last night 1am|hier soir 1h|cette nuit 1h",
            "12-21 23:12": "23:12",
            "12-21 22:25": "45|45 min|il y a 45 min|45 minutes ago|-45|depuis 45 min",
            "12-21 21:10": "2 hours ago|il y a 2h|2 hours",
            "12-19 08:00": "samedi 8h|Dec 19 8am|le 19 à 8h|avant-hier 8h|samedi dernier 8h",
            "12-21 00:00": "minuit",
            "12-21 03:00 or 12-21 20:10": "depuis 3h",
            "12-21 03:30 or 12-21 15:30": "3:30",
        },
        past=True,
    )
    assert read_time("3 nov. 8h", NOW, ZONE, past=True)[0].year == 2026
    assert not misread(
        {"12-20 20:00 or 12-21 20:00": "hier 20h", "12-21 20:00": "ce soir 8h"}, SMALL_HOURS, past=True
    )


def test_the_nights_that_the_clocks_change():
    autumn, spring = datetime(2026, 10, 31, 23, tzinfo=ZONE), datetime(2027, 3, 13, 23, tzinfo=ZONE)
    first, second = read_time("1h30", autumn, ZONE)
    assert read_time("1:30 EDT", autumn, ZONE) == [first]
    assert read_time("1 h 30 HNE", autumn, ZONE) == [second]
    assert read_time("1h30", autumn + timedelta(hours=6), ZONE, past=True) == [first, second]
    assert read("in 4 hours", autumn) == "11-01 02:00"
    assert not misread({"There is no such time": "2:30|0230|demain 2h30"}, spring)


@given(
    st.integers(-60 * 24 * 400, 60 * 24 * 400),
    st.sampled_from(["fr", "en"]),
    st.sampled_from([ZONE, ZoneInfo("Europe/Paris"), ZoneInfo("America/St_Johns")]),
)
@example(-73_360, "fr", ZONE)  # 01:30 on the night that has two
@example(-73_300, "en", ZONE)
def test_a_time_as_printed_reads_back_as_that_time_alone(minutes, language, zone):
    moment = NOW.astimezone(UTC) + timedelta(minutes=minutes)
    reader = Reader(language, zone, NOW)
    assert read_time(plain(moment, reader), NOW, zone, past=minutes < 0) == [moment]
    soon = NOW.astimezone(UTC) + timedelta(minutes=minutes % 2880 - 1440)
    assert soon in read_time(plain(Hour(soon), reader), NOW, zone, past=soon < NOW)
    length = timedelta(minutes=abs(minutes) % 50_000)
    assert read_length(plain(Minutes(length), reader)) == length


TWO_PM = NOW.replace(hour=14, minute=0)
HOURS_IN_WORDS = {
    "en": ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve"],
    "fr": ["une", "deux", "trois", "quatre", "cinq", "six", "sept", "huit", "neuf", "dix", "onze"],
}
MINUTES_IN_WORDS = {
    5: ("five", "cinq"),
    10: ("ten", "dix"),
    15: ("quarter", "le quart"),
    20: ("twenty", "vingt"),
    25: ("twenty-five", "vingt-cinq"),
}


def test_times_as_they_are_said():
    assert not misread(
        {
            "12-21 16:00": "today at 4pm|Monday at 4pm|4 p.m. today|4ish|4-ish|fourish|around 4|vers 4|"
            "vers les 4h|4h cet aprem|4pm sharp|à 16h pile|in a couple of hours",
            "12-21 16:30": "4:30ish|four thirty pm|today at 4:30|aujourd'hui 4h30|half past four",
            "12-21 16:50": "ten to five|10 to 5|at ten to five|10 minutes to 5pm|cinq heures moins dix|"
            "5h moins 10",
            "12-21 16:45": "quarter of five|a quarter till 5|cinq heures moins un quart",
            "12-21 16:10": "ten past four|ten after 4",
            "12-21 18:00": "pas avant 18h|not before 6pm|no earlier than 1800|à compter de 18 h|as of 18:00|"
            "starting at six this evening|6pm onwards|18h au plus tôt|not until 18|tonite 6",
            "12-21 23:50": "ten to midnight|minuit moins dix",
            "12-22 07:00": "Tuesday at 7am|on Tuesday at 07:00|pas avant demain 7h|oh seven hundred|7h",
            "12-21 14:20": "ds 20|20 min or so",
            "12-21 17:00 or 12-22 05:00": "5h|not before 5",
            "12-21 19:05 or 12-22 07:05": "seven oh five",
            "12-22 04:50 or 12-22 16:50": "ten to five tomorrow|demain cinq heures moins dix",
            "12-21 14:05 or 12-21 14:10": "5 to 10 min",
            "12-21 14:05 or 12-21 14:10 or 12-21 21:55 or 12-22 09:55": "five to ten",
            "12-21 17:05 or 12-21 19:05 or 12-22 05:05": "cinq heures cinq|cinq heures et cinq",
            "I cannot read that as a time": "avant 18h|before 6pm|finish|not today at 4pm",
        },
        TWO_PM,
    )
    assert not misread({"12-21 16:00": "4ish", "12-21 14:05 or 12-21 17:00": "5ish"}, TWO_PM, arrival=True)
    assert not misread({"12-21 13:00": "1ish", "12-21 12:50": "ten to one"}, TWO_PM, past=True)


@settings(derandomize=True)
@given(st.integers(1, 11), st.sampled_from(list(MINUTES_IN_WORDS)), st.integers(0, 24 * 60 - 1))
def test_minutes_to_an_hour_are_read_at_any_time_of_day(hour, minutes, sent):
    now = TWO_PM + timedelta(minutes=sent)
    english, french = MINUTES_IN_WORDS[minutes]
    for text in (
        f"{english} to {HOURS_IN_WORDS['en'][hour - 1]}",
        f"{HOURS_IN_WORDS['fr'][hour - 1]} heures moins {french}",
    ):
        local = [one.astimezone(ZONE) for one in read_time(text, now, ZONE)]
        named = [one for one in local if (one.hour % 12, one.minute) == (hour - 1, 60 - minutes)]
        assert named, text
        assert named[0] - now <= timedelta(hours=12), text


def test_a_day_alone_ends_at_its_last_minute():
    def ends(text):
        return [f"{one.astimezone(ZONE):%m-%d %H:%M}" for one in read_end_of_day(text, TWO_PM, ZONE)]

    for text in ("Jan 5", "until January 5th", "jusqu'au 5 janvier inclus", "through Jan 5", "le 5"):
        assert ends(text) == ["01-05 23:59"], text
    assert ends("jusqu'à dimanche") == ["12-27 23:59"]
    assert ends("5/1") == ["01-05 23:59", "05-01 23:59"]
    assert not [text for text in ("Jan 5 8:00", "2d", "5", "demain matin", "soon", "") if ends(text)]


def test_a_time_already_spoken_of_settles_a_doubt_only_if_one_reading_is_near_it():
    meeting = TWO_PM + timedelta(hours=17)
    seven = read_time("7h", TWO_PM, ZONE, arrival=True)
    assert len(seven) == 2
    assert as_expected(seven, [meeting]) == [meeting]
    assert as_expected(seven, [meeting + timedelta(hours=5)]) == seven
    either = read_time("demain 7h-8h", TWO_PM, ZONE)
    assert as_expected(either, [meeting]) == either


def test_what_looks_like_a_time():
    assert all(map(looks_like_a_time, ("4h3o", "about 20 mins give or take", "16:3", "eta soon", "99999")))
    assert not any(map(looks_like_a_time, ("with 2 horses", "I have a 4x4", "2 hommes", "")))
