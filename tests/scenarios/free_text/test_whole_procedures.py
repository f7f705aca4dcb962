"""A request and a callout run to the last person home, with no button pressed and no command typed."""

from types import SimpleNamespace

import pytest

from db.models import Request, Response, Stage
from tests.harness.emails import ENGLISH_EMAIL, FRENCH_EMAIL
from tests.harness.stories import ask_for, desks, on_scene, small_team

FORWARDED = {"forward_origin": {"type": "hidden_user", "date": 1797872400, "sender_user_name": "Sgt Roy"}}
WORDS = {
    "en": SimpleNamespace(
        request="Need 2 on foot tomorrow 7am, relief, meet at the Orford arena, Estrie. Call Sgt "
        "Roy 418 555-0142",
        callout="full callout, overdue paddler on Lac Brompton",
        stand_down="subject found, stand down",
        command="I'll take command",
        poll="poll the district",
        offer="I have 2 for 7",
        send="yes send it",
        answers=["count me in", "👍", "can't, sorry"],
        ack="got it",
        moves=["leaving now", "I'm at the command post", "heading home", "home safe"],
    ),
    "fr": SimpleNamespace(
        request="Besoin de 2 chercheurs à pied en relève demain 7h à l'aréna d'Orford, Estrie. Contact sgt "
        "Roy 418 555-0142",
        callout="mobilisation générale, pagayeur en retard au lac Brompton",
        stand_down="personne retrouvée, fin des recherches",
        command="je prends le commandement",
        poll="sonde le district",
        offer="j'en ai 2 pour 7h",
        send="oui envoie",
        answers=["dispo", "j'y serai", "pas dispo"],
        ack="reçu",
        moves=["en route", "arrivé", "je rentre chez nous", "rendu chez nous"],
    ),
}


def stages(net):
    return net.look(lambda work: [one.stage for one in work.all(Response)])


def travel(net, people, words, expected):
    for text, stage in zip(words, expected, strict=True):
        for phone in people:
            phone.say(text)
        assert stages(net)[: len(people)] == [stage] * len(people), text


@pytest.mark.parametrize("language", WORDS)
def test_a_request(net, language):
    says, chain = WORDS[language], desks(net)
    volunteers = net.members(3, district="Estrie", language=language)
    chain.coordinator.say(f"/language {language}")  # long before
    chain.cso.say(says.request)
    chain.cso.expect("Reason: relief", "Number: 2", "Dec 22, 07:00", "Roy 418 555-0142", "Orford")
    chain.cog.expect_nothing()
    chain.cso.say("yes")
    chain.cog.say("yes")
    chain.coordinator.say(says.poll)
    for volunteer, answer in zip(volunteers, says.answers, strict=True):
        volunteer.say(answer)
    chain.coordinator.say(says.offer)
    chain.coordinator.say(says.send)
    chain.cog.say("yes")
    chain.cso.say(says.ack)
    chain.cso.sees("2 on foot", "Acknowledged")
    assert stages(net) == [Stage.CALLED, Stage.CALLED, Stage.STANDBY]
    for volunteer in volunteers[:2]:
        volunteer.say(says.ack)
    travel(net, volunteers[:2], says.moves, [Stage.EN_ROUTE, Stage.ON_SCENE, Stage.HOMEWARD, Stage.HOME])
    assert not chain.coordinator.ignore("💬")
    net.ignore(*vars(chain).values(), *volunteers)


@pytest.mark.parametrize("language", WORDS)
def test_a_callout(net, language):
    says = WORDS[language]
    coordinator = net.member("Cora", "coordinator", district="Estrie", language=language)
    where = {"group": "Ridge", "district": "Estrie", "language": language}
    chief = net.member("Chris", "commander", **where)
    volunteers = net.members(3, **where)
    coordinator.say(says.callout)
    coordinator.expect("333", "Brompton")
    chief.expect_nothing()
    coordinator.say(says.send)
    chief.say(says.command)
    for volunteer, answer in zip(volunteers, says.answers, strict=True):
        volunteer.say(answer)
    going = [chief, *volunteers[:2]]
    travel(net, going, says.moves[:2], [Stage.EN_ROUTE, Stage.ON_SCENE])
    coordinator.say(says.stand_down)
    coordinator.say(says.send)
    travel(net, going, says.moves[2:], [Stage.HOMEWARD, Stage.HOME])
    coordinator.sees("Everyone is home" if language == "en" else "Tout le monde")
    assert not coordinator.ignore("💬")
    net.ignore(coordinator, chief, *volunteers)


def test_a_forwarded_email_opens_a_request_whose_notes_reach_the_desks_alone(net):
    chain = desks(net)
    ana = net.member("Ana", district="Beauce")
    chain.cso.say(FRENCH_EMAIL, **FORWARDED)
    chain.cso.expect("Number: 15", "2 dog handler", "06:30", "Beauce", "raquettes", "[Send the request]")
    chain.cso.press("Send the request")
    chain.cog.expect("Notes: Nous recherchons un homme de 74 ans")
    chain.cog.press("Relay")
    assert "raquettes" in net.look(lambda work: work.first(Request).notes)
    ana.expect_nothing()
    net.ignore(chain.cso, chain.cog, chain.aqbrs)


def test_a_sentence_asks_only_for_what_it_lacks(net):
    cso = desks(net).cso
    cso.say(
        "Besoin de 12 chercheurs à pied demain 7h au stationnement P2, Estrie. Contact sgt de "
        "garde 418 555-0142"
    )
    cso.expect("Why are volunteers needed?")
    cso.say("relève")
    cso.expect("Number: 12", "stationnement P2", "[Send the request]")


def test_an_email_about_a_missing_person_opens_a_callout_and_keeps_the_details_from_members(net):
    team = small_team(net, 1)
    team.officer.say(ENGLISH_EMAIL)
    team.officer.expect("Which level?")
    team.officer.say("333")
    team.officer.expect("Overdue hunter near Gould", "Cst. Ray Lee", "diabetes")
    team.officer.press("Send the callout")
    assert "diabetes" not in team.members[0].expect("Overdue hunter near Gould", "Gould fire hall").text
    net.ignore(team.officer, team.chief)


def test_a_member_opens_nothing_and_a_commanders_call_for_hands_is_no_request(net):
    team = on_scene(net, 1)
    team.members[0].say("full callout, overdue paddler")
    team.members[0].expect("nothing changed")
    team.chief.expect("overdue paddler")
    team.chief.say("need 4 people at the creek")
    team.chief.expect("did not understand")


@pytest.mark.parametrize("words", ["Annulez la demande, monsieur est revenu", "subject found, stand down"])
def test_a_sentence_withdraws_ones_request_at_its_preview(net, words):
    chain = desks(net)
    ask_for(chain.cso, 12)
    net.ignore(chain.cso, chain.cog)
    chain.cso.say(words)
    chain.cso.expect(words, "[Withdraw the request]")
    chain.cog.expect_nothing()


def test_a_date_and_an_hour_on_lines_of_their_own_make_one_time(net):
    cso = desks(net).cso
    cso.say(
        "Bonjour,\nSuite à notre conversation de 13h15, besoin de 15 chercheurs à pied en relève, Estrie.\n"
        "Date : jeudi 24 décembre\nHeure : 7h00\nLieu : aréna\nMerci,\nSgt Roy\n819 555-0130"
    )
    cso.expect("Dec 24, 07:00", "[Send the request]")


def test_a_missing_person_opens_a_callout_unless_a_search_is_on(net):
    team = small_team(net, 1)
    team.officer.say("Enfant disparu au parc Jacques-Cartier")
    team.officer.expect("Which level?")
    team.officer.say("333")
    team.officer.press("Send the callout")
    team.officer.press("Finish")
    net.ignore(team.officer, team.chief, *team.members)
    team.officer.say("missing child wears red")
    team.officer.expect("did not understand")
