from types import SimpleNamespace

import pytest

from tests.harness.staging import staged


def enrolled(net):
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


@staged
def marked(net):
    staff = enrolled(net)
    for phone in staff.everyone:
        phone.say("/shift on")
    staff.noa = net.member("Noa Next", "operator", group="North")
    staff.noa.say("/shift off")
    net.ignore(*staff.everyone, staff.noa)
    return staff


@staged
def raised(net):
    staff = enrolled(net)
    staff.ana.say("/evacuation alert Smoke in the basement")
    staff.ana.press("Raise the alert")
    for phone in staff.everyone:
        phone.card = phone.expect("🚨 Evacuation alert, North")
    return staff


@staged
def lifted(net):
    staff = raised(net)
    staff.lead.say("/evacuation cancel")
    staff.lead.press("Send the cancellation")
    for phone in staff.everyone:
        phone.alert_card, phone.card = phone.card, phone.expect("✅ Evacuation alert cancelled, North")
    return staff


@pytest.fixture
def centre(net):
    """Every role is held, and there are two operators."""
    return enrolled(net)


@pytest.fixture
def on_shift(net):
    """All are marked on shift. Noa, another operator, is marked off."""
    return marked(net)


@pytest.fixture
def alert(net):
    """Ana has raised an alert. Nobody else has acknowledged it."""
    return raised(net)


@pytest.fixture
def cancelled(net):
    return lifted(net)
