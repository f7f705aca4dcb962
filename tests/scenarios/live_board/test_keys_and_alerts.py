"""A key dies with its maker's role, and an alert fills in the intake."""

import pytest
from playwright.sync_api import expect

from bot.flows.people import profiles
from db.models import Callout, Member, Role
from tests.harness.browsing import Browser, link_in, serve_pages
from tests.harness.devices import devices
from tests.harness.rosters import upload
from tests.harness.stories import call_out, small_team
from tests.scenarios.live_board.test_access import signed_in
from tests.scenarios.live_board.test_what_is_shown import hand_in


def by_hand(net, admin, officer, role):
    def change(work):
        work.actor, member = work.get(Member, admin.member_id), work.get(Member, officer.member_id)
        profiles.change_roles(work, member, {Role(role)}, member.roles - {Role(role)})

    net.look(change)


def by_import(net, admin, officer, role):
    roster = f"name,telegram_id,roles\n{officer.name},{officer.chat.id},{role}\n"
    admin.say(**upload(admin, "roster.csv", roster, ""))
    admin.say("yes")


@pytest.mark.parametrize("give_only", [by_hand, by_import])
def test_a_wall_link_stays_dead_when_its_maker_regains_their_role(net, give_only):
    serve_pages(net)
    admin, officer = net.member("Ada Admin", "admin"), net.member("Alex Officer", "alert_officer")
    browser = signed_in(net, officer)
    link = browser.post("/board/keys", json={"kind": "screen", "name": "Hall", "days": 7}).json()["secret"]
    for role, status in (("dispatcher", 200), ("cso", 401), ("alert_officer", 401)):
        give_only(net, admin, officer, role)
        assert net.look(lambda work: work.get(Member, officer.member_id).roles) == {Role(role)}
        assert browser.get(link).status_code == status
    net.settle()
    net.ignore(admin, officer)


def test_an_open_wall_goes_blank_with_its_makers_role_and_stays_so(net, browser):
    serve_pages(net)
    admin, officer = net.member("Ada Admin", "admin"), net.member("Alex Officer", "alert_officer")
    call_out(officer)
    key = signed_in(net, officer).post("/board/keys", json={"kind": "screen", "name": "Hall", "days": 7})
    with devices(net, browser) as device:
        wall = device().context.new_page()
        wall.goto(f"{key.json()['secret']}?lang=en")
        expect(wall.locator("#heading")).to_contain_text("2026-001")
        by_hand(net, admin, officer, "cso")
        by_hand(net, admin, officer, "alert_officer")
        expect(wall.locator("body")).to_contain_text("revoked")
        assert wall.reload().status == 401 and "2026-001" not in wall.content()
    net.settle()
    net.ignore(admin, officer)


def test_the_intake_of_an_alert_is_filled_from_it(net):
    serve_pages(net)
    team = small_team(net, 1)
    net.start()
    hand_in(net)
    team.officer.press("I take it")
    net.restart()
    team.officer.press("Start the intake")
    team.officer.say("Sgt Roy 418 555-0142")
    team.officer.press("After the page")
    team.officer.press("333")
    team.officer.sees("Overdue paddler", "Boat launch", "45.30000", "County dispatch", "[Send the callout]")
    team.officer.press("Send the callout")
    assert "555-0142" not in team.members[0].expect("Overdue paddler").text.splitlines()[0]
    assert net.look(lambda work: work.first(Callout).intake["caller"]).startswith("Sgt Roy 418 555-0142")
    net.ignore(team.officer, team.chief)


def test_the_board_command_links_to_the_operation_that_was_picked(net):
    serve_pages(net)
    officer = small_team(net, 1).officer
    for line in ("333 Lost hiker", "333 Overdue paddler"):
        call_out(officer, line)
    officer.say("/board")
    officer.press("2026-001")
    assert "Lost hiker" in Browser(net).sign_in(link_in(officer.expect("The live board"))).text
    net.ignore(officer, "Chris Chief", "Member 001")
