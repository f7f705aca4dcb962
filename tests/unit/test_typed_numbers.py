import random
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from bot.parsing.distress import read_air, read_distress
from bot.parsing.evacuation import read_lockdown, read_order
from bot.parsing.numbers import read_count, read_phone
from bot.parsing.places import read_places
from bot.parsing.times import read_length, read_time
from bot.parsing.words import Unreadable
from bot.wording import Reader, plain

ZONE = ZoneInfo("America/Toronto")
COUNTS = {
    (12,): "12|12 personnes|douze|Twelve people|une douzaine|a dozen|environ 12|~12|12+|12 bénévoles",
    (1,): "une personne|un|one",
    (0,): "personne|aucun|no one|zéro",
    (21,): "vingt et un|vingt-et-une personnes|twenty-one",
    (75,): "soixante-quinze|seventy five",
    (98,): "quatre-vingt-dix-huit",
    (120,): "cent vingt|one hundred and twenty",
    (1200,): "1 200|1,200",
    (10, 12): "10-12|10 à 12|dix ou douze|entre 10 et 12 personnes|ten to twelve|10/12",
}
PHONES = {
    "+1 418-555-0142": "418 555-0142|1-418-555-0142|418.555.0142|4185550142|Tél. : 418\u00a0555‑0142|"
    "\u202a+1 (418) 555-0142\u202c|418 555-0142 (cell)|Ana Roy +14185550142",
    "+1 418-555-0142 ext. 12": "(418) 555-0142 poste 12|418 555-0142, p. 12|"
    "4185550142x12|418-555-0142 (ext. 12)|"
    "418 555-0142 #12|+1 418-555-0142 ext. 12",
    "+33 6 39 98 12 34": "+33 6 39 98 12 34|+33 (0)6 39 98 12 34|011 33 6 39 98 12 34",
}


def test_counts_in_figures_and_words():
    wanted = {text: list(counts) for counts, texts in COUNTS.items() for text in texts.split("|")}
    assert {text: read_count(text) for text in wanted} == wanted
    for text in ("-3", "1.5", "deux trois", "12 h", "12345", "2 douzaines"):
        with pytest.raises(Unreadable):
            read_count(text)


def test_phones_in_any_layout():
    wanted = {text: number for number, texts in PHONES.items() for text in texts.split("|")}
    assert {text: read_phone(text, "CA") for text in wanted} == wanted
    for text in ("555-0142", "418 555 home", "418 555-014", "418 555-0142 ou 418 555-0143"):
        with pytest.raises(Unreadable):
            read_phone(text, "CA")


def test_no_text_makes_a_reader_crash_or_hang():
    """A pattern that backtracked without bound would never finish the long ones."""
    pieces = [
        *"0123456789h:/-.,+'\"°NWTz ٣²½\n(",
        "  ",
        "46.8139",
        "-71.2080",
        "19T ",
        "CM ",
        "331556 ",
        "5186851",
    ]
    pieces += [
        "demain ",
        "dec ",
        "pm",
        "in ",
        "9999",
        " ago",
        "cent ",
        "un ",
        "soir ",
        "geo:",
        "https://",
        "?q=",
    ]
    pieces += [
        "2026-",
        "mardi ",
        " à ",
        "le ",
        " EST",
        "min",
        "depuis ",
        "poste ",
        "lat ",
        "mayday ",
        "midi ",
        "w",
    ]
    dice, now = random.Random(7), datetime(2026, 11, 1, 0, 50, tzinfo=ZONE)
    texts = ["".join(dice.choices(pieces, k=dice.randint(1, 7))) for _ in range(1500)]
    texts += [(piece * 4096)[:4095] + "é" for piece in pieces]
    readers = [read_count, read_places, read_length, read_air, read_distress, read_order, read_lockdown]
    readers += [lambda text: read_phone(text, "CA"), lambda text: read_time(text, now, ZONE)]
    readers += [lambda text: read_time(text, now, ZONE, past=True, arrival=True)]
    for text in texts:
        for reader in readers:
            try:
                assert reader(text) != []
            except Unreadable as refusal:
                assert plain(refusal.why, Reader("fr"))
