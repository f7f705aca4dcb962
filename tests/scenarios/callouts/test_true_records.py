"""What a callout says of people, times and deliveries is what happened."""

import pytest

from bot.rules.paperwork.record import Record
from db.models import Operation
from tests.harness.papers import printed, text_of
from tests.harness.phone import shown
from tests.harness.stories import call_out, on_scene, setting_off, small_team, under_way


def form(net, number, read):
    return net.look(lambda work: read(Record(work, work.get(Operation, 1)).filled(number)))


def visit(net, name):
    """The member's times in and out on the 211."""

    def read(filled):
        (line,) = [one for one in filled.rows["visits"] if one["name"].name == name]
        zone = net.rig.settings.timezone
        return [line[key] and f"{line[key].astimezone(zone):%H:%M}" for key in ("in", "out")]

    return form(net, "211", read)


def stand_down(officer, outcome="found"):
    officer.say(f"/standdown {outcome}")
    preview = shown(officer.sees("check and confirm"))
    officer.press("Turn everyone around")
    return preview


def test_the_201_and_the_board_agree_after_the_commander_withdraws(net):
    team = under_way(net)
    team.members[0].say("/enroute")
    team.members[1].say("/later 20:00")
    team.chief.say("/no")
    team.officer.sees("Board", "En route 1")
    assert form(net, "201", lambda filled: filled["incoming"]) == 1
    net.ignore(team.officer, team.chief, *team.members)


def test_movements_are_recorded_at_the_time_given(net):
    team = setting_off(net)
    (member,) = team.members
    net.skip("59m")
    member.say("/arrived 14:10")
    member.expect("You are on scene", "Since 14:10")
    member.say("/leaving 14:30")
    member.expect("You are homeward", "Since 14:30")
    member.say("/rentré il y a 10 min")
    member.expect("You are home", "Since 14:49")
    assert visit(net, "Member 001") == ["14:10", "14:30"]
    assert "14:10" in (paper := text_of(printed(net, "211"))) and "14:30" in paper
    team.officer.ignore()


def test_the_time_of_a_movement_can_be_corrected_but_not_to_before_the_visit(net):
    (member,) = setting_off(net).members
    net.skip("40m")
    member.say("/arrived")
    member.say("/arrived 14h20")
    member.expect("Correction: Member 001 was on scene from Dec 21, 14:20")
    member.say("/leaving 14:10")
    member.expect("I did not use 14:10, which is before 14:20")
    member.say("/leaving 14:35")
    assert visit(net, "Member 001") == ["14:20", "14:35"]
    net.ignore("Alex Officer", member)


def test_a_time_to_come_is_an_arrival_time_and_other_words_reach_dispatch(net):
    team = setting_off(net)
    (member,) = team.members
    member.say("/arrive 15h30")
    member.expect("15:30 is still to come, so you remain en route")
    team.officer.expect("Member 001: arrives 15:30")
    member.say("/arrived north gate is locked")
    team.officer.expect("Member 001: north gate is locked")
    member.say("/leaving 16:00")
    member.sees("You are homeward", "arrives 16:00")
    net.ignore(team.officer, member)


def test_someone_who_never_left_is_not_called_incoming(net):
    team = under_way(net, 2)
    team.members[0].say("/enroute")
    team.chief.say("/arrived")
    assert "This turns 2 people around: Member 001, Member 002" in stand_down(team.officer)
    team.officer.sees("Still incoming: Member 001\n", "Told not to leave, no reply yet: Member 002")
    net.skip("6m")
    assert "Member 002" not in team.chief.expect("Still incoming", "Member 001").text
    team.chief.expect("Told not to leave, and no reply", "Member 002")
    net.ignore(team.officer, team.chief, *team.members)


def test_someone_who_acknowledged_is_not_reported_as_never_replying(net):
    team = small_team(net, 2)
    call_out(team.officer)
    for member in team.members:
        member.press("Yes")
    team.chief.press("Take command")
    team.chief.say("/arrived")
    team.members[0].press("Understood, leaving later")
    net.skip("75m")
    assert all("Member 001" not in one.text for one in team.officer.ignore("Told to go, and no reply"))
    team.officer.expect("Agreed to go, and no word since", "Member 001")
    net.ignore(team.officer, team.chief, *team.members)


def test_a_silent_dispatcher_is_not_told_to_phone_themselves(net):
    team = small_team(net, 1)
    dispatcher = net.member("Gia Group", "group_dispatcher", group="Ridge")
    call_out(team.officer)
    net.skip("11m")
    assert "Gia Group" not in shown(dispatcher.expect("silent member", "Member 001"))
    assert not dispatcher.ignore("Please phone")
    team.officer.expect("silent member", "Gia Group")
    net.ignore(team.officer, team.chief, *team.members, dispatcher)


@pytest.mark.parametrize("way", ["caption", "after the text", "album", "at the question"])
def test_photos_sent_with_a_bulletin_are_delivered(net, way):
    team = under_way(net, 1)
    if way == "caption":
        team.officer.send_file("photo", "/bulletin directions Take the north road")
    elif way == "album":
        team.officer.send_album(["photo", "photo"], "/bulletin directions Take the north road")
    elif way == "after the text":
        team.officer.say("/bulletin directions Take the north road")
        team.officer.send_file("photo")
    else:
        team.officer.say("/bulletin directions")
        team.officer.send_file("photo", "Take the north road")
    team.officer.press("Send the bulletin")
    team.members[0].expect("Take the north road", "[Acknowledge]")
    assert len([one for one in team.members[0].unread if "photo" in one.extra]) == 1 + (way == "album")
    net.ignore(team.officer, team.chief, *team.members)


def test_a_photo_sent_with_a_log_entry_or_a_page_reaches_its_readers(net):
    team = on_scene(net, 1)
    team.members[0].send_file("photo", "/log Bridge is out")
    team.chief.send_file("photo", "/equipment One of these ropes")
    team.chief.say("yes")
    for reader in (team.chief, team.officer):
        assert len([one for one in reader.unread if "photo" in one.extra]) == 1
    net.ignore(team.officer, team.chief, *team.members)


def test_a_stand_down_says_that_an_open_mayday_and_its_rescue_go_on(net):
    team = on_scene(net, 2)
    victim, other = team.members
    victim.say("MAYDAY broken leg")
    team.chief.say("/ack")
    net.ignore(team.chief, *team.members)
    assert "The MAYDAY for Member 001 stays open" in stand_down(team.officer)
    assert "Stand down" not in victim.expect("Your MAYDAY stays open").text
    for phone in (other, team.chief):
        assert phone.expect("Only the search has ended").text.startswith("🆘 The MAYDAY for Member 001")
    team.officer.ignore()


def test_a_stand_down_sent_by_mistake_is_undone(net):
    team = under_way(net, 4)
    driving, turned, waiting, released = team.members
    team.chief.say("/arrived")
    for phone in (driving, turned):
        phone.say("/enroute")
    stand_down(team.officer)
    for phone in (turned, released):
        phone.say("/ack")
    net.ignore(team.officer, team.chief, *team.members)
    net.restart()
    team.officer.press("Resume the search")
    team.officer.expect("This pages 5 people")
    team.officer.say("yes")
    for phone in (team.chief, driving, waiting):
        phone.expect("The search resumes: 2026-001")
    waiting.expect("Go now")
    released.expect("Can you go?")
    turned.press("I am going back")
    team.officer.sees("Board", "Told to go 1 · En route 2 · On scene 1")
    net.ignore(team.officer, driving, turned)
    net.skip("20m")
    assert not team.chief.ignore("incoming")
    net.ignore(team.officer, driving, waiting, released)


def test_a_suspended_search_resumes_days_later_under_its_number_and_asks_everyone_afresh(net):
    team = on_scene(net, 1)
    (member,) = team.members
    stand_down(team.officer, "suspended")
    for phone in (member, team.chief):
        phone.say("/home")
    team.officer.press("Close the operation")
    net.skip("3d")
    member.say("/resume")
    member.expect("You cannot do this")
    net.ignore(team.officer, team.chief, member)
    team.officer.say("/resume 2026-001")
    team.officer.press("Resume the search")
    member.expect("Can you go?", "2026-001")
    member.press("Yes")
    member.sees("Nobody goes until a commander has accepted")
    team.chief.press("Take command")
    member.expect("Go now")
    member.say("/arrived")
    assert form(net, "211", lambda filled: len(filled.rows["visits"])) == 3
    net.ignore(team.officer, team.chief, member)


def test_someone_who_keeps_saying_that_they_will_leave_is_not_forgotten(net):
    team = under_way(net, 1)
    team.chief.say("/arrived")
    for _time in range(2):
        net.ignore(team.officer, team.chief)
        net.skip("61m")
        team.members[0].expect("Go now")
        team.members[0].press("Understood, leaving later")


def test_a_limited_place_does_not_go_to_someone_who_arrives_tomorrow(net):
    team = small_team(net, 2)
    late, prompt = team.members
    call_out(team.officer, "332 Lost hiker\nneeds: 1")
    team.chief.press("Take command")
    late.say("/oui demain 07:00")
    late.sees("Stand by, do not leave yet", "arrives Dec 22, 07:00")
    prompt.press("Yes")
    prompt.sees("Go now")
    net.ignore(team.officer, team.chief, late)


def test_someone_in_a_team_who_says_when_they_will_leave_stays_on_scene_until_they_confirm(net):
    team = on_scene(net, 2)
    leader, member = team.members
    team.chief.say("/team\nname: Team 1\nleader: Member 001\nmembers: Member 002")
    team.chief.say("yes")
    member.say("/retour dans 1h")
    member.expect("Are you leaving now? You are still recorded on scene")
    assert visit(net, "Member 002")[1] is None
    member.press("I leave now, home by 15:00")
    leader.expect("Member 002 is no longer with Team 1: homeward")
    member.say("/arrived not yet, still in the woods")
    member.expect("Nothing changed: you remain homeward")
    team.officer.expect("still in the woods")
    net.ignore(team.officer, team.chief, *team.members)


def test_a_courteous_answer_needs_no_punctuation_but_a_doubtful_one_is_not_taken(net):
    answers = {
        "no thanks": "You said no",
        "non merci": "You said no",
        "No I can't tonight": "You said no",
        "yes I can come": "Stand by",
        "oui avec plaisir": "Stand by",
        "yes if I find a car": "nothing changed",
    }
    team = small_team(net, len(answers))
    call_out(team.officer)
    for member, (text, card) in zip(team.members, answers.items(), strict=True):
        member.say(text)
        assert card in [one for one in member.received if one.buttons][-1].text, text
    net.ignore(team.officer, team.chief, *team.members)
