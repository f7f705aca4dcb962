"""The board, the desk and an answer link, in Chromium."""

import re
from contextlib import contextmanager

from playwright.sync_api import expect

from tests.harness.browsing import PATIENCE_MILLISECONDS, Browser, link_in
from tests.scenarios.fallback.services import running_services
from tests.scenarios.live_board.scenes import arrive, find_clue, search

WALL, PHONE = {"width": 1920, "height": 1080}, {"width": 390, "height": 844}
TILES = "https://tiles.example.org"


@contextmanager
def tab(browser, size, **options):
    page = browser.new_page(viewport=size, reduced_motion="reduce", **options)
    page.set_default_timeout(PATIENCE_MILLISECONDS)
    errors = []
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("console", lambda message: "Content Security" in message.text and errors.append(message.text))
    page.tiles = []
    page.route(f"{TILES}/**", lambda route: (page.tiles.append(route.request), route.fulfill(status=204)))
    yield page
    page.close()
    assert not errors


def fits(page, *, in_height=False):
    width, height = page.evaluate(
        "[document.documentElement.scrollWidth, document.documentElement.scrollHeight]"
    )
    return width <= page.viewport_size["width"] and (not in_height or height <= page.viewport_size["height"])


def test_the_board_follows_a_search_and_says_when_it_has_lost_contact(net, browser):
    net.configure(map_tiles=f"{TILES}/{{z}}/{{x}}/{{y}}.png")
    with running_services() as services, tab(browser, PHONE) as officer, tab(browser, WALL) as wall:
        services.use(net, "sms")
        cast = search(net, ("Émilie Côté", "Sam <i>Patel</i>"))
        emilie, sam = cast.members
        Browser(net).get("/static/base.css")  # until the pages are up
        cast.officer.press("Live board")
        officer.goto(link_in(cast.officer.expect("The live board")))
        officer.click("text=Open")
        officer.click("text=Screens and keys")
        officer.fill("[name=name]", "Hall")
        officer.click("text=Make it")
        expect(officer.locator("code")).to_contain_text("/wall/")
        wall.clock.install()
        wall.goto(f"{officer.inner_text('code')}?lang=fr")
        wall.evaluate("window.neverReloaded = true")

        def shows(part, text):
            wall.clock.fast_forward(2000)
            expect(wall.locator(part)).to_contain_text(text)

        shows("#needs", re.compile(r"FTM\s+▲ il en manque 4\s+0 / 4"))
        net.skip("3m")
        with tab(browser, PHONE, java_script_enabled=False) as phone:
            phone.goto(services.expect(sam, "sms", "Can you go?").link)
            phone.click("button:text-is('Yes')")
            expect(phone.locator("h2")).to_contain_text("Go now")
            phone.click("text=I am on my way")
            expect(phone.locator("main")).to_contain_text("You are en route")
        shows("#people .en_route", "Sam <i>Patel</i>")
        shows("#needs", "1 / 4")

        arrive(emilie, 600, 400)
        find_clue(net, 1, 300, -200)
        emilie.say("MAYDAY broken ankle")
        shows("#maydays", re.compile("MAYDAY Émilie Côté.*SANS ACCUSÉ", re.DOTALL))
        assert wall.locator(".map text").all_text_contents() == [
            "C1",
            "Base",
            "MAYDAY Émilie Côté",
            "200 m",
            "N",
        ]
        cast.chief.say("/ack")
        net.skip("3m")
        shows("#unaccounted", re.compile(r"Chris Morgan\s+3:\d\d\s+Manque au PAR"))
        shows("#maydays", re.compile(r"Pris en charge par Chris Morgan.*3:\d\d", re.DOTALL))
        assert wall.locator("#live > *").first.get_attribute("id") == "maydays" and fits(wall, in_height=True)
        assert wall.tiles and not any("/wall/" in one.headers.get("referer", "") for one in wall.tiles)

        net.stop()
        wall.clock.fast_forward(10_000)
        expect(wall.locator("#lost")).to_contain_text("AUCUN CONTACT AVEC RAPPEL", use_inner_text=True)
        expect(wall.locator("#lost")).to_be_visible()
        with net.telegram_down():
            net.start()
            expect(wall.locator("#telegram")).to_be_visible()
            expect(wall.locator("#lost")).to_be_hidden()
            assert wall.evaluate("window.neverReloaded")

            officer.once("dialog", lambda question: question.accept())
            officer.click("text=Revoke")
            expect(officer.locator("#screen-keys li")).to_have_count(0)
            shows("body", "révoqué")
            assert "Émilie" not in wall.content()

            officer.click("text=← Board")
            expect(officer.locator("#maydays")).to_contain_text(re.compile(r"broken ankle.*\d min ago"))
            assert fits(officer)
            officer.click("text=Send a callout")
            expect(officer.locator("#waiting")).to_contain_text("What is happening, and where?")
            officer.fill("textarea", "/callout 333 Overdue paddler")
            officer.press("textarea", "Enter")
            officer.click("button:text-is('Send the callout')")
            expect(officer.locator("#latest")).to_contain_text("Board: 2026-002")
            assert fits(officer)
            net.skip("15s")
            services.expect(sam, "sms", "Overdue paddler. Can you go?")
            net.stop()
    net.ignore(cast.officer, cast.chief, *cast.members)
