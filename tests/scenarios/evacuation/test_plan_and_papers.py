"""A centre's own plan, its log, and what is printed."""

from dataclasses import replace

import pytest
from typer.testing import CliRunner

from bot.cli import run, setup
from bot.cli.console import app
from bot.rules.evacuation.files import shipped_text
from tests.harness.phone import shown
from tests.harness.stories import call_out
from tests.scenarios.evacuation.steps import last_pdf, order, text_of, tick

ADDED = """
[gates.cat]
en = "The cat is found"
fr = "Le chat est retrouvé"

[[steps.alert.operator]]
en = "Find the cat."
fr = "Trouvez le chat."
opens = "cat"

[[steps.alert.deputy]]
en = "Call the vet."
fr = "Appelez le vétérinaire."
wait = "cat"
"""


def edited(police):
    text = shipped_text().replace('en = "Deputy", fr = "Adjoint"', 'en = "Second", fr = "Bras droit"')
    text = text.replace('fr = "Police", number = ""', f'fr = "Police", number = "{police}"')
    return text.replace("backup_sites = []", 'backup_sites = ["Hôtel de ville", "Aréna"]') + ADDED


def test_two_centres_run_their_own_plans_and_an_event_keeps_its_version(net, centre, tmp_path):
    north, south = tmp_path / "north.toml", tmp_path / "south.toml"
    north.write_text(edited("418 555-0111"), "utf-16", newline="\r\n")
    south.write_text(
        shipped_text().replace('fr = "Police", number = ""', 'fr = "Police", number = "418 555-0122"'),
        "utf-8",
    )
    net.configure(plans={"NORTH": north, "South": south})
    sue = net.member("Sue", "deputy", group="South")
    order(centre.ana, "/evacuation alert Smoke")
    centre.deputy.expect("Second · 0 of 8", "Police: 418 555-0111", "1 more step waits for: The cat is found")
    sue.expect_nothing()
    order(sue, "/evacuation alert Flood")
    assert "cat" not in shown(sue.expect("2026-002", "Deputy · 0 of 7", "Police: 418 555-0122")).split()

    north.write_text(edited("418 555-0199"), "utf-8")
    net.restart()
    tick(centre.ana, 4)
    centre.deputy.expect("Call the vet", "[Acknowledge]")
    centre.deputy.sees("Police: 418 555-0111")
    order(centre.lead, "/evacuation planned 90", "B", "Aréna")
    centre.deputy.expect("scenario B", "Backup site: Aréna")
    order(centre.lead, "/evacuation cancel")
    order(centre.ana, "/evacuation alert Smoke again")
    centre.deputy.expect("2026-003", "Police: 418 555-0199")
    net.ignore(*centre.everyone, sue)


def test_a_half_edited_file_does_not_stop_an_evacuation(net, tmp_path):
    plan = tmp_path / "plan.toml"
    plan.write_text(edited("418 555-0111"), "utf-8")
    net.configure(plan=plan)
    dana = net.member("Dana", "deputy")
    dana.say("/shift on")
    plan.write_text("shifts = [")
    order(dana, "/evacuation immediate")
    dana.expect("Immediate evacuation", "plan file has a fault", "Backup site: Hôtel de ville")
    findings = net.look(lambda work: setup._check_plans(replace(work, settings=net.rig.settings)))
    assert [sign for sign, _text in findings] == [setup.FAULT]
    dana.ignore()


def test_comments_and_manual_entries_reach_the_log_and_the_report(net, alert):
    ana, lead = alert.ana, alert.lead
    ana.press("Comment…")
    ana.press("1. Keep calm")
    ana.say("#set page() <b>two</b> on break")
    ana.expect("Your comment is on step 1")
    alert.ben.sees("💬 #set page() <b>two</b> on break · Ana Operator")
    ana.say("/log Power is out\nfrom: Hydro\nrouted to: Lee\naction: Generator on\nsuivi: Refuel")
    ana.expect("Written in the log of 2026-001")
    ana.say("/evacuation report")
    ana.expect("You cannot do this")
    lead.say("/evacuation log")
    log = last_pdf(lead)
    assert "No. Time Origin Request Routed to Actions taken Follow-up needed" in log
    assert "Hydro, noted by Ana Operator Power is out Lee Generator on Refuel" in log
    lead.say("/evacuation report")
    assert last_pdf(lead).count("#set page()") == 2
    ana.say("/evacuation booklet")
    assert "Evacuation booklet: Operator" in last_pdf(ana)


def test_someone_on_both_a_callout_and_an_event_is_asked_which_log(net):
    both = net.member("Bo", "operations_lead alert_officer")
    call_out(both)
    order(both, "/evacuation alert Smoke")
    both.say("/log Fan stopped")
    both.press("2026-002 Smoke", both.expect("Which one?", "[2026-001"))
    both.expect("Written in the log of 2026-002")
    both.ignore()


@pytest.fixture
def rappel(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RAPPEL_LANGUAGE", "en")
    return lambda *arguments: CliRunner().invoke(app, list(arguments))


def test_the_plan_is_written_checked_and_printed_from_the_command_line(rappel, tmp_path, monkeypatch):
    plan = tmp_path / "plan.toml"
    assert rappel("plan", "write").exit_code == 0 and rappel("plan", "write").exit_code == 1
    assert "Left blank: cog" in rappel("plan", "check", "plan.toml").output
    plan.write_text(edited("418 555-0111"), "utf-8")
    assert rappel("plan", "print", "plan.toml", "--role", "deputy", "--language", "fr").exit_code == 0
    booklet = text_of((tmp_path / "booklets.pdf").read_bytes())
    assert (
        "Bras droit" in booklet and "418 555-0111" in booklet and "Attendez : Le chat est retrouvé" in booklet
    )

    plan.write_text(edited("").replace('opens = "cat"', ""), "utf-8")
    monkeypatch.setenv("RAPPEL_PLAN", "plan.toml")
    monkeypatch.setenv("RAPPEL_TELEGRAM_TOKEN", "1:invented")
    monkeypatch.setattr(run, "_until_stopped", lambda *arguments: pytest.fail("it started"))
    for result in (rappel("plan", "check"), rappel("run")):
        assert result.exit_code == 1
        assert f"plan.toml, line {edited('').count(chr(10))}: Nobody can open the gate “cat”" in result.output


def test_the_log_and_the_report_are_printed_from_the_command_line(net, alert, rappel, tmp_path, monkeypatch):
    monkeypatch.setenv("RAPPEL_DATABASE_URL", net.rig.settings.database)
    assert rappel("event", "report", "2026-001", "--language", "fr").exit_code == 0
    assert "Acheminé à" in text_of((tmp_path / "report.pdf").read_bytes())
    assert rappel("event", "log", "2026-001").exit_code == 0
    assert "Smoke in the basement" in text_of((tmp_path / "log.pdf").read_bytes())
    assert "No centre has an event 7" in rappel("event", "log", "7").output
