"""Finds out whom an action would page or turn around, by running it and undoing it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from sqlalchemy import func, select

from bot.cards.common import labelled, told
from bot.cards.reached import prospect_lines
from bot.engine.chase import open_questions
from bot.engine.work import Refusal, Work
from bot.rules.operations import people
from bot.rules.question_kinds import Asked
from bot.wording import Text, _, ngettext
from db.models import Delivery, Member, Operation, OutboxRow, OutboxState, Stage

MOST_NAMED = 30  # of those who are only paged; those turned around are always all named


@dataclass(frozen=True)
class Forecast:
    paged: list[Member] = field(default_factory=list)
    turned: list[Member] = field(default_factory=list)
    refusal: Text = None
    reach: list[Text] = field(default_factory=list)  # about those whom Telegram will not reach

    def lines(self) -> list[Text]:
        """Return the lines that a preview shows."""
        if self.refusal:
            return [("⛔", self.refusal)]
        turned = ngettext(
            "↩️ This turns {count} person around", "↩️ This turns {count} people around", len(self.turned)
        )
        others = [member for member in self.paged if member not in self.turned]
        names: list[Text] = [*others[:MOST_NAMED], "…" if others[MOST_NAMED:] else None]
        return [
            told(len(self.paged)),
            labelled(turned, self.turned),
            labelled(_("Also told") if self.turned else _("Told"), names) if others else None,
            *self.reach,
        ]


def forecast(work: Work, operation: Operation | None, action: Callable[[Work], object]) -> Forecast:
    """Run the action as the present actor, note its effects and undo it. It needs a writable session."""
    trial = replace(work, origin=None)
    if operation:
        trial.turn_to(operation)
    going = _going(trial, operation)
    last_row = work.session.scalar(select(func.max(OutboxRow.id))) or 0
    savepoint = work.session.begin_nested()
    try:
        action(trial)
        messages = (OutboxRow.delivery == Delivery.MESSAGE, OutboxRow.state == OutboxState.WAITING)
        paged = dict.fromkeys(row.member for row in trial.all(OutboxRow, OutboxRow.id > last_row, *messages))
        still_going = set(_going(trial, operation))
    except Refusal as refusal:
        return Forecast(refusal=refusal.why)
    finally:
        savepoint.rollback()
    others = [member for member in paged if member and member is not work.actor]
    return Forecast(
        others,
        [member for member in going if member not in still_going and member is not work.actor],
        reach=prospect_lines(work, others),
    )


def _going(work: Work, operation: Operation | None) -> list[Member]:
    """Return those who are told to go or on their way, and are not being turned around."""
    if operation is None:
        return []
    turning = {question.member for question in open_questions(work, Asked.TURN_AROUND, operation)}
    return [one for one in people(work, operation, Stage.CALLED, Stage.EN_ROUTE) if one not in turning]
