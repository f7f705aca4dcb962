"""The scenes on which test_authority tries every action.

Each returns the phones by part, with the bot stopped, and the numbers that its table's rows name.
"""

import re

from db.models import InboxRow, Mayday, Member, Operation, PhaseRun, Place, Response, Role
from tests.harness.busy_night import busy_night, one_in_each_role
from tests.scenarios.fallback.services import running_services


def with_outsiders(net, cast, group="Ridge"):
    """Add a stranger and a removed member who held every role, and stop the bot."""
    net.stop()
    net.ignore(*cast.values())
    removed = net.member("Rex", " ".join(Role), group=group)
    net.look(lambda work: setattr(work.get(Member, removed.member_id), "removed_at", work.now))
    return {**cast, "stranger": net.stranger("Stan"), "removed": removed}


def written_on(phone, label):
    """Return what a button's data holds after the name of its action."""
    return phone.button(label)[1].partition(":")[2]


def in_operations(net):
    return with_outsiders(net, busy_night(net)), {}


def at_the_desk(net):
    """Add to the busy night what the roster, the forms and the conversations act on.

    Member 3 is `member`. The admin made invitation 1, which applicant 1 used, and sent test 1 to `neighbour`.
    `searcher` began clue 1, `driver` sent photo 1, and `witness` has written a message.
    Operation 1 and MAYDAY 1 have a position.
    """
    night = busy_night(net)
    numbers = _roster_work(net, night) | _paperwork(night) | _drafts(net, night)
    driver = night["driver"].member_id
    numbers["driving"] = net.look(lambda work: work.first(Response, Response.member_id == driver).id)
    numbers["moved"] = net.look(
        lambda work: int(work.get(Response, numbers["driving"]).stage_since.timestamp())
    )
    night["member"].say("where do we park?")
    numbers["wrote"] = written_on(night["opener"], "Answer Member")
    cast = with_outsiders(net, night)
    net.look(_give_positions)
    with running_services() as services:
        services.use(net, "sms", "push")
    return cast, numbers


def _give_positions(work):
    work.get(Operation, 1).place = work.get(Mayday, 1).location = Place("", 46.8139, -71.208)


def _roster_work(net, night):
    admin = night["admin"]
    unlinked = net.member("Una Unlinked", group="Ridge", district="Estrie", linked=False)
    admin.forge("p.link")
    admin.say("Ridge")
    admin.press("Make the link")
    applicant = net.stranger("Applicant")
    applicant.say("/start " + re.search(r"start=([\w-]+)", admin.sees("start=").text)[1])
    applicant.ignore()
    admin.say("/test Valley")
    admin.press("Send the test")
    return {"unlinked": unlinked.member_id}


def _paperwork(night):
    chief = night["chief"]
    night["searcher"].say("/clue A glove")
    night["searcher"].press("Finish")
    night["driver"].send_file("photo", "A boot print")
    night["witness"].say("/message We need a litter")
    night["witness"].press("Chief")
    chief.say("/form 2026-001 306 1")
    sign = written_on(chief, "Mark as checked")
    chief.say("/form 2026-001 305")
    chief.press("Hazards")
    chief.press("Add a row")
    chief.say("Thin ice")
    chief.press("Finish")
    hazards, _section, row = written_on(chief, "1").split(":")
    return {"sign": sign, "send": written_on(night["witness"], "Send it"), "hazards": hazards, "row": row}


def _drafts(net, night):
    """Leave `cso` at a question, `dispatcher` at a preview, and `area_command` choosing an operation."""
    night["cso"].say("/request")
    asked, _field, key = written_on(night["cso"], "relief").split(":")
    night["cso"].say("relief")
    heard = net.look(lambda work: work.all(InboxRow)[-1].id)
    night["cso"].press("Back")
    night["dispatcher"].say("/callout 111 Lost dog")
    previewed, digest = written_on(night["dispatcher"], "Send the callout").split(":")
    night["area_command"].say("/log All quiet")
    choice, picked = written_on(night["area_command"], "2026-001").split(":")
    return {
        "asked": asked,
        "key": key,
        "heard": heard,
        "previewed": previewed,
        "digest": digest,
        "choice": choice,
        "picked": picked,
    }


def in_a_centre(net):
    """The roles' centre is evacuating. South is locked down, with its relief coming. East is returning."""
    cast = one_in_each_role(net)
    cast["off_shift"] = net.member("Noa Next", "operator", group="Centre")
    cast["south_lead"] = net.member("Sol Lead", "operations_lead", group="South")
    cast["south_relief"] = net.member("Sid Relief", "operator", group="South")
    cast["east_lead"] = net.member("Eva Lead", "operations_lead", group="East")
    for part in ("off_shift", "south_relief"):
        cast[part].say("/shift off")
    numbers = {part: cast[part].member_id for part in ("operator", "south_relief")}
    numbers["event"], numbers["run"] = _order(cast["operations_lead"], "immediate Fire")
    _event, numbers["lockdown"] = _order(cast["south_lead"], "lockdown shooter")
    cast["south_relief"].press("I will be there")
    _order(cast["east_lead"], "immediate Fire")
    _event, numbers["returning"] = _order(cast["east_lead"], "return")
    for step in ("☐ 1.", "☐ 2."):  # the third calls the next shift
        cast["east_lead"].press(step)
    numbers["step"] = written_on(cast["deputy"], "☐")
    return with_outsiders(net, cast, "Centre"), numbers


def _order(lead, words):
    """Give an order, and return the numbers of its event and its run."""
    lead.say(f"/evacuation {words}")
    lead.say("yes")
    run = lead.network.look(lambda work: work.all(PhaseRun)[-1])
    return run.event_id, run.id


def in_an_exercise(net):
    """`commander` directs exercise 1. `area_command` directs exercise 2, which is paused."""
    cast = one_in_each_role(net)
    setup = "name: Drill\ndirector: me\ndegree: really move\noutside calls: no"
    for director in (cast["commander"], cast["area_command"]):
        director.say("/drill new")
        director.say(setup)
        director.press("Start the exercise")
    cast["area_command"].forge("x.pause:2")
    return with_outsiders(net, cast), {}
