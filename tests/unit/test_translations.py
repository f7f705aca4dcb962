import ast
from datetime import UTC, datetime, timedelta
from string import Formatter

import pytest

from bot.wording import Hour, Reader, _, html, ngettext, plain
from locales.extract import ROOT, catalogues, source_strings, strings_in

SOURCE, FRENCH = source_strings(), catalogues()
SHOWN_TO_PEOPLE = {
    "Card",
    "note",
    "Refusal",
    "Unreadable",
    "Choice",
    "Preview",
    "Button",
    "button",
    "main",
    "say",
    "fail",
}
SAME_IN_BOTH = {"Langue / Language", "🆘 MAYDAY", "✅ OK", "📄 PDF", "…"}


def placeholders(text):
    return {name for _literal, name, _spec, _conversion in Formatter().parse(text) if name is not None}


def forms(value):
    return [value] if isinstance(value, str) else list(value)


@pytest.mark.parametrize("area", sorted({*SOURCE, *FRENCH}))
def test_each_catalogue_holds_exactly_the_strings_of_its_source(area):
    assert set(SOURCE.get(area, ())) == set(FRENCH.get(area, ())), "run `make strings`"


def test_every_string_is_translated_with_its_placeholders():
    faults = [
        key.text
        for catalogue in FRENCH.values()
        for key, message in catalogue.items()
        if message.fuzzy
        or len(forms(message.string)) != len(forms(key.text))
        or any(
            not form or placeholders(form) != placeholders(forms(key.text)[-1])
            for form in forms(message.string)
        )
    ]
    assert not faults


def test_a_string_in_two_catalogues_has_one_translation():
    seen = {}
    for catalogue in FRENCH.values():
        for key, message in catalogue.items():
            assert seen.setdefault(key, message.string) == message.string


def calls(names):
    for path in (ROOT / "bot").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if (
                isinstance(node, ast.Call)
                and getattr(node.func, "id", getattr(node.func, "attr", "")) in names
            ):
                yield path, node


def test_no_words_reach_people_without_passing_through_the_catalogue():
    literals = [
        f"{path.name}:{call.lineno}"
        for path, call in calls(SHOWN_TO_PEOPLE)
        if call.args
        and "simulator" not in path.parts
        and (isinstance(call.args[0], ast.JoinedStr) or isinstance(getattr(call.args[0], "value", None), str))
        and getattr(call.args[0], "value", None) not in SAME_IN_BOTH
    ]
    assert not literals


def test_a_call_that_gives_values_gives_no_stray_one():
    for path, call in calls({"_"}):
        given = {keyword.arg for keyword in call.keywords}
        assert given <= placeholders(call.args[0].value), f"{path.name}:{call.lineno}"


def test_extraction_refuses_a_string_built_at_run_time():
    with pytest.raises(ValueError, match="only a literal"):
        list(strings_in('_(f"Hello {name}")', "example.py"))


@pytest.mark.parametrize(
    ("language", "count", "expected"),
    [("en", 0, "0 members"), ("en", 1, "1 member"), ("fr", 0, "0 membre"), ("fr", 2, "2 membres")],
)
def test_plurals_follow_each_language(language, count, expected):
    assert plain(ngettext("{count} member", "{count} members", count), Reader(language)) == expected


def test_what_people_typed_is_never_markup_or_a_placeholder():
    phrase = _("Hello, {name}", name='<b>{name}</b> & "est"')
    assert html(phrase, Reader("fr")) == 'Bonjour, &lt;b&gt;{name}&lt;/b&gt; &amp; "est"'


@pytest.mark.parametrize(
    ("phrase", "today", "tomorrow"),
    [
        (_("until {time}"), "jusqu’à 7 h 00", "jusqu’au 22 déc., 7 h 00"),
        (_("Since {time}."), "Depuis 7 h 00.", "Depuis le 22 déc., 7 h 00."),
    ],
)
def test_french_puts_an_article_before_a_date_and_none_before_an_hour(phrase, today, tomorrow):
    now = datetime(2026, 12, 21, 7, tzinfo=UTC)
    read = [plain(phrase.filled(time=Hour(now + timedelta(days))), Reader("fr", now=now)) for days in (0, 1)]
    assert [text.replace("\u00a0", " ") for text in read] == [today, tomorrow]
