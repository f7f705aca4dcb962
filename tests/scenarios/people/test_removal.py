from db.models import Draft, DraftState, Post, Question
from tests.harness.stories import ask_for, call_out, desks, small_team, under_way


def try_to_remove(admin, phone):
    admin.say(f"/roster {phone.name}")
    return admin.press("Remove from the roster")


def remove(admin, phone):
    try_to_remove(admin, phone)
    admin.press(f"Remove {phone.name}")
    phone.expect("no longer part of the network", "9-1-1")
    return admin.expect(f"{phone.name} is no longer on the roster")


def test_someone_removed_has_nothing_left_open_and_is_a_stranger(net, admin, journal):
    team = small_team(net, 1)
    ana = team.members[0]
    call_out(team.officer)
    ana.say("/page")
    net.ignore(admin, team.officer, team.chief, ana)
    ana.chat.keys = [[{"text": "🆘 MAYDAY"}]]
    assert ana.menu
    remove(admin, ana)
    assert (ana.keys, ana.menu) == ([], [])
    still_asked = (Question.member_id == ana.member_id, Question.closed_at.is_(None))
    assert not net.look(lambda work: work.all(Question, *still_asked))
    assert not net.look(
        lambda work: work.all(Draft, Draft.member_id == ana.member_id, Draft.state == DraftState.OPEN)
    )
    assert "Removed from the roster: Member 001 · Ada Admin" in journal()

    assert ana.press("Yes") == "Only members of the network can do this."
    ana.say("MAYDAY")
    ana.expect("9-1-1")
    assert "no longer on the roster" in admin.forge(f"p.roles:{ana.member_id}")
    net.skip("20m")
    ana.expect_nothing()
    assert not [message for message in team.officer.ignore() if "Member 001" in message.text]
    net.ignore(admin, team.chief)


def test_someone_removed_can_be_invited_again(net, admin, invite):
    ana = net.member("Ana Member", "dispatcher")
    remove(admin, ana)
    ana.say(invite(admin, "Ana Member"))
    assert "Dispatcher" not in ana.expect("Welcome").text
    ana.expect("phone number")
    admin.expect("has joined")


def test_someone_told_to_go_or_out_cannot_be_removed_until_home(net, admin):
    ana = under_way(net, 1).members[0]
    admin.ignore()
    assert "is out in operation 2026-001" in try_to_remove(admin, ana)
    ana.say("/arrived")
    assert "is out in operation 2026-001" in try_to_remove(admin, ana)
    ana.say("/home")
    net.ignore("Alex Officer", ana)
    remove(admin, ana)


def test_a_mayday_raised_after_the_preview_stops_the_removal(net, admin):
    net.member("Alex Officer", "alert_officer")
    ana = net.member("Ana Member")
    try_to_remove(admin, ana)
    ana.say("MAYDAY")
    net.ignore(admin, "Alex Officer", ana)
    assert "open MAYDAY" in admin.press("Remove Ana Member")


def test_a_mayday_whose_leader_is_removed_goes_to_other_officers(net, admin):
    alex, ana = net.member("Alex Officer", "alert_officer"), net.member("Ana Member")
    ana.say("MAYDAY")
    alex.press("Acknowledge")
    ana.ignore()
    remove(admin, alex)
    admin.expect("🆘 MAYDAY: Ana Member", "[Acknowledge]")


def test_the_officers_are_told_of_a_post_left_vacant(net, admin):
    team = under_way(net, 1)
    admin.ignore()
    remove(admin, team.officer)
    team.chief.expect("Vacant in 2026-001", "Alert officer", "Alex Officer was removed")
    admin.expect("Vacant in 2026-001", "was removed")
    assert not net.look(lambda work: work.all(Post, Post.member_id == team.officer.member_id))


def test_a_request_that_waited_on_them_goes_to_whoever_stands_in(net, admin):
    desk = desks(net)
    ask_for(desk.cso, 12)
    net.ignore(desk.cso, desk.cog)
    remove(admin, desk.cog)
    admin.expect("Request to relay")


def test_an_admin_can_leave_and_what_waited_on_them_stays_with_the_others(net, admin, invite):
    other, noa = net.member("Bo Admin", "admin"), net.stranger("Noa New")
    link = invite(admin)
    noa.say(link)
    net.ignore(admin, other, noa)
    try_to_remove(admin, admin)
    admin.press("Remove Ada Admin")
    admin.expect("no longer part of the network")
    net.skip("61m")
    other.expect("Noa New asks to join the team", "revoked")
