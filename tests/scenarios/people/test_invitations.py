import pytest

from db.models import Group, Member
from tests.harness.stories import call_out

WARNINGS = ("radio and 9-1-1", "replaces neither", "muted phone", "not end-to-end encrypted")


def join(phone, link):
    phone.say(link)
    phone.expect("Welcome to Rappel", *WARNINGS)
    phone.press("Skip")
    phone.expect("You are all set")


def names(net):
    return net.look(lambda work: [member.name for member in work.all(Member)])


def test_a_single_team_enrols_someone_who_then_gets_its_callouts(net, admin, invite, journal):
    link, noa = invite(admin, "Noa <New> & Co"), net.stranger("noa_phone")
    with net.bot_down():
        net.skip("10s")
    noa.say(link)
    noa.expect("Welcome to Rappel, Noa <New> & Co", *WARNINGS, "[Français]")
    noa.expect("What is your phone number?", "[Skip]")
    admin.expect("Noa <New> & Co has joined", "noa_phone")
    noa.say("555")
    noa.expect("area code")
    noa.say("(418) 555-0177")
    noa.expect("You are all set")
    noa.say("/me")
    noa.expect("Phone: +1 418-555-0177")
    assert "mayday" in noa.menu
    assert "roster" not in noa.menu
    assert "Changed for Noa <New> & Co: Phone" in journal()
    assert "0177" not in journal()

    call_out(admin)
    noa.expect("Can you go?")
    admin.ignore()


def test_the_welcome_and_its_question_turn_to_the_chosen_language(net, admin, invite):
    link, noa = invite(admin, "Noa Neuf"), net.stranger("Noa")
    noa.say(link)
    admin.expect("has joined")
    noa.press("Français")
    noa.sees("Bienvenue dans Rappel", "9-1-1", "sourdine", "bout en bout")
    noa.expect("Quel est votre numéro de téléphone?")
    noa.press("Passer")
    noa.expect("Tout est prêt")
    assert "moi" in noa.menu


def test_an_admin_invites_in_french_creating_a_group_and_its_district(net, journal):
    admin = net.member("Ève Admin", "admin", language="fr")
    admin.say("/inviter\nnom: Léo Roy\ngroupe: Équipe Nord\ndistrict: Estrie\nrôles: répartitrice")
    admin.expect("Équipe Nord (à créer)", "Estrie (à créer)", "Rôles : Répartiteur")
    admin.say("oui")
    admin.expect("Invitation pour Léo Roy", "28 déc.", "Ses rôles prendront effet")
    admin.expect("balayez ce code")
    assert net.look(lambda work: work.all(Group)[0].district.name) == "Estrie"
    assert "Groupe créé" in journal("fr")


def test_wrong_used_revoked_and_expired_links_read_alike_and_page_nobody(net, admin, invite):
    expired = invite(admin, "Eli Expired")
    net.skip("169h")
    used, revoked = invite(admin, "Uma Used"), invite(admin, "Rob Revoked")
    assert "Rob Revoked stays on the roster" in admin.press("Revoke")
    join(net.stranger("Uma"), used)
    admin.expect("has joined")
    stranger = net.stranger("Sly Stranger")
    for link in ("/start nonsense", expired, used, revoked):
        stranger.say(link)
    assert [message.text for message in stranger.ignore()] == [
        "This link does not work. Ask for a new invitation. In an emergency, call 9-1-1."
    ] * 4


def test_a_member_who_tries_a_link_does_not_use_it_up(net, admin, invite):
    link = invite(admin, "Noa New")
    admin.say(link)
    admin.expect("already a member")
    join(net.stranger("Noa"), link)
    admin.expect("has joined")


def test_a_namesake_on_the_roster_is_offered_and_only_their_latest_link_works(net, admin, invite):
    zoe = net.member("Zoé Roy", linked=False)
    earlier, later = invite(admin, "zoe roy", "Zoé Roy"), invite(admin, "roy", "Zoé Roy")
    zoe.say(earlier)
    zoe.expect("does not work")
    join(zoe, later)
    admin.expect("Zoé Roy has joined")
    assert names(net) == ["Ada Admin", "Zoé Roy"]


def test_an_officers_role_waits_for_an_admin_who_is_chased(net, admin, invite):
    alex = net.member("Alex Officer", "alert_officer", linked=False)
    alex.say(invite(admin, "Alex", "Alex Officer"))
    alex.expect("Your roles start once an admin has confirmed", "Alert officer")
    admin.expect("Is this Alex Officer?", alex.number, "Roles: Alert officer")
    alex.say("/callout 333 Lost hiker")
    alex.expect("You cannot do this")
    alex.say("/me")
    assert alex.number not in alex.expect("account to be confirmed").text
    assert "once an admin has confirmed" in alex.press("Change my phone")
    assert "Who can: Admin" in alex.forge("p.approve:1:")

    with net.bot_down():
        net.skip("10s")
    net.skip("61m")
    admin.expect("Is this Alex Officer?")
    admin.press("Confirm the account")
    alex.expect("Your account is confirmed", "Alert officer")
    alex.expect("phone number")
    assert "callout" in alex.menu
    net.skip("48h")


def test_a_refused_account_is_a_stranger_again_and_the_officer_can_be_invited_anew(net, admin, invite):
    alex, wrong = net.member("Alex Officer", "alert_officer", linked=False), net.stranger("Wrong Person")
    wrong.say(invite(admin, "Alex", "Alex Officer"))
    wrong.expect("Welcome")
    admin.expect("Telegram account: Wrong Person")
    assert "needs a new invitation" in admin.press("Refuse")
    wrong.expect("no longer part of the network")
    wrong.say("/me")
    wrong.expect("To join, ask for an invitation")
    assert wrong.menu == []
    alex.say(invite(admin, "Alex", "Alex Officer"))
    alex.expect("Welcome")
    admin.expect("Telegram account: Alex Officer")


def test_each_use_of_a_group_link_waits_for_the_first_admin_to_decide(net, admin, invite):
    other = net.member("Bo Admin", "admin", group="Ridge")
    link, gil, sly = invite(admin, None, "Ridge"), net.stranger("Gil Good", "fr"), net.stranger("Sly")
    for _again in range(2):
        gil.say(link)
        assert "Ridge" not in gil.expect("Votre demande attend").text
    admin.expect("Gil Good asks to join Ridge")
    card = other.expect("Gil Good asks to join Ridge")
    gil.say("/moi")
    gil.expect("invitation")
    admin.press("Approve as a new member")
    gil.expect("Bienvenue dans Rappel, Gil Good", "Groupe : Ridge")
    gil.expect("Quel est votre numéro")
    gil.say("418 555-0188")
    gil.expect("Tout est prêt")
    assert "approved by Ada Admin" in card.text
    assert "Ada Admin has already decided" in other.forge("p.refuse:1")

    sly.say(link)
    sly.expect("waits for an admin")
    admin.expect("Sly asks")
    other.press("Refuse")
    sly.expect("not approved")
    sly.say(link)
    sly.expect("does not work")
    net.skip("48h")


@pytest.mark.parametrize(
    ("account", "presses"),
    [("zoe", ["Approve as Zoé Roy"]), ("ZR77", ["Find them on the roster", "Zoé Roy", "Approve as Zoé Roy"])],
)
def test_an_applicant_is_tied_to_their_row_on_the_roster(net, admin, invite, account, presses):
    net.member("Zoé Roy", "dispatcher", linked=False)
    zoe = net.stranger(account)
    zoe.say(invite(admin))
    zoe.expect("waits for an admin")
    for label in presses:
        admin.press(label)
    zoe.expect("Welcome to Rappel, Zoé Roy", "Roles: Dispatcher")
    zoe.expect("phone number")
    admin.ignore("Zoé Roy was told")
    assert names(net) == ["Ada Admin", "Zoé Roy"]


def test_the_inviter_hears_when_the_admins_stay_silent(net, admin, invite):
    gus, noa = net.member("Gus Dispatch", "group_dispatcher", group="Ridge"), net.stranger("Noa New")
    noa.say(invite(gus))
    noa.expect("waits for an admin")
    net.skip("125m")
    assert len(admin.ignore("Noa New asks to join Ridge")) == 2
    gus.expect("Noa New still waits", admin.number)


def test_a_coordinator_invites_only_plain_members_of_their_own_groups(net, admin, invite):
    cora = net.member("Cora Estrie", "coordinator", district="Estrie", group="Ridge")
    far = net.member("Far Away", district="Beauce", group="Valley", linked=False)
    chief = net.member("Chris Chief", "commander", group="Ridge", linked=False)
    for out_of_reach in (far, chief):
        assert "Who can: Admin" in cora.forge(f"p.invite:{out_of_reach.member_id}")
    cora.say("/invite Noa New\ngroup: Valley\nroles: admin")
    cora.expect("not one of the choices", "[Ridge]")
    cora.press("Ridge")
    cora.press("Make the link")
    assert len(cora.ignore("Noa New")) == 2
    noa = net.look(lambda work: [(one.group.name, one.roles) for one in work.all(Member)[-1:]])
    assert noa == [("Ridge", set())]

    invite(admin, None, "Valley")
    assert "whoever made the invitation" in cora.forge("p.revoke:2")
    cora.say("/invite")
    cora.press("Open invitations (1)")
    listed = cora.expect("Noa New · personal · until Dec 28")
    cora.press("Revoke: Noa New")
    assert listed.text == "Open invitations (0)"


def test_a_link_dies_with_its_authors_authority(net, admin, invite):
    gus, noa = net.member("Gus Dispatch", "group_dispatcher", group="Ridge"), net.stranger("Noa")
    link = invite(gus, "Noa New")
    admin.say("/roster gus")
    for label in ("Roles", "Clear", "Save"):
        admin.press(label)
    admin.expect("Gus Dispatch")
    gus.expect("Your roles have changed")
    noa.say(link)
    noa.expect("does not work")
