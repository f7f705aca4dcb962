"""Nothing owed is dropped, and life safety goes first."""

import re
from collections import Counter
from datetime import timedelta

from bot.practice.simulator.errors import bad_request, flooded
from tests.harness.stories import call_out, small_team, under_way


def also_tolerate(net, pattern):
    net.tolerated = re.compile(f"{net.tolerated.pattern}|{pattern}")


def test_a_mayday_overtakes_a_long_page_which_still_reaches_everyone_within_the_rates(net):
    team = small_team(net, 150)
    team.officer.say("/callout 333 Lost hiker")
    with net.holding_time():
        team.officer.press("Send the callout")
        assert 20 < sum(bool(member.received) for member in team.members) < 30
        declared_at = net.clock.now()
        team.members[-1].say("MAYDAY")
        assert team.chief.expect("MAYDAY: Member 150").sent_at == declared_at
        assert team.officer.expect("MAYDAY: Member 150").sent_at == declared_at
    pages = [member.expect("Can you go?") for member in team.members]
    assert team.chief.expect("Can you go?").sent_at <= min(page.sent_at for page in pages)
    assert max(page.sent_at for page in pages) - declared_at < timedelta(seconds=7)  # simulated time
    net.ignore(team.officer, "Member 150")


def test_pages_still_waiting_at_a_stand_down_are_withdrawn(net):
    team = small_team(net, 100)
    team.officer.say("/callout 333 Lost hiker")
    with net.holding_time():
        team.officer.say("yes")
        team.officer.say("/standdown found")
        team.officer.say("yes")
    heard = Counter(len(member.received) for member in team.members)
    assert set(heard) == {0, 2} and heard[0] > 60
    team.members[0].expect("Found. Stand down")
    net.ignore(team.officer, team.chief, *team.members)


def test_a_flooded_chat_holds_up_no_other(net):
    team = small_team(net)
    slow, refusals = team.members[0], [flooded(30)]

    def flood(method, parameters):
        if method == "sendmessage" and int(parameters["chat_id"]) == slow.chat.id and refusals:
            raise refusals.pop()

    net.api.intercept = flood
    also_tolerate(net, "retry after 30")
    call_out(team.officer)
    waited = slow.expect("Can you go?").sent_at - team.members[1].expect("Can you go?").sent_at
    assert waited >= timedelta(seconds=30)
    assert len(slow.received) == 1
    net.ignore(team.officer, team.chief, team.members[2])


def test_what_is_owed_while_telegram_is_down_leaves_on_its_return(net):
    team = under_way(net, 1)
    team.members[0].say("MAYDAY")
    net.ignore(team.chief, *team.members)
    with net.telegram_down():
        net.skip("90s")
    net.skip("2s")
    assert len(team.officer.ignore("MAYDAY: Member 001\n")) == 1, "it widened during the outage"
    assert len(team.chief.ignore("MAYDAY: Member 001\n")) == 1


def test_a_message_that_telegram_refuses_as_written_gets_through_as_plain_text(net, faults):
    team = small_team(net, 1)

    def refuse_markup(method, parameters):
        if "Can you go" in parameters.get("text", "") and parameters.get("parse_mode"):
            raise bad_request("can't parse entities: Unexpected end tag at byte offset 3")

    net.api.intercept = refuse_markup
    also_tolerate(net, "parse entities")
    call_out(team.officer, "333 Lac <nord> & est")
    assert not team.members[0].expect("Lac <nord> & est. Can you go?", "[Yes]").entities
    assert all("plain text" in fault for fault in faults.seen)
    faults.seen.clear()
    net.ignore(team.officer, team.chief)


def test_a_card_that_its_reader_deleted_is_sent_anew(net):
    team = under_way(net, 1)
    team.officer.sees("Board:").deleted = True
    team.members[0].say("/arrived")
    team.officer.expect("Board:", "On scene 1")
    net.ignore(team.officer, *team.members)


def test_edits_that_pile_up_leave_as_the_latest_state(net):
    team = small_team(net, 40)
    call_out(team.officer)
    board, edits = team.officer.sees("Board:"), []
    net.api.intercept = lambda method, parameters: (
        edits.append(1) if "Board:" in parameters.get("text", "") else None
    )
    with net.holding_time():
        for member in team.members:
            member.press("Yes")
    assert "Available 40" in board.text
    assert len(edits) <= 4
    net.ignore(team.officer, team.chief)


def test_whoever_ordered_a_message_sees_who_was_not_reached_and_why(net):
    team = small_team(net, 2)
    net.member("Nora Noaccount", linked=False)
    team.members[0].chat.refusal = "bot was blocked by the user"
    team.members[1].chat.refusal = "user is deactivated"
    call_out(team.officer)
    team.officer.say("/status")
    report = team.officer.expect("did not reach").text
    assert re.search("Member 001.*blocked the bot", report)
    assert re.search("Member 002.*account deleted", report)
    assert re.search("Nora Noaccount.*not on Telegram", report)
    net.ignore(team.officer, team.chief)


def test_a_timer_that_came_due_during_a_short_outage_fires_once_after_the_waiting_updates(net):
    team = small_team(net, 2)
    call_out(team.officer, "332 Lost hiker")
    team.chief.press("Take command")
    net.skip("4m")
    net.ignore(team.officer, team.chief, *team.members)
    with net.bot_down():
        net.skip("70s")
        team.members[0].say("/no")
    team.members[0].expect("You said no")
    team.members[1].expect("Can you go?")
