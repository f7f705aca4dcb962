"""A member's own page and My messages, in Chromium at a phone's width."""

import re
from contextlib import contextmanager

from playwright.sync_api import expect

from db.models import JournalEntry, Mayday
from tests.harness.browsing import PATIENCE_MILLISECONDS, Browser
from tests.harness.stories import call_out, on_scene, small_team
from tests.scenarios.fallback.scenes import CHAT_WORDS, desk_link, open_person, told_to_go

KEPT = "JSON.stringify(Object.entries(localStorage))"


@contextmanager
def device(browser, **options):
    context = browser.new_context(viewport={"width": 360, "height": 700}, **options)
    context.set_default_timeout(PATIENCE_MILLISECONDS)
    errors = []
    context.on("weberror", lambda error: errors.append(str(error.error)))
    yield context
    context.close()
    assert not errors


def opened(context, link):
    page = context.new_page()
    page.goto(link)
    return page


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth") <= 360


def count(net, event):
    return net.look(lambda work: work.count(JournalEntry, JournalEntry.event == event))


def test_with_no_script_a_reload_sends_nothing_and_a_second_device_goes_on(net, services, browser):
    scene = told_to_go(net, services)
    with device(browser, java_script_enabled=False) as old, device(browser) as borrowed:
        page = opened(old, scene.link)
        page.click("text=I am on my way")
        page.fill("textarea", "Stopping for fuel")
        page.click("button:text-is('Send')")
        expect(page.locator("main")).to_contain_text("Logged in")
        page.reload()
        expect(page.locator("h2")).to_have_text(re.compile("You are en route"))
        expect(page.locator("#feedback")).to_be_hidden()
        net.settle()
        assert len(scene.chief.ignore("Stopping for fuel")) == 1

        other = opened(borrowed, scene.link)
        other.click("text=I have arrived")
        expect(other.locator("main")).to_contain_text("You are on scene")
        other.locator("text=I am leaving").dispatch_event("click", {"detail": 2})  # a double click's second
        other.locator("button:text-is('OK')").evaluate("key => { key.click(); key.click(); }")
        expect(other.locator("#feedback")).to_contain_text("Checked in")
        assert count(net, "checkin.done") == 1 and fits(other)
        page.click("text=I have arrived")  # on the page that still says en route
        expect(page.locator("#feedback")).to_contain_text("already has that")
        expect(page.locator("h2")).to_have_text(re.compile("You are on scene"))
        expect(page.locator("text=Need help")).to_be_in_viewport()
        page.dblclick("text=Need help")
        expect(page.locator("main")).to_contain_text("MAYDAY: Lea Roy")
        assert len(net.look(lambda work: work.all(Mayday))) == 1
        net.settle()
    net.ignore(scene.officer, scene.chief)


def test_typed_words_outlive_a_lost_signal_and_a_closed_tab_but_not_a_revocation(net, services, browser):
    scene = told_to_go(net, services)
    with device(browser) as phone:
        page = opened(phone, scene.link)
        phone.set_offline(True)
        page.fill("textarea", "Red glove at the creek")
        page.click("button:text-is('Send')")
        expect(page.locator("#feedback")).to_contain_text("may not have been sent")
        page.close()
        phone.set_offline(False)
        opened(phone, f"{scene.link}0")  # another link, a dead one, erases nothing
        page = opened(phone, scene.link)
        expect(page.locator("textarea")).to_have_value("Red glove at the creek")
        page.click("text=I am on my way")
        expect(page.locator("main")).to_contain_text("You are en route")
        page.reload()
        expect(page.locator("textarea")).to_have_value("Red glove at the creek")
        assert "rappel:" in page.evaluate(KEPT) and scene.link[-24:] not in page.evaluate(KEPT)
        page.click("button:text-is('Send')")
        expect(page.locator("main")).to_contain_text("Logged in")
        expect(page.locator("textarea")).to_have_value("")
        net.settle()
        assert len(scene.chief.ignore("Red glove")) == 1 and page.evaluate(KEPT) == "[]"

        page.fill("textarea", "Private words")
        page.click("summary")
        page.click("text=Revoke my links")
        expect(page.locator("main")).to_contain_text("Your links are revoked")
        assert page.evaluate(KEPT) == "[]"
        net.settle()
        page.goto(services.expect(scene.lea, "sms", "Your page").link)
        page.fill("textarea", "More private words")
        open_person(net, scene.officer, scene.lea)
        scene.officer.press("Revoke links")
        scene.officer.press("New link")
        page.goto(services.expect(scene.lea, "sms", "Your page").link)
        expect(page.locator("textarea")).to_have_value("")
        assert page.evaluate(KEPT) == "[]"
    scene.officer.ignore()


def test_someone_recorded_on_scene_gets_home_by_their_page_in_french_13_hours_later(net, services, browser):
    services.use(net, "sms")
    team = small_team(net, 0)
    lea = net.member("Léa Roy", language="fr", group="Ridge", linked=False)
    call_out(team.officer)
    team.chief.press("Take command")
    services.unread.clear()
    open_person(net, team.officer, lea)
    team.officer.press("On scene")
    link = services.expect(lea, "sms", "Alex Officer", "http").link
    with net.bot_down():
        net.skip("13h")
    Browser(net).get("/static/base.css")  # until the pages are up
    with device(browser) as first, device(browser) as second:
        page = opened(first, link)
        expect(page.locator("main")).to_contain_text("Vous êtes sur place")
        expect(page.locator("#safety")).to_contain_text(re.compile("OK.*Besoin d’aide"))
        assert fits(page) and not CHAT_WORDS.search(page.inner_text("main"))
        team.officer.say("/standdown found")
        team.officer.say("yes")
        page = opened(second, services.expect(lea, "sms", "Démobilisation").link)
        page.click("text=Je quitte les lieux")
        page.click("text=Je suis à la maison")
        expect(page.locator("main")).to_contain_text("à la maison")
        expect(page.locator("#safety")).to_have_count(0)
        assert fits(page)
    net.settle()
    net.ignore(team.officer, team.chief)


def test_my_messages_with_telegram_down(net, services, browser):
    services.use(net, "sms")
    team = on_scene(net, 1)
    chief, (ana,) = team.chief, team.members
    team.officer.say("/bulletin weather Freezing rain, see http://elsewhere.example/map")
    team.officer.press("Send the bulletin")
    ana.say("MAYDAY broken ankle")
    chief.say("/ack")
    Browser(net).get("/static/base.css")  # until the pages are up
    with device(browser) as phone:
        page = opened(phone, desk_link(net, chief))
        page.click("text=Open")
        expect(page.locator("#telegram")).to_have_count(0)
        with net.telegram_down():
            expect(page.locator("#telegram")).to_contain_text("Telegram does not answer")
            expect(page.locator(".card").first).to_contain_text("MAYDAY: Member 001")
            expect(page.locator("#waiting")).to_contain_text("Freezing rain")
            expect(page.locator("#own")).to_contain_text(re.compile("I am leaving.*OK.*Need help"))

            page.fill("textarea", "/board")
            page.reload()
            expect(page.locator("textarea")).to_have_value("/board")
            page.click("main > .typing button")
            expect(page.locator("textarea")).to_have_value("")
            expect(page.locator("textarea")).to_be_focused()
            page.click(".card:has-text('Board:') >> button:text-is('Forms')")
            page.click("button:text-is('213')")
            expect(page.locator("#cards")).to_contain_text("ICS 213")

            page.fill("textarea", "/log")
            page.press("textarea", "Enter")
            page.fill("#waiting input[name=text]", "Wind is rising")
            page.reload()
            expect(page.locator("#waiting input[name=text]")).to_have_value("Wind is rising")
            page.press("#waiting input[name=text]", "Enter")
            expect(page.locator("#cards")).to_contain_text("Logged in")
            expect(page.locator("textarea")).to_be_focused()
            expect(page.locator("main")).to_have_attribute("aria-busy", "false")
            assert page.evaluate(KEPT) == "[]" and fits(page)

            expect(page.locator("a[href*=elsewhere]")).to_have_count(0)
            page.click("button:text-is('Live board')")
            page.click("#cards a[href*='/link/']")
            page.click("text=Open")
            expect(page.locator("#maydays")).to_contain_text("Member 001")

            desk = opened(phone, f"{net.rig.settings.site_url}/desk")
            desk.fill("textarea", "Half a thought")
            assert "Half a thought" in desk.evaluate(KEPT)
            desk.click("#sign-out")
            expect(desk.locator("body")).to_contain_text("not signed in")
            assert desk.evaluate(KEPT) == "[]"
    net.ignore(team.officer, chief, ana)
