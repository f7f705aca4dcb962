"""Things done late, or overtaken by events."""

import pytest

from bot.parsing.evacuation import names_an_attacker
from tests.scenarios.evacuation.steps import acknowledge, forged_tick, held, order, tick


def test_an_order_drafted_before_an_emergency_cannot_end_it(net, on_shift):
    lead, manager, ray = on_shift.lead, on_shift.manager, on_shift.relocation
    order(lead, "/evacuation lockdown hazmat")
    manager.say("/evacuation return")
    manager.say("fire")
    ray.say("/evacuation immediate")
    ray.say("fire")
    order(lead, "/evacuation lockdown shooter")
    assert "Nothing was sent" in manager.press("Start the return")
    assert "Nothing was sent" in ray.press("Order the evacuation")
    order(ray, "/evacuation immediate", "police")
    on_shift.ana.expect("🚨 Immediate evacuation")
    net.ignore(*on_shift.everyone, on_shift.noa)


def test_an_alert_that_names_an_attacker_is_silent_and_so_is_a_mayday(net, on_shift):
    order(on_shift.ana, "/evacuation alerte un tireur dans le hall")
    assert all(one.silent for phone in on_shift.everyone for one in phone.unread)
    on_shift.ben.expect("Silent alert")
    on_shift.noa.say("MAYDAY hiding in the kitchen")  # though marked off shift
    assert on_shift.noa.expect("MAYDAY: Noa").silent
    net.ignore(
        on_shift.manager, on_shift.lead, on_shift.relocation, on_shift.deputy, on_shift.ana, on_shift.noa
    )


@pytest.mark.parametrize("hazard", ["flames shooting out", "heat gun on fire", "béton armé", "alarme à feu"])
def test_a_fire_is_not_taken_for_an_attacker(hazard):
    assert not names_an_attacker(hazard)


def test_the_count_outlives_a_silent_alert_and_shows_a_mayday(net, on_shift):
    lead = on_shift.lead
    order(lead, "/evacuation immediate")
    for phone in on_shift.everyone:
        phone.say("/evacuation out")
    order(on_shift.ana, "/evacuation lockdown shooter")
    assert lead.sees("Roll call complete") and lead.expect("New hazard").silent
    on_shift.ben.say("MAYDAY")
    lead.say("/evacuation roll call")
    lead.expect("MAYDAY still open for Ben Operator")
    net.ignore(*on_shift.everyone, on_shift.noa)


def test_someone_off_site_stays_so_from_a_lockdown_to_an_evacuation(net, centre):
    order(centre.lead, "/evacuation lockdown hazmat")
    centre.ben.press("I am not in the building")
    net.ignore(*centre.everyone)
    order(centre.lead, "/evacuation immediate", "fire")
    centre.ben.expect("Immediate evacuation, North. Stay away")
    centre.ben.expect("go and open the backup site now")
    net.ignore(centre.manager, centre.lead, centre.relocation, centre.deputy, centre.ana)


def test_a_late_planned_evacuation_warns_and_still_ends_in_a_roll_call(net, on_shift):
    lead, ray, ana = on_shift.lead, on_shift.relocation, on_shift.ana
    order(lead, "/evacuation planned 70", "B")
    acknowledge(*on_shift.everyone)
    net.skip("56m")
    lead.expect("expected at 15:10, and not everyone is out", "[Immediate evacuation…]")
    ana.expect_nothing()
    net.skip("15m")
    ana.expect("not everyone is out", "get to safety")
    for phone, numbers in ((lead, [3]), (ray, [10]), (lead, [10, 11]), (ray, [13, 14]), (lead, [12, 13])):
        for number in numbers:
            forged_tick(phone, "relocation_lead" if phone is ray else "operations_lead", number)
    tick(ray, 16)  # and he walks out without ticking the last step
    acknowledge(*on_shift.everyone)
    net.skip("11m")
    ana.expect("Roll call, North: leave")
    net.ignore(on_shift.manager, lead, ray, on_shift.deputy, on_shift.ben)


def test_a_late_return_pages_the_shift_to_come_and_a_new_alert_withdraws_it(net, on_shift):
    lead, noa = on_shift.lead, on_shift.noa
    order(lead, "/evacuation immediate")
    order(lead, "/evacuation return")
    acknowledge(*on_shift.everyone)
    net.skip("150m")
    tick(lead, 1, 2, 3)
    noa.expect("report to the centre itself at", "00:00")
    assert held(net)["operations_lead"] == 4
    on_shift.ana.say("/evacuation alert Smoke")
    on_shift.ana.press("Raise the alert")
    noa.expect("new alert. The page to the next shift is withdrawn")
    net.ignore(*on_shift.everyone, noa)


def test_backing_out_of_a_cancellation_says_that_the_alert_stands(net, alert):
    alert.lead.say("/evacuation cancel")
    alert.lead.say("no")
    card = alert.lead.expect("Draft cancelled. Nothing was sent.")
    assert card.text.splitlines()[0].endswith("still stands.")
    alert.lead.ignore()


def test_a_cancellation_overtaken_by_another_does_not_say_that_the_alert_stands(net, alert):
    alert.manager.say("/evacuation cancel")
    draft = alert.manager.expect("check and confirm")
    alert.lead.say("/evacuation cancel")
    alert.lead.say("yes")
    alert.manager.say("/log Back to normal")
    assert "Draft cancelled" in draft.text and "still stands" not in draft.text
    net.ignore(*alert.everyone)
