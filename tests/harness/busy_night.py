"""A night on which everything is happening at once, with one person in each role."""

from db.models import Role
from tests.harness.staging import staged
from tests.harness.stories import ask_for, call_out

IN_A_CENTRE = (Role.MANAGEMENT, Role.OPERATIONS_LEAD, Role.RELOCATION_LEAD, Role.DEPUTY, Role.OPERATOR)
RIDGE = {"group": "Ridge", "district": "Estrie"}


def one_in_each_role(net):
    places = {role: {"group": "Centre"} if role in IN_A_CENTRE else RIDGE for role in Role}
    return {
        role.value: net.member(f"The {role.value}", role.value, **place) for role, place in places.items()
    }


@staged
def busy_night(net):
    """Gives the phones by role, and by part played.

    Operation 1 is a callout: `opener` is its alert officer and `chief` commands on scene, where
    `searcher` leads crew 2, a team, and `victim` and `witness` have called MAYDAYs 1 and 2, so PAR 1 runs.
    `member` has response 2 and has not answered; `driver` is en route in crew 1, a car. Request 1 waits for
    the COG; request 2 is operation 2 and waits for offer 1. Summons 1 asks for equipment.
    """
    net.configure(districts={"Estrie": {"neighbours": ["Beauce"]}})
    night = {
        "chief": net.member("Chief", "commander", **RIDGE),
        "opener": net.member("Opener", "alert_officer"),
    }
    night |= {
        part: net.member(part.title(), **RIDGE)
        for part in ("member", "searcher", "victim", "witness", "driver")
    }
    call_out(night["opener"])
    night |= one_in_each_role(net)
    night["neighbour"] = net.member(
        "Neighbour", "coordinator group_dispatcher", group="Valley", district="Beauce"
    )
    night["chief"].press("Take command")
    night["driver"].say("/enroute")
    for part in ("chief", "searcher", "victim", "witness"):
        night[part].say("/arrived")
    night["chief"].say("/team\nname: Team 1\nleader: Searcher")
    night["chief"].say("yes")
    night["opener"].say("/press We are searching.")
    night["opener"].say("yes")
    night["opener"].say("/bulletin weather Snow at dusk")
    night["opener"].say("yes")
    night["chief"].say("/equipment A litter")
    night["chief"].press("Send the page")
    ask_for(night["cso"], 12)
    ask_for(night["cso"], 4)
    night["cog"].press("Relay as")
    for part in ("victim", "witness"):
        night[part].say("MAYDAY")
        night[part].press("Finish")
        night["chief"].say("/ack")
    net.ignore(*night.values())
    return night
