"""A planned evacuation from the alert to the return, and no step before its gate."""

from datetime import UTC, datetime

import pytest

from tests.harness.phone import shown
from tests.scenarios.evacuation.steps import (
    acknowledge,
    forged_tick,
    held,
    last_pdf,
    newest_card,
    order,
    tick,
)

OPS, RELOCATION = "operations_lead", "relocation_lead"


def nothing_opens_early(net, phones, expected):
    assert held(net) == expected
    for role, number in expected.items():
        assert f"[☐ {number}." not in shown(newest_card(phones[role]))
        assert "⏳" in newest_card(phones[role]).text


def test_five_people_play_scenario_b_and_the_return_across_a_restart(net):
    roles = {"management": "Max", OPS: "Lee", RELOCATION: "Ray", "deputy": "Dana", "operator": "Ana"}
    phones = {
        role: net.member(name, role, group="North", language="fr" if name == "Dana" else "en")
        for role, name in roles.items()
    }
    manager, lead, ray, dana, ana = everyone = list(phones.values())
    for phone in everyone:
        phone.say("/shift on")
    order(ana, "/evacuation alert River rising")
    lead.say("/evacuation planned 100 min")
    lead.expect("Which scenario", "= -20 min", "Recommended: Planned evacuation, scenario B")
    order(lead, "B")
    ana.expect("scenario B, North. Follow your checklist", "3 more steps wait for: First group may leave")
    dana.expect("Évacuation planifiée, scénario B, North. Suivez votre liste", "River rising")
    nothing_opens_early(net, phones, {OPS: 10, RELOCATION: 2, "deputy": 3, "operator": 1})
    for role, number in held(net).items():
        assert "⏳" not in forged_tick(phones[role], role, number) and number == held(net)[role]
    assert "That step waits for: First group may leave" in forged_tick(ana, "operator", 2)
    net.ignore(*everyone)

    tick(lead, 3)
    ray.expect("Operations lead’s signal to start: go on.", "[☐ 2.")
    tick(ray, 4)
    dana.expect_nothing()
    tick(lead, 5)
    dana.expect("Le premier groupe peut partir : poursuivez.", "[☐ 3.")
    ana.expect("First group may leave: go on", "First group only")
    nothing_opens_early(net, phones, {OPS: 10, RELOCATION: 11, "operator": 3})
    tick(ray, 10)
    lead.expect("calls to compare the sites: go on", "Tick to confirm the mirror")
    net.restart()
    tick(lead, 10)
    lead.expect("Mirror confirmed: go on")
    nothing_opens_early(net, phones, {OPS: 12, RELOCATION: 11, "operator": 3})
    tick(lead, 11)
    ray.expect("signal to transfer: go on", "9-1-1 carrier: ________")
    nothing_opens_early(net, phones, {OPS: 12, RELOCATION: 14, "operator": 3})
    tick(ray, 13, 14)
    lead.expect("Test calls placed: go on")
    tick(lead, 12)
    nothing_opens_early(net, phones, {OPS: 14, RELOCATION: 15, "operator": 3})
    tick(lead, 13)
    ray.expect("Test calls received, landline and cell: go on")
    ana.expect_nothing()
    tick(ray, 16)
    ana.expect("signal to leave: go on", "Those who stayed")
    tick(ray, 17)
    count = lead.expect("5 people are not accounted for")
    for phone in (lead, ray, ana):
        phone.press("I am out and safe", phone.expect("Roll call, North: leave"))
    dana.say("/evacuation dehors")
    assert "1 person is not accounted for" in count.text
    lead.press("Max is safe")
    lead.expect("Roll call complete")

    order(lead, "/evacuation return")
    nothing_opens_early(net, phones, {"management": 1, OPS: 3, RELOCATION: 1, "deputy": 1, "operator": 2})
    tick(lead, 1, 2)
    forged_tick(lead, OPS, 3)  # all five are on shift, so there is nobody to page
    lead.press("I have called them")
    acknowledge(*everyone)
    net.skip("75m")
    lead.expect("The next shift starts within 45 minutes: go on")
    tick(lead, 5)
    tick(ray, 4, 5)
    tick(lead, 6, 7, 8)
    acknowledge(*everyone)
    net.skip("29m")
    nothing_opens_early(net, phones, {OPS: 9, "deputy": 1, "operator": 2})
    net.skip("1m")
    dana.expect("Les 30 minutes au site de relève sont écoulées", "Rangez et regarnissez")
    order(lead, "/evacuation close")
    manager.expect("Hold a debrief now")
    net.ignore(lead, ray, ana)

    lead.press("Report (PDF)")
    report = last_pdf(lead)
    for part in (
        "Event report 2026-001",
        "Follow-up needed",
        "Signal given: Mirror confirmed",
        "Return to the centre",
    ):
        assert part in report
    assert "Recommended: Planned evacuation, scenario B" in report
    net.skip("20d")
    manager.expect_nothing()
    net.skip("1d")
    for phone in (manager, lead, ray):
        phone.expect("Three weeks since 2026-001")


def test_scenario_a_pages_the_next_shift_and_prompts_45_minutes_before_it(net, on_shift):
    lead, ray, noa = on_shift.lead, on_shift.relocation, on_shift.noa
    zoe = net.member("Zoé", "operator", group="North", language="fr")
    zoe.say("/quart fin")
    order(lead, "/evacuation planned 4h Forest fire", "A")
    page = noa.expect("Next shift, North: go straight to the backup site for 16:00", "Backup site: ____")
    zoe.expect("allez directement au site de relève pour 16 h 00")
    answers = lead.expect("0 coming, 2 without an answer")
    noa.expect_nothing()
    noa.say("yes")
    assert "Coming: Noa Next" in answers.text and "You are expected" in page.text
    tick(lead, 3)
    tick(lead, 5)
    tick(ray, 4)
    acknowledge(*on_shift.everyone)
    net.skip("11m")
    lead.expect("1 coming, 1 without an answer", zoe.number)
    lead.press("Zoé is coming")
    net.ignore(noa, zoe)

    net.restart()
    net.skip("61m")
    lead.expect_nothing()
    assert held(net) == {OPS: 8, RELOCATION: 9, "operator": 3}
    net.skip("3m")
    prompt = lead.expect("The next shift starts within 45 minutes: go on")
    assert f"{prompt.sent_at:%H:%M}" == "20:15"
    tick(lead, 8)
    ray.expect("signal to go on: go on")
    assert held(net)[RELOCATION] == 10
    tick(lead, 10)
    tick(ray, 12, 13)
    tick(lead, 11, 12)
    tick(ray, 15)
    assert held(net) == {}
    net.ignore(lead, on_shift.ana, on_shift.ben)

    order(lead, "/evacuation cancel")
    noa.expect("the page to the next shift is withdrawn")
    net.ignore(*on_shift.everyone, zoe)


@pytest.mark.parametrize(
    ("said", "advice"),
    [
        (["60"], ["in 45 min = 15 min", "Recommended: Immediate evacuation"]),
        (["1h01", "yes"], ["scenario A", "a margin of only 16 min"]),
        (["01:15", "no"], ["Exposure in 120 min − next shift (Dec 23, 00:00) in 45 min", "scenario B"]),
    ],
)
def test_the_sum_and_the_advice_hold_across_midnight(net, said, advice):
    net.clock.move_to(datetime(2026, 12, 23, 4, 15, 20, tzinfo=UTC))  # 23:15 in Toronto
    lead = net.member("Lee", OPS)
    for text in ("/evacuation planned", *said):
        lead.say(text)
    lead.expect("Which scenario", *advice)
    lead.ignore()


def test_a_lead_overrides_a_gate_with_a_reason_and_nobody_else_can(net, on_shift):
    lead = on_shift.lead
    order(lead, "/evacuation planned 90", "B")
    assert "You cannot do this" in on_shift.ana.forge("e.override:1")
    lead.press("Progress")
    lead.press("Go on without a signal…")
    lead.press("Relocation lead’s signal to leave")
    assert "This answer is needed" in lead.forge("d.skip:2:reason")
    order(lead, "Ray's phone is <dead>")
    on_shift.ana.expect("Go on without waiting for: Relocation lead’s signal to leave", "[☐ 3.")
    lead.say("/evacuation log")
    assert "Ray's phone is <dead>" in last_pdf(lead)
    net.ignore(on_shift.manager, on_shift.relocation, on_shift.deputy, on_shift.ana, on_shift.ben)


def test_a_signal_given_by_mistake_is_taken_back_unless_someone_acted_on_it(net, on_shift):
    lead, ray = on_shift.lead, on_shift.relocation
    order(lead, "/evacuation planned 90", "B")
    tick(lead, 3)
    lead.press("↩ Undo 3.")
    ray.expect("Wait: Lee Lead took back the signal")
    assert held(net)[RELOCATION] == 2
    tick(lead, 3)
    tick(ray, 2)
    assert "Ray Relocation has already acted" in lead.press("↩ Undo 3.")
    net.ignore(*on_shift.everyone)
