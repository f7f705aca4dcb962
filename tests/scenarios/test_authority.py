"""Every role tries every action. Each try runs the real handlers, and is then rolled back."""

import itertools
from dataclasses import dataclass

from sqlalchemy import text

from bot.conversation.heard import Heard
from bot.conversation.said import Account, Said
from bot.handlers import actions, messages
from bot.handlers.menus import sync_menu
from bot.handlers.registry import BINDINGS, all_commands
from db.models import InboxRow, Member, Role
from tests.harness.busy_night import busy_night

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
TABLE = {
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
    "/link": NOBODY,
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
    " (select max(id) from outbox where chat_id != :chat)"
)
PROCEDURES = (".requests.", ".callouts.", ".accountability.")


@dataclass
class Effect:
    refused: bool
    changed: bool  # it wrote in the journal, opened a conversation or told someone else


def attempt(work, phone, action):
    account, chat = Account(phone.chat.id, phone.name), actions.Chat(phone.chat.id)
    row = InboxRow(id=10**6, received_at=work.now)

    def traces():
        return work.session.flush() or work.session.execute(TRACES, {"chat": chat.id}).one()

    before = traces()
    if not action.startswith("/"):
        refused = actions.on_tap(chat, account, actions.Tapped("1", action, 0), work, row).alert
        return Effect(refused, traces() != before)
    work.actor = actions.member_of(work, account)
    actions.set_origin(work, row, Heard("telegram", chat, Said(account=account)))
    refusal = actions.attempt(work, lambda: messages.hear(work, Said(action, account=account)))
    return Effect(bool(refusal) or work.actor is None, traces() != before)


def rolled_back(net, action):
    def run(work):
        savepoint = work.session.begin_nested()
        result = action(work)
        savepoint.rollback()
        return result

    return net.look(run)


def cast(net):
    night = busy_night(net)
    night["stranger"], night["removed"] = (
        net.stranger("Stan"),
        net.member("Rex", " ".join(ROLES), group="Ridge"),
    )
    net.look(lambda work: setattr(work.get(Member, night["removed"].member_id), "removed_at", work.now))
    net.stop()
    net.look(lambda work: [sync_menu(work, member) for member in work.all(Member)])  # or each try would
    return night


def test_every_role_on_every_action(net):
    night, wrong = cast(net), []
    for action, allowed in TABLE.items():
        effects = {
            who: rolled_back(net, lambda work, p=phone, a=action: attempt(work, p, a))
            for who, phone in night.items()
        }
        could = {who for who, effect in effects.items() if not effect.refused}
        leaked = {who for who, effect in effects.items() if effect.refused and effect.changed}
        if could != allowed or leaked:
            wrong.append(
                f"{action}: also {sorted(could - allowed)}, not {sorted(allowed - could)}, leaked {leaked}"
            )
    assert not wrong, "\n".join(wrong)

    taps = {
        name for name, one in BINDINGS.items() if any(area in f"{one.run.__module__}." for area in PROCEDURES)
    }
    commands = {
        f"/{one.english}" for one in all_commands() if any(area in one.run.__module__ for area in PROCEDURES)
    }
    assert taps | commands == {action.replace(":", " ").split()[0] for action in TABLE}


def test_stale_and_forged_buttons_change_nothing(net):
    night = cast(net)
    for action in ONCE:
        phone = night[min(TABLE[action])]
        first, second = rolled_back(
            net, lambda work, p=phone, a=action: [attempt(work, p, a), attempt(work, p, a)]
        )
        assert (first, second) == (Effect(False, True), Effect(True, False)), action

    junk = itertools.cycle(["", "-1", "0", "999", "9" * 30, "1e3", "é"])
    forged = [":".join([name, *[next(junk)] * count]) for name in BINDINGS for count in (1, 2, 3)]
    for data in [
        *forged,
        *(name for name, binding in BINDINGS.items() if binding.types),
        "",
        ":",
        "nonsense:1",
    ]:
        if data != "m.declare:":
            effect = rolled_back(net, lambda work, d=data: attempt(work, night["admin"], d))
            assert not effect.changed, data
