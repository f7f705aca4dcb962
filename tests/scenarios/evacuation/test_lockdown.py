"""In a lockdown for a criminal cause, no phone that may be inside makes a sound."""

import pytest

from tests.harness.phone import shown
from tests.harness.stories import call_out
from tests.scenarios.evacuation.steps import order, tick


def sounds(phone):
    """Of the messages not read yet, of which there must be some."""
    new = phone.ignore()
    assert new, phone.name
    return [message.text for message in new if not message.silent]


def test_nothing_audible_reaches_anyone_who_may_be_inside(net, centre):
    lead, ana, ben, manager = centre.lead, centre.ana, centre.ben, centre.manager
    janitor = net.member("Jo Janitor", group="North")
    officer = net.member("Alex Officer", "alert_officer admin")
    chief = net.member("Chris Chief", "commander", group="Ridge")
    group = net.group_chat("Everyone")
    officer.say("/link", to=group)
    lead.say("/shift on")
    manager.say("/shift off")
    net.ignore(group, manager, lead)

    lead.say("/evacuation lockdown")
    lead.press("Active shooter inside")
    lead.press("Order the lockdown")
    assert ana.sees(
        "active shooter inside, North. Hide and keep quiet", "Whisper", "All staff · 0 of 8"
    ).silent
    assert not manager.expect("Stay away from the building", "Do not phone").silent
    assert not manager.expect("go and open the backup site now", "Do not go to the centre").silent
    unknown = manager.expect("5 people are not located", "Ben Operator")
    assert all(message.silent for message in lead.received[1:])

    ana.press("I am inside")
    tick(ana, 3)
    ana.say("/status")
    ana.say("what is happening")
    lead.say("/evacuation log")
    net.restart()
    net.skip("20m")
    call_out(officer)
    chief.press("Take command")
    assert janitor.sees("Lost hiker") and group.sees("Full callout")
    officer.press("Call-down list")
    officer.expect(f"{janitor.number} (🤫 do not phone")
    assert "418" not in lead.sees("some have not answered", "Do not phone").text
    for phone in (lead, ana, ben, centre.deputy, centre.relocation, janitor, group):
        assert sounds(phone) == [], phone.name
    assert sounds(chief)

    ben.press("I am not in the building")
    assert not ben.expect("Stay away").silent and not ben.expect("open the backup site").silent
    assert "Not in the building: Max Manager, Ben Operator" in unknown.text and "Inside: Ana" in unknown.text
    net.skip("2h")  # the manager's mark lapses, and nobody knows where he is
    manager.ignore()
    manager.say("/status")
    assert sounds(manager) == []
    net.ignore(lead, centre.relocation, centre.deputy, ben, janitor, officer, chief)


def test_only_police_or_fire_end_a_lockdown_and_silence_lasts_until_the_all_clear(net, on_shift):
    lead, ray, ana = on_shift.lead, on_shift.relocation, on_shift.ana
    ray.say("/evacuation immediate")
    early = ray.expect("[Order the evacuation]")
    _card, confirm = ray.button("Order the evacuation")
    order(lead, "/evacuation lockdown shooter in the lobby")
    assert "Only police or fire" in ray.forge(confirm, early)
    assert "No evacuation is ordered" in ana.forge("e.leave:1")

    lead.say("/evacuation immediate")
    lead.expect("Which of them gave the order?")
    order(lead, "police")
    assert ana.expect("Immediate evacuation", "On the order of: Police").silent
    lead.say("/evacuation roll call")
    lead.press("Ana Operator is safe")
    ana.say("/status")
    assert sounds(ana) == []
    order(lead, "/evacuation cancel")
    assert sounds(ana)
    net.ignore(on_shift.manager, lead, ray, on_shift.deputy, on_shift.ben, on_shift.noa)


def test_an_operator_who_may_not_order_it_warns_everyone_without_a_sound(net, centre):
    ana = centre.ana
    ana.say("/evacuation lockdown man with a gun")
    ana.expect("Your order was passed to nobody")
    ana.press("Warn everyone silently")
    centre.lead.sees("Silent alert, North: man with a gun. Take cover")
    assert all(message.silent for phone in centre.everyone for message in phone.received)
    net.ignore(*centre.everyone)


def test_a_cancellation_drafted_before_a_lockdown_cannot_end_it(net, alert):
    alert.manager.say("/evacuation cancel")
    card, confirm = alert.manager.button("Send the cancellation")
    order(alert.lead, "/evacuation lockdown hazmat")
    assert "out of date" in alert.manager.forge(confirm, card)
    net.ignore(*alert.everyone)


@pytest.mark.parametrize(
    ("words", "title", "steps", "silent", "pages"),
    [
        ("extérieur", "crime à l’extérieur", 6, True, False),
        ("matières dangereuses", "matières dangereuses", 7, False, True),
        ("criminel", "crime possible", 9, True, True),
        ("autre", "autre cause", 7, False, True),
    ],
)
def test_each_lockdown_has_its_list_its_sound_and_its_page(net, words, title, steps, silent, pages):
    lise = net.member("Lise", "operations_lead", language="fr")
    noa = net.member("Noa", "operator")
    noa.say("/shift off")
    order(lise, f"/evacuation confinement {words}")
    assert lise.expect(f"🚨 Confinement : {title}", f"Tout le personnel · 0 sur {steps}").silent == silent
    assert "☐" not in shown(noa.expect("Stay away"))
    assert bool(noa.ignore("open the backup site")) == pages
    net.ignore(lise, noa)


def test_whoever_orders_it_stays_silent_even_if_marked_off_shift(net, centre):
    lead = centre.lead
    lead.say("/shift off")
    lead.ignore()
    order(lead, "/evacuation lockdown shooter")
    assert sounds(lead) == []
    lead.press("I am inside")
    net.skip("16m")
    lead.say("/status")
    assert sounds(lead) == []
    net.ignore(centre.manager, centre.relocation, centre.deputy, centre.ana, centre.ben)


def test_a_car_pool_warns_against_phoning_someone_who_may_be_hiding(net, centre):
    janitor, driver = net.member("Jo Janitor", group="North"), net.member("Dee Driver")
    call_out(net.member("Alex Officer", "alert_officer"))
    for phone in (janitor, driver):
        phone.press("Yes")
        phone.say("/car 3")
    order(centre.lead, "/evacuation lockdown shooter")
    warning = f"{janitor.number} (🤫 do not phone: may be hiding)"
    driver.say("/car")
    driver.sees("Jo Janitor", warning, "3 seats free")
    janitor.press("Ride with Dee")
    driver.expect("Jo Janitor rides with you", warning)
    net.ignore(*centre.everyone, driver, "Alex Officer")
