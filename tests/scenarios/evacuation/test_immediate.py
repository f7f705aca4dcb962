"""An immediate evacuation: who carries the tasks, the way out, and the roll call."""

from bot.engine.work import Priority
from bot.handlers.messages import priority_of
from bot.rules.desks import CENTRE_ROLES
from bot.rules.evacuation.staff import staff_in
from db.models import CentreEvent, Delivery, OutboxRow
from tests.harness.phone import shown
from tests.scenarios.evacuation.steps import acknowledge, forged_tick, order, tick


def carriers(net):
    def read(work):
        staff = staff_in(work, work.all(CentreEvent)[-1])
        return [" ".join(one.name.split()[0] for one in staff.carriers(role)) for role in CENTRE_ROLES]

    return net.look(read)


def test_a_planned_evacuation_turns_immediate_with_two_on_shift(net, centre):
    ray, ana = centre.relocation, centre.ana
    for phone in centre.everyone:
        phone.say("/shift on" if phone in (ray, ana) else "/shift off")
    order(ray, "/evacuation planned 90 min Gas", "B")
    assert carriers(net) == ["Ray", "Ray", "Ray", "Ray", "Ana"]
    ray.sees("fall to you: Management, Operations lead, Deputy")
    forged_tick(ray, "operations_lead", 3)
    _card, stale = ray.button("☐ 1.")
    net.ignore(*centre.everyone)

    ray.say("/evacuation immediate")
    ana.expect_nothing()
    ray.press("Order the evacuation")
    ana.expect("🚨 Immediate evacuation, North", "wait for: Deputy confirms", "[Leave now]")
    centre.ben.expect("Stay away from the building")
    assert "The order has changed: Immediate evacuation" in ray.forge(stale)
    for role, steps in (("deputy", 12), ("relocation_lead", 6), ("operations_lead", 7), ("management", 2)):
        for number in range(1, steps + 1):
            assert "is ticked" in forged_tick(ray, role, number)
    tick(ana, 1, 2)
    ana.say("/evacuation out")
    ray.say("/evacuation out")
    ray.expect("Roll call complete", "Not in the building: Max Manager")
    net.ignore(centre.manager, centre.lead, ray, centre.deputy, ana)


def test_an_emergency_is_read_and_sent_first(net, centre):
    for text in ("/evacuation immediate", "/Évacuation IMMÉDIATE feu", "/evacuation@bot confinement"):
        assert priority_of(text) == Priority.EMERGENCY
    assert priority_of("/evacuation alert smoke") == Priority.SAFETY
    order(centre.lead, "/evacuation immediate")
    to_ana = (OutboxRow.member_id == centre.ana.member_id, OutboxRow.delivery == Delivery.MESSAGE)
    assert net.look(lambda work: [row.priority for row in work.all(OutboxRow, *to_ana)]) == [
        Priority.EMERGENCY
    ]
    net.ignore(*centre.everyone)


def test_no_gate_keeps_anyone_inside_and_the_missing_are_named(net, on_shift):
    lead, ana, ben = on_shift.lead, on_shift.ana, on_shift.ben
    order(lead, "/evacuation immediate Fire")
    acknowledge(*on_shift.everyone)
    ana.press("Leave now")
    lead.expect("Ana Operator is leaving the building now")
    ana.press("I am out and safe", ana.expect("leave by a safe exit", "Assembly point"))

    net.skip("10m")  # nobody ticks anything: the roll call starts by itself
    for phone in on_shift.everyone:
        if phone not in (ana, ben):
            phone.press("I am out and safe", phone.expect("Roll call, North: leave"))
    net.ignore(on_shift.manager, lead, on_shift.relocation, ana, ben, on_shift.noa)
    net.restart()
    net.skip("5m")
    lead.expect("1 person is not accounted for", ben.number, "Do not go back in")
    lead.say("/evacuation return")
    lead.expect("Still not accounted for: Ben Operator")
    assert "You cannot do this" in ana.forge(f"e.seen:1:{ben.member_id}")
    ben.press("I am out and safe")
    lead.expect("Roll call complete")
    ben.press("I am still inside")
    lead.expect("1 person is not accounted for")
    net.ignore(on_shift.manager, on_shift.relocation, ben)


def test_when_every_lead_is_silent_the_right_to_order_comes_down(net, centre):
    ana = centre.ana
    ana.say("/evacuation immediate Fire in the kitchen")
    ana.expect("Your order was passed to nobody", "Lee Lead (Operations lead)")
    ana.press("Raise the alert")
    net.skip("5m")
    ana.sees("fall to you: Management, Operations lead, Relocation lead, Deputy")
    order(ana, "/evacuation immediate")
    centre.ben.expect("🚨 Immediate evacuation", "Ordered by Ana Operator")
    assert "is ticked" in forged_tick(ana, "deputy", 1)
    net.ignore(*centre.everyone)


def test_an_unmarked_holder_shares_their_tasks_until_they_answer(net, centre):
    for phone in (centre.lead, centre.ana):
        phone.say("/shift on")
    order(centre.ana, "/evacuation alert Smoke")
    assert carriers(net) == ["Max Lee", "Lee", "Ray Lee", "Dana Lee", "Ana Ben"]
    acknowledge(centre.relocation)
    assert carriers(net) == ["Max Lee", "Lee", "Ray", "Dana Ray", "Ana Ben"]
    net.ignore(centre.manager, centre.lead, centre.deputy, centre.ana, centre.ben)


def test_a_mark_lapses_at_the_shift_change_and_its_owner_is_then_warned(net, on_shift):
    noa = on_shift.noa
    order(on_shift.ana, "/evacuation alert Smoke")
    acknowledge(*on_shift.everyone)
    net.skip("118m")
    noa.expect_nothing()
    net.skip("2m")
    noa.expect("🚨 Evacuation alert")
    noa.say("/shift")
    noa.expect("you count as possibly inside")


def test_a_role_is_reassigned_during_the_event(net, on_shift):
    lead, ben, deputy = on_shift.lead, on_shift.ben, on_shift.deputy
    order(lead, "/evacuation immediate")
    net.ignore(*on_shift.everyone, on_shift.noa)
    order(lead, "/evacuation roles", "Deputy", "Ben Operator")
    deputy.expect("Deputy handed to Ben Operator")
    assert "[☐ 1. Start the operators" in shown(ben.expect("Deputy · 0 of 12"))
    assert "Who can: Ben Operator" in forged_tick(deputy, "deputy", 1)
    ben.say("/shift off")
    assert carriers(net)[3] == "Dana"
    deputy.expect("Deputy · 0 of 12")
    net.ignore(lead, ben)


def test_the_loss_of_the_carrier_has_its_own_list_and_never_replaces_an_evacuation(net, centre):
    lead = centre.lead
    order(lead, "/evacuation panne")
    lead.expect("Loss of the carrier's 9-1-1 service", "Operations lead · 0 of 5", "Warn the COG")
    centre.ana.expect("Stay at your desk")
    order(lead, "/evacuation immediate")
    lead.say("/evacuation carrier")
    lead.expect("cannot follow “Immediate evacuation”")
    order(centre.manager, "/evacuation immediate")
    centre.manager.expect("That is already ordered")
    net.ignore(*centre.everyone)
