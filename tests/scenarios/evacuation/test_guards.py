"""Who may do what, old and forged buttons, and the phases that Rappel does not run."""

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
        ("e.tick:1:alert:deputy:1:1", "Who can: Dana Deputy (Deputy)"),
        ("e.tick:1:alert:operator:0:1", "out of date"),
        ("e.tick:1:alert:operator:4:1", "out of date"),
        ("e.tick:1:alert:admin:1:1", "out of date"),
        ("e.tick:1:cancellation:operator:1:1", "still stands"),
        ("e.tick:1:lunch:operator:1:1", "no longer works"),
        ("e.tick:9:alert:operator:1:1", "no longer available"),
        ("e.tick:1", "no longer works"),
    ],
)
def test_a_forged_tick_changes_nothing(net, alert, data, why):
    assert why in alert.ben.forge(data)
    assert net.look(lambda work: work.all(Tick)) == []


def test_an_alert_cannot_be_closed_before_it_is_cancelled(net, alert):
    assert "must be cancelled first" in alert.lead.forge("e.close:1")


def test_the_alerts_buttons_go_stale_with_its_cancellation(net, cancelled):
    for data in ("e.tick:1:alert:operations_lead:1:1", "e.ack:1", "e.cancel:1", "e.reached:1:4"):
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
    for data in ("e.ack:1", "e.list:1", "e.progress:1", "e.cancel:1", "e.reached:1:4"):
        assert "You cannot do this" in south.forge(data)
    assert "You cannot do this" in south.forge("e.tick:1:alert:operations_lead:1:1")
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
    searcher.expect("does not run an immediate evacuation", "9-1-1", "Only a centre's staff")
    assert "evacuation" not in searcher.menu and phases(net) == []


@pytest.mark.parametrize(
    ("language", "words", "warning", "button"),
    [
        ("en", "planned river rising", "does not run a planned evacuation", "Raise the alert"),
        ("en", "IMMEDIATE", "does not run an immediate evacuation", "Raise the alert"),
        ("en", "lockdown armed man", "makes phones ring", "Raise the alert"),
        ("fr", "Planifiée crue", "ne gère pas l’évacuation planifiée", "Lancer l’alerte"),
        ("fr", "immédiate, feu", "ne gère pas l’évacuation immédiate", "Lancer l’alerte"),
        ("fr", "confinement", "ne gère pas le confinement", "Lancer l’alerte"),
    ],
)
def test_a_phase_that_is_not_run_says_so_and_offers_the_alert(net, language, words, warning, button):
    ana = net.member("Ana", "operator", language=language)
    lead = net.member("Lee", "operations_lead")
    ana.say(f"/evacuation {words}")
    ana.expect(warning, "9-1-1")
    lead.expect_nothing()
    ana.press(button)
    for phone in (ana, lead):
        phone.expect("🚨", words)
