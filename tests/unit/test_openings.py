"""Sentences and e-mails that open a procedure. The people and numbers are invented."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.parsing.openings.emails import split_email
from bot.parsing.openings.sentences import (
    Setting,
    names_a_callout,
    read_callout,
    read_request,
    read_stand_down,
    reports_someone_missing,
    withdraws_a_request,
)
from bot.settings import SEARCHER_KINDS
from tests.harness.emails import ENGLISH_EMAIL, FRENCH_EMAIL

NOW, ZONE = datetime(2026, 12, 21, 19, tzinfo=UTC), ZoneInfo("America/Toronto")
KINDS = {key: [key, kind.fr, kind.en] for key, kind in SEARCHER_KINDS.items()}
REQUESTS = Setting(NOW, ZONE, KINDS, ["Estrie", "Beauce", "Côte-Nord"])
CALLOUTS = Setting(NOW, ZONE, {"FTL": ["FTL"], "FTM": ["FTM"]})


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        (
            "Besoin de 6 chercheurs à pied demain 8h au stationnement du mont Ham, Estrie. Contact "
            "agent Roy 819 555-0100",
            {"kind": "foot", "number": "6", "when": "demain 8h", "place": "stationnement du mont Ham"}
            | {"district": "Estrie", "contact": "agent Roy 819 555-0100"},
        ),
        (
            "We need 3 quads and ten on foot tonight 10pm, relief, meet at the Magog fire hall",
            {"kind": "atv", "number": "3", "also": "10 foot", "when": "tonight 10pm", "reason": "relief"}
            | {"place": "Magog fire hall"},
        ),
        (
            "il nous faudrait une dizaine de bénévoles au plus vite, côte-nord, terrain très abrupt",
            {"number": "10", "when": "now", "district": "Côte-Nord", "notes": "terrain très abrupt"},
        ),
        (
            "Request 12 people, 8 on foot and 4 snowmobiles, Tuesday at 7am until 3pm. RDV 46.8139, "
            "-71.2080. Call Sgt. Roy at 418-555-0142",
            {"kind": "foot", "number": "8", "also": "4 snowmobile", "when": "Tuesday at 7am"}
            | {"place": "46.8139, -71.2080", "contact": "Sgt. Roy at 418-555-0142"}
            | {"notes": "Tuesday at 7am until 3pm."},
        ),
        (
            "2 personnes disparues au lac Noir. Besoin d'un maître-chien demain",
            {"kind": "dog", "number": "1", "when": "demain", "notes": "2 personnes disparues au lac Noir."},
        ),
        (
            FRENCH_EMAIL,
            {
                "kind": "foot",
                "number": "15",
                "also": "2 dog",
                "when": "demain matin à 6h30",
                "reason": "reinforcement",
            }
            | {"place": "aréna de St-Georges, 120 rue Principale", "district": "Beauce"}
            | {"contact": "Sgt Lise Roy 418 555-0199 poste 12"}
            | {
                "notes": "Nous recherchons un homme de 74 ans disparu depuis hier 16h. Prévoir des raquettes."
            },
        ),
    ],
)
def test_a_request_is_sorted_by_field_and_the_rest_kept_as_notes(text, answers):
    assert read_request(split_email(text), REQUESTS) == answers


@pytest.mark.parametrize(
    "text",
    [
        "on n'a plus besoin des 6 chercheurs demain 7h",
        "we don't need 4 ATVs tonight",
        "I saw 3 people",
        "besoin d'aide",
        "We had 14 volunteers today",
        "3 people are coming tomorrow",
        "Merci aux 12 bénévoles d'hier, on se reparle demain",
        "Need the report on the 12 volunteers from Saturday",
        "Combien de temps pour avoir 10 bénévoles?",
        "Please disregard.\n> We need 10 searchers tomorrow at 7am",
    ],
)
def test_other_sentences_are_no_request(text):
    assert read_request(split_email(text), REQUESTS) is None


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        ("full callout, overdue canoe on Lac Noir", {"level": "333", "title": "overdue canoe on Lac Noir"}),
        (
            "Mobilisation générale pour un enfant perdu à Orford, rdv au chalet du parc. Contact "
            "sgt Roy 819 555-0100",
            {
                "level": "333",
                "title": "enfant perdu à Orford",
                "place": "chalet du parc",
                "agent": "sgt Roy 819 555-0100",
            },
        ),
        (
            "limited callout: lost skier, 2 FTL and 4 FTM",
            {"level": "332", "title": "lost skier", "needs": "2 FTL, 4 FTM"},
        ),
        ("alerte: kayak vide à la dérive", {"level": "222", "title": "kayak vide à la dérive"}),
        ("Page everyone, lost child", {"title": "lost child"}),
        ("On déclenche une mobilisation pour un chasseur égaré", {"title": "chasseur égaré"}),
        ("Mettez tout le monde en alerte, kayak vide", {"level": "222", "title": "kayak vide"}),
        ("callout for a lost hiker", {"title": "lost hiker"}),
        (
            ENGLISH_EMAIL,
            {
                "title": "Overdue hunter near Gould",
                "place": "Gould fire hall",
                "agent": "Cst. Ray Lee (819) 555-0123",
            }
            | {"notes": "A 61-year-old hunter is missing since 9am. He has diabetes"},
        ),
    ],
)
def test_a_callout_keeps_an_emails_details_out_of_its_title(text, answers):
    assert read_callout(split_email(text), CALLOUTS) == answers


@pytest.mark.parametrize(
    "text",
    [
        "is this a full callout?",
        "no full callout for now",
        "333 km driven",
        "the alert was late",
        "The full callout last week went well",
        "Merci pour la mobilisation générale d'hier",
        "Callout list needs updating",
        "Mobilisation terminée",
        "222 Main Street is the address",
        "If we don't find him, full callout",
    ],
)
def test_other_sentences_name_no_callout(text):
    assert not names_a_callout(split_email(text))


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        ("Stand down, subject found", "found"),
        ("personne retrouvée saine et sauve", "found"),
        ("on suspend les recherches pour la nuit", "suspended"),
        ("fin de l'opération", ""),
        ("do not stand down", None),
        ("subject found?", None),
        ("we found a glove", None),
        ("Stand down, subject found, no injuries", "found"),
        ("On l'a retrouvé, tout le monde peut rentrer", "found"),
        ("Search suspended until morning", "suspended"),
        ("Cancel the callout, he came home", "cancelled"),
        ("subject found, do not stand down", None),
        ("sujet retrouvé, besoin de 8 personnes pour l'évacuation", None),
        ("the child found the glove", None),
        ("Stand down team 3", None),
        ("I will stand down at 6pm", None),
        ("Search over the ridge next", None),
    ],
)
def test_a_stand_down(text, outcome):
    assert read_stand_down(text) == outcome


@pytest.mark.parametrize(
    ("text", "some"),
    [
        ("Subject left on an ATV at 9am. Need 8 searchers at 4pm", {"when": "at 4pm", "also": None}),
        ("Nous avons 6 personnes sur place, besoin de 10 bénévoles", {"number": "10", "also": None}),
        ("Missing man with a dog, need 6 people", {"number": "6", "also": None}),
        ("Il me faut 2 équipes de 4 chercheurs", {"number": "8"}),
        ("besoin de 12 pour demain 7h", {"number": "12"}),
        ("Besoin de 3 équipes demain 7h", {"number": None, "when": "demain 7h"}),
        ("Need 6 searchers if possible, dogs not needed", {"number": "6"}),
        ("Aperçu vers 11h. Besoin de 15 personnes dès que possible", {"when": "now"}),
        ("Besoin de 5 chercheurs le 23 décembre, rdv 7h à l'aréna", {"when": "le 23 décembre 7h"}),
        ("Requesting 10 searchers for 0700 tomorrow", {"when": "0700 tomorrow"}),
        ("need 9 searchers tomorrow at first light at the dam", {"place": "dam"}),
        ("Besoin de 9 personnes. Le PC sera situé au 88, Rang 6", {"place": "88, Rang 6"}),
        ("Need 8 searchers, meet at 19T 331556 5186851", {"place": "19T 331556 5186851", "contact": None}),
        ("Need 8 searchers. Subject's cell is 819-555-0122", {"contact": None}),
        ("Need 8 people. Motel 819 555-0111. Call Roy 819 555-0100", {"contact": "Roy 819 555-0100"}),
        ("Need 8 people.\nSgt. Bell\n450-555-0133", {"contact": "Sgt. Bell 450-555-0133"}),
    ],
)
def test_a_request_takes_what_is_asked_for_and_not_the_story_around_it(text, some):
    found = read_request(split_email(text), REQUESTS)
    assert {field: found.get(field) for field in some} == some


@pytest.mark.parametrize(
    "text", ["333 femme disparue, pas besoin de VTT", "full callout, lost teen, school cancelled"]
)
def test_a_denial_in_another_clause_does_not_stop_a_callout(text):
    assert names_a_callout(split_email(text))


@pytest.mark.parametrize("text", ["Hi, I lost my radio", "Hello, the missing hiker was found safe"])
def test_not_every_loss_is_a_missing_person(text):
    assert not reports_someone_missing(split_email(text))


@pytest.mark.parametrize(
    "text",
    ["do not cancel the request", "cancel the request?", "on n'a plus besoin des VTT", "cancel the ATVs"],
)
def test_other_sentences_withdraw_no_request(text):
    assert not withdraws_a_request(text)


PIECES = st.sampled_from(
    [
        "Besoin de ",
        "12 ",
        "à pied",
        " demain ",
        "7h",
        ", ",
        ". ",
        "\n",
        " au ",
        "meet at ",
        "Objet : ",
        "Merci\n",
        "Estrie",
        "418 555-0142",
        "contact ",
        "full callout",
        "(",
        "é",
        "😀",
        "ﬃ",
        "\u0301",
        "zorglub ",
    ]
)


@given(st.lists(PIECES, max_size=40).map("".join))
def test_any_text_is_read_and_an_unknown_word_in_its_body_is_kept(text):
    email = split_email(text)
    request = read_request(email, REQUESTS, is_announced=True)
    for answers in (request, read_callout(email, CALLOUTS)):
        assert "zorglub" not in email.body or "zorglub" in " ".join(answers.values())
