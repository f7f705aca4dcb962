"""A network adds phrases in a file of its own."""

import pytest

from bot.parsing.replies import BadPhrases, Meaning, State, load_phrases
from bot.wording import Reader, plain
from tests.replies.score import read

ADDED = """
[phrases]
able = ["j'attelle [les chiens]", "saddling up"]
home = "à la tanière"

[lists]
poste = "vieux moulin"

[spellings]
dispo = "Dispal."
"""


def loaded(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "phrases.toml"
    path.write_text(text, encoding=encoding)
    return load_phrases(path)


@pytest.fixture(scope="module")
def phrases(tmp_path_factory):
    return loaded(tmp_path_factory.mktemp("phrases"), ADDED)


@pytest.mark.parametrize(
    ("state", "text", "meaning"),
    [
        (State.POLLED, "J'attelle les chiens!", Meaning.YES),
        (State.POLLED, "I'm saddling up", Meaning.YES),
        (State.POLLED, "dispal", Meaning.YES),
        (State.HOMEWARD, "chu a la taniere", Meaning.HOME),
        (State.EN_ROUTE, "rendu au vieux moulin", Meaning.ARRIVED),
    ],
)
def test_an_added_phrase_is_read_under_the_same_vetoes(phrases, state, text, meaning):
    assert read(text, state).meaning is None
    assert read(text, state, phrases=phrases).meaning is meaning
    for form in ("{}?", "pas {}", "{} pas", "Gaston {}", "{} peut-être", "{} si je peux", "{} 🙄"):
        assert read(form.format(text), state, phrases=phrases).meaning is not meaning, form


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_file_may_come_from_notepad(tmp_path, encoding):
    phrases = loaded(tmp_path, ADDED.replace("\n", "\r\n"), encoding)
    assert read("à la tanière", State.HOMEWARD, phrases=phrases).meaning is Meaning.HOME


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ('[phrases]\nable = ["go"', "not valid TOML"),
        ("[phrases]\nable = “yep”", "line 2: write straight quotes"),
        ('able = "yep"', "able must be under one of these headings"),
        ('[phrases]\narived = "x"', "no key named arived. Try: arrived"),
        ("[phrases]\nyes = [1]", "phrases.yes: write phrases between quotes"),
        ('[phrases]\nyes = "(aye"', "phrases.yes: “(aye” cannot be used: its brackets do not match"),
        ('[phrases]\nyes = "[aye]"', "at least one word"),
        ('[phrases]\nyes = "at <nowhere>"', "no list named <nowhere>"),
        ('[phrases]\nyes = "aye?"', "a question"),
        ('[phrases]\nyes = "aye, aye"', "ends at punctuation"),
        ('[phrases]\nyes = "peut-être"', "already listed under hedge"),
        (f'[phrases]\nyes = "{"(" * 300}"', "longer than 200"),
        ('[lists]\nposte = "<poste>"', "cannot hold another list"),
        ('[spellings]\noui = "pas"', "already has a meaning"),
        ('[spellings]\noui = "ou ii ii"', "one word or two"),
        ("#" * 300_000, "too large"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_file_is_refused_with_the_place_and_the_cause(tmp_path, text, named):
    with pytest.raises(BadPhrases) as refusal:
        loaded(tmp_path, text)
    english, french = (plain(refusal.value.why, Reader(language)) for language in ("en", "fr"))
    assert named in english
    assert "phrases.toml" in english
    assert french != english


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(BadPhrases) as refusal:
        load_phrases(tmp_path / "absent.toml")
    assert "absent.toml" in plain(refusal.value.why, Reader("en"))
