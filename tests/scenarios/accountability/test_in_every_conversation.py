"""Noise and a MAYDAY in the middle of every conversation there is, whose draft is kept."""

import re

from bot.conversation.declaration import CONVERSATIONS
from bot.flows.accountability import rescue
from db.models import Draft, DraftState, Mayday, Member
from tests.harness.busy_night import busy_night
from tests.harness.noise import disturb_every_step, interrupt_with_a_mayday
from tests.harness.rosters import upload
from tests.harness.stories import REQUEST, on_scene
from tests.scenarios.evacuation import openings

# Who opens each conversation, and by what: commands, and buttons by their label or data.
OPENINGS = {
    "request": ("cso", "/request"),
    "amend": ("cso", "r.amend:1"),
    "withdraw": ("cso", "r.withdraw:1"),
    "step": ("cog", "r.with:1:1:return"),
    "respond": ("coordinator", "/respond"),
    "callout": ("opener", "/callout"),
    "intake": ("opener", "/intake"),
    "urgency": ("opener", "/urgency"),
    "level": ("opener", "/level"),
    "post": ("opener", "/post"),
    "record": ("opener", "/record"),
    "team": ("opener", "/team"),
    "surplus": ("opener", "c.surplus:1"),
    "standdown": ("opener", "/standdown"),
    "bulletin": ("opener", "/bulletin"),
    "press": ("opener", "/press"),
    "ride_home": ("opener", "c.ridehome:2"),
    "radio": ("opener", "/radio"),
    "extend": ("opener", "/extend"),
    "correct_radio": ("opener", "/radio team 1 all well", "It was not Team 1"),
    "approval": ("chief", "c.statement:1:1"),
    "close_par": ("chief", "m.parclose:1"),
    "rescuers": ("chief", "m.duty:1:fast"),
    "channel": ("chief", "m.duty:1:channel"),
    "write_to_caller": ("chief", "m.write:1"),
    "merge": ("chief", "m.merge:2:1"),
    "cancel_mayday": ("chief", "m.cancel:1"),
    "write_back": ("opener", "say.answer:1"),
    "later": ("member", "/later"),
    "details": ("member", "c.details:1"),
    "seats": ("member", "c.seats:1"),
    "away": ("member", "/away"),
    "page": ("member", "/page"),
    "log": ("searcher", "/log"),
    "lunar": ("victim", "m.lunar:1:resources"),
    "people_search": ("admin", "p.search:"),
    "people_invite": ("admin", "p.person:"),
    "people_group_link": ("admin", "p.link:"),
    "people_invite_many": ("admin", "p.all:"),
    "people_import": ("admin", "roster.csv"),
    "people_identify": ("admin", "p.identify:1"),
    "people_roles": ("admin", "p.roles:3"),
    "people_group": ("admin", "p.group:3"),
    "people_district": ("admin", "p.district:3"),
    "people_phone": ("admin", "p.phone:3"),
    "people_qualifications": ("admin", "p.qualify:3"),
    "people_remove": ("admin", "p.remove:3"),
    "people_test": ("admin", "/test"),
    "people_first_phone": ("newcomer",),
    "form.204C.clue": ("searcher", "/clue"),
    "form.204.task": ("chief", "f.begin:1:204"),
    "form_signature": ("chief", "/form 2026-001 306 1", "Mark as checked", "Approve for release"),
    "period": ("chief", "f.tool:1:period"),
    "walkin": ("chief", "f.tool:1:walkin"),
    "km": ("searcher", "/km"),
    "drill": ("opener", "/drill"),
    **openings.OPENINGS,
    "resume": ("opener", "c.closing:1", "Found", "Turn everyone around", "/resume 2026-001"),
}
# A real MAYDAY pauses the exercise, which drops these. The exercise scenarios raise one from each.
OF_AN_EXERCISE = ("inject", "end_drill")
WITH_OTHER_CHANNELS = ("channel_address",)  # the fallback scenarios raise one from it


def test_noise_and_a_mayday_interrupt_every_conversation_and_the_draft_is_kept(net):
    night = busy_night(net)
    night["newcomer"] = invite_two(net, night["admin"])
    night["member"].say("where do we park?")
    made_alike = {name for name in CONVERSATIONS if name.startswith("form.")}  # two stand for them all
    assert {*OPENINGS, *OF_AN_EXERCISE, *WITH_OTHER_CHANNELS, *made_alike} == set(CONVERSATIONS)
    first_of_each = {who: name for name, (who, *_steps) in reversed(OPENINGS.items())}
    everyone = [*night.values(), "Applicant"]
    for name, (who, *steps) in OPENINGS.items():
        caller = night[who]
        go_through(caller, steps)
        disturb_every_step(caller, name)
        interrupt_with_a_mayday(caller, name)
        if first_of_each[who] == name:  # to deliver every one would take minutes
            before = open_drafts(net, caller, name)
            caller.say(f"MAYDAY during {name}")
            assert [one for one in net.phones if one is not caller and one.ignore(f"during {name}")], name
            assert open_drafts(net, caller, name) == before
            net.look(end_the_new_maydays)
    net.ignore(*everyone)


def go_through(phone, steps):
    for step in steps:
        if step.endswith(".csv"):
            phone.say(**upload(phone, step, "name\nNoa Neuf\n"))
        else:
            act = phone.say if step.startswith("/") else phone.forge if ":" in step else phone.press
            act(step.removesuffix(":"))


def invite_two(net, admin):
    """One is left waiting for approval. The other has just joined, and is asked for their phone."""
    net.member("Una Unlinked", linked=False)
    joined = [net.stranger("Applicant"), net.stranger("Newcomer")]
    admin.forge("p.link")
    admin.say("Ridge")
    admin.press("Make the link")
    link = re.search(r"start=([\w-]+)", admin.sees("start=").text)[1]
    for phone in joined:
        phone.say(f"/start {link}")
    admin.forge("p.approve:2:")
    joined[1].member_id = net.look(lambda work: work.all(Member)[-1].id)
    return joined[1]


def open_drafts(net, phone, name):
    mine = (Draft.member_id == phone.member_id, Draft.conversation == name, Draft.state == DraftState.OPEN)
    return net.look(lambda work: [(one.id, one.field, one.answers) for one in work.all(Draft, *mine)])


def end_the_new_maydays(work):
    for mayday in work.all(Mayday, Mayday.id > 2, Mayday.ended_at.is_(None)):
        work.actor = mayday.caller
        rescue._end(work, mayday)


def test_the_interrupted_conversation_comes_back_and_goes_through(net):
    team = on_scene(net, 1)
    coordinator = net.member("Cora", "coordinator", district="Estrie")
    coordinator.say("/request\nreason: relief\ntype: on foot")
    coordinator.say("MAYDAY")
    coordinator.press("Finish")
    coordinator.ignore("MAYDAY")
    assert len(coordinator.ignore("How many?")) == 2
    coordinator.say("12")
    coordinator.expect("When are they needed?")
    team.officer.expect("Cora: 12")
    net.ignore(team.officer, team.chief, coordinator)


def test_answers_that_a_mayday_overtook_in_the_queue_still_go_to_their_own_conversation(net):
    on_scene(net, 1)
    coordinator = net.member("Cora", "coordinator", district="Estrie")
    coordinator.say(REQUEST.format(number=""))
    with net.bot_down():
        coordinator.say("12")
        coordinator.say("MAYDAY")
    assert coordinator.received[1].text.startswith("🆘 MAYDAY")
    coordinator.expect("check and confirm", "Number: 12")
    assert net.look(lambda work: work.get(Mayday, 1).location) is None
    net.ignore("Alex Officer", "Chris Chief", coordinator)
