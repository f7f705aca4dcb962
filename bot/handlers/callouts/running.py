"""Running an operation: the board, posts, people, teams and the ending."""

from datetime import datetime

from pydantic import BaseModel

from bot.cards.callouts.board import Tool, board_card, tools_card
from bot.cards.callouts.lists import call_down_card, closing_card, person_card, roster_card
from bot.cards.callouts.mission import mission_card
from bot.cards.callouts.words import CalloutTap, post_name
from bot.cards.common import named, told
from bot.conversation import runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation, Nothing, Preview
from bot.conversation.kinds import YES_OR_NO, OneOf, SeveralOf, Time, Words
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.work import Priority, Refusal, Work
from bot.flows.callouts import board, ending, polling, teams
from bot.flows.callouts import command as commanding
from bot.handlers import choices, wall
from bot.handlers.callouts.scope import allowed, helped, officer, run_by_me, running
from bot.handlers.registry import ON_STATUS, ON_YES, command, on_tap
from bot.handlers.which import key_of, run_command, which_operation
from bot.rules import operations as rules
from bot.rules.asked import Asked
from bot.rules.callouts import lacks_command, may_command
from bot.rules.desks import group_desk, holders, members, only
from bot.rules.operations import (
    NOT_HOME,
    helps_run,
    must_help_run,
    must_run,
    open_operations,
    people,
    sees_board,
)
from bot.rules.strength import is_responder
from bot.wording import _, plain
from db.models import Crew, CrewKind, Member, Operation, Outcome, PostKind, Response, Role, Stage

OUTCOME_WORDS = {
    Outcome.FOUND: ["find", "trouve", "trouvee", "retrouve", "retrouvee", "decouverte"],
    Outcome.SUSPENDED: ["suspension", "suspend", "suspendu", "suspendue"],
    Outcome.CANCELLED: ["cancelled", "canceled", "annule", "annulee"],
}


def _status(work: Work) -> int:
    member = work.member
    mine = [
        one
        for one in rules.own_responses(work, member, Stage.STANDBY, *NOT_HOME)
        if one.stage in NOT_HOME or not one.operation.stood_down_at
    ]
    boards = [operation for operation in open_operations(work) if sees_board(work, member, operation)]
    for response in mine:
        outbox.show(work, member, mission_card, response.operation, Priority.REPLY)
    for operation in boards:
        outbox.show(work, member, board_card, operation, Priority.REPLY)
    return len(mine) + len(boards)


ON_STATUS.append(_status)


def _must_see(work: Work, operation: Operation) -> None:
    work.despite_a_pause = True
    only(sees_board(work, work.member, operation), _("the network's officers"))


@command("board", "tableau", _("The board"), listed=wall.sees_a_board, now=wall.sees_a_board)
def board_command(work: Work, said: Said) -> None:
    if any(sees_board(work, work.member, one) for one in open_operations(work)):
        show_board(work, allowed(work, said, sees_board, _("the network's officers")))
    wall.send_link(work)


@on_tap(CalloutTap.BOARD)
def show_board(work: Work, operation: Operation) -> None:
    _must_see(work, operation)
    outbox.present(work, board_card, operation)


@on_tap(CalloutTap.ROSTER)
def show_people(work: Work, operation: Operation) -> None:
    _must_see(work, operation)
    outbox.present(work, roster_card, operation)


@on_tap(CalloutTap.CALL_DOWN)
def show_call_down(work: Work, operation: Operation) -> None:
    _must_see(work, operation)
    outbox.present(work, call_down_card, operation)


@on_tap(CalloutTap.PERSON)
def show_person(work: Work, response: Response) -> None:
    rules.must_speak_for(work, response)
    outbox.present(work, person_card, response)


@on_tap(CalloutTap.TOOLS)
def show_tools(work: Work, operation: Operation) -> None:
    must_help_run(work, operation)
    outbox.reply(work, tools_card(operation))


@on_tap(CalloutTap.TOOL)
def use_tool(work: Work, operation: Operation, tool: Tool) -> None:
    must_help_run(work, operation)
    run_command(work, tool.value, Said(picked=(key_of(operation),)))


on_tap(CalloutTap.PAGE_AGAIN)(polling.page_again)
on_tap(CalloutTap.TAKE_COMMAND)(commanding.take)
on_tap(CalloutTap.ANSWER_TRANSFER)(commanding.answer_offer)
on_tap(CalloutTap.TEAM_BACK)(teams.bring_back)
on_tap(CalloutTap.ASK_GROUPS)(ending.ask_groups)
on_tap(CalloutTap.ACCEPT)(ending.accept)
on_tap(CalloutTap.CLOSE_DISPATCH)(ending.close_dispatch)
on_tap(CalloutTap.CLOSE)(ending.close)
ON_YES[Asked.TRANSFER] = lambda work, operation: commanding.answer_offer(work, operation, True)


@command(
    "command",
    "commandement",
    _("Take command"),
    listed=may_command,
    now=lambda work, member: may_command(work, member) and any(map(lacks_command, open_operations(work))),
)
def take_command(work: Work, said: Said) -> None:
    operations = open_operations(work)
    offered = [
        one
        for one in operations
        if any(asked.member is work.actor for asked in commanding.TRANSFER.waiting(work, one))
    ]
    only(bool(offered) or may_command(work, work.member), Role.COMMANDER)
    vacant = [one for one in operations if not one.holder(PostKind.COMMANDER) and not one.stood_down_at]
    commanding.take(
        work, which_operation(work, said, offered or vacant or operations, _("No operation is open."))
    )


class Appointment(BaseModel):
    post: PostKind
    member: int


def _candidates(context: Context) -> list[Choice]:
    """Those on scene first, then the others taking part, then everyone."""
    work, operation = context.work, context.subject
    everyone = [
        *people(work, operation, Stage.ON_SCENE),
        *people(work, operation, *NOT_HOME),
        *filter(is_responder, members(work)),
    ]
    if context.answers.get("post") == PostKind.COMMANDER:
        everyone = [member for member in everyone if Role.COMMANDER in member.roles]
    elif context.answers.get("post") == PostKind.SAR_COMMANDER:
        everyone = [*holders(work, Role.CSO), *members(work)]
    return choices.people(member for member in everyone if not member.removed_at)


POST = Conversation(
    "post",
    lambda context: named(context.subject),
    Appointment,
    [
        Ask(
            "post",
            _("Post"),
            _("Which post?"),
            OneOf(lambda context: [Choice(post_name(kind), kind.value) for kind in PostKind]),
        ),
        Ask("member", _("Name"), _("Who? Pick, or type a name."), OneOf(_candidates), ["who", "qui"]),
    ],
    lambda work, answers, operation: commanding.appoint(
        work, operation, answers.post, work.get(Member, answers.member)
    ),
    about=Operation,
    check=must_run,
    one_line=lambda context, line: dict(
        zip(("post", "member"), line.replace(":", ",").split(",", 1), strict=False)
    ),
)


@command(
    "post", "poste", _("Name an officer, or transfer command"), listed=officer, example=_("[post, name]")
)
def name_officer(work: Work, said: Said) -> None:
    runner.start(work, POST, run_by_me(work, said), said.text)


@on_tap(CalloutTap.NAME_POST)
def name_for_post(work: Work, operation: Operation, kind: PostKind) -> None:
    runner.start(work, POST, operation, known={"post": kind})


class Whom(BaseModel):
    member: int


def _in_my_care(work: Work, officer: Member, operation: Operation) -> list[Member]:
    everyone = dict.fromkeys([*people(work, operation), *filter(is_responder, members(work))])
    if helps_run(work, officer, operation):
        return list(everyone)
    groups = {(one.group, one.district): one for one in everyone}
    mine = {key for key, member in groups.items() if officer in group_desk(work, member).members}
    return [one for one in everyone if (one.group, one.district) in mine]


RECORD = Conversation(
    "record",
    lambda context: named(context.subject),
    Whom,
    [
        Ask(
            "member",
            _("Name"),
            _("For whom? Pick, or type a name."),
            OneOf(lambda context: choices.people(_in_my_care(context.work, context.member, context.subject))),
        )
    ],
    lambda work, whom, operation: show_person(
        work, board.enlist(work, operation, work.get(Member, whom.member))
    ),
    about=Operation,
)


@command("record", "inscrire", _("Record for someone"), listed=officer, example=_("[name]"))
def record_for(work: Work, said: Said) -> None:
    operation = allowed(
        work,
        said,
        lambda work, member, one: bool(_in_my_care(work, member, one)),
        _("the operation's officers"),
        _("the member's group dispatcher"),
    )
    runner.start(work, RECORD, operation, said.text)


class Team(BaseModel):
    name: str
    leader: int
    members: list[int] = []
    out_by: datetime | None = None
    fast: bool = False


def _on_scene(context: Context) -> list[Choice]:
    return choices.people(people(context.work, context.subject, Stage.ON_SCENE))


def _next_team_name(context: Context) -> list[Choice]:
    formed = context.work.all(Crew, Crew.operation_id == context.subject.id, Crew.kind == CrewKind.TEAM)
    name = plain(_("Team {number}", number=len(formed) + 1), context.work.reader(context.member.language))
    return [Choice(name, name)]


def _must_form(work: Work, operation: Operation) -> None:
    must_help_run(work, operation)
    if not people(work, operation, Stage.ON_SCENE):
        raise Refusal(_("Nobody is on scene in {operation}.", operation=named(operation)))


TEAM = Conversation(
    "team",
    _("Form a team"),
    Team,
    [
        Ask("name", _("Team"), _("What is the team called?"), Words(40, _next_team_name), ["nom"]),
        Ask("leader", _("Leader"), _("Who leads it?"), OneOf(_on_scene)),
        Ask("members", _("Members"), _("Who else is in it?"), SeveralOf(_on_scene)),
        Ask("out_by", _("Must be out by"), _("By when must it be out?"), Time((120, 240, 360))),
        Ask("fast", _("FAST team"), _("Is it the FAST team, standing by to rescue the others?"), YES_OR_NO),
    ],
    lambda work, team, operation: teams.form(
        work,
        operation,
        team.name,
        [work.get(Member, one) for one in (team.leader, *team.members)],
        team.out_by,
        team.fast,
    ),
    about=Operation,
    check=_must_form,
    preview=lambda context, team: Preview(
        _("Form the team"), [told(len({team.leader, *team.members} - {context.member.id}))]
    ),
)


@command("team", "equipe", _("Form a team"), listed=officer)
def form_team(work: Work, said: Said) -> None:
    runner.start(work, TEAM, helped(work, said), said.text)


SURPLUS = Conversation(
    "surplus",
    _("Release those on standby"),
    Nothing,
    [],
    lambda work, nothing, operation: polling.release_surplus(work, operation),
    about=Operation,
    check=must_run,
    preview=lambda context, nothing: Preview(
        _("Release them"), [named(context.subject), told(len(polling.surplus(context.work, context.subject)))]
    ),
)


@on_tap(CalloutTap.RELEASE_SURPLUS)
def release_surplus(work: Work, operation: Operation) -> None:
    runner.start(work, SURPLUS, operation)


class Ending(BaseModel):
    outcome: Outcome


def _must_stand_down(work: Work, operation: Operation) -> None:
    must_run(work, operation)
    rules.must_be_active(operation)


STAND_DOWN = Conversation(
    "standdown",
    lambda context: _("Stand down {operation}", operation=named(context.subject)),
    Ending,
    [
        Ask(
            "outcome",
            _("Outcome"),
            _("Why does it end?"),
            OneOf(
                lambda context: [Choice(one, one.value, words=words) for one, words in OUTCOME_WORDS.items()]
            ),
        )
    ],
    lambda work, answers, operation: ending.stand_down(work, operation, answers.outcome),
    about=Operation,
    check=_must_stand_down,
    preview=lambda context, answers: Preview(
        _("Turn everyone around"),
        [
            told(
                len(
                    [
                        one
                        for one in ending.concerned(context.work, context.subject)
                        if one is not context.member
                    ]
                )
            )
        ],
    ),
    is_over=lambda work, operation: bool(operation.stood_down_at),
)


@command(
    "standdown",
    "fin",
    _("Stand down"),
    listed=officer,
    now=running,
    priority=Priority.SAFETY,
    example=_("[found or suspended]"),
)
def stand_down(work: Work, said: Said) -> None:
    runner.start(work, STAND_DOWN, run_by_me(work, said), said.text)


@command("close", "fermer", _("Close dispatch, or the operation"), listed=officer)
def close(work: Work, said: Said) -> None:
    ended = [one for one in open_operations(work) if one.stood_down_at and rules.runs(work, work.member, one)]
    show_closing(work, which_operation(work, said, ended, None) if ended else run_by_me(work, said))


@on_tap(CalloutTap.CLOSING)
def show_closing(work: Work, operation: Operation) -> None:
    must_run(work, operation)
    if operation.stood_down_at:
        outbox.present(work, closing_card, operation)
    else:
        runner.start(work, STAND_DOWN, operation)
