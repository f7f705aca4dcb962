"""The board shows the operation that was asked for, true counts, and alerts that wait."""

import re

from playwright.sync_api import expect

from bot.flows.people import removal
from bot.flows.personal_links import personal_link
from db.models import KeyKind, Member
from tests.harness.browsing import Browser, link_in, serve_pages
from tests.harness.devices import devices
from tests.harness.stories import call_out, small_team
from tests.scenarios.fallback.services import read
from tests.scenarios.live_board.test_access import new_key, signed_in
from tests.scenarios.live_board.test_in_a_browser import PHONE, WALL, fits, tab

ALERT = {
    "text": "Overdue paddler",
    "place": "Boat launch",
    "latitude": 45.3,
    "longitude": -72.2,
    "callback": "Sgt Roy 418 555-0142",
}


def hand_in(net):
    headers = {"authorization": f"Bearer {new_key(net, KeyKind.API)}", "idempotency-key": "a"}
    with Browser(net) as system:
        assert system.post("/api/callouts", json=ALERT, headers=headers).status_code == 201
    net.settle()


def enter(page, link):
    page.goto(link)
    page.locator("form button").click()


def test_the_board_opens_and_stays_on_the_operation_asked_for(net, browser):
    serve_pages(net)
    officer = small_team(net, 1).officer
    call_out(officer, "333 Lost hiker")
    with tab(browser, PHONE) as page:
        heading = page.locator("#heading h1")
        enter(page, net.look(lambda work: link_for(work, officer, "/board")))
        call_out(officer, "333 Overdue paddler")
        expect(page.locator("#heading nav a")).to_have_count(2)
        expect(heading).to_contain_text("Lost hiker")
        page.click("text=Français")
        expect(heading).to_contain_text(re.compile("Mobilisation générale.*Lost hiker", re.DOTALL))
        page.click("#heading nav >> text=2026-002")
        expect(heading).to_contain_text("Overdue paddler")
        page.click("text=English")
        expect(heading).to_contain_text(re.compile("Full callout.*Overdue paddler", re.DOTALL))

        officer.press("Live board", officer.sees("Board: 2026-001"))
        enter(page, link_in(officer.received[-1]))
        expect(heading).to_contain_text("Lost hiker")

        page.goto(f"{net.rig.settings.site_url}/board?operation=2026-999")
        expect(heading).to_have_text("This board has no operation 2026-999.")
        assert fits(page)
        page.click("#heading nav >> text=2026-001")
        expect(heading).to_contain_text("Lost hiker")
    net.ignore(officer, "Chris Chief", "Member 001")


def link_for(work, phone, path):
    return personal_link(work, work.get(Member, phone.member_id), path)


def test_said_yes_and_answered_leave_out_a_later_a_walk_in_and_a_removed_member(net, browser):
    serve_pages(net)
    team, admin = small_team(net, 5), net.member("Ada Admin", "admin")
    yes, later, no, removed, _silent = team.members
    call_out(team.officer)
    team.chief.press("Take command")
    team.chief.say("/arrived")
    yes.say("/yes")
    later.say("/later 18:00")
    no.say("/no")
    removed.say("/later 19:00")
    team.chief.say("/walkin Wanda Walker")
    net.look(lambda work: remove(work, admin, removed))
    net.settle()
    with devices(net, browser) as device:
        shown = read(device().open(team.officer, "/board").inner_html("#live"))
    assert "Wanda Walker" in shown and "Released" not in shown
    assert "of those who said yes 2 / 2" in shown
    assert "Answered the poll 4 / 6" in shown  # the admin and one member are silent
    net.ignore(team.officer, team.chief, *team.members, admin)


def remove(work, admin, phone):
    work.actor = work.get(Member, admin.member_id)
    removal.remove(work, work.get(Member, phone.member_id))


def test_an_alert_is_paged_wider_and_shown_on_the_board_until_it_is_taken(net, browser):
    serve_pages(net)
    officer, above = net.member("Alex Officer", "alert_officer"), net.member("Ari Area", "area_command")
    dispatcher = net.member("Dee Dispatcher", "dispatcher")
    net.start()
    hand_in(net)
    net.skip("11m")
    above.expect("Overdue paddler")
    dispatcher.expect_nothing()
    net.restart()
    net.skip("3h")
    dispatcher.expect("Overdue paddler")
    net.ignore(officer, above, dispatcher)
    net.skip("5h")
    officer.expect("Overdue paddler")
    assert "Overdue paddler" in read(signed_in(net, officer).page.text)
    with tab(browser, WALL) as wall:
        wall.goto(f"{new_key(net, KeyKind.SCREEN, 1)}?lang=en")
        expect(wall.locator("#alerts")).to_contain_text(re.compile(r"not taken yet\s+8:11:\d\d\s+3 officers"))
        assert not re.search("paddler|No operation is open", wall.content())
        dispatcher.press("I take it")
        expect(wall.locator("#heading")).to_contain_text("No operation is open")
        expect(wall.locator("#alerts")).to_be_hidden()
    net.ignore(officer, above, dispatcher)
