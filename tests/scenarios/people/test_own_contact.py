"""Linking an account by the phone number that Telegram vouches for."""

from db.models import Member


def share(phone, number, owner=None, **extra):
    card = {"phone_number": number, "first_name": "Someone", "user_id": (owner or phone).chat.id}
    phone.say(contact=card, **extra)


def international(listed):
    return "1" + listed.number.replace("-", "")


def test_ones_own_contact_links_and_nobody_elses_does(net, admin):
    ana, other = net.member("Ana Member", linked=False), net.stranger("Other")
    number = international(ana)
    share(other, number, owner=ana)
    other.expect("not your own Telegram contact")
    other.say(contact={"phone_number": number, "first_name": "Ana"})
    other.expect("not your own Telegram contact")
    share(other, number, forward_origin={"type": "hidden_user", "date": 1, "sender_user_name": "X"})
    other.expect("not your own Telegram contact")
    share(ana, number, to=net.group_chat("Ridge"))
    ana.say("/start")
    ana.expect("ask for an invitation", "shares your own number")
    assert ana.chat.keys[0][0]["request_contact"]
    share(ana, number)
    ana.expect("now linked to Ana Member")
    ana.expect("Welcome to Rappel, Ana Member")
    assert ana.keys == []
    admin.expect("Ana Member has joined")
    share(other, number)
    other.expect("does not let you in")


def test_a_number_that_is_absent_shared_or_of_someone_removed_gets_one_answer(net, admin):
    ana, ben, gone = (net.member(name, linked=False) for name in ("Ana", "Ben", "Gone"))

    def set_the_scene(work):
        work.get(Member, ben.member_id).phone = work.get(Member, ana.member_id).phone
        work.get(Member, gone.member_id).removed_at = work.now

    net.look(set_the_scene)
    for phone, number in (
        (ana, international(ana)),
        (gone, international(gone)),
        (ben, "+33639981234"),
        (ben, ""),
    ):
        share(phone, number)
        phone.expect("This number does not let you in")


def test_an_officers_roles_wait_for_an_admin_and_a_refused_account_stays_out(net, admin):
    officer, owner = net.member("Alex Officer", "alert_officer", linked=False), net.stranger("Alex")
    impostor = net.stranger("Recycled Number")
    share(impostor, f"+{international(officer)}")
    impostor.expect("Your roles start once an admin has confirmed")
    impostor.say("/callout 333 Lost hiker")
    impostor.expect("Alert officer")
    admin.expect("Is this Alex Officer?", "Recycled Number", "phone number that is on the roster")
    admin.press("Refuse")
    impostor.expect("no longer part of the network")
    share(impostor, international(officer))
    impostor.expect("does not let you in")
    share(owner, international(officer))
    admin.press("Confirm the account")
    owner.say("/callout 333 Lost hiker")
    owner.expect("check and confirm")
    owner.ignore()
