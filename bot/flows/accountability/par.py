"""Runs the PAR, or roll call. Silence is never an OK, and it never ends by itself with someone missing."""

from datetime import timedelta

from bot.cards.accountability.par import par_card, par_question_card
from bot.cards.common import named
from bot.engine import outbox
from bot.engine.chase import IS_OPEN, Chase, Rung, about, latest_questions, open_questions
from bot.engine.journal import Behalf
from bot.engine.timers import Alarm
from bot.engine.work import Priority, Refusal, Work
from bot.flows.accountability import checkins, events
from bot.flows.facts import Movement
from bot.flows.operations import board
from bot.rules.accountability import (
    count,
    leader,
    leads_scene,
    open_maydays,
    par_closers,
    running_roll_calls,
    team_leader_of,
)
from bot.rules.desks import is_reachable, only
from bot.rules.operations import (
    commander,
    crew_of,
    dispatchers,
    helps_run,
    must_be_open,
    people,
    response_of,
)
from bot.rules.question_kinds import Asked
from bot.wording import Minutes, _
from db.models import Crew, Member, Operation, PostKind, Question, Role, RollCall, Stage

SHORTEST_INTERVAL = timedelta(minutes=5)
LONGEST_INTERVAL = timedelta(hours=12)


def _command(work: Work, roll_call: RollCall) -> list[Member]:
    """Return the officers who follow the count, leaving out anyone in trouble."""
    operation = roll_call.operation
    maydays = open_maydays(work, roll_call.operation)
    officers = [roll_call.leader, commander(operation), *(leader(work, one) for one in maydays)]
    able = [one for one in officers if one and one not in [mayday.subject for mayday in maydays]]
    return able or dispatchers(work, operation)


def _deadline_passed(work: Work, roll_call: RollCall, silent: list[Question]) -> None:
    events.PAR_OVERDUE.record(work, roll_call.operation, roll_call, members=[one.member for one in silent])
    _alarm(work, roll_call, silent, again=False)


def _alarm(work: Work, roll_call: RollCall, silent: list[Question], *, again: bool = True) -> None:
    """Show the count to command, and to dispatch if command cannot be counted on or was told already."""
    officers = _command(work, roll_call)
    quiet = [question.member for question in PAR.waiting(work, roll_call)]
    if again or not any(is_reachable(one) and one not in quiet for one in officers):
        officers += dispatchers(work, roll_call.operation)
    outbox.show(work, officers, par_card, roll_call, Priority.SAFETY)


def _repeat(work: Work, operation: Operation) -> None:
    if operation.par_every_seconds and not operation.closed_at:
        REPEAT.set(work, operation, work.now + timedelta(seconds=operation.par_every_seconds))
        if people(work, operation, Stage.ON_SCENE):
            _begin(work, operation, None, _default_leader(work, operation), afresh=True)


PAR = Chase(
    Asked.PAR,
    RollCall,
    par_question_card,
    Priority.SAFETY,
    [
        Rung(lambda timers: timers.par_deadline / 2),
        Rung(lambda timers: timers.par_deadline / 2, _deadline_passed),
        Rung(lambda timers: timers.step_reminder, _alarm, repeats=True),
    ],
)
REPEAT = Alarm("par_repeat", Operation, _repeat)


def _default_leader(work: Work, operation: Operation) -> Member | None:
    in_trouble = [mayday.subject for mayday in open_maydays(work, operation)]
    officers = (operation.holder(PostKind.SAFETY_OFFICER), commander(operation))
    return next((one for one in officers if one and one not in in_trouble), None)


def team_led_by(work: Work, operation: Operation, member: Member) -> Crew | None:
    response = response_of(work, operation, member)
    return response.team if response and response.team and response.team.leader is member else None


def may_start(work: Work, member: Member, operation: Operation) -> bool:
    return _calls_everyone(work, member, operation) or team_led_by(work, operation, member) is not None


def _calls_everyone(work: Work, member: Member, operation: Operation) -> bool:
    """Return whether the member may call a PAR of everyone. With no commander, any of its officers may."""
    return leads_scene(operation, member) or (
        commander(operation) is None and helps_run(work, member, operation)
    )


def _must_lead(work: Work, allowed: bool) -> None:
    only(
        allowed,
        _("the operation's commander, safety officer or operations officer"),
        _("a team leader, for their team"),
    )


def start(work: Work, operation: Operation) -> None:
    """Start a PAR of everyone on scene or, for a team leader, of their team."""
    must_be_open(operation)
    _must_lead(work, may_start(work, work.member, operation))
    if any(mayday.exercise is None for mayday in open_maydays(work, operation)):
        work.turn_to(None)  # a real MAYDAY in an exercise makes the roll call real
    if not people(work, operation, Stage.ON_SCENE):
        raise Refusal(_("Nobody is on scene in {operation}.", operation=named(operation)))
    team = (
        None if _calls_everyone(work, work.member, operation) else team_led_by(work, operation, work.member)
    )
    _begin(work, operation, team, work.member, afresh=True)


def start_for_mayday(work: Work, operation: Operation) -> None:
    """Start a PAR for a MAYDAY, unless one is running already."""
    if people(work, operation, Stage.ON_SCENE):
        _begin(work, operation, None, _default_leader(work, operation), afresh=False)
    include_everyone(work, operation)


def _begin(
    work: Work, operation: Operation, team: Crew | None, led_by: Member | None, *, afresh: bool
) -> None:
    """Start a PAR, or keep the running one with its missing. `afresh` asks again those who answered."""
    roll_call = next(
        (
            one
            for one in running_roll_calls(work, operation)
            if one.team is team and one.exercise is work.exercise
        ),
        None,
    )
    if roll_call and not afresh:
        return
    roll_call = roll_call or work.add(
        RollCall(operation=operation, team=team, leader=led_by, started_at=work.now, exercise=work.exercise)
    )
    events.PAR_STARTED.record(work, operation, roll_call)
    followers = [led_by] if team else [led_by, *_command(work, roll_call)]
    unless = [] if afresh else _being_sounded(work)
    outbox.show(work, [one for one in followers if one not in unless], par_card, roll_call, Priority.SAFETY)
    PAR.ask(work, roll_call, _covered(work, roll_call))


def _being_sounded(work: Work) -> list[Member]:
    """Return who is being paged for a MAYDAY. The count would push it off their screen, so it waits."""
    return [
        question.member
        for question in work.all(
            Question, Question.kind == Asked.MAYDAY, IS_OPEN, Question.exercise == work.exercise
        )
    ]


def _covered(work: Work, roll_call: RollCall) -> list[Member]:
    team = roll_call.team
    in_trouble = [mayday.subject for mayday in open_maydays(work)]
    everyone = (
        [one.member for one in crew_of(work, team, Stage.ON_SCENE)]
        if team
        else people(work, roll_call.operation, Stage.ON_SCENE)
    )
    return [member for member in everyone if member not in in_trouble]


def include_everyone(work: Work, operation: Operation) -> None:
    """Bring running PARs in step with arrivals, with who is the subject of a MAYDAY, and with command."""
    for roll_call in running_roll_calls(work, operation):
        if not (roll_call.exercise and roll_call.exercise.paused_at):
            with work.about(roll_call):
                _include_everyone(work, roll_call)


def after_movement(work: Work, movement: Movement) -> None:
    """Add someone who arrives on scene to the PARs that are running."""
    if movement.response.stage == Stage.ON_SCENE:
        include_everyone(work, movement.response.operation)


def _include_everyone(work: Work, roll_call: RollCall) -> None:
    in_trouble = [mayday.subject for mayday in open_maydays(work) if mayday.subject]
    PAR.close(work, roll_call, in_trouble)
    asked = latest_questions(work, Asked.PAR, roll_call)
    unanswered = [member for member, question in asked.items() if not question.answered_by]
    newcomers = [member for member in _covered(work, roll_call) if member not in asked]
    PAR.ask(work, roll_call, [member for member in (*newcomers, *unanswered) if member not in in_trouble])
    if roll_call.team is None:
        following = [*outbox.readers(work, par_card, roll_call), *_being_sounded(work)]
        fresh = [one for one in _command(work, roll_call) if one not in following]
        outbox.show(work, fresh, par_card, roll_call, Priority.SAFETY)
    _recount(work, roll_call)


def answer_own(work: Work) -> bool:
    """Count the actor safe in each PAR that asked before their OK was sent. Return whether any did."""
    waiting = work.all(
        Question,
        Question.kind == Asked.PAR,
        Question.member_id == work.member.id,
        Question.closed_at.is_(None),
    )
    # Telegram gives a message's time to the second.
    timely = [question for question in waiting if work.said_at >= question.asked_at.replace(microsecond=0)]
    for question in timely:
        with work.about(question):
            _count_safe(work, work.get(RollCall, question.subject_id), work.member)
    return bool(timely)


def answer(work: Work, roll_call: RollCall, member: Member) -> None:
    """Count a member safe on their own word, their team leader's, or that of an officer who heard them."""
    operation = roll_call.operation
    actor = work.member
    follows = actor in _command(work, roll_call) or helps_run(work, actor, operation)
    only(
        follows or actor in (member, team_leader_of(work, operation, member)),
        _("the operation's officers"),
        _("a team leader, for their team"),
    )
    if any(mayday.subject is member for mayday in open_maydays(work)):
        raise Refusal(_("{name} stays unaccounted for until the MAYDAY is cancelled.", name=member))
    if not open_questions(work, Asked.PAR, roll_call, member):
        raise Refusal(_("No answer is awaited from {name}.", name=member))
    if member is actor:
        answer_own(work)
    else:
        checkins.heard_from(work, member)
        _count_safe(work, roll_call, member)


def account_for(work: Work, operation: Operation, member: Member) -> None:
    """Count a MAYDAY's subject safe, on the attestation of the commander who cancels it."""
    for roll_call in running_roll_calls(work, operation):
        if roll_call.exercise is work.exercise and member in (
            *_covered(work, roll_call),
            *latest_questions(work, Asked.PAR, roll_call),
        ):
            PAR.ask(work, roll_call, [member])
            _count_safe(work, roll_call, member)


def _count_safe(work: Work, roll_call: RollCall, member: Member) -> None:
    PAR.answer(work, roll_call, member)
    events.PAR_ANSWERED.record(work, roll_call.operation, roll_call, Behalf(member))
    for reader in {member, team_leader_of(work, roll_call.operation, member) or member}:
        outbox.refresh(work, par_question_card, roll_call, reader)
    _recount(work, roll_call)


def _recount(work: Work, roll_call: RollCall) -> None:
    if not work.first(Question, *about(Asked.PAR, roll_call), IS_OPEN):
        tally = count(work, roll_call)
        if not tally.missing:
            roll_call.ended_at = work.now
            events.PAR_COMPLETE.record(work, roll_call.operation, roll_call, count=len(tally.safe))
            outbox.show(work, outbox.readers(work, par_card, roll_call), par_card, roll_call, Priority.SAFETY)
            board.changed(work, roll_call.operation)
    outbox.edit(work, outbox.copies(work, par_card, roll_call), Priority.SAFETY)


def must_close(work: Work, roll_call: RollCall) -> None:
    if roll_call.ended_at:
        raise Refusal(_("That PAR is over."))
    only(work.actor in par_closers(work, roll_call), Role.COMMANDER)


def close(work: Work, roll_call: RollCall, reason: str) -> None:
    must_close(work, roll_call)
    tally = count(work, roll_call)
    missing = [
        *(one.member for one in tally.silent),
        *(one.subject for one in tally.in_trouble if one.subject),
    ]
    roll_call.ended_at = work.now
    roll_call.reason = reason
    PAR.close(work, roll_call)
    events.PAR_CLOSED.record(work, roll_call.operation, roll_call, members=missing, reason=reason)
    outbox.show(
        work, [work.member, *outbox.readers(work, par_card, roll_call)], par_card, roll_call, Priority.SAFETY
    )
    for member in missing:
        outbox.refresh(work, par_question_card, roll_call, member)
    board.changed(work, roll_call.operation)


def set_interval(work: Work, operation: Operation, every: timedelta | None) -> None:
    must_be_open(operation)
    _must_lead(work, _calls_everyone(work, work.member, operation))
    if every and not SHORTEST_INTERVAL <= every <= LONGEST_INTERVAL:
        raise Refusal(
            _(
                "A PAR can repeat every {shortest} to {longest}.",
                shortest=Minutes(SHORTEST_INTERVAL),
                longest=Minutes(LONGEST_INTERVAL),
            )
        )
    repeat(work, operation, every)
    if every:
        events.PAR_REPEATS.record(work, operation, minutes=int(every.total_seconds() // 60))
        start(work, operation)
    else:
        events.PAR_STOPS_REPEATING.record(work, operation)
        outbox.confirm(work, _("PAR no longer repeats"))


def repeat(work: Work, operation: Operation, every: timedelta | None) -> None:
    operation.par_every_seconds = int(every.total_seconds()) if every else None
    REPEAT.set(work, operation, work.now + every if every else None)
