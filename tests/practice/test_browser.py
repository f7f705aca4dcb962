"""The practice room in a real browser."""

import io

import pytest
import segno
from playwright.sync_api import expect

from bot.practice.room import cast
from tests.harness.browsing import PATIENCE_MILLISECONDS

PHONE, DESKTOP = {"width": 390, "height": 844}, {"width": 1440, "height": 900}
# The switcher scrolls sideways on purpose.
OVERFLOWING = """() => [...document.querySelectorAll("html, body *:not(#people *, svg *)")]
    .filter((node) => node.checkVisibility() && !node.matches("#people, .who > *, .further, .chapters span"))
    .filter((node) => node.getBoundingClientRect().right > innerWidth + 1
        || (node.clientWidth && node.scrollWidth > node.clientWidth + 1))
    .map((node) => node.outerHTML.slice(0, 120))"""


@pytest.fixture
def visitor(browser, demo):
    page = browser.new_page(viewport=DESKTOP, reduced_motion="reduce")
    page.set_default_timeout(PATIENCE_MILLISECONDS)
    requests, errors = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    yield Visitor(page, demo.url)
    page.close()
    assert requests and all(url.startswith(f"{demo.url}/") for url in requests)
    assert not errors


class Visitor:
    def __init__(self, page, url):
        self.page, self.url = page, url

    def enter(self, language, size):
        self.page.set_viewport_size(size)
        self.page.goto(f"{self.url}/?lang={language}")
        self.wait()

    def wait(self):
        self.page.wait_for_function("() => document.body.ariaBusy === 'false'")

    def click(self, target):
        (self.page.locator(target) if isinstance(target, str) else target).click()
        self.wait()

    def phone(self, person):
        self.page.click(f"[data-person='{person.id}']")
        return self.page.locator(f"[data-phone='{person.id}']")

    def write(self, person, text):
        box = self.phone(person).locator("textarea")
        box.fill(text)
        box.press("Enter")
        self.wait()

    def reads(self, person, *fragments):
        shown = " ".join(self.phone(person).locator(".chat").inner_text().split())
        for fragment in fragments:
            assert fragment in shown

    @property
    def step(self):
        return self.page.inner_text("#counter")

    def finish_chapter(self, gesture):
        """`gesture` is what to click each time: the guide's button, or whatever it points at."""
        for _click in range(30):
            assert self.page.evaluate(OVERFLOWING) == [], self.step
            assert self.page.is_hidden("#adrift"), self.step
            if self.page.evaluate("() => progress.value === progress.max"):
                return
            assert self.page.locator(".cued:visible").count() == 1, self.step
            self.click(gesture)
        raise AssertionError(f"The chapter is stuck at {self.step}")


def test_the_whole_story_can_be_played(visitor):
    page = visitor.page
    visitor.enter("en", DESKTOP)
    assert page.locator(".phone:visible").count() == 3
    visitor.write(
        cast.CSO,
        "/request\nreason: relief\ntype: on foot\nnumber: 5\nwhen: tomorrow 7h\n"
        "contact: 🚓 <b>Sgt</b> Blais 418 555-0199\nplace: <img src=x> P2\ndistrict: Estrie",
    )
    visitor.click(page.get_by_role("button", name="Send the request"))
    assert visitor.step == "Step 2 of 7"
    card = visitor.phone(cast.COG).locator(".message").last
    assert card.locator("strong").all_inner_texts() == ["🚨 Request to relay: 5 on foot · Estrie"]
    visitor.reads(cast.COG, "🚓 <b>Sgt</b> Blais", "<img src=x> P2")
    card.get_by_role("button", name="Relay as").press("Enter")
    visitor.wait()
    visitor.click(page.get_by_role("button", name="Poll the district"))
    expect(page.locator(f"[data-phone='{cast.COORDINATOR.id}'] .chat")).to_contain_text("4 on foot available")
    visitor.finish_chapter(".cued")
    visitor.reads(cast.CSO, "✅ 5 of 5 confirmed")

    visitor.enter("fr", PHONE)
    visitor.click(page.get_by_role("button", name="Chapitre suivant"))
    assert page.locator(".phone:visible").count() == 1
    visitor.finish_chapter(".cued")
    visitor.reads(cast.OFFICER, "ma sœur garde les enfants")
    visitor.reads(cast.SAM, "count me in", "You are on scene")

    visitor.click("#onward")
    visitor.finish_chapter("#onward")
    expect(page.locator(f"[data-person='{cast.SAM.id}'] .badge")).to_be_visible()
    visitor.reads(cast.CSO, "12 sur 12", "Estrie · 5 à pied", "Beauce · 7 à pied")
    visitor.reads(cast.OTHER_NEIGHBOUR, "your district is released")

    visitor.click("#onward")
    visitor.finish_chapter(".cued")
    visitor.reads(cast.SAM, "Checked in", "You are home")
    visitor.reads(cast.OFFICER, "est fermée")

    visitor.enter("en", PHONE)
    visitor.click("#onward")
    visitor.finish_chapter(".cued")
    visitor.reads(cast.COMMANDER, "45.31720, -72.23860", "Say on the radio", "PAR complete: 7 of 7")
    visitor.reads(cast.OFFICER, "MAYDAY cancelled: Émilie Côté")

    visitor.click("#onward")
    visitor.finish_chapter(".cued")
    visitor.reads(cast.OPERATOR, "You are recorded as out and safe", "Parc des Érables")
    visitor.reads(cast.OPERATIONS_LEAD, "Roll call complete")
    expect(page.locator("#onward")).to_have_text("Start over")


def test_a_phone_has_its_menu_photos_links_and_blocking(visitor):
    visitor.enter("en", DESKTOP)
    visitor.click("#start-over")
    sam = visitor.phone(cast.SAM)
    sam.get_by_role("button", name="Command menu").click()
    visitor.click(sam.locator(".commands").get_by_role("button", name="/mayday"))

    picture = io.BytesIO()
    segno.make("invented").save(picture, kind="png")
    file = {"name": "gully.png", "mimeType": "image/png", "buffer": picture.getvalue()}
    sam.locator("input[type=file]").set_input_files(file)
    photo = visitor.phone(cast.OFFICER).locator("img.photo")
    expect(photo).to_have_js_property("naturalWidth", segno.make("invented").symbol_size()[0])

    sam.get_by_role("button", name="Send a pin").click()
    sam.get_by_label("Latitude, longitude").fill("45.5, -72.25")
    visitor.click(sam.locator(".pin button"))
    officer = visitor.phone(cast.OFFICER)
    officer.get_by_role("button", name="45.50000, -72.25000").last.click()
    expect(officer.get_by_role("alertdialog")).to_contain_text("opens no outside link")

    visitor.click(sam.get_by_role("button", name="Block the bot", exact=True))
    expect(sam.locator("textarea")).to_be_hidden()
    visitor.click(sam.get_by_role("button", name="Unblock the bot"))
    expect(sam.locator("textarea")).to_be_visible()


def test_everyday_words_then_a_reaction_the_position_key_and_a_map(visitor):
    page = visitor.page
    visitor.enter("en", DESKTOP)
    visitor.click("[data-chapter='1']")
    visitor.reads(cast.SAM, "It is for members only")
    visitor.click("#onward")
    poll = visitor.phone(cast.SAM).locator(".message").last
    visitor.click(poll.get_by_role("button", name="👎"))
    expect(poll).to_contain_text("You said no")
    expect(poll.get_by_role("button", name="👎")).to_have_attribute("aria-pressed", "true")
    visitor.finish_chapter("#onward")

    sam = visitor.phone(cast.SAM)
    visitor.click(sam.get_by_role("button", name="My position"))
    visitor.reads(cast.SAM, "Your position is noted")
    visitor.write(cast.SAM, "MAYDAY")
    visitor.write(cast.COMMANDER, "/ack")
    chief = visitor.phone(cast.COMMANDER)
    visitor.click(chief.get_by_role("button", name="Last position").last)
    expect(chief.locator(".venue")).to_contain_text("MAYDAY: Sam Patel")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    chief.get_by_role("button", name="Copy the coordinates").click()
    expect(chief.locator(".toast")).to_contain_text("Copied")
    assert page.evaluate("() => navigator.clipboard.readText()") == "45.31720, -72.23860"


def test_a_newcomer_follows_an_invitation_and_the_extras_answer_a_reach_test(visitor):
    visitor.enter("en", DESKTOP)
    visitor.click("#start-over")
    visitor.write(cast.ADMIN, "/invite Noé Gauthier")
    admin = visitor.phone(cast.ADMIN)
    for label in ("Équipe Orford", "Make the link"):
        visitor.click(admin.get_by_role("button", name=label).last)
    visitor.click(admin.locator("[data-invitation]"))
    expect(visitor.page.locator(f"[data-phone='{cast.NEWCOMER.id}'] .chat")).to_contain_text("Welcome")
    visitor.reads(cast.ADMIN, "Noé Gauthier has joined")

    visitor.write(cast.COORDINATOR, "/test")
    visitor.write(cast.COORDINATOR, "yes")
    expect(visitor.phone(cast.COORDINATOR).locator(".chat")).to_contain_text("Test: 4 of 8 acknowledged")


def test_at_phone_width_the_guide_folds_its_pill_covers_nothing_and_a_pin_takes_commas(visitor):
    page = visitor.page
    visitor.enter("en", {"width": 390, "height": 700})
    visitor.click("#start-over")
    visitor.click("#onward")
    phone = page.locator(".phone:visible")
    chat, pill = phone.locator(".chat"), phone.locator(".further")
    chat.hover()
    page.mouse.wheel(0, -2000)
    expect(pill).to_be_visible()
    view = chat.bounding_box()
    assert pill.bounding_box()["y"] >= view["y"] + view["height"]

    page.click("#fold")
    expect(page.locator("#step-why")).to_be_hidden()
    assert chat.bounding_box()["height"] > view["height"] + 80
    assert page.evaluate(OVERFLOWING) == []
    page.click("#fold")
    expect(page.locator("#step-why")).to_be_visible()

    sam = visitor.phone(cast.SAM)
    sam.get_by_role("button", name="Send a pin").click()
    sam.get_by_label("Latitude, longitude").fill("45,31 -72,24")
    visitor.click(sam.locator(".pin button"))
    expect(sam.locator(".mine .place")).to_contain_text("45.31000, -72.24000")
