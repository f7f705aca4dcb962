"""What an evacuation's previews, ticks and log say is what happened."""

import re

import pytest

from bot.cards.evacuation.documents import log_rows
from bot.wording import Reader, plain
from db.models import CentreEvent
from tests.harness.phone import shown
from tests.scenarios.evacuation.steps import acknowledge, forged_tick, order, tick


def log(net, language="en"):
    def read(work):
        rows = log_rows(work, work.all(CentreEvent)[-1])
        return "\n".join(" | ".join(plain(cell, Reader(language)) for cell in row[2:]) for row in rows)

    return net.look(read)


def all_on_shift(net, centre):
    for phone in centre.everyone:
        phone.say("/shift on")
    net.ignore(*centre.everyone)


@pytest.mark.parametrize(
    "orders",
    [
        [["/evacuation alert Smoke"], ["/evacuation alert Shots fired"], ["/evacuation cancel"]],
        [["/evacuation planned 3h", "yes", "A"], ["/evacuation planned 90 min", "B"], ["/evacuation return"]],
        [["/evacuation carrier"], ["/evacuation immediate"], ["/evacuation lockdown hazmat"]],
    ],
    ids=["alerts", "planned", "emergencies"],
)
def test_every_preview_counts_exactly_whom_it_pages(net, on_shift, orders):
    lead = on_shift.lead
    for said in orders:
        for text in said:
            lead.say(text)
        promised = int(re.search(r"This pages (\d+)", lead.sees("check and confirm").text)[1])
        net.ignore(*on_shift.everyone, on_shift.noa)
        lead.say("yes")
        assert sum(bool(phone.unread) for phone in net.phones if phone is not lead) == promised, said
    net.ignore(*on_shift.everyone, on_shift.noa)


def test_silence_on_a_hand_over_takes_back_no_acknowledgement_of_the_alert(net, alert):
    acknowledge(alert.manager, alert.lead, alert.relocation, alert.deputy, alert.ben)
    alert.deputy.say("/shift off")
    net.skip("5m")
    assert "Acknowledged by 6 of 6" in alert.lead.sees("Acknowledged by").text
    rows = log(net)
    assert "Sent: hand-over of the tasks of Deputy | Ray Relocation" in rows
    assert "Not acknowledged by Ray Relocation: hand-over of the tasks of Deputy" in rows
    assert "Alert not acknowledged" not in rows
    assert "transfert des tâches (Adjoint)" in log(net, "fr")
    acknowledge(alert.relocation)
    assert "Acknowledged: hand-over of the tasks of Deputy" in log(net)
    net.ignore(alert.lead, alert.deputy)


def test_the_log_names_those_an_order_went_to_and_what_each_answered(net, on_shift):
    order(on_shift.ana, "/evacuation alert Smoke")
    order(on_shift.ana, "/evacuation alert Flames")
    staff = "Max Manager, Lee Lead, Ray Relocation, Dana Deputy, Ana Operator, Ben Operator"
    assert log(net).splitlines() == [
        f"Ana Operator | Evacuation alert raised: Smoke | {staff} |  | ",
        f"Ana Operator | Hazard added to the alert: Flames | {staff} |  | ",
    ]
    order(on_shift.lead, "/evacuation immediate")
    net.skip("3m")
    on_shift.lead.press("I reached Dana Deputy")
    on_shift.lead.say("/evacuation roll call")
    on_shift.lead.press("Ben Operator is safe")
    rows = log(net)
    assert "Ben Operator: Immediate evacuation" in rows
    assert "Lee Lead |  |  | Told Dana Deputy by phone or in person: Immediate evacuation" in rows
    assert "Lee Lead |  |  | Marked as out and safe: Ben Operator" in rows
    assert "Acknowledged" not in rows
    net.ignore(*on_shift.everyone, on_shift.noa)


def test_with_no_next_shift_nothing_says_that_it_was_paged(net, centre):
    all_on_shift(net, centre)
    for text in ("/evacuation planned 3h", "yes", "A"):
        centre.lead.say(text)
    centre.lead.sees("Rappel can reach nobody of the next shift")
    centre.lead.say("yes")
    order(centre.lead, "/evacuation return")
    tick(centre.lead, 1, 2)
    assert "✅" not in forged_tick(centre.lead, "operations_lead", 3)
    centre.lead.expect("Nobody was paged, so step 3 is not ticked")
    assert "✅" in centre.lead.press("I have called them")
    rows = log(net)
    assert "Next shift paged" not in rows
    assert "Nobody could be paged" in rows and "Next shift called by phone" in rows
    net.ignore(*centre.everyone)


def test_nobody_is_on_their_own_list(net, centre):
    order(centre.lead, "/evacuation immediate")
    acknowledge(centre.deputy)
    net.skip("20m")
    for phone in centre.everyone:
        for message in phone.received:
            assert f"I reached {phone.name}" not in shown(message)
            assert f"⏳ {phone.name}" not in shown(message)
    centre.lead.sees("6 people are not accounted for", "You have not answered yourself")
    net.ignore(*centre.everyone)


def test_a_silent_next_shift_and_a_signal_that_never_comes_are_chased_until_done(net, on_shift):
    order(on_shift.lead, "/evacuation planned 10h", "yes", "A")
    acknowledge(*on_shift.everyone)
    net.skip("15m")
    net.restart()
    net.ignore(on_shift.lead, on_shift.noa)
    net.skip("50m")
    on_shift.noa.expect("Next shift")
    on_shift.lead.expect("1 without an answer")
    on_shift.lead.expect("Others are waiting for your signal", "give the signal to start")
    on_shift.noa.press("I will be there")
    net.skip("50m")
    on_shift.noa.expect_nothing()
    net.ignore(*on_shift.everyone)


def test_once_the_hazard_is_due_those_inside_are_warned_until_the_roll_call_starts(net, on_shift):
    order(on_shift.lead, "/evacuation planned 70 min", "B")
    acknowledge(*on_shift.everyone)
    net.skip("90m")
    assert len(on_shift.ana.ignore("not everyone is out")) == 2
    on_shift.lead.say("/evacuation roll call")
    for phone in on_shift.everyone:
        phone.say("/evacuation out")
    net.skip("30m")
    assert not on_shift.ana.ignore("not everyone is out")
    net.ignore(*on_shift.everyone, on_shift.noa)


def test_being_out_acknowledges_no_hand_over_and_the_list_to_phone_names_it(net, on_shift):
    order(on_shift.lead, "/evacuation immediate")
    acknowledge(*(one for one in on_shift.everyone if one is not on_shift.deputy))
    net.skip("130s")
    on_shift.lead.sees("phone those", "Ray Relocation · +1 418-555-1003 · hand-over of the tasks of Deputy")
    for phone in (on_shift.relocation, *(one for one in on_shift.everyone if one is not on_shift.relocation)):
        phone.say("/evacuation out")
    rows = log(net)
    assert "Acknowledged: hand-over" not in rows and "Rappel |  |  | Roll call complete" in rows
    net.ignore(*on_shift.everyone, on_shift.noa)
