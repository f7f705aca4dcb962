"""Handles taking command, and naming officers."""

from pydantic import BaseModel

from bot.cards.callouts.words import CalloutTap, post_name
from bot.cards.common import named
from bot.conversation import choices, runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation
from bot.conversation.kinds import OneOf
from bot.conversation.said import Said
from bot.engine.work import Work
from bot.flows.callouts import command as commanding
from bot.handlers.disambiguation import which_operation
from bot.handlers.registry import ON_YES, command, on_tap
from bot.handlers.scope import officer, run_by_me
from bot.rules.callouts import lacks_command, may_command
from bot.rules.desks import holders, members, only
from bot.rules.operations import (
    NOT_HOME,
    must_run,
    open_operations,
    people,
)
from bot.rules.question_kinds import Asked
from bot.rules.strength import is_responder
from bot.wording import _
from db.models import Member, Operation, PostKind, Role, Stage

on_tap(CalloutTap.TAKE_COMMAND)(commanding.take)
on_tap(CalloutTap.ANSWER_TRANSFER)(commanding.answer_offer)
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
    """Return who may fill the post: those on scene first, then the others taking part, then everyone."""
    work = context.work
    operation = context.subject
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
