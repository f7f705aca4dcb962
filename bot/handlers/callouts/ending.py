"""Handles standing down, resuming and closing."""

from datetime import timedelta

from pydantic import BaseModel

from bot.cards.callouts.lists import closing_card
from bot.cards.callouts.words import CalloutTap, rescue_goes_on
from bot.cards.common import named, short
from bot.conversation import runner
from bot.conversation.declaration import Ask, Choice, Context, Conversation, Nothing, Preview
from bot.conversation.kinds import OneOf
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.work import Priority, Work
from bot.flows.callouts import ending, resuming
from bot.flows.forecast import forecast
from bot.handlers.disambiguation import which_operation
from bot.handlers.registry import command, on_tap
from bot.handlers.scope import officer, run_by_me, running
from bot.rules import operations as rules
from bot.rules.operations import (
    must_run,
    open_operations,
)
from bot.wording import _
from db.models import Operation, OperationKind, Outcome

OFFERED_FOR = timedelta(days=30)  # how long /resume offers a closed operation without its number
OUTCOME_WORDS = {
    Outcome.FOUND: ["find", "trouve", "trouvee", "retrouve", "retrouvee", "decouverte"],
    Outcome.SUSPENDED: ["suspension", "suspend", "suspendu", "suspendue"],
    Outcome.CANCELLED: ["cancelled", "canceled", "annule", "annulee"],
}


on_tap(CalloutTap.ASK_GROUPS)(ending.ask_groups)
on_tap(CalloutTap.ACCEPT)(ending.accept)
on_tap(CalloutTap.CLOSE_DISPATCH)(ending.close_dispatch)
on_tap(CalloutTap.CLOSE)(ending.close)


class Ending(BaseModel):
    outcome: Outcome


def _must_stand_down(work: Work, operation: Operation) -> None:
    must_run(work, operation)
    rules.must_be_active(operation)


def _preview_stand_down(context: Context, answers: Ending) -> Preview:
    work = context.work
    operation = context.subject
    effects = forecast(work, operation, lambda trial: ending.stand_down(trial, operation, answers.outcome))
    return Preview(_("Turn everyone around"), [rescue_goes_on(work, operation), *effects.lines()])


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
    preview=_preview_stand_down,
    left=_("The operation goes on."),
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


def _preview_resuming(context: Context, nothing: Nothing) -> Preview:
    effects = forecast(context.work, context.subject, lambda trial: resuming.resume(trial, context.subject))
    how = (
        _("Those who are still out go on. Those at home are asked again.")
        if context.subject.callout
        else _(
            "Those who are still out go on. Those at home are asked again only if their request still stands."
        )
    )
    return Preview(_("Resume the search"), [how, *effects.lines()])


RESUME = Conversation(
    "resume",
    lambda context: _("Resume {operation}", operation=named(context.subject)),
    Nothing,
    [],
    lambda work, nothing, operation: resuming.resume(work, operation),
    about=Operation,
    check=resuming.must_be_able_to_resume,
    preview=_preview_resuming,
    left=_("The operation stays stood down."),
    is_over=lambda work, operation: not operation.stood_down_at,
)


@command(
    "resume", "reprendre", _("Resume a search that was stood down"), listed=officer, example=_("[number]")
)
def resume(work: Work, said: Said) -> None:
    """Resume the operation that is named, or else one that ended lately."""
    none = _("No operation was stood down lately. To resume an older one, give its number.")
    if said.text.strip():
        numbered = rules.by_number(work, said.text.strip())
        ended = [numbered] if numbered else []
        none = _("No operation has the number {number}.", number=short(said.text, 30))
    else:
        lately = Operation.closed_at.is_(None) | (Operation.closed_at > work.now - OFFERED_FOR)
        ended = work.all(
            Operation, Operation.kind == OperationKind.RESPONSE, Operation.stood_down_at.is_not(None), lately
        )
        ended = [one for one in ended if not (one.exercise and one.exercise.ended_at)]
    mine = [one for one in ended if rules.runs(work, work.member, one)]
    start_resuming(work, which_operation(work, said, mine or ended[:1], none))


@on_tap(CalloutTap.RESUME)
def start_resuming(work: Work, operation: Operation) -> None:
    runner.start(work, RESUME, operation)
