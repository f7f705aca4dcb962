"""Standing down, and closing."""

from pydantic import BaseModel

from bot.cards.callouts.lists import closing_card
from bot.cards.callouts.words import CalloutTap
from bot.cards.common import named, told
from bot.conversation import runner
from bot.conversation.declaration import Ask, Choice, Conversation, Preview
from bot.conversation.kinds import OneOf
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.work import Priority, Work
from bot.flows.callouts import ending
from bot.handlers.callouts.scope import officer, run_by_me, running
from bot.handlers.registry import command, on_tap
from bot.handlers.which import which_operation
from bot.rules import operations as rules
from bot.rules.operations import (
    must_run,
    open_operations,
)
from bot.wording import _
from db.models import Operation, Outcome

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
        _("Turn everyone around"), [told(len(ending.concerned(context.work, context.subject)))]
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
