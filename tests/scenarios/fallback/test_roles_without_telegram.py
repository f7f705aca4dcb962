"""A role is held through any two-way channel."""

import pytest

from db.models import CentreEvent, Phase
from tests.harness.stories import ask_for, call_out
from tests.scenarios.evacuation.steps import order
from tests.scenarios.fallback.scenes import desk_link
from tests.scenarios.fallback.services import Desk, LinkPage

HANDED_DOWN = "their tasks fall to you: Management, Operations lead"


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


@pytest.mark.parametrize("on_telegram", [True, False])
def test_a_silent_holder_has_the_same_time_before_their_number_is_given(net, services, on_telegram):
    use(net, services)
    cso = net.member("Sam Police", "cso")
    cog = net.member("Gil Government", "cog", linked=on_telegram)
    ask_for(cso, 4)
    net.skip("9m")
    assert not cso.ignore("No answer from")
    net.skip("2m")
    cso.expect("No answer from", cog.number)
    net.ignore(cso, cog)


def test_their_number_is_given_at_once_and_only_once_when_the_sms_fails(net, services):
    use(net, services)
    services.broken.add("sms")
    cso, cog, _officer, _coordinator = chain(net)
    ask_for(cso, 4)
    cso.sees("No answer from", cog.number)
    cso.ignore()
    net.skip("5m")
    assert not cso.ignore("No answer from")


def alert_with_a_lead(net, *, on_telegram):
    """Ana raises an alert. Dana, the deputy, acknowledges it, and the lead stays silent."""
    lead = net.member("Lee Lead", "operations_lead", group="North", linked=on_telegram)
    deputy = net.member("Dana Deputy", "deputy", group="North")
    order(net.member("Ana Operator", "operator", group="North"), "/evacuation alert Smoke in the basement")
    deputy.press("Acknowledge")
    return lead, deputy


@pytest.mark.parametrize("on_telegram", [True, False])
def test_a_silent_leads_tasks_come_down_after_the_same_time(net, services, on_telegram):
    use(net, services)
    _lead, deputy = alert_with_a_lead(net, on_telegram=on_telegram)
    net.skip("3m")
    assert HANDED_DOWN not in deputy.transcript(100)
    net.skip("90s")
    deputy.expect(HANDED_DOWN)
    net.ignore(_lead, deputy, "Ana Operator")


def test_a_leads_tasks_come_down_at_once_when_the_sms_fails(net, services):
    use(net, services)
    services.broken.add("sms")
    _lead, deputy = alert_with_a_lead(net, on_telegram=False)
    deputy.sees(HANDED_DOWN)
    net.ignore(deputy, "Ana Operator")


def test_the_right_to_evacuate_does_not_wait_for_a_lead_who_has_only_a_link(net, services):
    use(net, services)
    _lead, deputy = alert_with_a_lead(net, on_telegram=False)
    order(deputy, "/evacuation immediate")
    assert net.look(lambda work: work.first(CentreEvent).run.phase) == Phase.IMMEDIATE
    net.ignore(deputy, "Ana Operator")


@pytest.mark.parametrize("on_telegram", [True, False])
def test_a_vacant_role_is_handed_down_to_someone_who_has_not_answered_yet(net, services, on_telegram):
    use(net, services)
    deputy = net.member("Dana Deputy", "deputy", group="North", linked=on_telegram)
    ana = net.member("Ana Operator", "operator", group="North")
    order(ana, "/evacuation alert Smoke in the basement")
    assert HANDED_DOWN not in ana.transcript(100)
    if on_telegram:
        deputy.sees(HANDED_DOWN)
    else:
        assert HANDED_DOWN in LinkPage(net).visit(services.of(deputy)[0].link)
    net.ignore(deputy, ana)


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
    net.ignore(area, ana)


def test_someone_with_no_account_who_may_be_hiding_is_not_to_be_phoned(net, services):
    use(net, services)
    officer = net.member("Alex Officer", "alert_officer")
    lead = net.member("Lee Lead", "operations_lead", group="North")
    hiding = net.member("Oli Operator", "operator", group="North", linked=False)
    lead.say("/evacuation lockdown")
    lead.press("Active shooter inside")
    lead.press("Order")
    lead.ignore()
    Desk(net, desk_link(net, hiding)).do(text="MAYDAY he is at the door")
    officer.expect("MAYDAY: Oli Operator", f"{hiding.number} (🤫 do not phone")
    assert not services.of(hiding)
    lead.ignore()
