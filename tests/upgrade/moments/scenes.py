"""Scenes for the kinds that the release's own scenarios never leave behind. They run on the release."""

import pytest

from bot.flows.paperwork import editing, orders
from bot.forms.definitions import forms
from bot.handlers.paperwork.filling import FILLING
from bot.rules.paperwork.record import Record
from db.models import Member, Operation, Sheet
from tests.harness.busy_night import busy_night
from tests.harness.stories import on_scene
from tests.scenarios.accountability.test_in_every_conversation import OPENINGS, go_through, invite_two
from tests.scenarios.evacuation.conftest import enrolled


@pytest.fixture(autouse=True)
def unchecked(net):
    """The release has been tested already. These scenes only leave things behind."""
    net.check = lambda: None


def test_drafts_piled_up(net):
    night = busy_night(net)
    night["newcomer"] = invite_two(net, night["admin"])
    for who, *steps in OPENINGS.values():
        go_through(night[who], steps)


def test_refusals(net):
    team = on_scene(net, 1)
    other = net.member("Olga Other", "commander", group="Ridge")
    other.say("/arrived")
    team.officer.say("/press We are searching.")
    team.officer.say("yes")
    team.chief.say("/post incident commander, Olga")
    net.skip("12m")  # so that both chases run out
    other.forge("c.transfer:1:0")
    team.chief.forge("c.statement:1:0")


def test_a_request_cut_short(net):
    night = busy_night(net)
    night["opener"].forge("c.closing:2")
    night["dispatcher"].forge("c.tool:2:standdown")
    night["dispatcher"].press("Found")
    night["dispatcher"].say("yes")


def test_a_centre_changes_shift(net):
    staff = enrolled(net)
    relief = net.member("Noa Next", "operator", group="North")
    relief.say("/shift off")
    staff.lead.say("/evacuation immediate Fire")
    staff.lead.say("yes")
    staff.lead.say("/evacuation")
    staff.lead.say("/evacuation lockdown shooter")
    staff.lead.say("yes")
    staff.ana.say("/shift on")
    relief.forge("e.relief:2:0")


def test_an_assignment_and_an_export(net):
    team = on_scene(net, 1)
    team.chief.say("/form 204")
    team.chief.press("New sheet")
    team.chief.say("North creek")
    team.chief.press("Finish")
    team.chief.press("✏️ Team")
    team.chief.press("Fill in what is missing")
    team.chief.say("team: Alpha\nleader: Member 001")
    row = net.look(lambda work: first_row(work, 1, forms()["204"].section("roster")))
    team.chief.forge(f"f.fill:1:roster:{row}:sign")
    # As `rappel form` notes it. An export to the chat would leave its whole archive in the database.
    net.look(lambda work: orders.note_export(work, orders.Order(1, "record", 0, "en")))
    net.settle()


def sheet_of(net, form, chief):
    def made(work):
        work.actor = work.get(Member, chief.member_id)
        operation = work.get(Operation, 1)
        if form.per == "sheet":
            return editing.begin(work, operation, form).id
        return editing.opened(work, operation, form, Record(work, operation).sheets(form)[-1].number).id

    return net.look(made)


def test_a_draft_of_every_section(net):
    """Each has a clerk of its own, since a second such draft would close the first."""
    team = on_scene(net, 1)
    clerks = net.members(len(FILLING), "Clerk", "area_command")
    for clerk, (key, part) in zip(clerks, FILLING, strict=True):
        sheet = sheet_of(net, forms()[key], team.chief)
        section = forms()[key].section(part)
        field = next(one for one in section.fields if not one.fixed and one.kind != "photo")
        row = net.look(lambda work, at=sheet, of=section: first_row(work, at, of))
        clerk.forge(f"f.fill:{sheet}:{part}:{row}:{field.key}")


def first_row(work, sheet_id, section):
    """Return a row to fill in, for a table that takes no new ones."""
    sheet = work.get(Sheet, sheet_id)
    rows = Record(work, sheet.operation).of(sheet).rows.get(section.key) if section.closed else None
    return rows[0].key if rows else ""
