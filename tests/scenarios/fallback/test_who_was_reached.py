"""One account, across channels, on the preview, the boards, the call-down list and /status."""

import re

from db.models import Member
from tests.harness.browsing import Browser, serve_pages
from tests.harness.devices import devices
from tests.harness.stories import call_out, on_scene, small_team
from tests.scenarios.evacuation.steps import order
from tests.scenarios.fallback.scenes import desk_link
from tests.scenarios.fallback.services import Desk, read


def take_phone(net, phone):
    net.look(lambda work: setattr(work.get(Member, phone.member_id), "phone", None))


def send(desk, line):
    desk.do(text=f"/callout 333 {line}")
    preview = desk.shows()
    desk.press("Send the callout")
    desk.press("Finish")
    return preview


def card(desk, title):
    articles = desk.get("/desk/live").text.split("<article")
    return next(shown for one in articles if title in (shown := read(f"<{one}")))


def web_board(net, phone):
    return read(Browser(net).sign_in(desk_link(net, phone, "/board")).text)


def test_with_telegram_down_a_second_callout_counts_everyone_as_not_reached(net, browser):
    serve_pages(net)
    team = small_team(net, 10)
    with net.telegram_down():
        desk = Desk(net, desk_link(net, team.officer))
        send(desk, "Lost hiker")
        net.skip("15s")
        preview = send(desk, "Overdue paddler")
        assert "This pages 11 people" in preview and "11 cannot be reached" in preview
        assert "Nothing will leave until Telegram is back" in preview
        for number in ("2026-001", "2026-002"):
            assert "11 not reached" in card(desk, f"Board: {number}")
        with devices(net, browser) as device:
            board = device().open(team.officer, "/board")
            assert "Not reached by any channel: 11" in read(board.inner_html("#live"))
        desk.do(press="c.calldown:2")
        assert card(desk, "Phone 11 silent").count("Telegram does not answer") == 11
        desk.do(text="/status")
        assert card(desk, "did not reach").count("Telegram does not answer") == 11
    net.skip("1m")
    assert "not reached" not in team.officer.sees("Board: 2026-002").text
    assert "Not reached" not in web_board(net, team.officer)
    net.ignore(team.officer, team.chief, *team.members)


def test_with_telegram_down_and_sms_working_each_person_is_accounted_for(net, services):
    services.use(net, "sms")
    team = small_team(net, 2)
    absent = net.member("Lea Roy", group="Ridge", linked=False)
    take_phone(net, team.members[1])
    with net.telegram_down():
        desk = Desk(net, desk_link(net, team.officer))
        preview = send(desk, "Lost hiker")
        assert "This pages 4 people" in preview and "1 cannot be reached: Member 002" in preview
        assert "3 by SMS: Chris Chief, Member 001, Lea Roy" in preview
        desk.do(press="c.calldown:1")
        assert "trying SMS" in card(desk, "Phone 4 silent")
        net.skip("15s")
        assert all(services.of(one) for one in (team.chief, team.members[0], absent))
        assert "1 not reached" in card(desk, "Board:")
        assert "Not reached by any channel: 1" in web_board(net, team.officer)
        listed = card(desk, "Phone 4 silent")
        assert listed.count("sent by SMS") == 3 and listed.count("⚠️") == 1
        assert listed.index("Member 002") < listed.index("sent by no other channel") < listed.index("Chris")

        services.broken.add("sms")
        desk.do(text="/status")
        assert "Member 002" in card(desk, "did not reach") and "Lea" not in card(desk, "did not reach")
        assert card(desk, "went by another channel").count("sent by SMS") == 3
        send(desk, "Overdue paddler")
        net.skip("15s")
        assert "4 not reached" in card(desk, "Board: 2026-002")
        assert "1 not reached" in card(desk, "Board: 2026-001")
    net.ignore(team.officer, team.chief, *team.members)


def test_the_chats_cards_follow_an_sms_that_fails_and_then_leaves(net, services):
    services.use(net, "sms")
    services.broken.add("sms")
    team = small_team(net, 0)
    net.member("Lea Roy", group="Ridge", linked=False)
    call_out(team.officer)
    board = team.officer.sees("Board:", "1 not reached")
    team.officer.press("Call-down list")
    listed = team.officer.sees("⚠️ not on Telegram yet · failed: SMS")
    services.broken.clear()
    net.skip("30s")
    assert "not reached" not in board.text and "· not on Telegram yet · sent by SMS" in listed.text
    net.ignore(team.officer, team.chief)


def test_a_bulletin_and_a_plain_message_say_by_what_they_went(net, services):
    services.use(net, "sms")
    team = on_scene(net, 2)
    ana, ben = team.members
    take_phone(net, ben)
    for phone in (ana, ben):
        phone.block()
    team.chief.say("/bulletin weather Freezing rain")
    team.chief.expect("1 by SMS: Member 001", "1 cannot be reached: Member 002")
    team.chief.say("yes")
    team.chief.sees(
        "blocked the bot · sent by SMS", "Member 002 · blocked the bot · sent by no other channel"
    )
    team.officer.say("/standdown found")
    team.officer.say("yes")
    team.officer.say("/status")
    assert "Member 001" not in team.officer.expect("did not reach", "Member 002").text
    team.officer.expect("went by another channel", "Member 001", "sent by SMS")
    net.ignore(team.officer, team.chief)


def test_an_evacuation_says_who_goes_by_sms_and_keeps_its_meeting_places(net, services):
    services.use(net, "sms", longest=160)
    lead = net.member("Lee Lead", "operations_lead", group="North")
    ana, ben = net.members(2, roles="operator", group="North", linked=False)
    take_phone(net, ben)
    order(lead, "/evacuation immediate Smoke")
    listed = lead.sees("phone those who have not answered").text
    assert re.search("⏳ Member 001 .* sent by SMS", listed) and "⚠️ Member 002" in listed
    services.expect(ana, "sms", "Assembly point")
    lead.ignore()


def test_an_order_to_go_that_leaves_by_sms_is_not_said_to_have_reached_nobody(net, services):
    services.use(net, "sms")
    team = small_team(net, 1)
    (ana,) = team.members
    call_out(team.officer)
    ana.press("Yes")
    ana.block()
    team.chief.press("Take command")
    services.expect(ana, "sms", "Go now")
    team.officer.expect("Phone Member 001", "to confirm the order to go", "SMS")
    assert not team.officer.ignore("did not reach them")
    net.ignore(team.officer, team.chief)
