"""A centre's event as an exercise, beside a real one."""

from tests.harness.phone import shown
from tests.scenarios.evacuation.steps import last_pdf, order, tick


def test_an_exercise_calls_nobody_silences_nothing_and_gives_way_to_a_real_event(net, centre):
    lead, deputy, ana = centre.lead, centre.deputy, centre.ana
    lead.say("/drill\nname: Winter drill\ndirector: me\ndegree: really move\noutside calls: no")
    lead.press("Start the exercise")
    order(lead, "/drill evacuation lockdown shooter")
    assert not ana.expect("active shooter inside", "EX-2026-001").silent
    order(lead, "/drill evacuation immediate", "police")
    card = deputy.expect("Immediate evacuation", "Exercise: do not call anyone outside")
    assert "9-1-1 carrier:" not in shown(card)
    tick(deputy, 5, 7)
    ana.say("/log Door sticks")
    ana.expect("Written in the log of EX-2026-001")
    lead.say("/drill evacuation report")
    assert "EXERCISE / EXERCICE" in last_pdf(lead)
    assert all(one.text.startswith("EXERCISE") for one in ana.received)
    net.ignore(centre.manager, centre.relocation, deputy, ana, centre.ben)

    order(ana, "/evacuation alert Real smoke")
    assert deputy.expect("Real smoke", "Operation: 2026-001", "📞 Police").text.startswith("🚨")
    deputy.say("/ack")
    deputy.expect("Acknowledged: Evacuation alert · 2026-001")
    ana.say("/log Fan stopped")
    ana.expect("Written in the log of 2026-001")
    net.ignore(*centre.everyone)
