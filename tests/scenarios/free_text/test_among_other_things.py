"""Everyday words beside an exercise, an evacuation, a MAYDAY and a shared car."""

from db.models import Mayday, Response, Stage
from tests.harness.stories import call_out, on_scene, small_team, under_way

DRILL = "/drill\nname: Winter drill\ndirector: me\ndegree: really move\noutside calls: no"


def stages(net, *phones):
    def look(work):
        return [[one.stage for one in work.all(Response, member_id=phone.member_id)] for phone in phones]

    return net.look(look)


def test_a_real_poll_gets_the_answer_while_an_exercise_is_paused(net):
    team = small_team(net, 1)
    (ana,) = team.members
    team.officer.say(DRILL)
    team.officer.say("yes")
    team.officer.say("/drill callout 333 Pretend hiker")
    team.officer.say("yes")
    ana.expect("EXERCISE", "Pretend hiker")
    ana.say("where do we park?")
    ana.expect("EXERCISE", "nothing changed")
    team.officer.expect("EXERCISE", "where do we park?")
    call_out(team.officer, "333 Real fire")
    ana.ignore()
    ana.say("count me in")
    assert ana.expect("You said yes", "Real fire").text.startswith("⏳")
    net.ignore(team.officer, team.chief)


def test_taking_back_a_drivers_move_takes_the_riders_back_too(net):
    team = under_way(net, 2)
    driver, rider = team.members
    driver.say("/car 2")
    rider.say("/car")
    rider.press("Ride with")
    for words, before in (("leaving now", Stage.CALLED), ("arrived", Stage.EN_ROUTE)):
        net.skip("1s")
        driver.say(words)
        assert stages(net, driver) == stages(net, rider) != [[before]]
        driver.press("No, I am still")
        assert stages(net, driver, rider) == [[before], [before]]
        driver.say(words)
    net.ignore(team.officer, driver, rider)


def test_an_evacuation_order_is_acknowledged_in_words(net):
    lead = net.member("Lee Lead", "operations_lead", group="Centre")
    operator = net.member("Ana", "operator", group="Centre")
    lead.say("/evacuation immediate")
    lead.say("yes")
    operator.expect("Immediate evacuation", "[Acknowledge]")
    operator.say("bien reçu")
    operator.expect("Acknowledged")
    net.ignore(lead, operator)


def test_a_callers_all_is_well_is_passed_on_and_is_not_their_location(net):
    team = on_scene(net, 1)
    (ana,) = team.members
    ana.say("MAYDAY")
    for words in ("tout va bien", "ici ça va"):
        ana.say(words)
        team.chief.expect(words)
    mayday = net.look(lambda work: work.first(Mayday))
    assert mayday.location is None and mayday.ended_at is None
    net.ignore(team.chief, ana)
