import pytest
from playwright.sync_api import expect

from db.models import Member
from tests.harness.browsing import Browser, link_in, serve_pages
from tests.harness.papers import picture, printed, text_of
from tests.harness.stories import on_scene


@pytest.fixture
def team(net):
    team = on_scene(net, 3)
    serve_pages(net)
    net.restart()
    return team


def link_to(phone, form):
    phone.say(f"/form {form}")
    phone.press("Browser")
    link = link_in(phone.expect("in your browser"))
    phone.network.ignore("Alex Officer", phone, "Chris Chief")
    return link


def test_a_page_refuses_bad_answers_foreign_requests_and_someone_who_lost_their_post(net, team):
    planner = team.members[0]
    team.chief.say("/post planning officer, Member 001")
    with Browser(net) as browser:
        browser.sign_in(link_to(planner, "302"))

        def answer(section, field, text, **more):
            given = {"section": section, "field": field, "version": "", "text": text, **more}
            return browser.post("/forms/1/302/1/answer", json=given)

        assert answer("medical", "illness", "Diabetes\0").is_success
        assert "at most" not in answer("history", "party", "some").json()["error"]
        assert answer("history", "circumstances", "x" * 4001).json()["error"].endswith("the most is 4000.")
        assert answer("history", "point", "", picked=["invented"]).status_code == 422
        assert answer("history", "nothing", "x").status_code == 403
        assert len(answer("history", "seen_at", "03/04 10:00").json()["readings"]) == 2
        assert answer("history", "seen_at", "03/04 10:00", reading=0).is_success
        assert browser.post("/uploads/forms/1/302/1/identity/photo", content=b"<svg/>").status_code == 422
        assert browser.post("/uploads/forms/1/302/1/identity/photo", content=picture()).is_success
        assert "Diabetes" in text_of(browser.get("/files/1/301/1").content)

        needs = {"section": "tasks", "row": "+1", "field": "required", "version": ""}
        needs["text"] = "1 FTL, 4 searchers"  # as the page shows it
        assert browser.post("/forms/1/215/1/row", json={"section": "tasks"}).is_success
        assert browser.post("/forms/1/215/1/answer", json=needs).is_success
        assert browser.get("/forms/1/215/1/state").text.count(needs["text"])

        token = browser.headers.pop("x-rappel-token")
        assert answer("medical", "illness", "Forged").status_code == 403
        browser.headers.update({"x-rappel-token": token, "origin": "https://elsewhere.example"})
        assert answer("medical", "illness", "Forged").status_code == 403
        del browser.headers["origin"]

        team.chief.say("/post planning officer, Member 002")
        assert answer("medical", "illness", "Late").status_code == 403
        assert browser.get("/forms/1/302/1/state").status_code == 403
        assert browser.get("/forms/1/301/1/state").is_success
        net.look(lambda work: setattr(work.get(Member, planner.member_id), "removed_at", work.now))
        assert browser.get("/forms/1/301/1/state").status_code == 401
    assert "Diabetes" in text_of(printed(net, "302"))
    net.ignore(team.officer, team.chief, planner, team.members[1])


def test_two_people_type_in_one_form_and_neither_loses_a_word(net, team, browser):
    pages = []
    for phone, width in ((team.chief, 390), (team.officer, 1280)):
        page = browser.new_context(viewport={"width": width, "height": 800}).new_page()
        page.goto(link_to(phone, "206"))
        page.get_by_role("button", name="Open").click()
        pages.append(page)
    on_a_phone, on_a_laptop = pages
    mine, theirs = (page.get_by_label("What to do") for page in pages)
    expect(theirs).to_be_visible()

    on_a_laptop.context.set_offline(True)
    theirs.fill("Phone <b>9-1-1</b>")
    expect(on_a_laptop.get_by_role("status")).to_contain_text("No connection")
    with on_a_phone.expect_response("**/answer"):
        mine.fill("Radio base")
    on_a_laptop.context.set_offline(False)
    expect(on_a_laptop.get_by_text("Chris Chief changed this meanwhile, to: Radio base")).to_be_visible()
    on_a_laptop.get_by_role("button", name="Keep both").click()
    expect(mine).to_have_value("Radio base\nPhone <b>9-1-1</b>")

    hospitals = on_a_phone.locator("#part-hospitals")
    hospitals.get_by_role("button", name="Add a row").click()
    with on_a_phone.expect_response("**/answer"):
        hospitals.locator("[data-field=name] input").fill("Hôpital de Sainte-Anne")
    expect(on_a_phone.get_by_role("status")).to_contain_text("All saved")
    expect(on_a_laptop.locator("#part-hospitals [data-field=name] input")).to_have_value(
        "Hôpital de Sainte-Anne"
    )
    on_a_phone.get_by_role("button", name="Mark as reviewed").click()
    expect(on_a_phone.locator("#signatures")).to_contain_text("Reviewed by the safety officer · Chris Chief")
    assert on_a_phone.evaluate("document.documentElement.scrollWidth") == 390
    assert "Radio base Phone <b>9-1-1</b>" in text_of(printed(net, "206"))
    for page in pages:
        page.context.close()
    net.settle()
