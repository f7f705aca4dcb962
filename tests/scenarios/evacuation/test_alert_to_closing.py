"""An alert reaches a centre's staff with their role's checklist, and is cancelled."""

from bot.engine import journal
from bot.wording import plain
from db.models import CentreEvent, Operation, OperationKind
from tests.harness.phone import shown


def journal_of(net, language="en"):
    def read(work):
        entries = journal.history(work, work.first(CentreEvent))
        return [plain(journal.describe(work, entry), work.reader(language)) for entry in entries]

    return net.look(read)


def test_an_alert_is_raised_worked_through_cancelled_and_closed_across_a_restart(net, centre):
    ana, lead = centre.ana, centre.lead
    ana.say("/evacuation alert Smoke in the basement")
    ana.expect("check and confirm", "Hazard: Smoke in the basement", "This pages 5 people")
    lead.expect_nothing()
    ana.say("yes")

    title = "🚨 Evacuation alert, North: Smoke in the basement. Follow your checklist.\n"
    centre.manager.expect(title, "Keep the COG informed", "📞 COG: ________", "[Acknowledge]")
    watched = lead.expect(title, "Operations lead · 0 of 9", f"Ray Relocation +1 {centre.relocation.number}")
    centre.relocation.expect(title, "Relocation lead · 0 of 11")
    centre.deputy.expect(title, "Deputy · 0 of 7", "Backup site: ________ (blank in the plan)")
    centre.ben.expect(title, "Operator · 0 of 3", "Operation: 2026-001")
    own = ana.expect(title, "You acknowledged")
    assert "Deputy ·" not in shown(own) and "[Cancel the alert…]" not in shown(own)

    for phone in (centre.manager, lead, centre.relocation):
        assert "Acknowledged" in phone.press("Acknowledge")
    net.restart()
    centre.deputy.say("/ack")
    centre.deputy.expect("Acknowledged: Evacuation alert · 2026-001 · North")
    centre.ben.press("☐ 1. Keep calm")
    assert "✅ 1. Keep calm and stay watchful. No more breaks. · Ben Operator · 14:00" in own.text
    assert "Acknowledged by 6 of 6" in watched.text and "Operator 1/3" in watched.text
    net.skip("30m")

    lead.press("Cancel the alert…")
    lead.expect("Cancel alert 2026-001 · North", "This pages 5 people")
    lead.press("Send the cancellation")
    title = "✅ Evacuation alert cancelled, North."
    centre.manager.expect(title, "Cancelled by Lee Lead", "You have no steps to tick")
    lead.expect(title, "outdoor assembly point", "Operations lead · 0 of 6")
    centre.relocation.expect(title, "release their units", "Relocation lead · 0 of 5")
    centre.deputy.expect(title, "Deputy · 0 of 4")
    for phone in (ana, centre.ben):
        phone.expect(title, "Follow your cancellation checklist", "Operator · 0 of 4")
    assert own.text.startswith(title)

    lead.press("Close the event…")
    lead.expect("19 steps are not ticked")
    lead.say("yes")
    for phone in (lead, centre.relocation, centre.manager):
        phone.expect("Event 2026-001 is closed. Hold a debrief now", "[Report (PDF)]")
    assert not ana.sees("Event closed").buttons
    ana.say("/status")
    ana.expect("Nothing waits on you")
    net.skip("1h")

    kinds = net.look(lambda work: [(one.number, one.kind) for one in work.all(Operation)])
    assert kinds == [("2026-001", OperationKind.EVACUATION)]
    everyone = ", ".join(phone.name for phone in centre.everyone)
    assert [line.split(" · ", 1)[1].replace("  ", " ") for line in journal_of(net)] == [
        "Evacuation alert raised: Smoke in the basement · Ana Operator",
        f"Sent to {everyone} · Ana Operator",
        *(f"Acknowledged: Evacuation alert · {phone.name}" for phone in centre.everyone if phone is not ana),
        "Operator, done: Keep calm and stay watchful. No more breaks. · Ben Operator",
        "Evacuation alert cancelled · Lee Lead",
        f"Sent to {everyone} · Lee Lead",
        "Event closed; steps not ticked: 19 · Lee Lead",
        "Debrief prompted · Lee Lead",
    ]
    assert any("Gardez votre calme" in line for line in journal_of(net, "fr"))


def test_two_people_with_no_group_run_it_in_french_and_english(net):
    lise = net.member("Lise", "operations_lead", language="fr")
    owen = net.member("Owen", "operator")
    net.member("A searcher")
    lise.say("/start")
    lise.press("Évacuation ou confinement")
    lise.press("Lancer une alerte…")
    lise.expect("Quel est le danger, et où?")
    lise.say("Odeur de <b>gaz</b>")
    lise.expect("vérifiez et confirmez", "1 personne", "[Lancer l’alerte]")
    lise.say("oui")
    lise.expect(
        "🚨 Alerte d’évacuation, centre 9-1-1 : Odeur de <b>gaz</b>. Suivez votre liste.",
        "ces fonctions vous reviennent : Direction, Chargé de relève, Adjoint.",
        "Responsable des opérations · 0 sur 9",
        "\nChargé de relève : vous",
    )
    owen.expect("Evacuation alert, 9-1-1 centre: Odeur de <b>gaz</b>", "Keep calm")
    lise.press("2/3")
    lise.press("☐ 5. Faites sortir")
    lise.sees("✅ 5. Faites sortir", "[↩ Décocher 5.")
    owen.say("/reçu")
    owen.expect("Acknowledged")

    lise.say("/Évacuation ANNULATION Fausse alerte")
    lise.press("Envoyer l’annulation")
    lise.expect("Alerte d’évacuation annulée", "Motif : Fausse alerte", "point de rassemblement")
    owen.expect("alert cancelled", "Reason: Fausse alerte", "Put back or restock")
    lise.say("/evacuation fermer")
    lise.press("Fermer l’événement")
    lise.expect("L’événement 2026-001 est fermé")


def test_holders_share_a_checklist_and_a_tick_can_be_undone(net, alert):
    _card, data = alert.ben.button("☐ 2.")
    alert.ana.press("☐ 2.")
    assert alert.ben.forge(data, alert.ben.card) == "Ana Operator already ticked step 2."
    assert "Operator · 1 of 3" in alert.ben.card.text and "[Acknowledge]" not in shown(alert.ben.card)
    alert.lead.press("Progress")
    progress = alert.lead.expect(
        "Progress: Evacuation alert", "booklet. · Ana Operator · 14:00", "⏳ Dana Deputy"
    )

    alert.ben.press("↩ Undo 2.")
    assert "Operator · 0 of 3" in alert.ana.card.text and "Operator · 0 of 3" in progress.text
    assert "tick undone: Reread" in journal_of(net)[-1]


def test_a_card_has_one_main_action(net, alert):
    def main(card):
        return [button["text"] for row in card.buttons for button in row if button.get("style") == "success"]

    assert main(alert.ben.card) == ["Acknowledge"]
    alert.ben.press("☐ 1.")
    assert [label[:4] for label in main(alert.ben.card)] == ["☐ 2."]


def test_the_event_closes_itself_once_every_checklist_is_done(net, cancelled):
    staff = cancelled
    for phone, steps in ((staff.lead, 6), (staff.relocation, 5), (staff.deputy, 4), (staff.ana, 4)):
        for number in range(1, steps + 1):
            phone.press(f"☐ {number}.", phone.card)
    for phone in (staff.lead, staff.relocation, staff.manager):
        phone.expect("Event 2026-001 is closed")
    assert "Event closed" in staff.ben.card.text


def test_a_second_alert_adds_its_hazard_and_is_acknowledged_anew(net, alert):
    alert.deputy.press("☐ 1.")
    alert.ben.say("/evacuation")
    menu = alert.ben.expect("Evacuation alert · 2026-001 · North", "[My checklist]")
    assert "Cancel" not in shown(menu)
    alert.ben.press("Add a hazard")
    alert.ben.expect("What is the hazard")
    alert.ben.say("Water in the server room")
    alert.ben.expect("Alert 2026-001 already stands")
    alert.ben.press("Add the hazard")
    for phone in alert.everyone:
        card = phone.expect("new hazard: Water in the server room", "Hazard: Smoke in the basement")
        assert ("[Acknowledge]" in shown(card)) == (phone is not alert.ben)
    alert.deputy.sees("new hazard", "Deputy · 1 of 7")
    assert net.look(lambda work: len(work.all(Operation))) == 1


def test_a_new_alert_after_a_cancellation_starts_afresh_and_retires_the_old_steps(net, cancelled):
    _card, release_police = cancelled.relocation.button("☐ 3. Tell the police")
    cancelled.ben.say("/evacuation The smoke is back")
    cancelled.ben.press("Raise the alert")
    for phone in cancelled.everyone:
        phone.expect("Evacuation alert, North: The smoke is back", "2026-002")
        assert phone.card.text.startswith("⚠️ A newer alert has replaced 2026-001")
    assert cancelled.relocation.forge(release_police) == "Operation 2026-001 is closed."


def test_status_shows_the_open_checklist_once(net, alert):
    for phone in (alert.ana, alert.ben):
        phone.say("/status")
        phone.expect("🚨 Evacuation alert", "Operator · 0 of 3")
        phone.expect_nothing()


def test_status_shows_the_cancellation_checklist(net, cancelled):
    cancelled.deputy.say("/etat")
    cancelled.deputy.expect("alert cancelled", "Deputy · 0 of 4")
    cancelled.ben.press("My checklist", cancelled.ben.alert_card)
    cancelled.ben.expect("alert cancelled", "Operator · 0 of 4")
