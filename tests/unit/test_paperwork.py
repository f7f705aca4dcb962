from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.forms.definitions import form_named, forms
from bot.forms.pictures import as_jpeg
from bot.parsing.paperwork import read_figure
from bot.parsing.words import Unreadable
from bot.rules.paperwork.calculations import Effort, priority
from bot.wording import Figure, Reader, plain
from tests.harness.papers import picture


def test_the_priority_of_an_area():
    assert priority(poa=7, pod=60, hours=1 + 4 + 1, searchers=5) == 14


@pytest.mark.parametrize(
    ("effort", "known", "solved"),
    [
        (Effort(1, 2, 20), (2, 10, None), ("hours", 5)),
        (Effort(1, 2, 20), (2, None, 5), ("searchers", 10)),
        (Effort(1, 2, 20), (2, None, 4.9), ("searchers", 11)),
        (Effort(1, 2, 20), (None, 10, 5), ("area", 2)),
        (Effort(2, 1, 52.8, "miles"), (1, 10, None), ("hours", 20)),
    ],
)
def test_the_effort_is_solved_for_whichever_is_unknown(effort, known, solved):
    assert effort.solve(*known) == (solved[0], pytest.approx(solved[1]))


@pytest.mark.parametrize(
    ("text", "unit", "readings"),
    [
        ("2,5", "", [2.5]),
        (".5", "", [0.5]),
        ("1 200", "", [1200]),
        ("1,200", "", [1.2, 1200]),
        ("0,250", "", [0.25]),
        ("120 km", "km", [120]),
        ("60 %", "%", [60]),
        ("2 km²", "km²", [2]),
        ("1h30", "h", [1.5]),
        ("45 min", "h", [0.75]),
    ],
)
def test_figures(text, unit, readings):
    assert read_figure(text, unit) == readings


@pytest.mark.parametrize("text", ["500 m", "80 miles", "-3", "1e9", "nan", "", "1.2.3", "9" * 50])
def test_a_figure_in_another_unit_or_none_at_all_is_refused(text):
    with pytest.raises(Unreadable):
        read_figure(text, "km")


@given(st.integers(0, 10**8), st.sampled_from(["fr", "en"]), st.text(max_size=12))
def test_a_printed_figure_reads_back_and_no_text_breaks_the_reader(hundredths, language, noise):
    assert read_figure(plain(Figure(hundredths / 100), Reader(language))) == [hundredths / 100]
    with suppress(Unreadable):
        assert all(figure >= 0 for figure in read_figure(noise, "h"))


def test_every_definition_is_in_both_languages_with_keys_that_fit_a_button():
    for form in forms().values():
        fields = [field for section in form.sections for field in section.fields]
        options = [option for field in fields for option in field.options]
        assert all(one.en and one.fr for one in (form, *form.sections, *form.steps, *fields, *options))
        keys = [field.key for field in form.single_fields()]
        assert len(keys) == len(set(keys)), form.key
        for section in form.sections:
            longest = max(len(field.key) for field in section.fields)
            assert len(f"f.fill:9999999:{section.key}:{'r' * 24 * section.has_rows}:") + longest <= 64


def test_a_form_is_named_in_any_way():
    assert form_named("ics-204c") is forms()["204C"]
    assert form_named("999") is None


def test_only_a_whole_picture_is_one():
    assert as_jpeg(picture()).startswith(b"\xff\xd8")
    assert as_jpeg(picture()[:300]) is None
    assert as_jpeg(b"<svg/>") is None
