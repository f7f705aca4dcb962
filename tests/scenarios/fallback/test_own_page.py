"""The page of a member who is out without Telegram."""

import re

import pytest

from bot.engine.maintenance.retention import EXPIRIES
from db.models import JournalEntry, Mayday, Response, Stage
from tests.harness.stories import call_out, small_team
from tests.scenarios.fallback.scenes import CHAT_WORDS, open_person, told_to_go
from tests.scenarios.fallback.services import LinkPage, button, give_email
from tests.scenarios.paperwork.test_true_records import change


def stage_of(net, phone):
    return net.look(lambda work: work.first(Response, Response.member_id == phone.member_id).stage)


def count(net, event):
    return net.look(lambda work: work.count(JournalEntry, JournalEntry.event == event))


@pytest.mark.parametrize(
    ("language", "always"),
    [
        ("en", ["OK", "Need help", "Write to base"]),
        ("fr", ["OK", "Besoin d", "Écrire à la base"]),
    ],
)
def test_each_stage_offers_the_same_in_any_browser_in_words_that_fit(net, services, language, always):
    scene = told_to_go(net, services, language)
    for stage in (Stage.CALLED, Stage.EN_ROUTE, Stage.ON_SCENE):
        page = LinkPage(net)
        shown = page.visit(scene.link)
        assert all(words in shown for words in always) and "418-555" not in page.html
        shown = page.submit(press=re.search(rf'value="(c\.move:1:{stage.value}:\w+)"', page.html)[1])
        assert not CHAT_WORDS.search(shown) and all(words in shown for words in always), shown
    assert stage_of(net, scene.lea) == Stage.HOMEWARD
    scene.officer.ignore()


def test_it_answers_whatever_waits_and_passes_words_to_base(net, services):
    scene = told_to_go(net, services)
    chief, page = scene.chief, LinkPage(net)
    page.visit(scene.link)
    page.press("I am on my way")
    net.skip("61m")
    assert "Check in now" in page.visit(scene.link)
    assert "Checked in at" in page.press("OK") and "Check in now" not in page.html
    page.press("I have arrived")
    chief.say("/bulletin weather Freezing rain, stay off the ridge")
    chief.say("yes")
    chief.say("/par")
    shown = page.visit(scene.link)
    assert shown.index("PAR: are you OK?") < shown.index("Freezing rain") < shown.index("You are on scene")
    assert "418-555" not in page.html
    assert "you are counted" in page.press("OK")
    assert "Acknowledged: Weather change" in page.press("Acknowledge")

    assert "Logged in" in page.submit(field="base", text="/standdown <b>red</b> glove\r\nby the creek")
    chief.expect("Lea Roy logs", "/standdown <b>red</b> glove")
    assert "Write something" in page.submit(field="base", text="  ")
    assert "too long" in page.submit(field="base", text="x" * 4097) and "x" * 4097 in page.html
    assert "were not sent" in page.submit(field="9:location", text="By the bridge")
    assert "out of date" in page.submit(press="do:callout")

    shown = page.submit(field="base", text="MAYDAY broken ankle")
    assert "MAYDAY: Lea Roy" in shown and not CHAT_WORDS.search(shown), shown
    chief.expect("MAYDAY: Lea Roy", "broken ankle")
    chief.say("/ack")
    page.type("Under the second bridge")
    chief.expect("Location: Under the second bridge")
    assert "Passed to command" in page.submit(field="base", text="Getting cold")
    chief.expect("Getting cold")
    assert "Acknowledged by Chris Chief" in LinkPage(net).visit(scene.link) and "418-555" not in page.html
    net.ignore(scene.officer, chief)


def test_every_message_leads_to_it_until_they_are_home_however_long_that_takes(net, services):
    services.use(net, "email")
    team = small_team(net, 0)
    lea = net.member("Lea Roy", group="Ridge", linked=False)
    give_email(net, lea)
    call_out(team.officer)
    team.chief.press("Take command")
    team.chief.say("/arrived")
    services.unread.clear()
    open_person(net, team.officer, lea)
    team.officer.press("On scene")
    recorded = services.expect(lea, "email", "Recorded by Alex Officer")
    assert not CHAT_WORDS.search(recorded.text)

    with net.bot_down():
        net.skip("40h")
        net.look(lambda work: EXPIRIES["answer_links"].erase(EXPIRIES["answer_links"].find(work), work))
    page = LinkPage(net)
    assert "You are on scene" in page.visit(recorded.link)
    team.officer.say("/standdown found")
    team.officer.say("yes")
    stand_down = services.expect(lea, "email", "Stand down", "On your page, say when you leave")
    assert "Stood down: Found" in page.visit(stand_down.link)
    page.press("I am leaving")
    assert "You are home" in page.press("I am home")
    for link in (recorded.link, stand_down.link):
        assert "You are home: 2026-001" in page.visit(link) and "<button" not in page.html
    net.skip("61m")
    assert "expired" in page.visit(recorded.link)

    call_out(team.officer, "333 Overdue paddler")
    open_person(net, team.officer, lea)
    team.officer.press("En route")
    assert "no longer waits" in LinkPage(net).visit(stand_down.link)  # it was for the earlier outing
    net.ignore(team.officer, team.chief)


def test_a_turn_around_is_answered_there_and_a_repeated_form_shows_the_present_state(net, services):
    scene = told_to_go(net, services)
    page = LinkPage(net)
    page.visit(scene.link)
    leaving = button(page.html, "I am on my way")[0]
    page.submit(press=leaving)
    shown = page.submit(press=leaving)
    assert "already has that" in shown and "You are en route" in shown and "out of date" not in shown
    for _click in range(2):
        page.submit(field="base", text="Stopping for fuel", once="a")
        page.submit(press="do:ok", once="a")
    assert len(scene.chief.ignore("Stopping for fuel")) == 1 and count(net, "checkin.done") == 1
    net.skip("2m")
    assert "Checked in" in page.submit(press="do:ok", once="a")

    scene.officer.say("/standdown found")
    scene.officer.say("yes")
    assert not CHAT_WORDS.search(services.expect(scene.lea, "sms", "Turn around").text)
    shown = page.visit(scene.link)
    assert "I have arrived" in shown and "Need help" in shown and not CHAT_WORDS.search(shown)
    assert "You are homeward" in page.press("Turning around")
    net.ignore(scene.officer, scene.chief)


def test_a_link_is_revoked_by_its_member_or_an_officer_who_can_give_another(net, services):
    scene = told_to_go(net, services)
    lea, officer, page = scene.lea, scene.officer, LinkPage(net)
    page.visit(scene.link)
    assert "A new one is on its way" in page.press("Revoke my links")
    second = services.expect(lea, "sms", "Your page for 2026-001").link
    assert "revoked" in page.visit(scene.link) and "Lea" not in page.html
    assert "revoked" in page.submit(press="m.declare:") and not net.look(lambda work: work.all(Mayday))
    assert "Go now" in page.visit(second)

    outsider = net.member("Other", group="Ridge")
    response_id = open_person(net, officer, lea)
    for action in ("ch.link", "ch.revokefor"):
        assert "You cannot do this" in outsider.forge(f"{action}:{response_id}")
    assert "You cannot do this" in outsider.forge(f"ch.revoke:{lea.member_id}")
    services.unread.clear()
    officer.press("Revoke links")
    net.restart()
    assert "revoked" in page.visit(second) and not services.of(lea)
    officer.press("New link")
    given = re.search(r"http\S+", officer.expect("Page of Lea Roy", "also sending").text)[0]
    for link in (given, services.expect(lea, "sms", "Your page").link):
        assert "Go now" in LinkPage(net).visit(link)
    assert (count(net, "fallback.links_revoked"), count(net, "fallback.link_given")) == (2, 1)


def test_an_officers_page_shows_nothing_of_what_they_are_told_as_an_officer(net, services):
    scene = told_to_go(net, services)
    open_person(net, scene.officer, scene.chief)
    scene.officer.press("New link")
    link = re.search(r"http\S+", scene.officer.expect("Page of Chris Chief").text)[0]
    hers = LinkPage(net)
    hers.visit(scene.link)
    hers.submit(field="base", text="The subject is diabetic")
    hers.submit(field="base", text="MAYDAY chest pain")
    scene.chief.say("/callout 333 Secret draft")
    page = LinkPage(net)
    shown = page.visit(link)
    assert "You are on scene" in shown and "more thing" in shown
    assert not re.search("diabetic|chest pain|Secret|418-555|Forms", shown)
    assert "out of date" in page.submit(press="m.ack:1")
    scene.chief.ignore()


@pytest.mark.parametrize("longest", [160, 320])
@pytest.mark.parametrize(("language", "stay"), [("en", "Do not leave until"), ("fr", "Ne partez pas")])
def test_a_short_sms_keeps_its_instructions(net, services, language, stay, longest):
    services.use(net, "sms", longest=longest)
    officer, chief = net.member("Alex", "alert_officer"), net.member("Chris", "commander", group="Ridge")
    lea = net.member("Léa", "commander", language=language, group="Ridge", linked=False)
    call_out(
        officer,
        "333 Randonneuse de 72 ans égarée près du sentier des Crêtes, parc du Mont-Orford, secteur nord",
    )
    poll = services.expect(lea, "sms", "http")
    assert stay in poll.text and poll.text.splitlines()[0].endswith("?") and len(poll.text) <= longest
    chief.press("Take command")
    open_person(net, officer, lea)
    officer.press("On scene")
    services.unread.clear()
    order = "Bridge out at km 12. " * 12 + "Do not cross the river."
    officer.say(f"/bulletin weather {order}")
    officer.press("Send the bulletin")
    parts = [one.text for one in services.of(lea)]
    assert order in " ".join(" ".join(parts).split()) and max(map(len, parts)) <= longest
    net.ignore(officer, chief)


def test_forms_offers_those_that_can_be_filled_in_by_link(net, services):
    scene = told_to_go(net, services)
    page = scene.page
    page.press("I am on my way")
    page.press("I have arrived")
    assert "302" not in page.press("Forms")
    for form in ("204C", "204T", "213"):
        page.press("Forms")
        assert "refused" not in page.submit(press=button(page.html, f"ICS {form}")[0]) + page.html
        assert 'name="field" value="' in page.html.partition('id="write"')[0]
    assert "out of date" in page.submit(press="f.begin:1:302")
    scene.officer.ignore()


def test_a_clue_by_link_asks_for_no_photo_and_no_pin(net, services):
    scene = told_to_go(net, services)
    page = scene.page
    for label in ("I am on my way", "I have arrived", "Report a clue"):
        page.press(label)
    shown = page.type("Red glove")
    assert "Location found: type the place" in shown and not CHAT_WORDS.search(shown)
    assert "photo" not in page.type("By the creek")
    scene.chief.sees("Clue C1", "Red glove", "By the creek")
    net.ignore(scene.officer, scene.chief)


def test_an_assignment_by_link_can_be_filled_in_and_gives_no_file_or_sign_in(net, services):
    scene = told_to_go(net, services)
    chief = scene.chief
    scene.page.press("I am on my way")
    scene.page.press("I have arrived")
    chief.say("/form 204")
    chief.press("New sheet")
    chief.say("North creek")
    chief.press("Finish")
    change(chief, "204 1", "✏️ Team", "Fill in", "team: Alpha\nleader: Lea Roy\nout_by: 18:00")
    chief.press("Approve, and send it")
    page = LinkPage(net)
    shown = page.visit(services.expect(scene.lea, "sms", "Your assignment").link)
    assert "PDF" not in shown and "Browser" not in shown
    assert "/link/" not in page.submit(press="f.link:1:204:1")
    assert "out of date" in page.submit(press="f.part:2:team")  # another sheet's
    page.press("✏️ Debriefing")
    page.press("Outcome")
    assert "Outcome: Completed" in page.press("Completed")
    net.ignore(scene.officer, chief)
