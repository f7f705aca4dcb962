"""Who may do what, and old and forged buttons."""

import pytest

from db.models import CentreEvent, Member, Phase, Tick


def phases(net):
    return net.look(lambda work: [event.phase for event in work.all(CentreEvent)])


def test_only_a_lead_cancels_and_the_refusal_says_whom_to_call(net, alert):
    alert.ana.say("/evacuation cancel")
    alert.ana.expect(
        "You cannot do this", f"Lee Lead (Operations lead) +1 {alert.lead.number}", "Max Manager"
    )
    for data in ("e.cancel:1", "e.close:1", "e.progress:1"):
        assert "Ray Relocation (Relocation lead)" in alert.deputy.forge(data)
    alert.lead.press("Cancel the alert…")
    _preview, confirmation = alert.lead.button("Send the cancellation")
    assert "out of date" in alert.deputy.forge(confirmation)

    net.look(lambda work: setattr(work.get(Member, alert.lead.member_id), "grants", []))
    assert "You cannot do this" in alert.lead.press("Send the cancellation")
    assert phases(net) == [Phase.ALERT]


@pytest.mark.parametrize(
    ("data", "why"),
    [
        ("e.tick:1:deputy:1:1", "Who can: Dana Deputy (Deputy)"),
        ("e.tick:1:operator:0:1", "out of date"),
        ("e.tick:1:operator:4:1", "out of date"),
        ("e.tick:1:admin:1:1", "out of date"),
        ("e.tick:1::1:1", "out of date"),
        ("e.tick:1:cook:1:1", "no longer works"),
        ("e.tick:9:operator:1:1", "no longer available"),
        ("e.tick:1", "no longer works"),
    ],
)
def test_a_forged_tick_changes_nothing(net, alert, data, why):
    assert why in alert.ben.forge(data)
    assert net.look(lambda work: work.all(Tick)) == []


def test_an_alert_cannot_be_closed_before_it_is_cancelled(net, alert):
    assert "still stands" in alert.lead.forge("e.close:1")


def test_the_alerts_buttons_go_stale_with_its_cancellation(net, cancelled):
    for data in ("e.tick:1:operations_lead:1:1", "e.ack:1", "e.reached:1:4"):
        assert "Alert 2026-001 was cancelled" in cancelled.lead.forge(data, cancelled.lead.alert_card)
    assert net.look(lambda work: work.all(Tick)) == []


def test_two_leads_who_cancel_together_tell_everyone_once(net, alert):
    for phone in (alert.lead, alert.manager):
        phone.say("/evacuation cancel")
        preview = phone.expect("[Send the cancellation]")
    alert.lead.press("Send the cancellation")
    assert "out of date" in alert.manager.press("Send the cancellation", preview)
    for phone in alert.everyone:
        phone.expect("alert cancelled")


def test_two_centres_keep_separate_events(net, alert):
    south = net.member("Sue South", "operations_lead", group="South")
    on_the_event = ("ack", "list", "progress", "cancel", "menu", "raise", "lockdown", "comment", "override")
    on_the_event += ("assign", "leave", "roll", "log", "report", "close")
    with_arguments = (
        "reached:1:4",
        "where:1:away",
        "seen:1:4",
        "relief:1:1",
        "relieffor:1:4:1",
        "order:immediate:1",
    )
    for data in (*(f"e.{name}:1" for name in on_the_event), *(f"e.{rest}" for rest in with_arguments)):
        assert "You cannot do this" in south.forge(data)
    assert "You cannot do this" in south.forge("e.tick:1:operations_lead:1:1")
    south.say("/evacuation cancel")
    south.expect("Your centre has no open alert")

    south.say("/evacuation Flood")
    south.expect("This pages 0 people")
    south.press("Raise the alert")
    south.expect("Evacuation alert, South: Flood", "2026-002")
    south.say("/evacuation cancel")
    south.press("Send the cancellation")
    south.expect("alert cancelled, South")
    assert phases(net) == [Phase.ALERT, Phase.CANCELLATION]


def test_someone_who_is_not_staff_raises_nothing_but_is_still_warned(net, centre):
    searcher = net.member("Sam Searcher", group="Ridge")
    searcher.say("/evacuation alert Smoke")
    searcher.expect("Who can: the centre's staff")
    searcher.say("/evacuation immediate")
    searcher.expect("Your order was passed to nobody", "9-1-1", "Who can: Operations lead")
    assert "evacuation" not in searcher.menu and phases(net) == []
