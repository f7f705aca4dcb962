"""Volunteers and coordinators answer in their own words."""

import pytest

from db.models import Answer, Response, Stage
from tests.harness.stories import ask_for, call_out, desks, on_scene, setting_off, small_team, under_way


def standing(net, phone, operation=1):
    def look(work):
        found = work.first(Response, member_id=phone.member_id, operation_id=operation)
        return found.stage if found.stage != Stage.STANDBY else found.answer

    return net.look(look)


@pytest.fixture
def polled(net):
    team = small_team(net, 2)
    call_out(team.officer)
    team.chief.press("Take command")
    net.ignore(team.officer, team.chief, *team.members)
    return team


@pytest.mark.parametrize("words", ["1", "👍", "ok", "dispo", "j'y serai", "count me in"])
def test_a_poll_takes_a_yes_in_everyday_words(net, polled, words):
    ana = polled.members[0]
    ana.say(words)
    ana.expect("Go now", "[Change to no]")


def test_a_condition_of_time_is_a_later_and_sends_nobody(net, polled):
    ana, ben = polled.members
    ana.say("oui mais pas avant 18h")
    ana.expect("Available from 18:00", "[Change to yes]")
    ben.say("2")
    ben.expect("Available from when?")
    ben.say("finalement je peux pas")
    ben.expect("You said no")
    ben.say("/cancel")
    ben.expect("You are not in a conversation")


def test_an_arrival_time_comes_with_the_yes(net, polled):
    ana = polled.members[0]
    ana.say("Y 30")
    ana.expect("Go now", "arrives 14:30")
    polled.officer.expect("arrives 14:30")


@pytest.mark.parametrize("words", ["ok", "👍", "ok merci", "reçu"])
def test_an_ok_after_a_no_is_no_change_of_mind(net, polled, words):
    ana = polled.members[0]
    ana.say("pas dispo")
    ana.expect("You said no")
    ana.say(words)
    ana.expect("othing")
    assert standing(net, ana) == Answer.NO
    ana.say("finalement je suis dispo")
    ana.expect("Go now")


def test_an_unclear_answer_goes_to_dispatch_who_sets_it_in_one_tap(net, polled):
    ana = polled.members[0]
    ana.say("no problem, let me ask my boss")
    ana.expect("nothing changed", "Your words went to Alex Officer", "[Yes]", "[Later]", "[No]")
    assert standing(net, ana) is None
    polled.officer.expect("Member 001 writes", "let me ask my boss", "no answer")
    polled.officer.press("Says yes")
    polled.officer.sees("let me ask my boss", "told to go")
    net.ignore(ana)
    assert standing(net, ana) == Stage.CALLED


def test_dispatch_answers_by_quoting_or_by_the_button(net, polled):
    ana, officer = polled.members[0], polled.officer
    ana.say("Is it on foot?")
    ana.expect("Your words went to")
    officer.reply(officer.expect("Is it on foot?"), "Yes, on foot")
    officer.expect("Your words went to Member 001")
    ana.expect("Alex Officer answers you", "Yes, on foot")
    officer.press("Answer Member 001")
    officer.expect("What is the message?")
    officer.say("Do you have snowshoes?")
    officer.expect("Your words went to Member 001")
    ana.expect("Do you have snowshoes?")

    ana.say("yes")  # to the snowshoes
    ana.expect("Your words went to Alex Officer", "Your status has not changed", "[Yes]")
    officer.expect("Member 001 writes", "yes", "[Says yes]")
    assert standing(net, ana) is None
    ana.say("yes")
    ana.expect("Go now")


def test_a_voice_note_from_someone_polled_goes_to_dispatch(net, polled):
    ana = polled.members[0]
    ana.send_file("voice")
    polled.officer.expect("Member 001 writes", "[Says yes]")
    assert "voice" in polled.officer.expect("Member 001 · 2026-001").extra
    ana.expect("Passed")


def test_words_that_fit_two_polls_ask_which_and_a_quote_says_which(net):
    team = small_team(net, 2)
    ana, ben = team.members
    call_out(team.officer)
    call_out(team.officer, "333 Overdue canoe")
    hiker = ben.sees("Lost hiker")
    net.ignore(team.officer, team.chief, ana, ben)
    ana.say("dispo à partir de 18h")
    ana.expect("Which operation is that about?")
    ana.press("2026-002")
    ana.expect("Available from 18:00: Overdue canoe")
    assert standing(net, ana) is None

    ben.reply(hiker, "oui")
    ben.expect("Stand by", "Lost hiker")
    assert standing(net, ben, 2) is None


def test_a_quote_of_a_finished_operation_answers_no_other(net):
    team = small_team(net, 1)
    (ana,) = team.members
    call_out(team.officer)
    old = ana.sees("Lost hiker")
    team.officer.say("/standdown found")
    team.officer.say("yes")
    call_out(team.officer, "333 Overdue canoe")
    net.ignore(team.officer, team.chief, ana)
    ana.reply(old, "oui")
    ana.expect("nothing changed", "[Yes]")
    team.officer.expect("writes", "Overdue canoe")
    assert standing(net, ana, 2) is None


def test_each_move_is_shown_back_quietly_and_can_be_taken_back(net):
    team = under_way(net, 1)
    (ana,) = team.members
    for words, stage, before in (
        ("leaving now", Stage.EN_ROUTE, Stage.CALLED),
        ("here", Stage.ON_SCENE, Stage.EN_ROUTE),
        ("heading home", Stage.HOMEWARD, Stage.ON_SCENE),
        ("rendu chez nous", Stage.HOME, Stage.HOMEWARD),
    ):
        net.skip("1s")
        ana.say(words)
        assert standing(net, ana) == stage
        shown = ana.expect("I understood that you are")
        assert shown.silent
        ana.press("No, I am still", shown)
        assert standing(net, ana) == before
        team.officer.expect("Correction: Member 001 is not")
        assert "out of date" in ana.press("No, I am still", shown)
        ana.say(words)
        net.ignore(ana, team.officer)


def test_someone_wrongly_taken_for_home_is_chased_again(net):
    team = setting_off(net)
    (ana,) = team.members
    ana.say("/leaving")
    ana.say("home safe")
    ana.press("No, I am still homeward")
    net.ignore(ana, team.officer)
    net.skip("61m")
    ana.expect("are you OK?")
    net.ignore(team.officer)


def test_a_searcher_wrongly_taken_off_the_scene_is_back_in_the_team(net):
    team = on_scene(net, 2)
    ana = team.members[1]
    team.chief.say("/team\nname: Team 1\nleader: Member 001\nmembers: Member 002")
    team.chief.say("yes")
    ana.say("heading home")
    ana.press("No, I am still on scene")
    assert net.look(lambda work: work.first(Response, member_id=ana.member_id).team.name) == "Team 1"
    net.ignore(team.officer, team.chief, *team.members)


@pytest.mark.parametrize("words", ["pas encore sur place", "Luc est arrivé", "arrivé?", "Member 002 is here"])
def test_words_near_an_arrival_leave_the_member_on_the_road(net, words):
    team = setting_off(net)
    (ana,) = team.members
    ana.say(words)
    ana.expect("nothing changed", "[I have arrived]", "MAYDAY")
    team.officer.expect("Member 001 writes", words, "en route", "[On scene]")
    assert standing(net, ana) == Stage.EN_ROUTE


def test_a_delay_counts_from_the_time_expected_or_asks_for_one(net):
    team = setting_off(net)
    (ana,) = team.members
    ana.say("20 min en retard")
    team.officer.expect("is running late")
    ana.expect("When would you arrive?")
    ana.say("15h")
    net.ignore(ana, team.officer)
    ana.say("20 min en retard")
    ana.expect("you arrive at 15:20", "[Change the time]")
    team.officer.expect("arrives 15:20")


def test_home_from_the_scene_is_only_offered(net):
    team = on_scene(net, 1)
    (ana,) = team.members
    ana.say("home safe")
    ana.expect("nothing changed", "[I am home]")
    team.chief.expect("home safe")
    assert standing(net, ana) == Stage.ON_SCENE


def test_an_injury_is_read_before_an_arrival(net):
    team = setting_off(net)
    (ana,) = team.members
    ana.say("arrived, broken ankle")
    ana.expect("Your words went to command")
    net.ignore(team.officer)
    team.chief.expect("may need help")
    assert standing(net, ana) == Stage.EN_ROUTE


def test_a_withdrawal_after_the_order_to_go_reaches_dispatch(net):
    team = under_way(net, 1)
    (ana,) = team.members
    ana.say("finalement je peux pas")
    ana.expect("You said no")
    team.officer.expect("can no longer go")


def test_a_par_and_a_bulletin_take_everyday_words(net):
    team = on_scene(net, 1)
    (ana,) = team.members
    team.chief.say("/par")
    team.chief.say("yes")
    ana.ignore()
    ana.say("ici ça va")
    ana.expect("you are counted")
    team.officer.say("/bulletin weather Snow at dusk")
    team.officer.say("yes")
    ana.expect("Snow at dusk")
    ana.say("merci c'est noté")
    ana.expect("Acknowledged")
    team.officer.sees("Acknowledged by 1 of 2")
    net.ignore(team.officer, team.chief)


def test_words_for_an_open_question_stay_its_answer(net):
    team = setting_off(net)
    (ana,) = team.members
    ana.say("/log")
    ana.expect("What should be logged?")
    ana.say("arrived")
    ana.expect("Logged")
    team.chief.expect("logs", "arrived")
    assert standing(net, ana) == Stage.EN_ROUTE


@pytest.mark.parametrize(
    ("words", "shown"),
    [
        ("j'en ai 6", ["6 on foot"]),
        ("6 pour 7h", ["6 on foot", "07:00"]),
        ("non", ["0"]),
        ("personne ce soir", ["0"]),
    ],
)
def test_a_coordinators_words_are_previewed(net, words, shown):
    chain = desks(net)
    ask_for(chain.cso, 12)
    chain.cog.press("Relay")
    net.ignore(chain.cso, chain.cog, chain.coordinator, chain.aqbrs)
    chain.coordinator.say(words)
    chain.coordinator.expect(*shown, "[Send the answer]")
    chain.aqbrs.expect_nothing()


def test_a_coordinators_question_goes_to_whoever_asked(net):
    chain = desks(net)
    ask_for(chain.cso, 12)
    chain.cog.press("Relay")
    net.ignore(chain.cso, chain.cog, chain.coordinator, chain.aqbrs)
    chain.coordinator.say("c'est en forêt ou en ville?")
    chain.coordinator.expect("Your words went to Gil Government", "[Give a number]")
    chain.cog.expect("Cora Estrie writes", "en forêt", "[Answer Cora Estrie]")


def test_an_admin_lists_what_was_not_understood_and_teaches_a_phrase(net, polled):
    admin, (ana, ben) = net.member("Ada", "admin"), polled.members
    for phone in (ana, ben):
        phone.say("tiguidou laï laï zoupa")
    admin.say("/unclear")
    listed = admin.expect("tiguidou laï laï zoupa · polled · × 2", "phrases.toml")
    assert "Member" not in listed.text
    ana.say("/unclear")
    ana.expect("You cannot do this")

    phrases = net.rig.settings.phrase_file
    try:
        phrases.write_text("yes = [")
        admin.say("/unclear")
        admin.expect("That file is not in use")
        phrases.write_text('[phrases]\nyes = ["tiguidou laï laï zoupa"]')
        ana.say("Tiguidou lai lai zoupa!")
        ana.expect("Go now")
    finally:
        phrases.unlink()
    net.ignore(ana, ben, polled.officer)
    net.configure(retention={"updates": "1m"})
    net.restart()
    net.skip("2m")
    admin.say("/unclear")
    admin.expect("There are none")


def test_words_that_pile_up_leave_as_one_card_and_none_is_lost(net, polled):
    ana = polled.members[0]
    with net.holding_time():
        for number in range(8):
            ana.say(f"what about trail {number}?")
    cards = polled.officer.ignore("writes")
    assert len(cards) < 5
    assert all(f"trail {number}" in "".join(card.text for card in cards) for number in range(8))
    net.ignore(ana)


def test_an_answer_typed_without_a_quote_is_sent_in_one_tap_and_once(net, polled):
    ana, officer = polled.members[0], polled.officer
    ana.say("Is it on foot?")
    net.ignore(ana, officer)
    officer.say("on foot, bring snowshoes")
    offered = officer.expect("passed it to nobody", "[Send it to Member 001]")
    ana.expect_nothing()
    _card, data = officer.button("Send it to Member 001")
    officer.press("Send it to Member 001")
    ana.expect("Alex Officer answers you", "bring snowshoes")
    assert "out of date" in officer.forge(data, offered)
    net.ignore(officer)


def test_an_arrival_said_twice_troubles_nobody(net):
    team = setting_off(net)
    (ana,) = team.members
    for words, stage in (("arrived", "on scene"), ("home safe", "home")):
        if stage == "home":
            ana.say("/leaving")
        ana.say(words)
        net.ignore(ana, team.officer)
        ana.say(words)
        ana.expect(f"You are already {stage}.")
        team.officer.expect_nothing()
        team.chief.expect_nothing()


def test_words_from_home_or_after_a_stand_down_still_reach_dispatch(net, polled):
    ana, ben = polled.members
    for words in ("yes", "arrived", "heading home", "home safe"):
        ana.say(words)
    ana.say("I left my radio at base")
    ana.expect("Your words went to Alex Officer")
    polled.officer.expect("Member 001 writes", "my radio")
    polled.officer.say("subject found, stand down")
    polled.officer.say("yes")
    ben.say("dispo")
    ben.expect("Your words went to Alex Officer")
    polled.officer.expect("Member 002 writes")
    assert standing(net, ben) is None
    net.ignore(ana, ben, polled.officer, polled.chief)


def test_a_coordinator_names_kinds_in_other_words_and_can_revise_an_unclear_change(net):
    chain = desks(net)
    chain.cso.say(
        "Need 4 ATVs and 8 on foot tomorrow 7am, relief, at the arena, Estrie. Call Roy 418 555-0142"
    )
    chain.cso.say("yes")
    chain.cog.press("Relay")
    chain.coordinator.say("3 quads and 4 walkers")
    chain.coordinator.expect("3 ATV, 4 on foot", "[Send the answer]")
    chain.coordinator.say("yes")
    chain.coordinator.say("ça a changé un peu")
    chain.coordinator.press("Give a number", chain.coordinator.expect("nothing changed"))
    chain.coordinator.sees("How many can the district send?")
    net.ignore(*vars(chain).values())
