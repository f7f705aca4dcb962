"""Nobody's silence goes unnoticed, and no role's tasks are left with nobody."""

from db.models import Member
from tests.harness.phone import shown


def all_acknowledge_but(staff, quiet):
    for phone in staff.everyone:
        if phone not in (staff.ana, quiet):
            phone.press("Acknowledge")


def test_the_silent_are_reminded_then_named_to_the_lead_even_across_a_restart(net, alert):
    ben, lead = alert.ben, alert.lead
    all_acknowledge_but(alert, ben)
    net.skip("130s")
    ben.expect("🚨 Evacuation alert", "[Acknowledge]")
    lead.expect_nothing()
    net.restart()
    net.skip("2m")
    ben.expect("🚨 Evacuation alert")
    calls = lead.expect("phone those who have not answered", f"Ben Operator · +1 {ben.number}")
    net.skip("5m")
    ben.expect("🚨 Evacuation alert")

    lead.press("I reached Ben Operator")
    assert calls.text.startswith("Nobody is left to phone")
    ben.sees("Lee Lead recorded reaching you")
    net.skip("1h")


def test_a_silent_lead_is_named_to_someone_who_answered(net, alert):
    all_acknowledge_but(alert, alert.lead)
    net.skip("5m")
    assert len(alert.lead.ignore("🚨 Evacuation alert")) == 2
    alert.manager.expect("phone those who have not answered", alert.lead.number)
    alert.manager.expect("their tasks fall to you: Operations lead.")


def test_the_unreachable_are_named_at_once_and_their_tasks_move_up(net, centre):
    absent = net.member("Noa Noaccount", "operator", group="North", linked=False)
    net.start()
    # Telegram did not say that she blocked the bot: the page itself finds out.
    centre.deputy.block()
    net.look(lambda work: setattr(work.get(Member, centre.deputy.member_id), "unreachable", None))
    centre.lead.say("/evacuation Gas leak")
    centre.lead.expect("1 cannot be reached", absent.number)
    centre.lead.press("Raise the alert")
    for phone in centre.everyone:
        if phone is not centre.deputy:
            phone.expect("🚨 Evacuation alert")
    centre.lead.expect(
        f"Dana Deputy · +1 {centre.deputy.number} · blocked the bot",
        f"Noa Noaccount · +1 {absent.number} · not on Telegram yet",
    )
    centre.lead.sees("Deputy: nobody reachable, so Ray Relocation")
    centre.relocation.ignore("their tasks fall to you")
    centre.relocation.sees("their tasks fall to you: Deputy.")

    centre.lead.say("/evacuation cancel")
    centre.lead.press("Send the cancellation")
    centre.lead.expect("Tell them by phone: Dana Deputy", "Tell them by phone: Noa Noaccount")
    for phone in (centre.manager, centre.relocation, centre.ana, centre.ben):
        phone.expect("alert cancelled")


def test_cancelling_ends_the_reminders(net, cancelled):
    net.skip("1h")
    cancelled.ben.expect_nothing()
    cancelled.ben.say("/ack")
    cancelled.ben.expect("Nothing waits for your acknowledgement")


def test_an_alert_that_has_not_left_yet_is_withdrawn_by_its_cancellation(net):
    lead = net.member("Lee Lead", "operations_lead")
    operators = net.members(40, "Operator", "operator")
    lead.say("/evacuation Smoke")
    with net.holding_time():
        lead.press("Raise the alert")
        lead.say("/evacuation cancel")
        lead.say("yes")
    last = operators[-1]
    last.expect("alert cancelled", "Operator · 0 of 4")
    assert len(last.received) == 1
    net.ignore(lead, *operators)


def test_with_only_operators_the_tasks_and_the_right_to_cancel_come_down(net):
    ana, ben = net.members(2, "Operator", "operator")
    ana.say("/evacuation Smoke")
    ana.press("Raise the alert")
    for phone in (ana, ben):
        phone.expect(
            "fall to you: Management, Operations lead, Relocation lead, Deputy.", "Operator · 0 of 3"
        )
    ben.press("Cancel the alert…")
    ben.press("Send the cancellation")
    for phone in (ana, ben):
        phone.expect("alert cancelled", "fall to you: Operations lead, Relocation lead, Deputy.")


def test_an_unconfirmed_account_is_warned_but_carries_nothing(net):
    lead, ana = net.member("Lee Lead", "operations_lead"), net.member("Ana", "operator")
    net.look(lambda work: setattr(work.get(Member, lead.member_id), "awaits_confirmation", True))
    ana.say("/evacuation Smoke")
    ana.press("Raise the alert")
    ana.expect("fall to you: Management, Operations lead")
    assert "Cancel" not in shown(lead.expect("🚨 Evacuation alert", "You have no steps"))
    assert "Acknowledged" in lead.press("Acknowledge")
    assert "You cannot do this" in lead.forge("e.cancel:1")
