"""An emergency's order goes out and is chased, whatever becomes of the steps that go with it."""

import pytest

from bot.flows.evacuation import card_updates, closing, gates, phases, relief, roll_call, staffing
from tests.scenarios.evacuation.steps import order

FOLLOW_UPS = [
    (closing, "end_run"),
    (gates, "start_clocks"),
    (phases, "_forget_sightings"),
    (relief, "page_next_shift"),
    (roll_call, "start_soon"),
    (card_updates, "changed_for_all"),
    (staffing, "watch_shift_change"),
]


@pytest.mark.parametrize("after_an_alert", [False, True])
@pytest.mark.parametrize(
    ("command", "title", "silent"),
    [("immediate", "Immediate evacuation", False), ("lockdown shooter", "active shooter", True)],
)
def test_the_order_stands_when_every_follow_up_fails(
    net, on_shift, monkeypatch, faults, command, title, silent, after_an_alert
):
    if after_an_alert:
        order(on_shift.ana, "/evacuation alert Smoke")
    on_shift.lead.say(f"/evacuation {command}")
    net.ignore(*on_shift.everyone)
    with monkeypatch.context() as broken:
        for module, name in FOLLOW_UPS:
            broken.setattr(module, name, lambda *arguments, **options: 1 / 0)
        on_shift.lead.say("yes")
    on_shift.lead.expect("The order went out, but")
    assert on_shift.ben.expect(title).silent == silent
    net.skip("61s")
    assert on_shift.ben.expect(title).silent == silent
    assert faults.seen
    faults.seen.clear()
    net.ignore(*on_shift.everyone, on_shift.noa)
