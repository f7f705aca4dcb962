"""Starts, resumes and ends an exercise. The procedures themselves run unchanged inside it."""

from sqlalchemy import delete

from bot.cards.callouts.words import keys_of
from bot.cards.exercises import exercise_card, report
from bot.engine import exercises as engine
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.chase import CHASES, IS_OPEN
from bot.engine.journal import Event
from bot.engine.work import Priority, Refusal, Work, out_of_date
from bot.flows import facts
from bot.flows.operations import position_key, stages
from bot.rules import exercises as rules
from bot.rules.accountability import open_maydays
from bot.rules.desks import centre_of, members, only
from bot.rules.exercises import Check, Degree
from bot.rules.operations import NOT_HOME, OUT, responses
from bot.rules.requests import ENDED
from bot.wording import _
from db.models import (
    CardCopy,
    CentreEvent,
    Exercise,
    Group,
    Mayday,
    Member,
    Operation,
    Question,
    Request,
    Response,
    Role,
    RollCall,
    Stage,
    Step,
    TimerRow,
)

STARTED = Event("exercise.started", _("Exercise started: {degree}. Checked: {checks}"))
RESUMED = Event("exercise.resumed", _("Exercise resumed"))
ENDS = Event("exercise.ended", _("Exercise ended"))


def must_be_able_to_start(work: Work) -> None:
    only(rules.may_start(work, work.member), _("the network's officers"))


def invited(work: Work, director: Member, groups: list[Group]) -> list[Member]:
    """Return the participants: the actor, the director, and the groups' members or else everyone."""
    chosen = [member for member in members(work) if not groups or set(groups) & set(member.groups)]
    return list(dict.fromkeys([work.member, director, *chosen]))


def start(work: Work, exercise: Exercise, groups: list[Group], degree: Degree, checks: list[Check]) -> None:
    """Save and start a new exercise, which has its name, director and choice about outside calls."""
    must_be_able_to_start(work)
    exercise.started_at = work.now
    work.turn_to(work.add(exercise))
    people = invited(work, exercise.director, groups)
    _must_have_no_real_event(work, people)
    for member in people:
        engine.join(work, exercise, member)
    STARTED.record(work, None, exercise, degree=degree, checks=list(checks) or "–")
    outbox.present(work, exercise_card, exercise)
    outbox.show(work, people[1:], exercise_card, exercise)


def pause(work: Work, exercise: Exercise) -> None:
    rules.must_direct(work, exercise)
    work.despite_a_pause = True
    engine.pause(work, exercise, _("⏸ Paused: {name}", name=exercise.name))
    outbox.refresh(work, exercise_card, exercise)


def _must_have_no_real_event(work: Work, people: list[Member]) -> None:
    """Refuse during a real event: an exercise's order to leave must never reach someone who is hiding."""
    real = CentreEvent.operation.has(Operation.closed_at.is_(None) & Operation.exercise_id.is_(None))
    centres = {group for one in people for group in (centre_of(one), one.group, *one.other_groups)}
    for event in work.all(CentreEvent, real):
        if event.group in centres:
            raise Refusal(
                _("A centre that takes part has a real event open: {number}.", number=event.operation.number)
            )


def _must_have_no_real_mayday(work: Work, exercise: Exercise) -> None:
    if rules.real_maydays(work, exercise):
        raise Refusal(_("A real MAYDAY is open. It must be cancelled first."))


def resume(work: Work, exercise: Exercise) -> None:
    """Resume a paused exercise, and ask again whatever was waiting, with a fresh clock."""
    rules.must_direct(work, exercise)
    _must_have_no_real_mayday(work, exercise)
    if exercise.paused_at is None:
        raise out_of_date()
    _must_have_no_real_event(work, engine.participants(work, exercise))
    exercise.paused_at = None
    RESUMED.record(work, None, exercise)
    outbox.show(work, engine.participants(work, exercise), exercise_card, exercise)
    for question in _open_questions(work, exercise):
        if question.kind not in engine.DESPITE_A_PAUSE:
            question.waiting_since = question.waiting_since and work.now
            CHASES[question.kind].remind(work, [question])
    for timer in work.all(TimerRow, TimerRow.exercise_id == exercise.id):
        timer.held = False


def _open_questions(work: Work, exercise: Exercise) -> list[Question]:
    return work.all(Question, Question.exercise_id == exercise.id, IS_OPEN)


def _open_operations(work: Work, exercise: Exercise) -> list[Operation]:
    return work.all(Operation, Operation.exercise_id == exercise.id, Operation.closed_at.is_(None))


def still_out(work: Work, exercise: Exercise) -> list[Response]:
    return [one for operation in _open_operations(work, exercise) for one in responses(work, operation, *OUT)]


def must_be_able_to_end(work: Work, exercise: Exercise) -> None:
    rules.must_direct(work, exercise)
    _must_have_no_real_mayday(work, exercise)
    operations = [operation.id for operation in _open_operations(work, exercise)]
    if work.first(
        RollCall,
        RollCall.operation_id.in_(operations),
        RollCall.exercise_id.is_(None),
        RollCall.ended_at.is_(None),
    ):
        raise Refusal(_("⚠️ A PAR is still running."))
    work.despite_a_pause = True


def end(work: Work, exercise: Exercise) -> None:
    """End an exercise and all that it opened. The director has attested that everyone is accounted for."""
    must_be_able_to_end(work, exercise)
    exercise.ended_at = work.now
    exercise.paused_at = None
    ENDS.record(work, None, exercise)
    out = [response.member for response in still_out(work, exercise)]
    for operation in _open_operations(work, exercise):
        for response in responses(work, operation, *NOT_HOME):
            response.car = response.team = None
            stages.change(work, response, Stage.RELEASED, stages.Cause.EXERCISE_END)
        operation.stood_down_at = operation.stood_down_at or work.now
        operation.closed_at = work.now
        facts.closed(work, operation)
    for request in work.all(Request, Request.exercise_id == exercise.id, Request.step.not_in(ENDED)):
        request.step = Step.WITHDRAWN
        request.turn = request.turn + 1
    for mayday in work.all(Mayday, Mayday.exercise_id == exercise.id, Mayday.ended_at.is_(None)):
        mayday.ended_at = work.now
        mayday.ended_by = work.member
        position_key.take_back(work, mayday)
    for roll_call in work.all(RollCall, RollCall.exercise_id == exercise.id, RollCall.ended_at.is_(None)):
        roll_call.ended_at = work.now
        roll_call.reason = exercise.name
    for question in _open_questions(work, exercise):
        question.closed_at = work.now
    work.session.execute(delete(TimerRow).where(TimerRow.exercise_id == exercise.id))
    outbox.show(work, engine.participants(work, exercise), exercise_card, exercise)
    for member in out:
        keys = keys_of(work, member)
        rest = (
            _("Keep checking in for your other operation.")
            if keys
            else _("No more check-ins are due from you.")
        )
        outbox.tell(
            work,
            member,
            Card(rest, keys=keys, bold=False),
            Priority.PAGE,
        )
    outbox.edit(work, work.all(CardCopy, CardCopy.exercise_id == exercise.id), Priority.EDIT)
    outbox.send_document(work, [work.member, exercise.director], report(work, exercise), Priority.NOTICE)


def send_report(work: Work, exercise: Exercise) -> None:
    only(rules.directs(work.actor, exercise), exercise.director, Role.ADMIN)
    work.despite_a_pause = True
    outbox.send_document(work, work.member, report(work, exercise), Priority.REPLY)


def inject(work: Work, exercise: Exercise, subject: Member) -> None:
    rules.must_direct(work, exercise)
    if any(one.subject is subject for one in open_maydays(work)):
        raise Refusal(_("A MAYDAY is already open for {name}.", name=subject))
    facts.mayday_injected(work, Mayday(subject=subject, text="", details={}))
    outbox.confirm(work, _("MAYDAY injected for {name}.", name=subject))
