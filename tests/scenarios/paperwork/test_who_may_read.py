"""Every field of every form holds a word of its own, so that a leak names itself."""

import re
from functools import partial

import pytest

from bot.forms.definitions import forms
from bot.rules.paperwork.access import Standing
from db.models import Attachment, Member, Sheet
from tests.harness.browsing import Browser, link_in, serve_pages
from tests.harness.papers import fill_everything, last_file, mark_of, printed, text_of
from tests.harness.phone import shown
from tests.harness.stories import on_scene

FIELDS = [
    (form, section, field)
    for form in forms().values()
    for section in form.sections
    for field in section.fields
]
SECRETS = {mark_of(*one) for one in FIELDS if one[2].secret or one[0].readers == "command"}
KIN = "Z211Z"


def marks_in(text):
    return set(re.findall(r"Z\d{3}[A-Z]{0,2}\d*Z", text))


def mark(number, key):
    return next(mark_of(*one) for one in FIELDS if (one[0].key, one[2].key) == (number, key))


@pytest.fixture
def team(net):
    team = on_scene(net, 3)
    net.look(partial(fill_everything, commander_id=team.chief.member_id))
    net.look(lambda work: setattr(work.get(Member, team.members[0].member_id), "next_of_kin", KIN))
    yield team


@pytest.mark.parametrize("language", ["en", "fr"])
def test_all_28_print_blank_and_full_with_nothing_cut(net, team, language):
    assert len(forms()) == 28
    for form in forms().values():
        blank, full = (text_of(printed(net, form.key, number, language)) for number in (0, 1))
        title = f"ICS {form.key} {getattr(form, language)}".replace("\u00a0", " ")
        assert title in blank
        assert not marks_in(blank)
        written = {
            mark_of(form, section, field)
            for section in form.sections
            for field in section.fields
            if field.kind in ("words", "long", "place")
            and not (field.fixed or section.closed or field.key == section.split_by)
        }
        assert written <= marks_in(full), form.key


def test_a_searcher_gets_no_confidential_field_by_any_route(net, team):
    searcher, officer = team.members[0], team.officer
    sheets = net.look(lambda work: [(one.id, forms()[one.form]) for one in work.all(Sheet)])
    photos = net.look(lambda work: {one.sheet.form: one.id for one in work.all(Attachment)})
    serve_pages(net)
    net.restart()
    got, earlier = [], len(searcher.received)

    with net.holding_time():
        for sheet, form in (
            (sheet, form) for sheet, form in sheets if form.key in ("202", "211", "301", "302")
        ):
            got.append(searcher.forge(f"f.open:1:{form.key}:1"))
            for section in (one for one in form.sections if any(field.secret for field in one.fields)):
                secret = next(field for field in section.fields if field.secret)
                got.append(searcher.forge(f"f.part:{sheet}:{section.key}"))
                got.append(
                    searcher.forge(f"f.fill:{sheet}:{section.key}:{'+1' * section.has_rows}:{secret.key}")
                )
    for what in ("plan:1", "301:1"):
        searcher.forge(f"f.print:1:{what}")
        got.append(text_of(last_file(searcher)))
    for what in ("record:0", "302:1", "302A:1", "211:1"):
        assert "You cannot do this" in searcher.forge(f"f.print:1:{what}")
    searcher.forge("f.print:1:public:1")
    searcher.expect("The public version is not approved")

    searcher.forge("f.link:1::")
    with Browser(net) as browser:
        got.append(browser.sign_in(link_in(searcher.expect("in your browser"))).text)
        states = {key: browser.get(f"/forms/1/{key}/1/state") for key in forms()}
        got += [state.text for state in states.values()]
        assert {states[key].status_code for key in ("302", "302A", "211", "309")} == {403}
        assert browser.get("/files/1/record/0").status_code == 403
        assert browser.get(f"/forms/1/301/1/photos/{photos['301']}").status_code == 200
        assert browser.get(f"/forms/1/301/1/photos/{photos['302A']}").status_code == 404
        probe = {"section": "medical", "field": "illness", "version": "", "text": "?"}
        assert browser.post("/forms/1/301/1/answer", json=probe).status_code == 403

    seen = marks_in(" ".join([*got, *map(shown, searcher.received[earlier:])]))
    assert mark("301", "answers_to") in seen
    assert not seen & {*SECRETS, KIN}

    # Nor does an officer who is not in command.
    by_officer = marks_in(text_of(printed(net, "211", member=officer.member_id)))
    assert mark("211", "address") in by_officer
    assert not by_officer & {*SECRETS, KIN}
    assert KIN in text_of(printed(net, "211", member=team.chief.member_id))
    searcher.ignore()


def test_command_releases_a_fact_and_approves_a_public_version_once_the_police_allow_it(net, team):
    chief, searcher = team.chief, team.members[0]
    as_searcher = partial(printed, net, "301", standing=Standing.SEARCHER)
    assert mark("301", "fact") not in text_of(as_searcher())
    chief.say("/form 301")
    chief.press("Release to searchers")
    chief.say("Sgt Roy")
    searcher.expect("About the subject", mark("301", "fact"))
    assert "Release to searchers allowed by the police (Sgt Roy)" in text_of(printed(net, "309"))

    chief.press("Released to searchers")
    chief.press(forms()["301"].section("released").fields[0].en)
    chief.say("Not yet allowed")
    text = text_of(as_searcher())
    assert marks_in(text) & SECRETS == {mark("301", "fact")}
    assert "Not yet allowed" not in text

    chief.press("Approve the public version")
    chief.say("Sgt Roy")
    chosen = [one for one in forms()["301"].single_fields() if one.public][::2]
    public = {mark("301", one.key) for one in chosen if one.kind in ("words", "long", "place")}
    assert marks_in(text_of(printed(net, "public"))) == {*public, mark("301", "contact")}
    assert mark("301", "answers_to") not in public
    net.ignore(chief, team.members[1], team.members[2])
