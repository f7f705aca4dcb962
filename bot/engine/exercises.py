"""Tracks who takes part in an exercise, and lets a real event pause it."""

from collections.abc import Iterable

from sqlalchemy import select, update

from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.follow_ups import follow_up
from bot.engine.journal import Event
from bot.engine.work import Priority, Work
from bot.wording import Text, _
from db.models import (
    Delivery,
    Draft,
    DraftState,
    Exercise,
    Member,
    OutboxRow,
    OutboxState,
    Participant,
    Question,
    Row,
    exercise_of,
)

PAUSED = Event("exercise.paused", _("Exercise paused"))
# Kinds of question that go on in a pause, because the people are really out.
DESPITE_A_PAUSE: set[str] = set()


def participants(work: Work, exercise: Exercise) -> list[Member]:
    joined = select(Participant.member_id).where(Participant.exercise_id == exercise.id)
    return work.all(Member, Member.id.in_(joined), Member.removed_at.is_(None))


def running_for(work: Work, members: Iterable[Member | None]) -> list[Exercise]:
    """Return the unended exercises that any of these members takes part in, the latest first."""
    unended = work.all(Exercise, ended_at=None)
    ids = {member.id for member in members if member} if unended else set()
    return [one for one in reversed(unended) if ids & {member.id for member in participants(work, one)}]


def is_paused(row: Row) -> bool:
    exercise = exercise_of(row)
    return exercise is not None and exercise.paused_at is not None


def join(work: Work, exercise: Exercise, member: Member) -> Participant:
    known = work.first(Participant, exercise_id=exercise.id, member_id=member.id)
    return known or work.add(Participant(exercise=exercise, member=member))


def interrupt(work: Work, touched: Iterable[Member | None]) -> None:
    with follow_up(work):
        for exercise in running_for(work, touched):
            pause(work, exercise, _("⏸ Paused for a real event. Any message without this mark is real."))


def pause(work: Work, exercise: Exercise, why: Text) -> None:
    """Pause an exercise: withdraw its waiting messages, cancel its drafts and tell its participants."""
    if exercise.paused_at:
        return
    exercise.paused_at = work.now
    spared = select(Question.card_id).where(Question.kind.in_(DESPITE_A_PAUSE), Question.closed_at.is_(None))
    waiting = update(OutboxRow).where(
        outbox.IS_WAITING,
        OutboxRow.exercise_id == exercise.id,
        OutboxRow.delivery != Delivery.EDIT,
        OutboxRow.card_id.is_(None) | OutboxRow.card_id.not_in(spared),
    )
    work.session.execute(waiting.values(state=OutboxState.WITHDRAWN, finished_at=work.now))
    # An exercise's question must not take an answer meant for a real event.
    drafts = update(Draft).where(Draft.exercise_id == exercise.id, Draft.state == DraftState.OPEN)
    work.session.execute(drafts.values(state=DraftState.CANCELLED))
    with work.about(exercise):
        PAUSED.record(work, None, exercise)
        lines = [
            _("If you are out, keep checking in. {name} will say when it resumes.", name=exercise.director)
        ]
        outbox.tell(work, participants(work, exercise), Card(why, lines), Priority.NOTICE)
