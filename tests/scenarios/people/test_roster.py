import pytest

from bot.cards.people.words import PeopleTap
from db.models import JournalEntry


def test_the_roster_is_paged_and_searched_across_accents(net, admin):
    net.members(24, group="Ridge")
    net.member("Éloi Côté", linked=False, qualifications="FTL:2026-01-01")
    admin.say("/roster")
    listed = admin.expect("Roster: 26 members", "Éloi Côté · ⚠️ not on Telegram yet")
    admin.press("2/3")
    admin.press("3/3")
    assert "Member 024" in listed.text
    admin.press("Search")
    admin.expect("Type part of a name")
    admin.say("member 02")
    admin.expect("“member 02”: 6 members")
    admin.say("/roster COTE")
    admin.expect("Éloi Côté", "FTL (expired Jan 1, 2026)", "[Make their invitation]")


def test_roles_are_given_and_taken_and_the_member_and_their_menu_follow(net, admin, journal):
    leo = net.member("Léo Roy", language="fr")
    admin.say("/roster leo")
    for label in ("Roles", "Alert officer", "Done"):
        admin.press(label)
    admin.sees("Given: Alert officer")
    with net.bot_down():
        net.skip("10s")
    admin.press("Save")
    admin.expect("Léo Roy", "Roles: Alert officer")
    leo.expect("Vos rôles ont changé", "Officier d’alerte", "Par : Ada Admin")
    assert "appel" in leo.menu

    for label in ("Roles", "Clear", "Save"):
        admin.press(label)
    admin.expect("Léo Roy")
    leo.expect("sans autre rôle", "Rôles retirés : Officier d’alerte")
    assert "appel" not in leo.menu
    assert "Roles taken from Léo Roy: Alert officer · Ada Admin" in journal()
    assert "Léo" not in str(net.look(lambda work: [entry.facts for entry in work.all(JournalEntry)]))


def test_the_last_admin_who_can_act_stays_one(net, admin):
    net.member("Off Line", "admin", linked=False)
    admin.say("/me")
    assert "last admin" in admin.press("Remove from the roster")
    admin.press("Roles")
    admin.press("Clear")
    assert "last admin" in admin.press("Save")


def test_a_demoted_admins_open_cards_and_drafts_give_nothing(net, admin):
    other, ana = net.member("Bo Admin", "admin"), net.member("Ana Member")
    net.members(12)
    other.say("/roster")
    listed = other.expect("Roster: 15 members")
    other.press("Ana Member")
    other.press("Remove from the roster")
    admin.say("/roster bo")
    for label in ("Roles", "Clear", "Save"):
        admin.press(label)
    admin.expect("Bo Admin")
    other.expect("Taken away: Admin")
    assert "Who can: Admin" in other.press("Remove Ana Member")
    other.press("2/2")
    assert listed.text == "You no longer have access to this."
    ana.expect_nothing()


def test_an_admin_creates_a_group_and_a_district_while_placing_someone(net, admin):
    ana, ben = net.member("Ana Member"), net.member("Ben Member")
    admin.say("/roster ana")
    admin.press("Group")
    admin.expect("To create one, type its name")
    admin.say("Équipe 1")
    admin.expect("Which district is the new group in?")
    admin.press("Skip")
    admin.press("Save")
    admin.expect("Ana Member", "Group: Équipe 1")
    ana.expect("Group: Équipe 1")

    admin.say("/roster ben")
    admin.press("Group")
    admin.expect("[Équipe 1]")
    admin.say("equipe 1 ")
    admin.press("Save")
    ben.expect("Group: Équipe 1")
    admin.press("District")
    admin.expect("Which district")
    admin.say("Estrie")
    admin.expect("whole group")
    admin.press("Yes")
    admin.press("Save")
    admin.expect("Ben Member", "District: Estrie")
    for phone in (ana, ben):
        phone.expect("District: Estrie")


def test_qualifications_are_typed_and_a_doubtful_expiry_is_queried(net, admin):
    net.member("Ana Member", qualifications="FTL CQ")
    admin.say("/roster ana")
    admin.press("Qualifications")
    admin.expect("On file: FTL; CQ")
    admin.say("FTL:01/05/2028")
    admin.expect("2028-01-05 or 2028-05-01")
    admin.say("FTL:1 mai 2028, ATV")
    admin.press("Save")
    admin.expect("Qualifications: FTL (until May 1, 2028), ATV\n")


def test_a_member_changes_their_own_phone_and_nothing_else(net, admin):
    leo = net.member("Léo Roy", language="fr", group="Nord")
    leo.say("/moi")
    leo.expect("Groupe : Nord", leo.number)
    leo.press("Changer mon téléphone")
    leo.expect("Quel est le numéro")
    leo.say("418 555-0142 poste 12")
    leo.expect("Téléphone : +1 418-555-0142 ext. 12")
    assert "Administrateur" in leo.forge(f"p.roles:{leo.member_id}")


@pytest.mark.parametrize("command", ["/roster", "/roster ada", "/invite", "/invite Noa", "/test"])
def test_a_plain_member_is_told_who_can_and_a_stranger_learns_nothing(net, admin, command):
    ana, stranger = net.member("Ana Member"), net.stranger("Sly")
    ana.say(command)
    ana.expect("Who can: Admin")
    stranger.say(command)
    stranger.expect("To join, ask for an invitation")


def test_no_forged_button_gives_a_plain_member_or_a_stranger_anything(net, admin, invite, journal):
    ana, stranger, applicant = net.member("Ana Member"), net.stranger("Sly"), net.stranger("Noa")
    applicant.say(invite(admin))
    admin.say("/test")
    admin.press("Send the test")
    ana.press("Acknowledge")
    net.ignore(admin, applicant)
    before = journal()
    for tap in PeopleTap:
        for arguments in ("", ":1", ":1:", ":1:2", ":999", ":x"):
            if tap + arguments != PeopleTap.NOTATIONS:  # every member has that button
                assert ana.forge(tap + arguments), tap
        assert stranger.forge(f"{tap}:1") == "Only members of the network can do this."
    assert journal() == before
