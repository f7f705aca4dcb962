"""The command line, on the database of a bot that is running."""

import json
import os

import pytest
from typer.testing import CliRunner

from bot.cli import people
from bot.flows.people.invitations import add_member
from db.models import Group, JournalEntry, Member

ROSTER = """id,name,group,district,roles,qualifications,phone,address
7,Maëlle Bérubé,Équipe Nord,Estrie,coordinator,FTL:2028-05-01,819 555-0111,"12, rue Haute"
,=Dara O'Hara,equipe nord.,Estrie,,,819 555-0112,@home
"""


@pytest.fixture
def rappel(net, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("RAPPEL_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("RAPPEL_DATABASE_URL", net.rig.settings.database)
    monkeypatch.setenv("RAPPEL_LANGUAGE", "en")

    def run(*arguments, exit_code=0):
        result = CliRunner().invoke(people.app, ["roster", *arguments], catch_exceptions=False)
        assert result.exit_code == exit_code, result.output
        return result.output

    return run


@pytest.fixture
def load(rappel, tmp_path):
    def run(text, *options, exit_code=0):
        (tmp_path / "roster.csv").write_text(text, "utf-8")
        return rappel("import", "roster.csv", *options, exit_code=exit_code)

    return run


def count(net, model):
    return net.look(lambda work: len(work.all(model)))


def test_a_dry_run_previews_and_a_second_import_changes_nothing(net, load):
    shown = load(ROSTER, "--dry-run")
    assert "Added: Maëlle Bérubé · Équipe Nord · coordinator" in shown
    assert "New groups: Équipe Nord\n" in shown
    assert (count(net, Member), count(net, Group), count(net, JournalEntry)) == (0, 0, 0)
    assert "2 added, 0 changed, 0 unchanged" in load(ROSTER)
    assert net.look(lambda work: work.all(Group)[0].district.name) == "Estrie"
    entries = count(net, JournalEntry)
    assert "0 added, 0 changed, 2 unchanged" in load(ROSTER)
    assert count(net, JournalEntry) == entries


def test_one_fault_imports_nothing_and_is_explained_in_the_users_language(net, load, monkeypatch):
    faulty = ROSTER + ",Noa New,Valley,,wizard,,,\n"
    assert "Row 4, column “roles”: “wizard” is not a role" in load(faulty, exit_code=1)
    monkeypatch.setenv("RAPPEL_LANGUAGE", "fr")
    assert "Ligne 4, colonne" in load(faulty, exit_code=1)
    assert (count(net, Member), count(net, Group)) == (0, 0)


def test_a_missing_row_column_or_cell_takes_nothing_away_and_a_dash_erases(load, rappel):
    load(ROSTER)
    shown = load("id,name,phone,address,shoe size\n007,Maëlle Roy,,-,38\n")
    assert "name: Maëlle Bérubé → Maëlle Roy · address: 12, rue Haute → none" in shown
    assert "Columns not used: shoe size" in shown
    maelle, dara = json.loads(rappel("export", "--format", "json"))
    assert (maelle["phone"], maelle["roles"], maelle["address"]) == ("+1 819-555-0111", ["coordinator"], None)
    assert dara["name"] == "=Dara O'Hara"


@pytest.mark.parametrize("file", ["out.csv", "out.json", "out.XLSX"])
def test_an_export_imports_back_unchanged(net, load, rappel, file):
    load(ROSTER)
    net.members(2, "Twin")
    net.look(lambda work: [work.add(Member(name="Look Alike")) for _twice in range(2)])
    assert "6 members written" in rappel("export", "--out", file)
    assert "0 added, 0 changed, 6 unchanged" in rappel("import", file)
    assert ",'=Dara O'Hara," in rappel("export")


def test_the_running_bot_welcomes_the_linked_and_tells_of_new_roles(net, admin, load):
    ana, noa = net.member("Ana Member"), net.stranger("Noa")
    ana.say("/me")
    ana.expect("Ana Member")
    load(
        f"name,telegram_id,roles,language\nAna Member,{ana.chat.id},dispatcher,\nNoa Neuf,{noa.chat.id},,fr\n"
    )
    net.skip("5s")
    ana.expect("Your roles have changed", "Dispatcher")
    assert "callout" in ana.menu
    noa.expect("Bienvenue dans Rappel, Noa Neuf", "9-1-1")
    noa.press("English")
    noa.expect("Welcome to Rappel")


def test_the_admins_are_offered_the_invitations_and_a_terminal_shows_progress(net, admin, load, monkeypatch):
    net.start()
    assert "Reading the rows" not in load(ROSTER, "--dry-run")
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    shown = load(ROSTER)
    assert "Reading the rows" in shown
    assert "/invite" in shown
    net.skip("5s")
    admin.expect("Roster imported", "2 members are not on Telegram yet", "[Get their invitations]")


def test_a_change_made_while_the_file_is_compared_is_taken_into_account(net, load, monkeypatch):
    compare = people.prepare

    def overtaken(work, roster):
        prepared = compare(work, roster)
        if not count(net, Member):
            net.look(lambda work: add_member(work, "Ana Member", None, None))
        return prepared

    monkeypatch.setattr(people, "prepare", overtaken)
    assert "0 added, 1 changed" in load("name,phone\nAna Member,819 555-0111\n")
    assert count(net, Member) == 1


def test_a_move_is_announced_journalled_and_takes_the_groups_district(net, load, journal):
    ana = net.member("Ana Member", "dispatcher", group="Ridge", district="Estrie", qualifications="CQ")
    net.member("Val Valley", group="Valley", district="Beauce")
    ana.say("/me")
    ana.expect("Ridge")
    load(f"name,telegram_id,group,roles,qualifications\nAna Roy,{ana.chat.id},valley,cog,FTL\n")
    net.skip("5s")
    ana.expect("Your group or district has changed", "Valley", "Beauce")
    ana.expect("Your roles: COG", "Taken away: Dispatcher")
    ana.sees("Ana Roy", "Qualifications: FTL")
    for line in (
        "Group and district of Ana Roy: Valley, Beauce",
        "taken from Ana Roy: Dispatcher",
        "Roy: Name",
    ):
        assert line in journal()


def test_a_new_telegram_id_cuts_off_the_old_account(net, load):
    old, new = net.stranger("Old Phone"), net.stranger("New Phone")
    net.start()
    for phone in (old, new):
        load(f"id,name,telegram_id\n7,Ana Member,{phone.chat.id}\n")
        net.skip("5s")
        phone.expect("Welcome to Rappel, Ana Member")
    old.expect("no longer part of the network")


def test_an_import_cannot_demote_the_last_admin(admin, load):
    assert "Row 2, column “roles”: Ada Admin is the last admin" in load(
        "name,roles\nAda Admin,\n", exit_code=1
    )
    assert "1 added, 1 changed" in load("name,roles,telegram_id\nAda Admin,,\nBo Admin,admin,5550001\n")


def test_a_doubtful_match_names_the_member(net, load):
    net.member("Ana Member", group="Ridge")
    assert "may or may not be the Ana Member" in load("name,group\nana member,Valley\n", exit_code=1)


def test_a_row_for_someone_who_was_removed_says_so(net, load):
    load(ROSTER)
    net.look(lambda work: setattr(work.all(Member)[0], "removed_at", work.now))
    assert "Added again, after being removed: Maëlle Bérubé" in load(ROSTER)
    assert "2 unchanged" in load(ROSTER)


def test_a_networks_own_name_for_a_role_is_understood(load, tmp_path):
    (tmp_path / "rappel.toml").write_text('[role_names]\ncso = "Sheriff"\n')
    assert "Added: Sam Star · cso" in load("name,roles\nSam Star,sheriff\n")


def test_files_that_cannot_be_read_or_written_are_explained(rappel):
    assert "Cannot read absent.csv" in rappel("import", "absent.csv", exit_code=1)
    assert "Cannot write" in rappel("export", "--out", "absent/out.csv", exit_code=1)
    assert "CSV, XLSX and JSON" in rappel("export", "--out", "out.xls", exit_code=1)


def test_a_row_with_a_bad_phone_is_named_and_the_rest_is_imported(net, load):
    shown = load(ROSTER + ",Noa New,Valley,,,,555-0113,\n")
    assert "1 row is left out" in shown
    assert "Row 4, column “phone”: I need a phone number with its area code" in shown
    assert "2 added" in shown
    assert (count(net, Member), count(net, Group)) == (2, 1)


def test_a_group_cell_sets_all_of_a_members_groups(net, load, rappel):
    def groups():
        return net.look(lambda work: [group.name for group in work.first(Member).groups])

    assert "New groups: Ridge, Valley\n" in load("name,group\nAna,Ridge; Valley\n")
    assert groups() == ["Ridge", "Valley"]
    assert "1 unchanged" in load(rappel("export"))
    assert "group: Ridge;Valley → ridge;Lake;valley" in load("name,group\nAna,ridge;Lake;valley\n")
    assert groups() == ["Ridge", "Valley", "Lake"]
    assert "1 unchanged" in load("name,group\nAna,Ridge\n")
    load("name,group\nAna,Ridge;-\n")
    assert groups() == ["Ridge"]


def test_a_group_that_already_has_a_semicolon_in_its_name_imports_back_unchanged(net, load, rappel):
    net.member("Ana", group="Ridge;Valley")
    shown = load(rappel("export"))
    assert "1 unchanged" in shown
    assert "New groups" not in shown
