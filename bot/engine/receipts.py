"""Lets a procedure learn what became of a message, so that it says "passed on" only when that is so."""

from collections.abc import Callable, Iterable
from typing import Any

from bot.engine.chase import CHASES
from bot.engine.follow_ups import follow_up
from bot.engine.work import Work
from db.models import Delivery, OutboxRow, OutboxState, Question

# By the part of a row's topic before the first colon.
ON_SETTLED: dict[str, Callable[[Work, OutboxRow], None]] = {}
# By kind of question: what redraws the cards that say whom it reached. It is given the subject.
ON_REACH: dict[str, Callable[[Work, Any], None]] = {}
# By kind of question: what gives up on someone who was being waited for, once their link has failed to leave.
ON_LINK_FAILED: dict[str, Callable[[Work, Any, Question], None]] = {}


def settled(work: Work, row: OutboxRow) -> None:
    """Tell whoever follows the row's topic, once the row has been delivered or has failed for good."""
    listener = ON_SETTLED.get((row.topic or "").partition(":")[0])
    if listener and row.delivery != Delivery.FALLBACK and row.state in (OutboxState.SENT, OutboxState.FAILED):
        with work.about(row), follow_up(work):
            listener(work, row)


def reach_changed(work: Work, questions: Iterable[Question]) -> None:
    """Redraw the cards that say whom these questions reached, once for each subject."""
    for (kind, subject_id), question in {(one.kind, one.subject_id): one for one in questions}.items():
        if kind in ON_REACH:
            with work.about(question), follow_up(work):
                ON_REACH[kind](work, work.get(CHASES[kind].model, subject_id))


def link_failed(work: Work, question: Question) -> None:
    """Tell the question's procedure that no answer can come by a link."""
    if question.kind in ON_LINK_FAILED and not question.closed_at:
        with work.about(question), follow_up(work):
            subject = work.get(CHASES[question.kind].model, question.subject_id)
            ON_LINK_FAILED[question.kind](work, subject, question)


def is_followed(row: OutboxRow) -> bool:
    """Return whether a procedure reports on this row itself."""
    return (row.topic or "").partition(":")[0] in ON_SETTLED
