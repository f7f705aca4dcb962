"""A team's own Telegram group, from linking it to losing it."""

import asyncio

import pytest

from db.models import Mayday, Member
from tests.harness.stories import call_out, on_scene, small_team


def set_status(net, group, status, by):
    net.act(lambda world: world.set_bot_status(group.chat, status, by.chat))


def link(net, officer, status="administrator"):
    group = net.group_chat("Ridge chat")
    set_status(net, group, status, officer)
    officer.say("/link", to=group)
    return group


def test_a_search_from_the_link_to_a_mayday_and_its_cancellation(net):
    team, admin = small_team(net, 2), net.member("Ada Admin", "admin")
    ana, ben = team.members
    group, passer_by = link(net, admin), net.stranger("Pat Passer")
    assert "⚠️" not in group.expect("This group is linked").text
    call_out(team.officer)
    team.chief.press("Take command")
    for phone in (team.chief, ana, ben):
        phone.say("/arrived")
    board = group.expect("Board: 2026-001", "On scene 3")
    assert group.chat.pinned == board.id
    net.ignore(team.officer, team.chief, *team.members, admin)

    ben.say("who has the coffee?", to=group)
    passer_by.say("/status", to=group)
    ben.say("/status@some_other_bot", to=group)
    group.expect_nothing()
    ben.expect_nothing()
    ben.say("/status@rappel_practice_bot", to=group)
    assert ben.ignore() and not group.unread, "a member's own business is answered in private"

    call = ana.say("MAYDAY trapped under a tree", to=group)
    team.chief.expect("MAYDAY: Member 001", "trapped under a tree")
    alarm = group.expect("MAYDAY: Member 001")
    assert not alarm.silent and group.chat.pinned == board.id
    ben.expect("PAR: are you OK?")
    ben.say("ok", to=group)
    ben.say("mayday copy", to=group)
    ben.react(call)
    net.restart()
    team.chief.press("Acknowledge")
    group.expect("MAYDAY: Member 001", "Chris Chief")
    assert net.look(lambda work: work.count(Mayday)) == 1

    team.chief.press("Cancel the MAYDAY")
    team.chief.press("Seen")
    team.chief.press("I attest")
    assert "cancelled" in group.received[-1].text.lower()
    admin.say("/unlink", to=group)
    group.expect("not linked")
    shown = board.text
    ben.say("/leaving")
    assert board.text == shown
    net.ignore(group, team.officer, team.chief, *team.members)


def test_someone_who_is_no_member_raises_a_mayday_only_in_a_linked_group(net):
    team, admin = on_scene(net, 1), net.member("Ada Admin", "admin")
    walker, other = net.stranger("Wes Walker"), net.group_chat("Another chat")
    walker.say("/mayday@rappel_practice_bot", to=other)
    other.expect("Call 9-1-1 now")
    team.chief.expect_nothing()
    walker.say("MAYDAY", to=link(net, admin))
    team.chief.expect("MAYDAY", "Wes Walker")
    net.ignore("Ridge chat", team.chief, *team.members)


def test_a_groups_menu_starts_with_mayday_in_each_language(net):
    net.start()
    net.run(until(lambda: len(net.world.group_menus) == 3))
    for language, link_command in (("en", "link"), ("fr", "lier")):
        commands = [one["command"] for one in net.world.group_menus[language]]
        assert commands[0] == "mayday" and link_command in commands


async def until(check):
    while not check():  # noqa: ASYNC110  (menus are set beside the engine, which has no event for them)
        await asyncio.sleep(0.01)


@pytest.mark.parametrize(
    ("privacy_mode", "advice"),
    [(True, "write /mayday@rappel_practice_bot"), (False, "remove me, add me again")],
)
def test_a_group_where_the_bot_is_no_admin_is_told_how_to_be_heard(net, privacy_mode, advice):
    net.world.privacy_mode = privacy_mode
    link(net, net.member("Ada Admin", "admin"), "member").expect("plain MAYDAY", "an admin", advice)


@pytest.mark.parametrize("telegram_says_so", [True, False])
def test_whoever_linked_a_group_is_told_once_that_the_bot_is_muted_and_when_that_ends(net, telegram_says_so):
    team, admin = on_scene(net, 2), net.member("Ève Admin", "admin", language="fr")
    group = link(net, admin, "member")
    group.ignore()
    if telegram_says_so:
        set_status(net, group, "restricted", admin)
    else:
        group.chat.refusal = "not enough rights to send text messages to the chat"
    for member in team.members:
        member.say("/leaving")
        net.restart()
    assert len(admin.ignore("Je ne peux plus écrire dans Ridge chat")) == 1
    admin.expect_nothing()
    set_status(net, group, "member", admin)
    admin.expect("Je peux de nouveau écrire dans Ridge chat")
    assert len(group.ignore()) == 1 and "2" in group.received[-1].text.splitlines()[-1]
    net.ignore(team.officer, *team.members)


def test_a_pin_that_is_refused_is_no_loss_of_rights(net):
    team, admin = small_team(net, 1), net.member("Ada Admin", "admin")
    group = link(net, admin, "member")
    call_out(team.officer)
    assert group.expect("Board:") and group.chat.pinned is None
    assert not admin.ignore("no longer")
    net.ignore(group, team.officer, team.chief, *team.members, admin)


@pytest.mark.parametrize(
    ("status", "news"),
    [("member", "no longer an admin of"), ("kicked", "removed from"), ("left", "removed from")],
)
def test_the_admins_hear_of_lost_rights_when_whoever_linked_the_group_is_gone(net, status, news):
    admin, gone = net.member("Ada Admin", "admin"), net.member("Gil Gone", "admin")
    group = link(net, gone)
    net.look(lambda work: setattr(work.get(Member, gone.member_id), "removed_at", work.now))
    set_status(net, group, status, admin)
    admin.expect(f"{news} Ridge chat")
    group.ignore()


def test_link_in_private_gives_a_link_that_adds_the_bot_and_links_the_group(net):
    admin, member = net.member("Ada Admin", "admin"), net.member("Ana", group="Ridge")
    admin.say("/link Ridge")
    ((button,),) = admin.expect("It will be linked to Ridge").buttons
    group = net.group_chat("Ridge chat")
    net.act(lambda world: world.follow_group_link(member.chat, button["url"], group.chat))
    group.expect("You cannot do this")
    net.act(lambda world: world.follow_group_link(admin.chat, button["url"], group.chat))
    assert "⚠️" not in group.expect("This group is linked to Ridge").text
    assert button["url"].endswith("&admin=pin_messages")


def test_a_board_is_unpinned_when_its_operation_closes_and_pinned_again_when_it_resumes(net):
    team, admin = small_team(net, 1), net.member("Ada Admin", "admin")
    group = link(net, admin)
    call_out(team.officer)
    board = group.expect("Board:")
    team.officer.say("/standdown found")
    team.officer.say("yes")
    assert group.chat.pins == {board.id}
    team.officer.press("Close the operation")
    assert not group.chat.pins
    team.officer.say("/resume 2026-001")
    team.officer.say("yes")
    assert group.chat.pins == {board.id}
    net.ignore(group, team.officer, team.chief, *team.members, admin)


def test_a_board_that_is_sent_anew_takes_the_pin_of_the_old_one(net):
    team, admin = small_team(net, 1), net.member("Ada Admin", "admin")
    group = link(net, admin)
    call_out(team.officer)
    old = group.expect("Board:")
    for status in ("restricted", "administrator"):
        set_status(net, group, status, admin)
    assert group.chat.pins == {group.expect("Board:").id} != {old.id}
    net.ignore(group, team.officer, team.chief, *team.members, admin)


def test_the_empty_chat_describes_the_bot_in_each_language_unless_its_owner_has(net):
    described = net.world.descriptions
    described["description", ""] = "Ridge Rescue's own words"
    net.start()
    net.run(until(lambda: ("short_description", "") in described))
    assert "composez le 9-1-1" in described["short_description", "fr"]
    assert ("description", "fr") not in described
    del described["description", ""]
    net.restart()
    net.run(until(lambda: ("description", "") in described))
    assert "invitation link" in described["description", "en"]
    assert "lien d'invitation" in described["description", "fr"].replace("’", "'")
