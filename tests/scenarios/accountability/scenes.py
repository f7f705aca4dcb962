"""Openings for the MAYDAY and check-in scenarios, and what they look up."""

from types import SimpleNamespace

from db.models import Crew, Mayday, Member
from tests.harness.staging import staged
from tests.harness.stories import call_out

ALARM = "🆘 MAYDAY: Ana Roy\n"


@staged
def with_names(net):
    """The commander, Ana, Sam and Luc are on scene. Alex dispatches from afar."""
    scene = SimpleNamespace(
        officer=net.member("Alex Officer", "alert_officer"),
        chief=net.member("Chris Chief", "commander", group="Ridge"),
        ana=net.member("Ana Roy", group="Ridge"),
        sam=net.member("Sam Patel", group="Ridge"),
        luc=net.member("Luc Gagnon", group="Ridge"),
    )
    call_out(scene.officer)
    scene.chief.press("Take command")
    for phone in (scene.chief, scene.ana, scene.sam, scene.luc):
        phone.say("/arrived")
    net.ignore(scene.officer, scene.chief, scene.ana, scene.sam, scene.luc)
    return scene


@staged
def two_teams(net):
    """Ana leads Team 1, with Luc. Sam is Team 2."""
    scene = with_names.__wrapped__(net)
    for team in ("Team 1\nleader: Ana\nmembers: Luc", "Team 2\nleader: Sam"):
        scene.chief.say(f"/team\nname: {team}")
        scene.chief.say("yes")
    net.ignore(scene.chief, scene.ana, scene.sam, scene.luc)
    return scene


def the_mayday(net):
    (mayday,) = net.look(lambda work: work.all(Mayday))
    return mayday


def position_of(net, phone):
    place = net.look(lambda work: work.get(Member, phone.member_id).position)
    return place and (place.latitude, place.longitude)


def last_heard(net, name):
    return net.look(lambda work: work.first(Crew, Crew.name == name).last_contact_at)
