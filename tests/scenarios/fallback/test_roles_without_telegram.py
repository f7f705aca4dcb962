"""A role is held through any two-way channel."""

import pytest

from tests.harness.stories import ask_for, call_out
from tests.scenarios.fallback.scenes import desk_link
from tests.scenarios.fallback.services import Desk, LinkPage


def use(net, services, channel="sms", *, public=True):
    services.use(net, channel)
    if public:
        net.configure(public_url=net.rig.settings.site_url)


def chain(net):
    """The COG has no Telegram account. The alert officer is the next one up."""
    return (
        net.member("Sam Police", "cso"),
        net.member("Gil Government", "cog", linked=False),
        net.member("Alex Officer", "alert_officer"),
        net.member("Cora Estrie", "coordinator", district="Estrie"),
    )


@pytest.mark.parametrize("where", ["link", "my messages"])
def test_a_holder_with_no_account_takes_their_step_from_the_pages(net, services, where):
    use(net, services)
    cso, cog, officer, coordinator = chain(net)
    ask_for(cso, 4)
    cso.sees("Now with COG: Gil Government")
    link = services.expect(cog, "sms", "Request to relay").link
    if where == "link":
        page = LinkPage(net)
        page.visit(link)
    else:
        page = Desk(net, desk_link(net, cog))
    page.press("Relay as 2026-001")
    coordinator.expect("Can you find 4", "Relayed as 2026-001 · Gil Government")
    assert not officer.received
    cso.ignore()


def test_if_they_stay_silent_their_number_goes_to_whoever_handed_them_the_step(net, services):
    use(net, services)
    cso, cog, _officer, _coordinator = chain(net)
    ask_for(cso, 4)
    cso.ignore()
    net.skip("21m")
    cso.expect(cog.number)
    net.ignore_all()


@pytest.mark.parametrize(("channel", "public"), [("voice", True), ("sms", False)])
def test_a_channel_that_brings_no_working_link_fills_no_desk(net, services, channel, public):
    use(net, services, channel, public=public)
    cso, cog, officer, _coordinator = chain(net)
    ask_for(cso, 4)
    officer.expect("Request to relay")
    assert not services.of(cog)
    cso.ignore()


def test_a_mayday_and_the_right_to_call_out_do_not_rest_on_a_link_alone(net, services):
    use(net, services)
    officer = net.member("Alex Officer", "alert_officer", linked=False)
    area = net.member("Ari Area", "area_command")
    ana = net.member("Ana Member")
    call_out(area)
    ana.expect("Can you go?")
    ana.say("MAYDAY fell in the river")
    services.expect(officer, "sms", "MAYDAY")
    area.expect("MAYDAY: Ana Member")
    net.ignore_all()


def test_someone_with_no_account_who_may_be_hiding_is_not_to_be_phoned(net, services):
    use(net, services)
    officer = net.member("Alex Officer", "alert_officer")
    lead = net.member("Lee Lead", "operations_lead", group="North")
    hiding = net.member("Oli Operator", "operator", group="North", linked=False)
    lead.say("/evacuation lockdown")
    lead.press("Active shooter inside")
    lead.press("Order")
    net.ignore_all()
    Desk(net, desk_link(net, hiding)).do(text="MAYDAY he is at the door")
    officer.expect("MAYDAY: Oli Operator", f"{hiding.number} (🤫 do not phone")
    assert not services.of(hiding)
    net.ignore_all()
