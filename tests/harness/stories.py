"""Openings that several scenarios share. Each leaves its own people's messages read."""

from types import SimpleNamespace

from bot.flows.callouts import responsible_agent
from db.models import Operation
from tests.harness.staging import staged

REQUEST = """/request
reason: relief
type: on foot
number: {number}
when: tomorrow 7h
contact: Duty sergeant 418 555-0142
place: Parking P2, Mont Albert
district: Estrie"""


def call_out(officer, line="333 Lost hiker, Mont Albert"):
    officer.say(f"/callout {line}")
    officer.press("Send the callout")
    officer.press("Finish")
    officer.network.look(_stop_asking_for_the_agent)


def _stop_asking_for_the_agent(work):
    """That reminder has its own scenario, and would interrupt every long one."""
    for operation in work.all(Operation):
        responsible_agent.REMINDER.set(work, operation, None)


def small_team(net, members=3):
    return SimpleNamespace(
        officer=net.member("Alex Officer", "alert_officer"),
        chief=net.member("Chris Chief", "commander", group="Ridge"),
        members=net.members(members, group="Ridge"),
    )


@staged
def under_way(net, members=3):
    """A full callout with a commander; the members have been told to go."""
    team = small_team(net, members)
    call_out(team.officer)
    team.chief.press("Take command")
    for member in team.members:
        member.press("Yes")
    net.ignore(team.officer, team.chief, *team.members)
    return team


@staged
def setting_off(net, members=1):
    """The commander is on scene, and the members on the road."""
    team = under_way(net, members)
    team.chief.say("/arrived")
    for member in team.members:
        member.say("/enroute")
    net.ignore(team.officer, team.chief, *team.members)
    return team


@staged
def on_scene(net, members=3):
    team = under_way(net, members)
    for phone in (team.chief, *team.members):
        phone.say("/arrived")
    net.ignore(team.officer, team.chief, *team.members)
    return team


def desks(net):
    net.configure(districts={"Estrie": {"neighbours": ["Beauce", "Montérégie"]}})
    return SimpleNamespace(
        cso=net.member("Sam Police", "cso"),
        cog=net.member("Gil Government", "cog"),
        aqbrs=net.member("Ari Association", "aqbrs"),
        coordinator=net.member("Cora Estrie", "coordinator", district="Estrie"),
    )


def ask_for(cso, number):
    cso.say(REQUEST.format(number=number))
    cso.press("Send the request")
