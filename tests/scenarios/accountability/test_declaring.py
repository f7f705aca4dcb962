"""Every way a MAYDAY is raised, and the words that must not raise one."""

import pytest

from db.models import Mayday
from tests.harness.stories import on_scene, small_team


def maydays(net):
    return net.look(lambda work: work.all(Mayday))


@pytest.fixture
def team(net):
    return on_scene(net, 2)


@pytest.mark.parametrize(
    "words",
    [
        "/mayday",
        "/MAYDAY@rappel_practice_bot help",
        "MAY DAY!",
        "🆘 MAYDAY",
        "🆘 Besoin d’aide",
        "need help",
        "mayday reçu",
    ],
)
def test_the_word_however_written_declares_at_once(net, team, words):
    team.members[0].say(words)
    team.chief.expect("🆘 MAYDAY: Member 001", "[Acknowledge]")
    assert len(maydays(net)) == 1
    net.ignore(team.chief, *team.members)


def test_the_alarm_carries_the_last_known_position_team_and_phone(net, team):
    ana = team.members[0]
    ana.send_pin(46.8139, -71.208)
    team.chief.say("/team\nname: Team 1\nleader: Member 001")
    team.chief.say("yes")
    ana.say("Mayday mayday mayday 2nd floor")
    alarm = team.chief.expect(
        "🆘 MAYDAY: Member 001\n2nd floor", "46.81390, -71.20800", "Unit: Team 1", ana.number
    )
    assert any(entity["type"] == "text_link" for entity in alarm.entities)
    net.ignore(team.chief, *team.members)


@pytest.mark.parametrize("words", ["maday", "SOS", "/sos", "au secours", "I think this is a mayday"])
def test_a_near_miss_raises_no_alarm_and_offers_one_tap(net, team, words):
    team.members[0].say(words)
    team.members[0].expect("Is this a MAYDAY? Your words went to command")
    team.chief.expect("may need help", words)
    assert not maydays(net)
    team.members[0].press("Declare a MAYDAY")
    team.chief.expect("🆘 MAYDAY: Member 001", words)
    net.ignore(team.chief, *team.members)


@pytest.mark.parametrize(
    ("words", "reply"),
    [
        ("Peux-tu m'aider", "nothing changed"),
        ("Maybe today", "nothing changed"),
        ("MAYDAY annulé", "No MAYDAY is open"),
        ("mayday cancelled", "No MAYDAY is open"),
    ],
)
def test_words_that_declare_nothing(net, team, words, reply):
    team.members[0].say(words)
    team.members[0].expect(reply)
    team.chief.ignore("writes")
    assert not maydays(net)


def test_while_one_is_open_a_copy_or_a_forwarded_card_is_a_note_with_one_tap_to_declare(net, team):
    ana, ben = team.members
    ana.say("MAYDAY")
    net.ignore(team.chief, *team.members)
    ben.say("Mayday reçu")
    ben.say(
        "🆘 MAYDAY: Member 001",
        forward_origin={"type": "hidden_user", "date": 1, "sender_user_name": "Rappel"},
    )
    assert len(ben.ignore("Added to the open MAYDAY as a note")) == 2
    team.chief.expect("Member 002: Mayday reçu")
    assert len(maydays(net)) == 1
    ben.press("Declare a MAYDAY")
    assert len(maydays(net)) == 2
    net.ignore(team.chief, ben)


def test_a_photo_caption_declares_and_the_photo_reaches_command(net, team):
    sent = team.members[0].send_file("photo", "MAYDAY roof collapsed")
    team.chief.expect("🆘 MAYDAY: Member 001", "roof collapsed")
    assert (
        team.chief.expect("from Member 001").extra["photo"][0]["file_id"] == sent.extra["photo"][0]["file_id"]
    )
    net.ignore(team.chief, *team.members)


def test_a_message_edited_into_a_mayday_declares_once(net, team):
    ana = team.members[0]
    message = ana.say("may")
    ana.edit(message, "mayday")
    net.skip("2s")
    ana.edit(message, "mayday, leg broken")
    team.chief.expect("Member 001: mayday, leg broken")
    team.chief.say("mayday cancelled")
    team.chief.press("A mistake")
    team.chief.say("yes")
    ana.edit(message, "mayday, leg fine")
    assert [bool(one.ended_at) for one in maydays(net)] == [True]
    net.ignore(team.chief, *team.members)


def test_a_caller_who_repeats_adds_to_their_mayday_in_few_messages(net, team):
    with net.holding_time():
        for number in range(12):
            team.members[0].say(f"MAYDAY {number}")
    assert len(maydays(net)) == 1
    notes = team.chief.ignore("🆘 MAYDAY, Member 001")
    assert len(notes) <= 3
    assert all(f"Member 001: {number}" in "\n".join(one.text for one in notes) for number in range(1, 12))
    net.ignore(team.chief, *team.members)


def test_with_no_operation_it_goes_to_the_alert_officers_and_commanders_and_the_first_leads(net):
    team = small_team(net, 1)
    team.members[0].say("mayday car in the ditch")
    for officer in (team.officer, team.chief):
        officer.expect("🆘 MAYDAY: Member 001", "no operation")
    team.officer.say("/ack")
    net.ignore(team.officer, *team.members)
    net.skip("5m")
    team.chief.say("mayday cancelled")
    team.chief.expect("Only Alex Officer can cancel")
    team.officer.press("Cancel the MAYDAY")
    team.officer.press("Seen out")
    team.officer.press("I attest")
    for told in (team.chief, team.members[0]):
        told.expect("MAYDAY cancelled")
    team.members[0].expect("Your position is no longer needed")
    team.officer.ignore()


def test_a_caller_with_nobody_to_page_is_told_to_call_911(net):
    alone = net.member("Ada", "admin")
    alone.say("MAYDAY")
    alone.expect("No officer could be reached. Call 9-1-1")
    alone.ignore()


@pytest.fixture
def group(net, team):
    admin, chat = net.member("Ada", "admin"), net.group_chat("Ridge chat")
    net.act(lambda world: world.set_bot_status(chat.chat, "administrator", admin.chat))
    admin.say("/link", to=chat)
    chat.ignore()
    return chat


def test_from_a_linked_group_which_is_shown_no_position_or_phone(net, team, group):
    team.members[0].send_pin(46.8139, -71.208)
    team.members[0].say("Anyone for coffee?", to=group)
    group.expect_nothing()
    team.members[0].say("MAYDAY", to=group)
    team.chief.expect("🆘 MAYDAY: Member 001", "46.81390", "Raised in: Ridge chat")
    team.members[0].expect("Where?")
    team.chief.press("Acknowledge")
    group.expect("Acknowledged by Chris Chief")
    assert not any("555" in one.text or "46.8" in one.text for one in group.received)
    net.ignore(group, team.chief, *team.members)


def test_someone_unknown_and_an_anonymous_admin_raise_one_in_a_linked_group_and_nowhere_else(
    net, team, group
):
    passer_by, other = net.stranger("Pat Passerby"), net.group_chat("Hockey chat")
    passer_by.say("/mayday", to=other)
    other.expect("Call 9-1-1")
    passer_by.say("MAYDAY")
    passer_by.expect("Call 9-1-1")
    assert not maydays(net)

    passer_by.say("mayday man in the river", to=group)
    team.chief.expect("🆘 MAYDAY: Pat Passerby", "man in the river", "2026-001")
    net.act(lambda world: world.say(None, "MAYDAY north trail", group.chat))
    team.chief.expect("🆘 MAYDAY: someone unknown", "north trail")
    passer_by.say("/status", to=group)
    passer_by.expect_nothing()
    net.ignore(group, team.chief, *team.members)


def test_for_someone_else_who_then_stays_unaccounted_for_while_the_caller_is_asked(net, team):
    caller, missing = team.members
    caller.say("MAYDAY")
    caller.press("It is for someone else")
    caller.say("member 002")
    caller.press("Member 002")
    team.chief.expect("It is for Member 002, not for Member 001")
    team.chief.sees("🆘 MAYDAY: Member 002", "Declared by: Member 001")
    caller.expect("PAR: are you OK?")
    caller.say("✅ OK")
    missing.say("ok")
    team.chief.expect("Member 002: OK")
    team.chief.say("/ack")
    team.chief.sees("PAR: 1 of 3", "MAYDAY: Member 002")
    net.ignore(team.chief, *team.members)


def test_words_that_name_nobody_reach_command_and_do_not_replace_the_subject(net, team):
    ana = team.members[0]
    ana.say("MAYDAY")
    ana.press("Skip")
    ana.say("my leg is stuck")
    team.chief.expect("Member 001: my leg is stuck")
    assert not ana.ignore("[my leg is stuck]")
    ana.say("Gaston Roy")
    ana.expect("Who is in trouble?", "[Member 001]", "[Gaston Roy]")
    assert maydays(net)[0].subject_id == ana.member_id
    net.ignore(team.chief, *team.members)


def test_each_voice_note_answer_and_live_position_reaches_command_as_it_comes(net, team):
    ana = team.members[0]
    ana.say("MAYDAY")
    net.ignore(team.chief, *team.members)
    ana.send_file("voice")
    assert "voice" in team.chief.expect("from Member 001").extra
    live = ana.send_pin(46.8139, -71.208)
    team.chief.expect("Location: 46.81390, -71.20800")
    ana.edit(live, location={"latitude": 46.82, "longitude": -71.21})
    team.chief.sees("🆘 MAYDAY: Member 001", "Last known position: 46.82000, -71.21000")
    ana.press("Me")
    ana.say("Searching for 20 min, air 12 min")
    team.chief.sees("Air left: about 11 min")
    team.chief.press("Acknowledge")
    net.skip("5m")
    team.chief.sees("Air left: about 7 min", "5 min ago")
    ana.say("I am safe")
    team.chief.expect("says they are safe. The MAYDAY stays open")
    assert maydays(net)[0].ended_at is None
    net.ignore(team.officer, team.chief, *team.members)
