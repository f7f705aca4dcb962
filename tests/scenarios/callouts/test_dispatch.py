"""Bulletins, equipment, the press, base, rides home, and the board in a group."""

from bot.practice.simulator.limits import units
from db.models import Answer, Response, Stage
from tests.harness.phone import labels
from tests.harness.stories import call_out, on_scene, setting_off, small_team, under_way


def test_a_bulletin_is_tracked_and_its_sender_is_told_who_stays_silent(net):
    team = under_way(net, 2)
    quick, slow = team.members
    team.officer.say("/bulletin base Sutton arena")
    team.officer.expect("This pages 3 people")
    team.officer.say("yes")
    tracker = team.officer.expect("Base has moved", "Acknowledged by 0 of 3")
    quick.sees("Go now", "Meeting place: Sutton arena")
    quick.press("Acknowledge")
    team.chief.say("/ack")
    assert "2 of 3" in tracker.text and slow.number in tracker.text
    net.ignore(team.chief, slow)
    net.skip("11m")
    slow.expect("Base has moved")
    team.officer.expect("Your bulletin is not acknowledged", slow.number)


def test_554_asks_only_group_dispatchers_to_call_in(net):
    desk = net.member("Gail Group", "group_dispatcher", group="Ridge")
    team = under_way(net, 1)
    desk.ignore()
    team.officer.say("/bulletin 554 418 555-0100")
    team.officer.press("Send the bulletin")
    desk.expect("554 Call dispatch: 418 555-0100")
    team.officer.expect("0 of 1")


def test_an_equipment_request_is_tracked_until_filled(net):
    team = on_scene(net, 1)
    team.chief.say("/equipment Litter and 2 ropes")
    team.chief.press("Send the page")
    team.officer.expect("Base needs equipment: Litter and 2 ropes")
    team.officer.press("I take it")
    team.officer.sees("Equipment wanted: Litter and 2 ropes")
    net.ignore(team.officer, team.chief)
    net.skip("61m")
    team.officer.expect("Not yet filled")
    team.officer.press("It is filled")
    team.chief.expect("Equipment supplied")
    assert "Equipment wanted" not in team.officer.sees("Board:").text
    net.skip("2h")


def test_a_press_statement_goes_out_only_once_approved(net):
    team = on_scene(net, 1)
    team.officer.say("/press Volunteers are searching near Mont Albert.")
    team.officer.press("Send for approval")
    team.officer.expect("held for approval", "refer reporters")
    team.chief.expect("Check this press statement")
    assert "Who can" in team.officer.forge(team.chief.button("Approve")[1])
    team.chief.press("Approve")
    team.chief.say("Sgt Roy")
    team.officer.expect("may go to the press", "Checked by Chris Chief", "Sgt Roy")
    team.chief.ignore()


def test_dispatch_is_reminded_to_talk_to_base(net):
    team = on_scene(net, 1)
    net.skip("6h")
    team.officer.expect("Time to talk to base", team.chief.number)
    team.officer.press("I talked to base")
    net.skip("359m")
    team.officer.expect_nothing()
    net.skip("2m")
    team.officer.expect("Time to talk to base")


def test_dispatch_is_reminded_until_someone_who_flies_in_has_a_ride_home(net):
    team = setting_off(net)
    ana = team.members[0]
    ana.press("Times and ride")
    ana.say("transport: by air")
    ana.say("/arrived")
    team.officer.expect("Member 001 flies in and has no ride home")
    net.skip("61m")
    team.officer.expect("no ride home")
    team.officer.press("Record the ride")
    team.officer.say("With Chris")
    ana.expect("Ride home for Member 001: With Chris")
    net.ignore(team.officer, ana)
    net.skip("3h")


def test_base_pages_the_supervisors_and_area_command(net):
    team = on_scene(net, 1)
    supervisor, area = net.member("Sue", "dispatch_supervisor"), net.member("Avery", "area_command")
    for command, paged, code in (
        ("/supervisor", supervisor, "106 Problem"),
        ("/conflict", area, "103 Two operations"),
    ):
        team.members[0].say(f"{command} please")
        team.members[0].expect("Who can")
        team.chief.say(f"{command} Please call base")
        team.chief.press("Send the page")
        paged.expect(code, "Please call base")
    team.chief.ignore()


def linked_group(net, admin, **topic):
    group = net.group_chat("Ridge chat")
    group.chat.topics = {7}
    net.act(lambda world: world.set_bot_status(group.chat, "administrator", admin.chat))
    admin.say("/link@rappel_practice_bot", to=group, **topic)
    assert "⚠️" not in group.expect("This group is linked").text
    return group


def test_a_linked_group_gets_a_pinned_board_with_nothing_confidential_in_its_topic(net):
    admin = net.member("Ada", "admin")
    group = linked_group(net, admin, message_thread_id=7, is_topic_message=True)
    team = small_team(net, 1)
    call_out(team.officer, "333 Jean Secret, diabetic\nplace: 12 Private Lane")
    team.chief.press("Take command")
    team.members[0].say("/arrived")
    board = group.expect("Board: 2026-001", "On scene 1", "Chris Chief")
    assert board.extra["message_thread_id"] == 7 and group.chat.pinned == board.id
    assert not any(secret in board.text for secret in ("Secret", "Private", "555", "Member 001"))
    assert not board.buttons
    net.ignore(admin, team.officer, team.chief, *team.members)


def test_a_group_that_becomes_a_supergroup_keeps_getting_the_board(net):
    admin = net.member("Ada", "admin")
    told, untold = linked_group(net, admin), linked_group(net, admin, message_thread_id=99)
    team = under_way(net, 2)
    net.ignore(admin, told, untold)
    told.chat = net.act(lambda world: world.upgrade(told.chat, by=admin.chat))
    untold.chat = net.act(lambda world: world.upgrade(untold.chat))
    for count, member in enumerate(team.members, 1):
        member.say("/arrived")
        for group in (told, untold):
            assert len(group.received) == 1 and f"On scene {count}" in group.received[0].text
    net.ignore(untold, told, team.officer, *team.members)


def test_linking_a_group_where_a_plain_mayday_cannot_be_seen_says_how_to_fix_it(net):
    admin, ana, group = net.member("Ada", "admin"), net.member("Ana"), net.group_chat("Ridge chat")
    ana.say("/link", to=group)
    group.expect("Who can")
    admin.say("/link", to=group)
    group.expect("I cannot see a plain MAYDAY", "make me an admin")
    net.act(lambda world: world.set_bot_status(group.chat, "kicked", admin.chat))
    admin.expect("I was removed from Ridge chat")


def test_the_board_for_500_responders_is_paged_within_telegrams_limits(net):
    team = under_way(net, 1)
    group = linked_group(net, net.member("Ada", "admin"))
    crowd = [
        net.member(
            f"Responder with a long name {number}",
            "incident_staff" * (number % 4 == 0),
            group=f"Group {number % 40}",
            qualifications="FTM",
        )
        for number in range(500)
    ]
    stages = [
        Stage.STANDBY,
        Stage.CALLED,
        Stage.EN_ROUTE,
        Stage.ON_SCENE,
        Stage.HOMEWARD,
        Stage.HOME,
        Stage.ON_SCENE,
    ]

    def respond(work):
        for number, phone in enumerate(crowd):
            answer = {"answer": Answer.YES, "stage": stages[number % 7], "stage_since": work.now}
            work.session.add(Response(operation_id=1, member_id=phone.member_id, **answer))

    net.look(respond)
    team.members[0].say("/arrived")
    for reader, board in ((team.officer, team.officer.sees("Board:")), (crowd[1], group.sees("Board:"))):
        pages = [board.text]
        while onward := [label for label in labels(board) if label.endswith("▶")]:
            reader.press(onward[0], on=board)
            pages.append(board.text)
        assert len(pages) > 3 and max(map(units, pages)) <= 4096
        lines = "\n".join(pages).replace(",", "\n") + "\n"
        assert all(f"name {number}\n" in lines for number in range(0, 500, 4))
    net.ignore(group, team.officer, *team.members)
