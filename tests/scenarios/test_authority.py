"""Every role tries every action. Each try runs the real handlers, and is then rolled back."""

import itertools
from dataclasses import dataclass, replace

import pytest
from sqlalchemy import text

from bot.conversation.heard import Heard
from bot.conversation.said import Account, Said
from bot.engine.work import BotIdentity
from bot.handlers import actions, messages
from bot.handlers.catalogue import load_handlers
from bot.handlers.registry import BINDINGS, all_commands
from bot.practice.simulator.world import BOT
from db.models import InboxRow, Role
from tests.scenarios import authority_scenes as scenes

ROLES = {role.value for role in Role}
PARTS = {"chief", "opener", "member", "searcher", "victim", "witness", "driver", "neighbour"}
MEMBERS = ROLES | PARTS
PARTNERS = {"cso", "cog", "aqbrs"}
CENTRE = {"management", "operations_lead", "relocation_lead", "deputy", "operator"}
OFFICERS = (ROLES - PARTNERS - CENTRE) | {"chief", "opener", "neighbour"}
RUN_IT = {"chief", "opener", "area_command"}
RUN_EITHER = RUN_IT | {"dispatcher"}  # the request's operation has no officer yet, so it falls to dispatch
SPEAK_FOR_RIDGE = RUN_IT | {"group_dispatcher"}
ON_SCENE = {"chief", "searcher", "victim", "witness"}
POLLED = ON_SCENE | {"member", "driver"}
ALERT_OFFICERS = {"opener", "alert_officer"}
NOBODY = set()

# A message or a button's data, and who may. `busy_night` says what each number is.
IN_OPERATIONS = {
    "/request": {"cso", "coordinator", "neighbour", "commander", "chief"},
    "/respond 4": {"coordinator"},
    "r.move:1:1:relay": {"cog"},
    "r.move:1:1:confirm": NOBODY,
    "r.move:1:0:relay": NOBODY,
    "r.attach:1:1:2": {"cog"},
    "r.with:1:1:": {"cog", "cso"} | ALERT_OFFICERS,
    "r.poll:1": {"coordinator"},
    "r.offer:1": {"coordinator", "cog", "cso"} | ALERT_OFFICERS,
    "r.all:1": {"coordinator", "cog", "cso"} | ALERT_OFFICERS,
    "r.none:1": {"coordinator"},
    "r.revise:1:1:2": NOBODY,
    "r.keep:1:1:2": NOBODY,
    "r.amend:1": {"cso"},
    "r.withdraw:1": {"cso"},
    "r.further:2": {"cso"},
    "r.dispute:1:1": NOBODY,
    "/callout 333 x": ALERT_OFFICERS | {"dispatcher", "coordinator", "group_dispatcher", "neighbour"},
    "/page 418 555-0100": MEMBERS,
    "/away 2d": MEMBERS,
    "/mayday": MEMBERS,
    "/ok": MEMBERS,
    "/arrived": (MEMBERS - PARTNERS - CENTRE),
    "/enroute": (MEMBERS - PARTNERS - CENTRE),
    "/leaving": ON_SCENE | {"driver"},
    "/home": ON_SCENE | {"driver"},
    "/later 18:00": {"member"},
    "/car": POLLED,
    "/log x": ON_SCENE | {"driver"} | RUN_EITHER | {"group_dispatcher"},
    "/board": OFFICERS | CENTRE,
    "/command": {"commander"},
    "/level 222": RUN_IT,
    "/standdown": RUN_EITHER,
    "/close": RUN_EITHER,
    "/post": RUN_EITHER,
    "/intake": RUN_IT,
    "/urgency": RUN_IT,
    "/team": RUN_IT,
    "/radio": RUN_IT,
    "/extend": RUN_IT,
    "/bulletin": RUN_EITHER,
    "/press": RUN_EITHER,
    "/record": RUN_EITHER | {"group_dispatcher", "neighbour"},
    "/equipment x": RUN_EITHER | {"incident_staff"},
    "/conflict x": RUN_EITHER | {"incident_staff"},
    "/supervisor x": RUN_EITHER | {"incident_staff", "group_dispatcher", "neighbour"},
    "/par": {"chief", "searcher"},
    "/link": {"admin", "coordinator", "group_dispatcher", "neighbour"},
    "/unlink": NOBODY,
    "c.answer::1:yes": {"member"},
    "c.details:1": POLLED,
    "c.cars:1": POLLED,
    "c.seats:1": POLLED,
    "c.ride:1:": POLLED,
    "c.ride:1:2": NOBODY,
    "c.move:1:en_route:on_scene": {"driver"},
    "c.move:1:standby:called": NOBODY,
    "c.leave:1:1": ON_SCENE,
    "c.noted:1": NOBODY,
    "c.notin:1": NOBODY,
    "c.turned:1": NOBODY,
    "c.command:1": NOBODY,
    "c.command:2": {"commander"},
    "c.transfer:1:1": NOBODY,
    "c.post:1:safety_officer": RUN_IT,
    "c.board:1": OFFICERS,
    "c.roster:1": OFFICERS,
    "c.calldown:1": OFFICERS,
    "c.tools:1": RUN_IT,
    "c.tool:1:standdown": RUN_IT,
    "c.person:2": SPEAK_FOR_RIDGE | {"member"},
    "c.answerfor:2:no": SPEAK_FOR_RIDGE | {"member"},
    "c.movefor:2:standby:called": SPEAK_FOR_RIDGE,
    "c.movefor:2:standby:on_scene": SPEAK_FOR_RIDGE | {"member"},
    "c.movefor:2:on_scene:home": NOBODY,
    "c.again:1": SPEAK_FOR_RIDGE,
    "c.surplus:1": RUN_IT,
    "c.closing:1": RUN_IT,
    "/resume": NOBODY,
    "c.resume:1": NOBODY,
    "c.askgroups:1": NOBODY,
    "c.accept:2": NOBODY,
    "c.closedispatch:1": NOBODY,
    "c.close:1": NOBODY,
    "c.take:1": {"opener"},
    "c.end:1": RUN_IT,
    "c.read:1": ON_SCENE | {"driver", "group_dispatcher"},
    "c.statement:1:0": {"chief"},
    "c.base:1": RUN_IT,
    "c.ridehome:2": RUN_IT,
    "c.teamback:2": RUN_IT | {"searcher"},
    "c.teamback:1": NOBODY,
    "m.declare:": MEMBERS,
    "m.for:1:3": MEMBERS,
    "m.named:1:3:1": MEMBERS,
    "m.real:1": NOBODY,
    "m.ack:1": NOBODY,
    "m.reached:1": NOBODY,
    "m.duty:1:dispatch": {"chief"},
    "m.lunar:1:location": {"victim", "chief"},
    "m.safe:1": {"victim"},
    "m.mistake:1": {"victim", "chief"},
    "m.write:1": {"chief"},
    "m.cancel:1": {"chief"},
    "m.merge:2:1": {"chief"},
    "m.rescue:1": NOBODY,
    "m.ok:1:4": RUN_IT | {"searcher"},
    "m.ok:1:5": NOBODY,
    "m.parclose:1": {"chief"},
    "m.parstop:1": {"chief"},
    "m.checkin:1": MEMBERS,
    "m.heard:1": NOBODY,
    "m.extend:1": SPEAK_FOR_RIDGE,
    "m.byradio:1:dispatch": {"chief"},
    "m.isfor:1:": NOBODY,
    "m.air:1:10:0": NOBODY,
    "m.there:1:0": NOBODY,
    "m.notthere:0": NOBODY,
    "m.noteam:1": RUN_IT,
    "m.solo:1:6": RUN_IT | {"witness"},
    "m.correct:1": NOBODY,
    "m.also:1:2": NOBODY,
    "m.forall:1": NOBODY,
    "m.seen:1": NOBODY,
    "/solo": RUN_EITHER | {"victim", "witness"},
}
ADMIN = {"admin"}
INVITE = ADMIN | {"coordinator", "group_dispatcher", "neighbour"}
COMMAND = {"chief", "area_command"}
IN_THE_FIELD = RUN_IT | ON_SCENE | {"driver"}
# `scenes.at_the_desk` says what each number is.
AT_THE_DESK = {
    "/start": MEMBERS,
    "/help": MEMBERS,
    "/status": MEMBERS,
    "/language": MEMBERS,
    "lang:fr": MEMBERS,
    "topics": MEMBERS,
    "topic:0": MEMBERS,
    "do:roster": ADMIN,
    "page:1": NOBODY,  # it turns only the card that was pressed
    "w.link": OFFICERS | CENTRE,
    "/ack": ON_SCENE | {"driver", "opener", "group_dispatcher", "neighbour"},
    "/yes": {"member", "dispatcher", "cog", "coordinator", "opener"},  # something waits for their yes
    "/no": POLLED | {"dispatcher"},
    "pick:{choice}:{picked}": {"area_command"},
    "/back": {"cso", "dispatcher"},
    "/skip": {"cso"},
    "/cancel": {"cso", "dispatcher"},
    "d.choose:{asked}:reason:{key}": {"cso"},
    "d.skip:{asked}:reason": {"cso"},
    "d.clear:{asked}:reason": NOBODY,  # a request needs its reason
    "d.back:{asked}:reason": {"cso"},
    "d.use:{asked}:reason:{heard}": {"cso"},
    "d.cancel:{asked}": {"cso"},
    "d.fields:{previewed}": {"dispatcher"},
    "d.edit:{previewed}:title": {"dispatcher"},
    "d.confirm:{previewed}:{digest}": {"dispatcher"},
    "say.answer:{wrote}": {"opener", "group_dispatcher"},
    "say.about:{heard}:responses-2": NOBODY,  # only a reply of one's own can be read again
    "say.send:{heard}:{wrote}": NOBODY,  # the message is the CSO's, and those words went to others
    "say.back:1:{moved}:standby:": {"driver"},
    "say.back:1:{moved}:on_scene:": NOBODY,
    "/unclear": ADMIN,
    "/me": MEMBERS,
    "/roster": ADMIN,
    "/invite": INVITE,
    # The admin's test is still running, and the neighbour has nobody to test.
    "/test": {"coordinator", "group_dispatcher", "dispatcher"},
    "p.language:fr": MEMBERS,
    "p.notations": MEMBERS,
    "p.notation:utm": MEMBERS,
    "p.open:3": ADMIN | {"member"},
    "p.phone:3": ADMIN | {"member"},
    "p.search": ADMIN,
    "p.roles:3": ADMIN,
    "p.group:3": ADMIN,
    "p.district:3": ADMIN,
    "p.qualify:3": ADMIN,
    "p.remove:{unlinked}": ADMIN,
    "p.invite:{unlinked}": INVITE - {"neighbour"},
    "p.person": INVITE,
    "p.link": INVITE,
    "p.links": INVITE,
    "p.all": INVITE,
    "p.revoke:1": ADMIN,
    "p.approve:1:": ADMIN,
    "p.identify:1": ADMIN,
    "p.refuse:1": ADMIN,
    "p.received:1": {"neighbour"},
    "p.end:1": ADMIN,
    "/channels": MEMBERS,
    "ch.open:3": ADMIN | {"member"},
    "ch.first:3:sms": ADMIN | {"member"},
    "ch.switch:3:sms:0": ADMIN | {"member"},
    "ch.address:3:push": ADMIN | {"member"},
    "ch.revoke:3": ADMIN | {"member"},
    "ch.link:{driving}": SPEAK_FOR_RIDGE | {"driver"},
    "ch.revokefor:{driving}": SPEAK_FOR_RIDGE | {"driver"},
    "c.map:1": {"driver"},
    "m.map:1:location": {"chief"},
    "/form 2026-001": IN_THE_FIELD,
    "/clue x": IN_THE_FIELD | RUN_EITHER,
    "/track": IN_THE_FIELD | RUN_EITHER,
    "/message x": IN_THE_FIELD | RUN_EITHER,
    "/period": COMMAND | {"dispatcher"},
    "/walkin": RUN_EITHER,
    "/km 12": ON_SCENE,
    "f.km:1": ON_SCENE,
    "f.index:1": IN_THE_FIELD,
    "f.form:1:302": COMMAND,
    "f.open:1:211:1": RUN_IT,
    "f.open:1:204C:1": RUN_IT | {"searcher"},
    "f.begin:1:204": RUN_IT,
    "f.begin:1:204C": IN_THE_FIELD,
    "f.tool:1:period": COMMAND,
    "f.part:{hazards}:hazards": IN_THE_FIELD,
    "f.row:{hazards}:hazards:{row}": IN_THE_FIELD,
    "f.fill:{hazards}:hazards::": RUN_IT,
    "f.remove:{hazards}:hazards:{row}": RUN_IT,
    "f.sign:{sign}": {"chief"},
    "f.do:{send}": {"witness"},
    "f.print:1:302:1": COMMAND,
    "f.link:1:211:1": IN_THE_FIELD,  # the page checks who may read the sheet
    "f.clue:1": {"driver"},
}
LEADS = {"management", "operations_lead", "relocation_lead"}
STAFF = CENTRE | {"off_shift"}
ANY_STAFF = STAFF | {"south_lead", "south_relief", "east_lead"}
# `scenes.in_a_centre` says what each number is.
IN_A_CENTRE = {
    "/evacuation": ANY_STAFF,
    "/evacuation alert x": ANY_STAFF,
    "/evacuation out": STAFF | {"south_lead", "south_relief"},
    "/evacuation roll call": LEADS,
    "/evacuation roles": LEADS | {"south_lead", "east_lead"},
    "/evacuation report": LEADS | {"south_lead", "east_lead"},
    "/shift on": ANY_STAFF,
    "e.shift:1": ANY_STAFF,
    "e.booklet": ANY_STAFF,
    "e.menu:{event}": STAFF,
    "e.raise:{event}": STAFF,
    "e.list:{event}": STAFF,
    "e.progress:{event}": LEADS,
    "e.log:{event}": LEADS,
    "e.report:{event}": LEADS,
    "e.order:return:{event}": LEADS,
    "e.lockdown:{event}": STAFF,  # all but the leads are offered a silent alert instead
    "e.cancel:{event}": LEADS,
    "e.close:{event}": NOBODY,  # until it is cancelled
    "e.assign:{event}": LEADS,
    "e.ack:{run}": CENTRE - {"operations_lead"},  # who gave the order
    "e.comment:{run}": STAFF,
    "e.override:{run}": LEADS,
    "e.reached:{run}:{operator}": STAFF,
    "e.tick:{step}": {"deputy"},
    "e.leave:{run}": STAFF,
    "e.where:{run}:out": STAFF,
    "e.seen:{run}:{operator}": LEADS,
    "e.roll:{run}": LEADS,
    "e.relief:{lockdown}:0": {"south_relief"},
    "e.relieffor:{lockdown}:{south_relief}:0": {"south_lead"},
    "e.sitetick:{lockdown}:1:1": {"south_relief"},
    "e.phoned:{returning}:operations_lead:3": {"east_lead"},
}
DIRECT = ADMIN | {"commander"}
# `scenes.in_an_exercise` says what each number is.
IN_AN_EXERCISE = {
    "/drill new": ROLES - {"operator"},
    "x.run:1:callout": {"alert_officer", "dispatcher", "coordinator", "group_dispatcher"},
    "x.inject:1": DIRECT,
    "x.pause:1": DIRECT,
    "x.resume:2": ADMIN | {"area_command"},
    "x.report:1": DIRECT,
    "x.end:1": DIRECT,
}
TABLES = {
    scenes.in_operations: IN_OPERATIONS,
    scenes.at_the_desk: AT_THE_DESK,
    scenes.in_a_centre: IN_A_CENTRE,
    scenes.in_an_exercise: IN_AN_EXERCISE,
}
# Pressed a second time, these must refuse and change nothing.
ONCE = [
    "r.move:1:1:relay",
    "r.attach:1:1:2",
    "r.poll:1",
    "r.none:1",
    "c.move:1:en_route:on_scene",
    "c.command:2",
]
ONCE += ["c.movefor:2:standby:called", "c.take:1", "c.end:1", "c.read:1", "c.statement:1:0", "c.teamback:2"]
ONCE += ["m.for:1:3", "m.duty:1:dispatch", "m.ok:1:4"]
TRACES = text(
    "select (select max(id) from journal), (select max(id) from drafts),"
    " (select max(id) from outbox where chat_id != :chat), (select max(id) from inbox) as heard"
)


@dataclass
class Effect:
    refused: bool
    changed: bool  # it wrote in the journal, opened a conversation or told someone else


def attempt(work, phone, action):
    account = Account(phone.chat.id, phone.name)
    chat = actions.Chat(phone.chat.id)

    def traces():
        return work.session.flush() or work.session.execute(TRACES, {"chat": chat.id}).one()

    def act():
        if action.startswith("/"):
            messages.hear(work, Said(action, account=account))
        else:
            work.origin.tapped_message_id = -1
            actions.press(work, action, None)

    before = traces()
    work.actor = actions.member_of(work, account)
    row = InboxRow(id=before.heard, received_at=work.now)
    actions.set_origin(work, row, Heard("telegram", chat, Said(account=account)))
    refusal = actions.attempt(work, act)
    # A stranger's command is answered with a word on how to join, which is no Refusal.
    return Effect(bool(refusal) or work.actor is None, traces() != before)


def undone(net, action):
    """Return what `action(work)` returns, and keep nothing that it did."""

    def run(work):
        result = action(replace(work, settings=net.rig.settings, bot=BotIdentity(BOT["username"])))
        work.session.rollback()
        return result

    return net.look(run)


def tries(net, phone, *actions_in_turn):
    return undone(net, lambda work: [attempt(work, phone, action) for action in actions_in_turn])


def everyone_tries(net, cast, action):
    """Return the effect of each one's try. Those who are refused share a transaction, which is faster."""
    effects = {}

    def until_one_succeeds(work):
        for who in [who for who in cast if who not in effects]:
            effects[who] = attempt(replace(work), cast[who], action)
            if effects[who] != Effect(refused=True, changed=False):
                return

    while len(effects) < len(cast):
        undone(net, until_one_succeeds)
    return effects


def test_every_action_has_its_row():
    load_handlers()
    rows = {action.replace(":", " ").split()[0] for table in TABLES.values() for action in table}
    assert rows == {*BINDINGS, *(f"/{one.english}" for one in all_commands())}


@pytest.mark.parametrize("scene", TABLES, ids=lambda scene: scene.__name__)
def test_every_role_on_every_action(net, scene):
    cast, numbers = scene(net)
    wrong = []
    for action, allowed in TABLES[scene].items():
        effects = everyone_tries(net, cast, action.format(**numbers))
        could = {who for who, effect in effects.items() if not effect.refused}
        leaked = {who for who, effect in effects.items() if effect.refused and effect.changed}
        if could != allowed or leaked:
            wrong.append(
                f"{action}: also {sorted(could - allowed)}, not {sorted(allowed - could)}, leaked {leaked}"
            )
    assert not wrong, "\n".join(wrong)


def test_stale_and_forged_buttons_change_nothing(net):
    cast, _numbers = scenes.in_operations(net)
    for action in ONCE:
        effects = tries(net, cast[min(IN_OPERATIONS[action])], action, action)
        assert effects == [Effect(False, True), Effect(True, False)], action

    junk = itertools.cycle(["", "-1", "0", "999", "9" * 30, "1e3", "é"])
    forged = [":".join([name, *[next(junk)] * count]) for name in BINDINGS for count in (1, 2, 3)]
    bare = [name for name, binding in BINDINGS.items() if binding.types]
    for data in [*forged, *bare, "", ":", "nonsense:1"]:
        if data != "m.declare:":
            assert not tries(net, cast["admin"], data)[0].changed, data
