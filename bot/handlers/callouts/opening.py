"""Handles opening a callout, and changing its level."""

import re
from dataclasses import replace

from pydantic import BaseModel
from sqlalchemy import select

from bot.cards.common import labelled, named, told, went_to
from bot.cards.reached import prospect_lines
from bot.conversation import choices, runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation, Preview
from bot.conversation.kinds import YES_OR_NO, Counts, OneOf, SeveralOf, Words
from bot.conversation.said import Said
from bot.engine.fallback.reached import is_telegram_down, prospects
from bot.engine.work import Work
from bot.flows import live_board
from bot.flows.callouts import opening, responsible_agent
from bot.flows.callouts.opening import Plan
from bot.flows.forecast import forecast
from bot.handlers.callouts import intake
from bot.handlers.registry import command
from bot.handlers.scope import officer, run_by_me
from bot.parsing.openings.emails import split_email
from bot.parsing.openings.sentences import Setting, names_a_callout, read_callout
from bot.parsing.words import bare
from bot.rules import callouts as rules
from bot.rules.callouts import Level
from bot.rules.desks import desk, is_reachable
from bot.rules.operations import COMMITTED, commander, must_be_active, must_run, open_operations, people
from bot.rules.strength import ANYONE, one_responder_a_unit
from bot.wording import Hour, Text, _, ngettext
from db.models import Callout, Group, Member, Operation, Qualification, Role

BEFORE_CHOOSING = [
    _("Before you choose:"),
    _("• Is another search under way, and which is more urgent?"),
    _("• Are we equipped for this?"),
    _("• Is someone else better suited?"),
    _("• Is the risk to our people too great?"),
]
MOST_NAMED = 10


class Levels(BaseModel):
    level: Level
    groups: list[int] = []
    availability: bool = False
    needs: dict[str, int] | None = None

    def plan(self, work: Work) -> Plan:
        return Plan(
            self.level, [work.get(Group, group) for group in self.groups], self.availability, self.needs
        )


class Opening(Levels, intake.Intake):
    title: str
    walk_through: bool = False
    one_line: bool = False


def _scope(context: Context) -> Callout:
    operation: Operation | None = context.subject
    return opening.callout_of(operation) if operation else rules.scope_of(context.work, context.member)


def _groups(context: Context) -> list[Choice]:
    scope = _scope(context)
    return choices.by_name(
        {
            unit.group
            for one in one_responder_a_unit(context.work)
            for unit in rules.units_called(scope, one)
            if unit.group
        }
    )


def _kinds(context: Context) -> list[Choice]:
    held = sorted(
        {code.upper() for code in context.work.session.scalars(select(Qualification.code).distinct())}
    )
    codes = dict.fromkeys([*context.work.settings.qualifications, *held])
    return [
        *(Choice(code, code) for code in codes),
        Choice(_("anyone"), ANYONE, words=["members", "membres", "people", "personnes"]),
    ]


def _other_operations(context: Context) -> list[Text]:
    work = context.work
    others = [
        one
        for one in open_operations(work)
        if one is not context.subject and not one.stood_down_at and one.exercise in (None, work.exercise)
    ]
    return [
        _(
            "Also open: {operation}, {count} committed",
            operation=named(one),
            count=len(people(work, one, *COMMITTED)),
        )
        for one in others
    ]


LEVEL_ASKS = [
    Ask(
        "level",
        _("Level"),
        _("Which level?"),
        OneOf(lambda context: [Choice(level, level.value) for level in Level]),
        ["code"],
        hint=lambda context: [*_other_operations(context), *BEFORE_CHOOSING],
    ),
    Ask(
        "groups",
        _("Groups"),
        _("For which groups? Skip for all of them."),
        SeveralOf(_groups),
        ["group", "groupe"],
        when=lambda context: "groups" in context.given or len(_groups(context)) > 1,
    ),
    Ask(
        "availability",
        _("Availability"),
        _("Ask members for their availability?"),
        YES_OR_NO,
        when=lambda context: context.answers.get("level") == Level.ALERT,
    ),
    Ask(
        "needs",
        _("Needed"),
        _("How many of which kind? For example: 2 FTL, 6 FTM"),
        Counts(_kinds),
        ["needs", "besoins"],
        when=lambda context: context.answers.get("level") == Level.LIMITED,
    ),
]


def _warnings(work: Work, after: Callout, paged: list[Member]) -> list[Text]:
    lines: list[Text] = [told(len(paged))]
    if not paged and not after.asks_availability:
        lines = [_("⛔ This would reach nobody: at this level only other groups' dispatchers are told.")]
    elif all(reach.is_hopeless for reach in prospects(work, paged)):
        if paged and is_telegram_down(work):
            lines.append(_("⛔ Nothing will leave until Telegram is back. Phone them."))
        else:
            lines = [_("⛔ This would reach nobody. Enrol people with /invite, or phone them.")]
    lines += prospect_lines(work, paged)
    if after.group_levels:
        lines.append(labelled(_("The other groups"), Level(after.level)))
    if after.top_level == Level.LIMITED and not after.needs:
        lines.append(_("With no numbers stated, dispatch picks who goes."))
    return lines


def _permission(level: Level) -> Text:
    attests = _(
        "By confirming, you attest that an authorised agency "
        "or the responsible agent asked for or permits this."
    )
    return attests if level > Level.ALERT else None


def _summoned(work: Work, callout: Callout, polled: list[Member]) -> list[Member]:
    """Return the officers paged to fill a post: dispatch's, and command if no commander can accept."""
    roles = [Role.DISPATCH_SUPERVISOR] if callout.asks_availability else []
    if roles and Role.DISPATCHER not in work.member.roles:
        roles.append(Role.DISPATCHER)
    officers = [one for role in roles for one in desk(work, role).holders]
    commanders = [one for one in (work.member, *polled) if Role.COMMANDER in one.roles and is_reachable(one)]
    if callout.top_level >= Level.OVERHEAD and not commanders:
        officers += desk(work, Role.AREA_COMMAND).members
    return list(dict.fromkeys(officers))


def _preview_opening(context: Context, answers: Opening) -> Preview:
    work = context.work
    after = answers.plan(work).applied_to(_scope(context))
    reach = rules.reach(work, after, None)
    notified = [one for desk in reach.desks if context.member not in desk.members for one in desk.members]
    called = [one for one in dict.fromkeys([*reach.polled, *notified]) if one is not context.member]
    summoned = [one for one in _summoned(work, after, reach.polled) if one not in (*called, context.member)]
    stand_ins = {
        desk.role: desk
        for desk in reach.desks
        if desk.role != desk.wanted and context.member not in desk.members
    }
    lines = [
        *_warnings(work, after, [*called, *summoned]),
        *(went_to(one) for one in stand_ins.values()),
        *_other_operations(context),
        intake.home_agency_reminder(work) if answers.outside else None,
        _permission(answers.level),
        None if answers.level > Level.ALERT or answers.agent else intake.if_not_requested(work),
    ]
    return Preview(_("Send the callout"), lines)


def _already_open(context: Context, answers: Opening) -> Text:
    for operation in open_operations(context.work):
        is_running = operation.exercise is context.work.exercise and not operation.stood_down_at
        if is_running and bare(operation.title) == bare(answers.title):
            return _(
                "⚠️ {operation} is already open, since {time}. Confirm only to open a second operation.",
                operation=named(operation),
                time=Hour(operation.opened_at),
            )
    return None


def _open(work: Work, answers: Opening, subject: None) -> None:
    operation = opening.open_callout(work, answers.plan(work), answers.title, answers.place, answers.texts())
    responsible_agent.watch(work, operation)
    if not answers.walk_through:
        intake.follow_up(work, operation)


def setting(work: Work) -> Setting:
    """Return what a callout in everyday words is read against."""
    return Setting(
        work.said_at, work.settings.timezone, {code: [code] for code in work.settings.qualifications}
    )


def _level_then_text(context: Context, line: str) -> dict[str, str]:
    email = split_email(line)
    if context.subject is None and not line[:3].isdigit() and (email.subject or names_a_callout(email)):
        return read_callout(email, setting(context.work))
    found = re.fullmatch(r"(?s)([0-9]{3})\b[\s,:-]*(.*)", line)
    return (
        {"level": found[1], "groups" if context.subject else "title": found[2]}
        if found
        else {"level" if context.subject else "title": line}
    )


def _if_walked_through(ask: Ask) -> Ask:
    return replace(
        ask, when=lambda context: bool(context.answers.get("walk_through")) or ask.field in context.given
    )


OPEN = Conversation(
    "callout",
    _("Callout"),
    Opening,
    [
        Ask(
            "title",
            _("What and where"),
            _("What is happening, and where? Members see this first."),
            Words(500),
            ["what", "quoi", "text", "texte"],
        ),
        replace(
            intake.AGENT,
            required=True,
            when=lambda context: "agent" in context.given or not context.answers.get("one_line"),
        ),
        Ask(
            "walk_through",
            _("Full intake"),
            _("Take the rest of the caller's information now, or after the page has gone?"),
            OneOf(lambda context: [Choice(_("After the page"), False), Choice(_("Now"), True)]),
        ),
        *map(_if_walked_through, intake.REST),
        *LEVEL_ASKS,
        intake.PLACE,
        intake.NOTES,
    ],
    _open,
    check=lambda work, subject: rules.must_be_able_to_open(work),
    preview=_preview_opening,
    one_line=_level_then_text,
    carried=["one_line"],
    repeats=_already_open,
)


@command(
    "callout",
    "appel",
    _("Open a callout"),
    listed=rules.may_open,
    now=rules.may_open,
    example=_("333 what and where"),
)
def call_out(work: Work, said: Said) -> None:
    runner.start(
        work, OPEN, text=said.text, known={"one_line": bool(said.text), **live_board.intake_from_alert(work)}
    )


def _preview_change(context: Context, answers: Levels) -> Preview:
    work = context.work
    operation = context.subject
    before = _scope(context)
    after = answers.plan(work).applied_to(before)
    effects = forecast(
        work, operation, lambda trial: opening.change_level(trial, operation, answers.plan(trial))
    )
    if effects.refusal:
        return Preview(_("Change the level"), effects.lines(), can_confirm=False)
    paged = effects.paged
    chief = commander(operation) if operation.command_on_scene else None
    decides = _("{name} is on scene and sets the level. Confirm only on their word.", name=chief)
    lines: list[Text] = _warnings(work, after, paged) if paged else [_("This pages nobody.")]
    if (after.level, after.group_levels) == (before.level, before.group_levels):
        lines.append(_("Nobody's level changes."))
    turns = ngettext(
        "↩️ This turns {count} person around", "↩️ This turns {count} people around", len(effects.turned)
    )
    lines.append(labelled(turns, effects.turned))
    return Preview(
        _("Change the level"),
        [*lines, decides if chief not in (None, context.member) else None, _permission(answers.level)],
        turned=effects.turned,
    )


def _must_change(work: Work, operation: Operation) -> None:
    must_run(work, operation)
    must_be_active(operation)
    opening.callout_of(operation)


CHANGE = Conversation(
    "level",
    lambda context: _("Level of {operation}", operation=named(context.subject)),
    Levels,
    LEVEL_ASKS,
    lambda work, answers, operation: opening.change_level(work, operation, answers.plan(work)),
    about=Operation,
    check=_must_change,
    preview=_preview_change,
    one_line=_level_then_text,
    is_over=lambda work, operation: bool(operation.stood_down_at),
    left=_("The level is unchanged."),
)


@command("level", "niveau", _("Change level"), listed=officer, example=_("333 [groups]"))
def change_level(work: Work, said: Said) -> None:
    runner.start(work, CHANGE, run_by_me(work, said), said.text)
