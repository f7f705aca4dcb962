"""An evacuation's steps, signals and log, for staff whom only an SMS reaches."""

import pytest

from tests.scenarios.evacuation.conftest import enrolled
from tests.scenarios.evacuation.steps import acknowledge, order, tick
from tests.scenarios.evacuation.test_what_is_true import log
from tests.scenarios.fallback.services import LinkPage


def on_shift(net, services):
    services.use(net, "sms")
    staff = enrolled(net)
    for phone in staff.everyone:
        phone.say("/shift on")
    net.ignore(*staff.everyone)
    return staff


def texted(services, phone):
    """Return, as one text, the messages that the phone got since this was last asked."""
    parts = services.of(phone)
    assert all(len(one.text) <= 320 for one in parts)
    services.unread = [one for one in services.unread if one not in parts]
    return " ".join(" ".join(one.text for one in parts).split())


def test_no_hazard_and_no_step_is_cut_from_an_sms(net, services):
    staff = on_shift(net, services)
    order(staff.ana, "/evacuation alert Smoke in the basement")
    order(staff.ana, "/evacuation alert Flames on the stairs")
    staff.deputy.say("/shift off")  # so that Ray's two lists run over a page of the chat
    net.skip("70s")
    got = texted(services, staff.relocation)
    assert "Flames on the stairs" in got and "Smoke in the basement" in got
    assert got.count("☐") == 11 + 7 and "Stay in touch with the relocation lead throughout." in got
    net.ignore(*staff.everyone)


def test_the_log_and_the_lists_say_what_each_sms_carried_and_whether_it_left(net, services):
    staff = on_shift(net, services)
    net.member("Zoe Operator", "operator", group="North", linked=False)
    order(staff.lead, "/evacuation immediate")
    acknowledge(*staff.everyone)
    services.broken.add("sms")
    staff.lead.say("/evacuation roll call")
    staff.lead.sees("not accounted for", "Zoe Operator", "not on Telegram yet · failed: SMS")
    rows = log(net)
    assert "Zoe Operator paged by SMS: Immediate evacuation" in rows
    assert "SMS failed for Zoe Operator: roll call" in rows
    net.ignore(*staff.everyone)


@pytest.mark.parametrize("has_answered", [False, True])
def test_an_operator_with_no_telegram_gets_the_signal_to_leave(net, services, has_answered):
    staff = on_shift(net, services)
    zoe = net.member("Zoe Operator", "operator", group="North", linked=False)
    order(staff.lead, "/evacuation immediate")
    page = LinkPage(net)
    shown = page.visit(services.of(zoe)[0].link)
    assert "2 more steps wait for" in shown and "fall to you" not in shown
    if has_answered:
        page.press("Acknowledge")
    assert "Leave by a safe exit" not in texted(services, zoe)
    tick(staff.deputy, *range(1, 8))
    page.visit(services.of(zoe)[0].link)
    assert "Leave by a safe exit with your headset" in texted(services, zoe)
    assert "Step 1 is ticked" in page.press("☐ 1.")
    net.ignore(*staff.everyone)


def test_a_lockdowns_steps_go_by_a_silent_channel_only(net, services):
    services.use(net, "sms", "mute")
    staff = enrolled(net)
    zoe = net.member("Zoe Operator", "operator", group="North", linked=False)
    order(staff.lead, "/evacuation lockdown shooter")
    assert {one.channel for one in services.of(zoe)} == {"mute"}
    assert "☐ 1." in services.of(zoe)[0].text
    net.ignore(*staff.everyone)


def test_a_next_shift_that_an_sms_reaches_is_said_to_be_paged(net, services):
    staff = on_shift(net, services)
    noa = net.member("Noa Next", "operator", group="North")
    noa.say("/shift off")
    noa.block()
    staff.lead.say("/evacuation planned 3h")
    staff.lead.say("A")
    assert "can reach nobody" not in staff.lead.sees("Paged to open the backup site: Noa Next").text
    staff.lead.say("yes")
    services.expect(noa, "sms", "go straight to the backup site")
    staff.lead.sees("1 without an answer", "blocked the bot · sent by SMS")
    assert "Next shift paged | Noa Next" in log(net) and "Nobody could be paged" not in log(net)
    net.ignore(*staff.everyone, noa)
