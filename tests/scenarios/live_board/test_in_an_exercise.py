"""On the board, the wall and the form pages, a real MAYDAY stands apart from an exercise's."""

import re

from playwright.sync_api import expect

from db.models import KeyKind
from tests.harness.browsing import serve_pages
from tests.harness.devices import devices
from tests.harness.papers import printed, text_of
from tests.harness.stories import small_team
from tests.scenarios.live_board.test_access import new_key
from tests.scenarios.live_board.test_in_a_browser import WALL, fits

REAL, EXERCISE = "REAL, NOT AN EXERCISE", "EXERCISE / EXERCICE"


def play_until_both_maydays(net):
    team = small_team(net, 3)
    ana, ben, _cy = team.members
    team.officer.say("/drill\nname: Winter drill\ndirector: me\ndegree: really move\noutside calls: no")
    team.officer.press("Start the exercise")
    team.officer.say("/drill callout 333 Lost hiker")
    team.officer.press("Send the callout")
    team.officer.press("Finish")
    team.chief.press("Take command")
    net.skip("10m")
    for phone in (team.chief, *team.members):
        phone.say("/arrived")
    net.skip("10m")
    ben.say("MAYDAY EXERCISE stuck in a tree")
    team.chief.say("/ack")
    net.skip("1m")
    ana.say("MAYDAY broken ankle")
    team.chief.say("/ack")
    team.chief.say("ok")
    net.skip("3m")
    return team


def test_real_is_marked_real_and_the_end_of_the_exercise_checks_everyone_out(net, browser):
    serve_pages(net)
    team = play_until_both_maydays(net)
    with devices(net, browser) as device:
        phone = device()
        board, wall = phone.open(team.chief, "/board"), device(WALL).context.new_page()
        wall.goto(f"{new_key(net, KeyKind.SCREEN, 1)}?lang=en")
        for page in (board, wall):
            expect(page.locator(".mayday h2")).to_have_text(
                [f"{REAL} MAYDAY Member 001", f"{EXERCISE} MAYDAY Member 002"]
            )
            expect(page.locator("#unaccounted small")).to_contain_text([f"{REAL} PAR", f"{EXERCISE} PAR"])
            expect(page.locator("#unaccounted li")).to_contain_text([REAL, REAL])
        assert fits(board) and fits(wall, in_height=True)
        real = f"{REAL} · MAYDAY for Member 001 – broken ankle"
        expect(board.locator("#log")).to_contain_text(real)

        team.chief.press("Cancel the MAYDAY", team.chief.sees("Member 001", "[Cancel the MAYDAY"))
        team.chief.press("Seen out")
        team.chief.press("I attest")
        for member in team.members[1:]:
            member.say("ok")
        team.officer.say("/drill end")
        team.officer.say("yes")
        check_ins = phone.open(team.chief, "/forms/1/211/1")
        expect(check_ins.locator("[data-field=out] input")).to_have_count(4)
        for time_out in check_ins.locator("[data-field=out] input").all():
            expect(time_out).to_have_value(re.compile("14:2"))
        briefing = phone.open(team.chief, "/forms/1/201/1")
        expect(briefing.locator("[data-field=on_scene] .known")).to_have_text("0")
        expect(phone.open(team.chief, "/forms/1/309/1").locator("#sections")).to_contain_text(real)
    for form in ("201", "309"):
        assert re.search(f"{real}.*Exercise paused.*cancelled.*Exercise ended", text_of(printed(net, form)))
    net.ignore(team.officer, team.chief, *team.members)
