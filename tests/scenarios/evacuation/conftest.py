from types import SimpleNamespace

import pytest


@pytest.fixture
def centre(net):
    """Every role is held, and there are two operators."""
    staff = SimpleNamespace(
        manager=net.member("Max Manager", "management", group="North"),
        lead=net.member("Lee Lead", "operations_lead", group="North"),
        relocation=net.member("Ray Relocation", "relocation_lead", group="North"),
        deputy=net.member("Dana Deputy", "deputy", group="North"),
        ana=net.member("Ana Operator", "operator", group="North"),
        ben=net.member("Ben Operator", "operator", group="North"),
    )
    staff.everyone = list(vars(staff).values())
    return staff


@pytest.fixture
def on_shift(net, centre):
    """All are marked on shift. Noa, an operator, is marked off."""
    for phone in centre.everyone:
        phone.say("/shift on")
    centre.noa = net.member("Noa Next", "operator", group="North")
    centre.noa.say("/shift off")
    net.ignore_all()
    return centre


@pytest.fixture
def alert(net, centre):
    """Ana has raised an alert. Nobody else has acknowledged it."""
    centre.ana.say("/evacuation alert Smoke in the basement")
    centre.ana.press("Raise the alert")
    for phone in centre.everyone:
        phone.card = phone.expect("🚨 Evacuation alert, North")
    return centre


@pytest.fixture
def cancelled(net, alert):
    alert.lead.say("/evacuation cancel")
    alert.lead.press("Send the cancellation")
    for phone in alert.everyone:
        phone.alert_card, phone.card = phone.card, phone.expect("✅ Evacuation alert cancelled, North")
    return alert
