"""Asks people questions, such as polls and roll calls, and reminds or escalates until they answer."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, Generic

from sqlalchemy import bindparam, exists, func, select

from bot.engine import exercises
from bot.engine.card import LiveCard, Subject
from bot.engine.outbox import each, resend, show
from bot.engine.query_cache import remembered
from bot.engine.timers import Alarm
from bot.engine.work import Priority, Work
from bot.settings import Timers
from db.models import (
    CardCopy,
    Delivery,
    Failure,
    Member,
    Operation,
    OutboxRow,
    OutboxState,
    Question,
    Row,
    TimerRow,
    exercise_of,
)

LONGEST_GATHERING = timedelta(seconds=30)
IS_OPEN = Question.closed_at.is_(None)
OLDEST_ON_EACH_RUNG = (
    select(Question.rung, func.min(Question.waiting_since))
    .where(Question.kind == bindparam("kind"), Question.subject_id == bindparam("subject"), IS_OPEN)
    .group_by(Question.rung)
)
CHASES: dict[str, "Chase[Any]"] = {}


@dataclass(frozen=True)
class Rung(Generic[Subject]):
    """One step for those still silent, `after` the step before. With no `act`, it is a reminder."""

    after: Callable[[Timers], timedelta]
    act: Callable[[Work, Subject, list[Question]], None] | None = None
    repeats: bool = False


@dataclass
class Chase(Generic[Subject]):
    """A kind of question: the card that asks it, and the rungs that follow silence. Its name is stored."""

    name: str
    model: type[Subject]
    card: LiveCard[Any]
    priority: Priority
    rungs: Sequence[Rung[Subject]]
    card_subject: Callable[[Subject], Row] = lambda subject: subject
    on_unreachable: Callable[[Work, Subject, Question], None] | None = None
    is_event: bool = True  # a real one pauses the exercises of those it asks
    despite_a_pause: bool = False
    alarm: Alarm[Subject] = field(init=False)

    def __post_init__(self) -> None:
        self.alarm = Alarm(
            f"chase:{self.name}", self.model, self._climb, self.is_emergency, self.despite_a_pause
        )
        if self.despite_a_pause:
            exercises.DESPITE_A_PAUSE.add(self.name)
        CHASES[self.name] = self

    @property
    def is_emergency(self) -> bool:
        return self.priority == Priority.EMERGENCY

    def ask(
        self, work: Work, subject: Subject, members: Iterable[Member | None], *, owed: bool = False
    ) -> None:
        """Ask the members who are not being asked yet. With `owed`, the card goes even once closed."""
        fresh = [one for one in each(members) if isinstance(one, Member)]
        if not fresh:
            return
        asked = {question.member_id for question in self._waiting_among(work, subject, fresh)}
        fresh = [one for one in fresh if one.id not in asked]
        shown = show(
            work, fresh, self.card, self.card_subject(subject), self.priority, only_while_asked=not owed
        )
        common = {
            "kind": self.name,
            "subject_id": subject.id,
            "asked_at": work.now,
            # Others wait for their message to leave; an emergency's clock cannot depend on that.
            "waiting_since": work.now if self.is_emergency else None,
        }
        work.add_many(
            Question,
            [
                common | {"member_id": copy.member_id, "card_id": copy.id, "exercise_id": copy.exercise_id}
                for copy in shown
            ],
        )
        if self.is_event and exercise_of(subject) is None and fresh:
            exercises.interrupt(work, [*fresh, work.actor])
        self._schedule(work, subject)

    def answer(self, work: Work, subject: Subject, member: Member) -> bool:
        """Close the member's question as answered by the actor, and return whether it was open."""
        questions = open_questions(work, self.name, subject, member)
        for question in questions:
            question.closed_at = work.now
            question.answered_by = work.actor
        if questions and not work.exists(Question, kind=self.name, subject_id=subject.id, closed_at=None):
            self.alarm.set(work, subject, None)
        return bool(questions)

    def close(self, work: Work, subject: Subject, members: Iterable[Member] | None = None) -> None:
        """Stop asking everyone, or only `members`, with no answer."""
        chosen = (
            self.waiting(work, subject) if members is None else self._waiting_among(work, subject, members)
        )
        for question in chosen:
            question.closed_at = work.now
        if chosen or members is None:
            self._schedule(work, subject)

    def waiting(self, work: Work, subject: Subject) -> list[Question]:
        return open_questions(work, self.name, subject)

    def _waiting_among(self, work: Work, subject: Subject, members: Iterable[Member]) -> list[Question]:
        ids = [member.id for member in members]
        return work.all(Question, kind=self.name, subject_id=subject.id, member_id=ids, closed_at=None)

    def remind(self, work: Work, questions: list[Question]) -> None:
        """Send the questions' cards again, except those that are on their way this very moment."""
        sending = (OutboxRow.state == OutboxState.SENDING, OutboxRow.delivery == Delivery.MESSAGE)
        in_flight = {row.card_id for row in work.all(OutboxRow, *sending)}
        work.preload(CardCopy, (question.card_id for question in questions))
        cards = [question.card for question in questions if question.card_id not in in_flight]
        resend(work, cards, self.priority, only_while_asked=True)

    def attempted(self, work: Work, question: Question, failure: Failure | None) -> None:
        """Record an attempt to deliver a question. Its deadline runs from the first attempt."""
        subject = work.get(self.model, question.subject_id)
        newly_lost = failure not in (None, Failure.NETWORK) and question.failure in (None, Failure.NETWORK)
        if failure is None and question.failure == Failure.NETWORK:
            question.waiting_since = work.now  # they have only now had the chance to answer
        question.failure = failure
        if failure is None:
            question.delivered_at = work.now
        if question.waiting_since is None:
            question.waiting_since = work.now
            deadline = self._deadline(work, question)
            due = self.alarm.due_at(work, subject)
            if deadline and (due is None or deadline < due):
                self.alarm.set(work, subject, deadline)
        if newly_lost and self.on_unreachable:
            self.on_unreachable(work, subject, question)

    def _deadline(self, work: Work, question: Question) -> datetime | None:
        return self._end_of_rung(work, question.rung, question.waiting_since)

    def _end_of_rung(self, work: Work, rung: int, waiting_since: datetime | None) -> datetime | None:
        if waiting_since is None or rung >= len(self.rungs):
            return None
        return waiting_since + self.rungs[rung].after(work.settings.timers)

    def _schedule(self, work: Work, subject: Subject) -> None:
        """Set the subject's timer to the earliest deadline of its open questions."""
        oldest = work.session.execute(OLDEST_ON_EACH_RUNG, {"kind": self.name, "subject": subject.id})
        deadlines = (self._end_of_rung(work, rung, since) for rung, since in oldest)
        self.alarm.set(work, subject, min(filter(None, deadlines), default=None))

    def _climb(self, work: Work, subject: Subject) -> None:
        """Run the next rung for each question whose deadline has passed."""
        waiting = self.waiting(work, subject)
        deadlines = {question: due for question in waiting if (due := self._deadline(work, question))}
        if deadlines and not self.is_emergency:
            # A page to many takes seconds to leave. Its deadlines are gathered, never brought
            # forward, so that an officer gets one list rather than a message a name.
            first = min(deadlines, key=deadlines.__getitem__)
            slack = min(self.rungs[first.rung].after(work.settings.timers) / 4, LONGEST_GATHERING)
            gathered = max(due for due in deadlines.values() if due <= deadlines[first] + slack)
            if gathered > work.now:
                self.alarm.set(work, subject, gathered)
                return
        due_by_rung: dict[int, list[Question]] = {}
        for question, due in deadlines.items():
            if due <= work.now:
                due_by_rung.setdefault(question.rung, []).append(question)
        for number, silent in sorted(due_by_rung.items()):
            rung = self.rungs[number]
            for question in silent:
                question.waiting_since = work.now
                question.rung += not rung.repeats
            if rung.act:
                rung.act(work, subject, silent)
            else:
                self.remind(work, silent)
        self._schedule(work, subject)


def about(kind: str, subject: Row) -> list[Any]:
    """Return the conditions that pick the questions of one kind about a subject."""
    return [Question.kind == kind, Question.subject_id == subject.id]


def open_questions(work: Work, kind: str, subject: Row, member: Member | None = None) -> list[Question]:
    if member is None:
        return work.all(Question, kind=kind, subject_id=subject.id, closed_at=None)
    theirs = work.all(Question, member_id=member.id, closed_at=None)  # one query for every kind
    return [one for one in theirs if one.kind == kind and one.subject_id == subject.id]


@remembered
def latest_questions(work: Work, kind: str, subject: Row) -> dict[Member, Question]:
    """Return each person's last question on the subject, open or not."""
    return {question.member: question for question in work.all(Question, kind=kind, subject_id=subject.id)}


def waiting_on(work: Work, member: Member) -> list[Question]:
    """Return the member's open questions: real ones first, then the most urgent, then the oldest."""
    questions = filter(is_live, work.all(Question, member_id=member.id, closed_at=None))
    return sorted(questions, key=lambda one: (one.exercise_id is not None, CHASES[one.kind].priority))


def is_live(question: Question) -> bool:
    """Return False while the question is suspended by a paused exercise."""
    return not (question.exercise and question.exercise.paused_at) or CHASES[question.kind].despite_a_pause


def ask_again(work: Work, delivered_before: datetime) -> None:
    """Ask again with fresh clocks after an outage, since Telegram may have discarded the taps."""
    for question in filter(is_live, work.all(Question, IS_OPEN, Question.delivered_at < delivered_before)):
        question.waiting_since = work.now
        CHASES[question.kind].remind(work, [question])


def resume_exhausted(work: Work) -> None:
    """Set a timer for each chase that has none, though it has rungs left.

    An earlier version stopped after its last rung, where this one goes on. Nothing about an operation
    that has closed is taken up again.
    """
    has_timer = exists().where(
        TimerRow.kind == "chase:" + Question.kind, TimerRow.subject_id == Question.subject_id
    )
    stopped = (
        select(Question.kind, Question.subject_id, func.min(Question.rung))
        .where(IS_OPEN, Question.rung > 0, ~has_timer)
        .group_by(Question.kind, Question.subject_id)
        .order_by(Question.kind, Question.subject_id)
    )
    for kind, subject_id, rung in work.session.execute(stopped).all():
        chase = CHASES.get(kind)
        subject = work.session.get(chase.model, subject_id) if chase and rung < len(chase.rungs) else None
        operation = getattr(subject, "operation", subject)
        if chase and subject and not (isinstance(operation, Operation) and operation.closed_at):
            chase._schedule(work, subject)
