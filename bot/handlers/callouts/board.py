"""Handles an operation's board, its lists, and the people on them."""

from pydantic import BaseModel

from bot.cards.callouts.board import Tool, board_card, tools_card
from bot.cards.callouts.lists import call_down_card, person_card, roster_card
from bot.cards.callouts.member_card import mission_card
from bot.cards.callouts.words import CalloutTap
from bot.cards.common import named
from bot.conversation import choices, runner
from bot.conversation.declaration import Ask, Context, Conversation, Nothing, Preview
from bot.conversation.kinds import OneOf
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.work import Priority, Work
from bot.flows.forecast import forecast
from bot.flows.operations import board, polling
from bot.handlers import live_board
from bot.handlers.disambiguation import key_of, run_command
from bot.handlers.registry import ON_STATUS, command, on_tap
from bot.handlers.scope import allowed, officer
from bot.rules import operations as rules
from bot.rules.desks import dispatched_among, members, only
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
from bot.wording import _
from db.models import Member, Operation, Response, Stage

on_tap(CalloutTap.PAGE_AGAIN)(polling.page_again)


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


@command("board", "tableau", _("The board"), listed=live_board.sees_a_board, now=live_board.has_one_to_see)
def board_command(work: Work, said: Said) -> None:
    operation = None
    if any(sees_board(work, work.member, one) for one in open_operations(work)):
        operation = allowed(work, said, sees_board, _("the network's officers"))
        show_board(work, operation)
    live_board.send_link(work, operation=operation)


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


class Whom(BaseModel):
    member: int


def _in_my_care(work: Work, officer: Member, operation: Operation) -> list[Member]:
    everyone = dict.fromkeys([*people(work, operation), *filter(is_responder, members(work))])
    return (
        list(everyone) if helps_run(work, officer, operation) else dispatched_among(work, officer, everyone)
    )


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


def _preview_release(context: Context, nothing: Nothing) -> Preview:
    operation = context.subject
    effects = forecast(context.work, operation, lambda trial: polling.release_surplus(trial, operation))
    return Preview(_("Release them"), [named(operation), *effects.lines()])


SURPLUS = Conversation(
    "surplus",
    _("Release those on standby"),
    Nothing,
    [],
    lambda work, nothing, operation: polling.release_surplus(work, operation),
    about=Operation,
    check=must_run,
    left=_("They stay on standby."),
    preview=_preview_release,
)


@on_tap(CalloutTap.RELEASE_SURPLUS)
def release_surplus(work: Work, operation: Operation) -> None:
    runner.start(work, SURPLUS, operation)
