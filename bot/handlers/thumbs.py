"""Takes a 👍 or a 👎 put on a card as the answer to its poll, or a 👍 as its receipt. Others mean nothing."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from bot.conversation.heard import Heard
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.chase import CHASES
from bot.engine.follow_ups import follow_up
from bot.engine.work import Priority, Work
from bot.flows.accountability import checkins
from bot.flows.callouts import answers
from bot.handlers import actions
from bot.handlers.accountability.ok import ONLY_TO_BE_READ
from bot.handlers.registry import ON_ACK
from bot.rules.operations import response_of
from bot.rules.question_kinds import Asked
from db.models import Answer, InboxRow, Operation, OutboxRow, Question, Stage

THUMBS = {"👍": Answer.YES, "👎": Answer.NO}


def hear(work: Work, row: InboxRow, heard: Heard, sent: OutboxRow | None) -> None:
    """Act on a reaction to `sent` as on a tap of its button, and redraw the card to show that it counted."""
    thumb = THUMBS.get(heard.reaction or "")
    copy = sent.card if sent else None
    member = actions.member_of(work, heard.said.account)
    if not (thumb and sent and copy and member) or copy.member is not member:
        return
    work.actor = member
    origin = actions.set_origin(work, row, replace(heard, tap=""), sent)
    latest = {one.kind: one for one in work.all(Question, card_id=copy.id)}
    carried = [one for one in latest.values() if _was_asked_by(one, sent)]
    action = _receipt(work, carried, thumb) or _poll_answer(work, carried, thumb)
    if action is None:
        return
    work.turn_to(copy)
    if refusal := actions.attempt(work, action):
        outbox.tell(work, member, note(refusal), Priority.REPLY, quiet=True)
    with follow_up(work):
        checkins.heard_from(work, member)
    outbox.edit(work, [copy], origin.redraw)
    if sent.message_id != copy.message_id:
        outbox.edit(work, [copy], origin.redraw, sent.message_id)


def _was_asked_by(question: Question, sent: OutboxRow) -> bool:
    """Return whether the message left while the question was open. One card asks several things in turn."""
    left_at = sent.finished_at or sent.created_at
    return question.asked_at <= left_at <= (question.closed_at or left_at)


def _receipt(work: Work, carried: list[Question], thumb: Answer) -> Callable[[], None] | None:
    question = next((one for one in carried if one.kind in ONLY_TO_BE_READ and not one.closed_at), None)
    if question is None or thumb != Answer.YES:
        return None

    def acknowledge() -> None:
        ON_ACK[question.kind](work, work.get(CHASES[question.kind].model, question.subject_id))

    return acknowledge


def _poll_answer(work: Work, carried: list[Question], thumb: Answer) -> Callable[[], None] | None:
    """Return the answering of the poll. The other thumb changes an answer, until the member has set off."""
    poll = next((one for one in carried if one.kind == Asked.POLL), None)
    response = response_of(work, work.get(Operation, poll.subject_id), work.member) if poll else None
    if response is None or response.stage not in (Stage.STANDBY, Stage.CALLED) or response.answer == thumb:
        return None
    return None if response.operation.stood_down_at else partial(answers.answer, work, response, thumb)
