"""Draws an operation's board in chat, as one card that keeps itself up to date."""

from collections import Counter
from collections.abc import Collection
from enum import StrEnum

from sqlalchemy import select

from bot.cards.accountability.words import SafetyTap
from bot.cards.callouts.words import CalloutTap, crew_name, post_name
from bot.cards.common import labelled, named
from bot.cards.live_board.taps import LIVE_BOARD
from bot.cards.paperwork.words import FormTap
from bot.cards.taps import in_rows
from bot.engine.card import ButtonRow, Card, live_card
from bot.engine.chase import open_questions
from bot.engine.fallback import reached
from bot.engine.work import Work
from bot.rules.accountability import in_no_team, open_maydays
from bot.rules.callouts import Level, filling_needs, lacks_command, may_command, proposed_commander
from bot.rules.cover import cover_of, sent_for
from bot.rules.headcount import IS_SILENT, Headcount, headcounts
from bot.rules.operations import (
    COMMITTED,
    commander,
    crews,
    helps_run,
    people,
    responses,
    runs,
    sees_board,
)
from bot.rules.question_kinds import Asked
from bot.rules.requests import DEAD, counted, is_live, stands
from bot.rules.strength import tally
from bot.rules.urgency import urgency
from bot.wording import Bold, Hour, Joined, Text, _, dotted, ngettext
from db.models import (
    Answer,
    CrewKind,
    Group,
    Member,
    Operation,
    PostKind,
    Request,
    Response,
    Role,
    RoleGrant,
    Stage,
    Summons,
    SummonsKind,
)

MOST_NAMED = 15
OVERHEAD = {Role.COMMANDER, Role.INCIDENT_STAFF}
COLUMNS: dict[Answer | Stage, Text] = {
    Answer.YES: _("Available"),
    Answer.LATER: _("Later"),
    Stage.CALLED: _("Told to go"),
    Stage.EN_ROUTE: _("En route"),
    Stage.ON_SCENE: _("On scene"),
    Stage.HOMEWARD: _("Homeward"),
    Stage.HOME: _("Home"),
}


class Tool(StrEnum):
    """The board's tools. Each value is the name of the command that it runs."""

    LEVEL = "level"
    STAND_DOWN = "standdown"
    INTAKE = "intake"
    URGENCY = "urgency"
    POST = "post"
    RECORD = "record"
    TEAM = "team"
    PAR = "par"
    RADIO = "radio"
    BULLETIN = "bulletin"
    EQUIPMENT = "equipment"
    PRESS = "press"
    LOG = "log"


TOOL_NAMES = {
    Tool.LEVEL: _("Change level"),
    Tool.INTAKE: _("Intake"),
    Tool.URGENCY: _("Urgency"),
    Tool.POST: _("Name an officer"),
    Tool.RECORD: _("Record for someone"),
    Tool.TEAM: _("Form a team"),
    Tool.PAR: _("Start a PAR"),
    Tool.RADIO: _("Radio traffic"),
    Tool.BULLETIN: _("Bulletin"),
    Tool.EQUIPMENT: _("Ask for equipment"),
    Tool.PRESS: _("Press statement"),
    Tool.LOG: _("Log a call"),
}


@live_card("board", Operation)
def board_card(work: Work, reader: Member | None, operation: Operation) -> Card:
    """Draw the board. A linked group sees counts and officers' names, but no typed text, place or phone."""
    private = reader is not None and sees_board(work, reader, operation)
    counts = headcounts(work, operation)
    groups = sorted(work.all(Group, Group.id.in_(list(filter(None, counts)))), key=lambda group: group.key)
    overhead = _overhead(work, operation)
    lines: list[Text] = [*_status(work, operation), *(_details(work, operation) if private else ())]
    lines += [*_needs(work, operation), _totals(counts.values())]
    for group in (*groups, None):
        if count := counts.get(group.id if group else None):
            lines += _group(work, operation, group, count, overhead)
    if private:
        lines += _field(work, operation)
    title = _("Board: {operation}", operation=named(operation) if private else operation.number)
    return Card(title, lines, _buttons(work, reader, operation) if reader and private else [])


def _status(work: Work, operation: Operation) -> list[Text]:
    callout = operation.callout
    lines: list[Text] = [_("🆘 MAYDAY in progress") if open_maydays(work, operation) else None]
    if operation.closed_at:
        lines.append(_("Closed {time}.", time=operation.closed_at))
    elif operation.stood_down_at:
        lines.append(_("Stood down: {outcome}.", outcome=operation.outcome))
        lines.append(_("Dispatch is closed.") if operation.dispatch_closed_at else None)
    elif callout:
        lines.append(Level(callout.top_level))
    if lacks_command(operation):
        lines.append(_("⚠️ No commander yet: nobody is told to go."))
    lines += [labelled(post_name(post.kind), post.member) for post in operation.posts]
    proposed = (
        None if operation.command_on_scene or operation.stood_down_at else proposed_commander(work, operation)
    )
    if proposed and proposed.member is not operation.holder(PostKind.COMMANDER):
        lines.append(labelled(_("Proposed commander"), dotted(proposed.member, Hour(proposed.arrives_at))))
    return lines


def _details(work: Work, operation: Operation) -> list[Text]:
    unacknowledged = [question.member for question in open_questions(work, Asked.NOTICE, operation)]
    turning = [question.member for question in open_questions(work, Asked.TURN_AROUND, operation)]
    on_the_road = people(work, operation, Stage.EN_ROUTE) if turning else []
    unreached = len(reached.missed(work, Asked.POLL, operation))
    wanted = (
        Summons.operation_id == operation.id,
        Summons.kind == SummonsKind.EQUIPMENT,
        Summons.ended_at.is_(None),
    )
    return [
        None if len(operation.title) <= 40 else operation.title,
        labelled(_("Place"), operation.place),
        _("⚠️ The responsible agent's name and phone are still needed.")
        if operation.callout and not (operation.callout.intake.get("agent") or operation.stood_down_at)
        else None,
        labelled(_("Urgency"), urgency(operation.callout.urgency) if operation.callout else None),
        labelled(_("Group dispatchers yet to acknowledge"), unacknowledged),
        labelled(_("⚠️ Still incoming"), [one for one in turning if one in on_the_road]),
        labelled(_("⚠️ Told not to leave, no reply yet"), [one for one in turning if one not in on_the_road]),
        ngettext(
            "⚠️ {count} not reached: see the call-down list.",
            "⚠️ {count} not reached: see the call-down list.",
            unreached,
        )
        if unreached
        else None,
        *(labelled(_("Equipment wanted"), summons.text) for summons in work.all(Summons, *wanted)),
    ]


def _needs(work: Work, operation: Operation) -> list[Text]:
    lines: list[Text] = []
    sentence = _("Needed: {needed} · committed: {committed}")
    if (callout := operation.callout) and callout.needs:
        filled = tally(filling_needs(work, callout, responses(work, operation, *COMMITTED)))
        lines += [
            sentence.filled(needed=(n, code), committed=filled.get(code, 0))
            for code, n in callout.needs.items()
        ]
    for request in work.all(Request, Request.operation_id == operation.id, Request.step.not_in(DEAD)):
        sent = sum(len(sent_for(work, offer)) for offer in request.offers)
        confirmed = [offer for offer in request.offers if offer.confirmed_at and stands(offer)]
        vouched = sum(cover_of(work, offer).vouched for offer in confirmed if is_live(request))
        lines.append(
            dotted(request.reason, sentence.filled(needed=counted(work, request.needs), committed=sent))
        )
        lines.append(labelled(_("Also promised by the coordinators, and not followed here"), vouched or None))
    return lines


def _overhead(work: Work, operation: Operation) -> dict[int, Member]:
    """Return the commanders and incident staff, whom the board shows by name."""
    heard = select(Response.member_id).where(Response.operation_id == operation.id, ~IS_SILENT)
    granted = select(RoleGrant.member_id).where(RoleGrant.role.in_(OVERHEAD))
    in_force = (Member.removed_at.is_(None), ~Member.awaits_confirmation)
    found = work.all(Member, Member.id.in_(heard.where(Response.member_id.in_(granted))), *in_force)
    return {member.id: member for member in (*found, commander(operation)) if member}


def _totals(groups: Collection[Headcount]) -> Text:
    counts = Counter[Answer | Stage | None](head.standing for group in groups for head in group.heard)
    counts[None] = sum(group.silent for group in groups)
    names: dict[Answer | Stage | None, Text] = dict(COLUMNS.items())
    names |= {Stage.RELEASED: _("Released"), Answer.NO: _("Unavailable"), None: _("Silent")}
    parts = [(name, counts[column]) for column, name in names.items() if counts[column]]
    return Bold(dotted(*parts)) if parts else _("Nobody has been polled.")


def _group(
    work: Work, operation: Operation, group: Group | None, count: Headcount, overhead: dict[int, Member]
) -> list[Text]:
    callout = operation.callout
    differs = callout and callout.group_levels and not operation.stood_down_at
    level = (
        Level(callout.group_levels.get(str(group.id if group else None), callout.level))
        if callout and differs
        else None
    )
    heading = dotted(
        Bold(group or _("No group")), level, _("{count} silent", count=count.silent) if count.silent else None
    )
    lines: list[Text] = ["", heading]
    order = [*work.settings.qualifications, ""]
    for column, name in COLUMNS.items():
        here = [head for head in count.heard if head.standing == column]
        if not here:
            continue
        by_name = [overhead[head.member_id] for head in here if head.member_id in overhead]
        ranks = Counter(head.rank for head in here if head.member_id not in overhead)
        others: list[Text] = [
            (ranks[code], code) if code else ngettext("{count} member", "{count} members", ranks[code])
            for code in order
            if ranks[code]
        ]
        lines.append(labelled(name, [*by_name, *others]))
    return lines


def _field(work: Work, operation: Operation) -> list[Text]:
    lines: list[Text] = []
    for crew in crews(work, operation, CrewKind.TEAM) + crews(work, operation, CrewKind.CAR):
        if crew.last_contact_at or (crew.leaves_at and not crew.left_at):
            times = dotted(
                _("leaves {time}", time=Hour(crew.leaves_at))
                if crew.leaves_at and not crew.left_at
                else None,
                _("left {time}", time=Hour(crew.left_at)) if crew.left_at else None,
                _("due {time}", time=Hour(crew.due_at)) if crew.due_at else None,
                _("⚠️ overdue") if crew.overdue_since else None,
            )
            lines.append(Joined(" · ", [crew_name(crew), times]))
    if alone := in_no_team(work, operation):
        names: list[Text] = [*alone[:MOST_NAMED], "…" if alone[MOST_NAMED:] else None]
        lines.append(labelled(_("In no team, with no check-in"), names))
    return ["", Bold(_("Teams and cars")), *lines] if lines else []


def _buttons(work: Work, reader: Member, operation: Operation) -> list[ButtonRow]:
    if operation.closed_at:
        return []
    vacant = operation.holder(PostKind.COMMANDER) is None and not operation.stood_down_at
    command = CalloutTap.TAKE_COMMAND.button(_("Take command"), operation)
    rows: list[ButtonRow] = [
        command if vacant and may_command(work, reader) else None,
        [
            CalloutTap.ROSTER.button(_("People"), operation),
            CalloutTap.CALL_DOWN.button(_("Call-down list"), operation),
        ],
        [
            LIVE_BOARD,
            FormTap.INDEX.button(_("Forms"), operation) if helps_run(work, reader, operation) else None,
        ],
    ]
    if helps_run(work, reader, operation) and in_no_team(work, operation):
        rows.append(SafetyTap.NO_TEAM.button(_("In no team"), operation))
    more = CalloutTap.TOOLS.button(_("More…"), operation) if helps_run(work, reader, operation) else None
    if not runs(work, reader, operation):
        return [*rows, more]
    if operation.stood_down_at:
        return [*rows, [more, CalloutTap.CLOSING.main(_("Close…"), operation)]]
    return [*rows, [more, CalloutTap.TOOL.button(_("Stand down"), operation, Tool.STAND_DOWN)]]


def tools_card(operation: Operation) -> Card:
    for_callouts = (Tool.LEVEL, Tool.INTAKE, Tool.URGENCY)
    offered = [tool for tool in TOOL_NAMES if operation.callout or tool not in for_callouts]
    buttons = [CalloutTap.TOOL.button(TOOL_NAMES[tool], operation, tool) for tool in offered]
    return Card(named(operation), [], list(in_rows(buttons, 2)))
