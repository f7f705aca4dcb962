"""The invented people, what each might type, and the openings that a random night starts from."""

from types import SimpleNamespace

from tests.harness.stories import REQUEST

ANYONE = [
    *("yes", "oui", "no", "non", "ok", "/ack", "/status", "/start", "/cancel", "/back", "/skip"),
    *("1", "2", "3", "tomorrow 9:00", "in 30 min", "Ana", "Team 1", "near the creek", "Sgt Roy 418 555-0177"),
]
IN_THE_FIELD = [
    *(
        "dispo",
        "pas dispo",
        "oui mais pas avant 18h",
        "reçu",
        "en route",
        "20 min late",
        "arrivé",
        "all good",
    ),
    *("heading home", "rendu chez nous", "where do we park?", "I'll take command"),
    *("/yes", "/yes", "/no", "/later in 2h", "/yes tomorrow 15:00", "/yes in 20 min", "/yes until 18:00"),
    *(
        "/enroute",
        "/enroute",
        "/arrived",
        "/arrived",
        "/leaving",
        "/home",
        "/arrived 5 min ago",
        "/leaving 16:00",
    ),
    *("/ok", "/car 2", "/car", "/log Bridge is out", "/clue red glove", "/away in 3h", "/page 418 555-0100"),
    *("MAYDAY", "Mayday pour Ben, il ne respire plus", "mayday exercise", "mayday cancelled", "je saigne"),
]
OFFICER = [
    *("full callout, overdue paddler", "subject found, stand down", "send it"),
    *("/callout 333 Lost child", "/callout 222 Overdue canoe", "/callout 332 Lost skier\nneeds: 2"),
    *(
        "/level 333",
        "/level 222",
        "/level 331",
        "/standdown found",
        "/standdown suspended",
        "/resume",
        "/close",
    ),
    *(
        "/command",
        "/post",
        "/record",
        "/team",
        "/par",
        "/par every 20",
        "/radio",
        "/extend",
        "/solo",
        "/board",
    ),
    *("/bulletin weather Snow at 18:00", "/bulletin base Church hall", "/equipment Ropes", "/period"),
]
DRILL = "/drill\nname: Winter drill\ndirector: me\ndegree: really move\noutside calls: no"
DIRECTOR = [DRILL, "/drill callout 333 Lost hiker", "/drill end", "/drill"]
POLICE = [
    "Need 2 on foot tomorrow 8am, relief, meet at the arena, Estrie. Call Sgt Roy 418 555-0177",
    *(REQUEST.format(number=number) for number in (1, 3)),
    REQUEST.format(number=2).replace("tomorrow 7h", "now"),
    *("number: 1", "number: 2", "number: 4", "when: tomorrow 5:00", "when: tomorrow 18:00", "when: in 1h"),
    *("place: Parking P5", "district: Beauce", "district: Estrie", "reason: relief\nwhen: in 3h"),
]
COORDINATOR = [
    "j'en ai 2",
    "personne ce soir",
    "poll them",
    "/respond 0",
    "/respond 1",
    "/respond 2",
    "/respond all",
    "/respond 2 tomorrow 9:00",
]
STAFF = [
    "/shift on",
    "/shift off",
    "/evacuation",
    "/evacuation alert Smoke",
    "/log Smoke is thicker",
    "MAYDAY",
]
LEAD = [f"/evacuation {order}" for order in ("planned", "immediate", "lockdown", "cancel", "return", "close")]


def enrol(net):
    """Those whose figures the checks read use English."""
    net.configure(districts={"Estrie": {"neighbours": ["Beauce"]}})

    def person(name, roles, says, **details):
        phone = net.member(name, roles, **details)
        phone.says = says
        return phone

    estrie = {"group": "Ridge", "district": "Estrie"}
    beauce = {"group": "Valley", "district": "Beauce"}
    return SimpleNamespace(
        cso=person("Sam Police", "cso", POLICE),
        cog=person("Gil Government", "cog", ANYONE),
        aqbrs=person("Ari Association", "aqbrs", ANYONE),
        estrie=person("Cora Estrie", "coordinator", COORDINATOR * 5 + OFFICER, district="Estrie"),
        beauce=person("Bea Beauce", "coordinator", COORDINATOR, district="Beauce"),
        officer=person("Alex Officer", "alert_officer admin", OFFICER + DIRECTOR),
        chief=person("Chris Chief", "commander", OFFICER + IN_THE_FIELD, **estrie),
        second=person("Sol Second", "commander group_dispatcher", OFFICER + IN_THE_FIELD, **beauce),
        ana=person("Ana", "", IN_THE_FIELD, **estrie),
        ben=person("Ben", "", IN_THE_FIELD, language="fr", **estrie),
        cam=person("Cam", "", IN_THE_FIELD, **estrie),
        dom=person("Dom", "", IN_THE_FIELD, language="fr", **beauce),
        lead=person("Lee Lead", "operations_lead", STAFF + LEAD * 2, group="North"),
        deputy=person("Dana Deputy", "deputy", STAFF + LEAD, group="North"),
        operator=person("Oli Operator", "operator", STAFF, language="fr", group="North"),
    )


# A step is a person, then what they type or, in brackets, the button that they press.
POLLED = [
    ("cso", REQUEST.format(number=3)),
    ("cso", "[Send the request"),
    ("cog", "[Relay as"),
    ("estrie", "[Poll the district"),
    ("ana", "[Yes"),
    ("ben", "[Oui"),
]
CONFIRMED = [*POLLED, ("cam", "[Yes"), ("estrie", "/respond 3"), ("cog", "[Confirm"), ("cso", "[Acknowledge")]
TWO_DISTRICTS = [
    *POLLED,
    ("estrie", "/respond 2"),
    ("aqbrs", "[Ask Beauce"),
    ("beauce", "[Poll the district"),
    ("dom", "[Oui"),
    ("beauce", "/respond 1"),
    ("aqbrs", "[Report"),
    ("cog", "[Confirm"),
    ("cso", "[Amend"),
]
SENT = [("officer", "[Send the callout"), ("officer", "[Finish"), ("chief", "[Take command")]
CALLED_OUT = [
    ("officer", "/callout 333 Lost hiker"),
    *SENT,
    ("ana", "[Yes"),
    ("ben", "[Oui"),
    ("ben", "/enroute"),
]
ARRIVALS = [(who, "/arrived") for who in ("chief", "ana", "ben", "cam")]
IN_AN_EXERCISE = [("officer", DRILL), ("officer", "[Start the exercise")]
OPENINGS = {
    "polled": POLLED,
    "confirmed": CONFIRMED,
    "two districts": TWO_DISTRICTS,
    "called out": CALLED_OUT,
    "request and callout": [*CONFIRMED, ("officer", "/callout 333 Lost hiker"), *SENT[:2]],
    "on scene": [*CALLED_OUT, *ARRIVALS],
    "mayday": [*CALLED_OUT, *ARRIVALS, ("ana", "MAYDAY")],
    "exercise": [*IN_AN_EXERCISE, ("officer", "/drill callout 333 Lost hiker"), *SENT, *ARRIVALS],
    "evacuation": [("deputy", "/evacuation alert Smoke"), ("deputy", "[Raise the alert")],
    "immediate evacuation": [("lead", "/evacuation immediate"), ("lead", "[Order the evacuation")],
}
