"""A search with something in every panel of the board. Its people and places are invented."""

from types import SimpleNamespace

from db.models import Sheet
from tests.harness.stories import REQUEST

BASE = (45.3172, -72.2386)
SECRETS = ("Lost child", "Parking P2", "418-555", "Duty sergeant", "broken ankle", "Jane Doe")


def search(net, names=("Émilie Côté", "Sam Patel", "Rose Lavoie", "Paul Bolduc"), needs="1 FTL, 4 FTM"):
    """A limited callout has gone out, and has a commander on scene. Nobody else has answered."""
    here = {"group": "Ridge", "district": "Estrie"}
    cast = SimpleNamespace(
        officer=net.member("Karine Bouchard", "alert_officer"),
        chief=net.member("Chris Morgan", "commander", **here),
        members=[
            net.member(name, qualifications="FTM" if place % 5 else "FTL", **here)
            for place, name in enumerate(names)
        ],
    )
    cast.officer.say(f"/callout 332 Lost child, Mont Orford\nneeds: {needs}\nplace: {BASE[0]}, {BASE[1]}")
    cast.officer.press("Send the callout")
    cast.officer.press("Finish")
    cast.chief.say("/command")
    cast.chief.say("/arrived")
    return cast


def arrive(phone, north, east):
    """Metres from the base."""
    phone.say("/arrived")
    phone.send_pin(BASE[0] + north / 111_200, BASE[1] + east / 78_200)


def ask_for_relief(net):
    cso, cog = net.member("Marie Tremblay", "cso"), net.member("Daniel Roy", "cog")
    cso.say(REQUEST.format(number=12))
    cso.press("Send the request")
    return cog


def find_clue(net, number, north, east):
    place = {"words": "", "latitude": BASE[0] + north / 111_200, "longitude": BASE[1] + east / 78_200}
    answers = {"place": place, "description": "Jane Doe's mitten"}
    net.look(
        lambda work: work.add(
            Sheet(operation_id=1, form="204C", number=number, answers=answers, begun_at=work.now)
        )
    )
