"""Runs a MAYDAY, which is declared at once, repeated until acknowledged and widened while it is not."""

from datetime import timedelta

from bot.cards.accountability.mayday import mayday_card, rescue_card
from bot.cards.accountability.words import in_trouble
from bot.cards.callouts.words import standing
from bot.cards.common import named
from bot.engine import exercises, outbox
from bot.engine.card import Card, note
from bot.engine.chase import IS_OPEN, Chase, Rung, latest_questions
from bot.engine.fallback.next_channel import move_on
from bot.engine.follow_ups import follow_up, or_else
from bot.engine.journal import Behalf
from bot.engine.timers import Alarm
from bot.engine.work import Priority, Refusal, Work, out_of_date
from bot.flows.accountability import checkins, events, par
from bot.flows.facts import Movement
from bot.flows.operations import board
from bot.rules import accountability as rules
from bot.rules.desks import is_reachable, only
from bot.rules.operations import OUT, commander, helps_run
from bot.rules.question_kinds import Asked
from bot.wording import ByMedium, Text, _, dotted
from db.models import Crew, Delivery, Mayday, Member, Operation, OutboxRow, PostKind, Question, Response

TICK = timedelta(minutes=1)  # how often the time elapsed and the air left are redrawn
WHILE_OTHER_CHANNELS_TRY = timedelta(seconds=5)
STAYS_OPEN = _("🆘 Your MAYDAY stays open until command has accounted for you. Contact them now.")


def _widen(work: Work, mayday: Mayday) -> None:
    """Page the other officers and dispatch or, the next time, everyone who could lead the MAYDAY."""
    if mayday.ended_at or rules.leader(work, mayday):
        return
    asked = [question.member for question in MAYDAY.waiting(work, mayday)]
    wider = [] if mayday.widened_at else [one for one in rules.next_to_hear(work, mayday) if one not in asked]
    if mayday.widened_at is None and any(map(is_reachable, wider)):
        WIDEN.set(work, mayday, work.now + work.settings.timers.mayday_widen)
    else:
        wider += [one for one in rules.last_to_hear(work, mayday) if one not in (*asked, *wider)]
        # With nobody at all to page, keep looking: an officer may yet be enrolled.
        WIDEN.set(work, mayday, None if asked or wider else work.now + work.settings.timers.mayday_widen)
    mayday.widened_at = work.now
    if wider:
        with follow_up(work):
            events.WIDENED.record(work, mayday.operation, mayday, officers=wider)
        MAYDAY.ask(work, mayday, wider, owed=True)
    with follow_up(work):
        move_on(work, MAYDAY.waiting(work, mayday))


def _unreachable(work: Work, mayday: Mayday, question: Question) -> None:
    nobody_reached = all(one.failure for one in MAYDAY.waiting(work, mayday))
    if nobody_reached or (question.member is commander(mayday.operation) and not mayday.widened_at):
        _widen(work, mayday)
    if nobody_reached:
        refresh(work, mayday)
        if work.settings.channels:  # the caller's card must soon say what came of them
            CLOCK.set(work, mayday, work.now + WHILE_OTHER_CHANNELS_TRY)


def _tick(work: Work, mayday: Mayday) -> None:
    if mayday.ended_at is None:
        if mayday.leader and not rules.leader(work, mayday):
            recheck_command(work, mayday)
        outbox.refresh(work, mayday_card, mayday)
        CLOCK.set(work, mayday, work.now + TICK)


MAYDAY = Chase(
    Asked.MAYDAY,
    Mayday,
    mayday_card,
    Priority.EMERGENCY,
    [Rung(lambda timers: timers.mayday_repeat, repeats=True)],
    on_unreachable=_unreachable,
)
WIDEN = Alarm("mayday_widen", Mayday, _widen, urgent=True)
CLOCK = Alarm("mayday_clock", Mayday, _tick)


def declare(work: Work, mayday: Mayday) -> None:
    """Save a new MAYDAY, which has its caller, subject and text, and sound it. Nothing can refuse it."""
    about = mayday.subject or mayday.caller
    if about and mayday.operation is None:
        mayday.operation = or_else(work, lambda: rules.operation_of(work, about), None)
    mayday.said_at = work.said_at
    mayday.exercise = work.exercise
    work.add(mayday)
    with follow_up(work):
        name = mayday.subject or mayday.caller_name
        events.DECLARED.record(work, mayday.operation, mayday, name=name, text=mayday.text)
    _sound(work, mayday)
    with follow_up(work):
        callers = [mayday.caller, mayday.subject, mayday.linked_chat]
        outbox.show(work, callers, mayday_card, mayday, Priority.EMERGENCY)
    with follow_up(work):
        recheck_all(work, but=mayday)
    if mayday.exercise is None:
        with follow_up(work):
            exercises.interrupt(work, [mayday.caller, mayday.subject])
    if mayday.operation:
        start_par(work, mayday, mayday.operation)
        with follow_up(work):
            board.changed(work, mayday.operation)
    if mayday.exercise is None:
        with follow_up(work):
            _come_after_the_exercise(work, mayday)


def _sound(work: Work, mayday: Mayday) -> None:
    """Page the first officers and start the clocks that repeat and widen the alarm."""
    chief = commander(mayday.operation)
    subject = mayday.subject
    nobody: list[Member] = []
    first = or_else(work, lambda: rules.first_to_hear(work, mayday), nobody)
    searching = or_else(work, lambda: checkins.alarmed_about(work, subject), nobody) if subject else nobody
    MAYDAY.ask(work, mayday, first + [one for one in searching if one is not mayday.caller], owed=True)
    WIDEN.set(work, mayday, work.now + work.settings.timers.mayday_widen)
    CLOCK.set(work, mayday, work.now + TICK)
    if not first or (chief and (chief not in first or not is_reachable(chief))):
        with follow_up(work):
            _widen(work, mayday)
    if chief and chief is mayday.caller and chief is not subject:
        mayday.command_reached_at = work.now


def start_par(work: Work, mayday: Mayday, operation: Operation) -> None:
    """Start the PAR that goes with a MAYDAY. If that fails, its officers are told to hold one."""
    failed = ByMedium(
        _("⚠️ The PAR did not start by itself. Hold it by radio, or send /par."),
        _("⚠️ The PAR did not start by itself. Hold it by radio."),
    )
    with follow_up(work, failed, tell=[question.member for question in MAYDAY.waiting(work, mayday)]):
        par.start_for_mayday(work, operation)


def _come_after_the_exercise(work: Work, mayday: Mayday) -> None:
    """Send the real card again where an exercise's waiting message would land under it."""
    simulated = (OutboxRow.exercise_id.is_not(None), OutboxRow.delivery == Delivery.MESSAGE)
    buried = {row.member for row in work.all(OutboxRow, outbox.IS_WAITING, *simulated)}
    if not buried:
        return
    asked = work.all(Question, Question.kind == Asked.PAR, IS_OPEN, Question.exercise_id.is_(None))
    cards = [*(question.card for question in asked), *outbox.copies(work, mayday_card, mayday)]
    for member, copy in {copy.member: copy for copy in cards}.items():
        if member and member in buried:
            outbox.queue(work, member, Delivery.MESSAGE, Priority.NOTICE, card=copy)


def declare_for(work: Work, operation: Operation, subject: Member, text: str = "") -> None:
    """Declare a real MAYDAY for someone who is missing or cannot transmit. Anyone may do so."""
    work.turn_to(None)
    already = next((one for one in rules.open_maydays(work) if one.subject is subject), None)
    if already:
        raise Refusal(_("A MAYDAY is already open for {name}.", name=subject))
    within = None if operation.closed_at else operation
    declare(work, Mayday(operation=within, caller=work.member, subject=subject, text=text))


def declare_alongside(work: Work, first: Mayday, subject: Member) -> None:
    """Open a MAYDAY for another person whom the first one's call named, with its words and its place."""
    work.turn_to(first)
    if subject in rules.casualties(work):
        raise Refusal(_("A MAYDAY is already open for {name}.", name=subject))
    declare(work, Mayday(caller=work.member, subject=subject, text=first.text, location=first.location))


def refresh(work: Work, mayday: Mayday) -> None:
    """Redraw the MAYDAY's cards, and those of the MAYDAYs merged into it."""
    for one in [mayday, *work.all(Mayday, Mayday.merged_into_id == mayday.id)]:
        outbox.edit(work, outbox.copies(work, mayday_card, one), Priority.SAFETY)
        outbox.edit(work, outbox.copies(work, rescue_card, one), Priority.SAFETY)


def officers_told(work: Work, mayday: Mayday) -> list[Member]:
    told = outbox.readers(work, mayday_card, mayday)
    return [
        one for one in told if rules.leads(work, mayday, one) or one not in (mayday.caller, mayday.subject)
    ]


def pass_on(work: Work, mayday: Mayday, line: Text) -> list[Member]:
    """Give news of the MAYDAY to its officers, and return them. Lines that pile up leave as one message."""
    officers = [one for one in officers_told(work, mayday) if one is not work.actor]
    card = Card(_("🆘 MAYDAY, {name}", name=in_trouble(mayday)), [line])
    outbox.tell(work, officers, card, Priority.EMERGENCY, topic=f"mayday:{mayday.id}", merge=True)
    refresh(work, mayday)
    return officers


def subject_moved(work: Work, response: Response) -> bool:
    """Pass on a move or an answer of someone whose MAYDAY is open, and return whether there is one."""
    member = response.member
    operation = response.operation
    theirs = [one for one in work.all(Mayday, ended_at=None) if one.subject_id == member.id]
    concerned = [one for one in theirs if one.exercise in (None, operation.exercise)]
    for mayday in concerned:
        news = dotted(
            _("⚠️ {name}: {standing}", name=member, standing=standing(response)),
            named(operation),
            _("recorded by {name}", name=work.actor) if work.actor not in (None, member) else None,
        )
        with work.about(mayday), follow_up(work):
            pass_on(work, mayday, (news, _("(The MAYDAY stays open until it is cancelled.)")))
            if work.actor is member:
                outbox.tell(work, member, note(STAYS_OPEN), Priority.REPLY)
    return bool(concerned)


def after_movement(work: Work, movement: Movement) -> None:
    """Pass on the movement of someone in trouble, and tie their MAYDAY to the operation that they join."""
    response = movement.response
    if subject_moved(work, response) and response.stage in OUT:
        follow_into(work, response.operation, response.member)


def team_came_back(work: Work, team: Crew, members: list[Member]) -> None:
    """Tell the officers of each MAYDAY about one of these members that their team is said to be back."""
    for mayday in rules.open_maydays(work):
        if mayday.subject in members:
            news = _("⚠️ {name} reports that {team} is back at base.", name=work.member, team=team.name)
            with work.about(mayday), follow_up(work):
                pass_on(work, mayday, (news, _("(The MAYDAY stays open until it is cancelled.)")))
                if work.actor is mayday.subject:
                    outbox.tell(work, work.actor, note(STAYS_OPEN), Priority.REPLY)


def must_be_open(mayday: Mayday) -> None:
    if mayday.merged_into_id:
        raise Refusal(_("That MAYDAY was merged into another. /status shows it."))
    if mayday.ended_at:
        raise Refusal(_("The MAYDAY for {name} was cancelled.", name=in_trouble(mayday)))


def _must_be_officer(work: Work, mayday: Mayday) -> None:
    must_be_open(mayday)
    paged = work.actor in latest_questions(work, Asked.MAYDAY, mayday)
    posted = mayday.operation is not None and helps_run(work, work.member, mayday.operation)
    only((paged or posted) and work.actor not in rules.casualties(work), _("the officers who were paged"))


def acknowledge(work: Work, mayday: Mayday) -> None:
    """Acknowledge a MAYDAY, which stops everyone's repeats except those to command on scene."""
    _must_be_officer(work, mayday)
    chief = rules.command_on_scene(work, mayday)
    first = rules.leader(work, mayday) is None
    if not (MAYDAY.answer(work, mayday, work.member) or first):
        raise Refusal(_("{name} has already acknowledged it.", name=mayday.leader))
    events.ACKNOWLEDGED.record(work, mayday.operation, mayday)
    if work.actor is chief:
        mayday.command_reached_at = work.now
    if first or work.actor is chief:
        mayday.leader = work.member
        mayday.acknowledged_at = work.now
    WIDEN.set(work, mayday, None)
    _chase_command_only(work, mayday)
    if first:
        callers = [mayday.caller, mayday.subject, mayday.linked_chat]
        outbox.show(
            work, [one for one in callers if one is not work.actor], mayday_card, mayday, Priority.EMERGENCY
        )
    outbox.present(work, mayday_card, mayday, Priority.EMERGENCY)
    refresh(work, mayday)
    if mayday.operation:
        with follow_up(work):
            par.include_everyone(work, mayday.operation)


def _chase_command_only(work: Work, mayday: Mayday) -> None:
    owed = None if mayday.command_reached_at else rules.command_on_scene(work, mayday)
    MAYDAY.close(work, mayday, [one.member for one in MAYDAY.waiting(work, mayday) if one.member is not owed])
    MAYDAY.ask(work, mayday, [owed], owed=True)


def record_command_reached(work: Work, mayday: Mayday) -> None:
    """Record an officer's word that command on scene was told by other means."""
    _must_be_officer(work, mayday)
    chief = rules.command_on_scene(work, mayday)
    if chief is None or mayday.command_reached_at or rules.leader(work, mayday) is None:
        raise out_of_date()
    mayday.command_reached_at = work.now
    MAYDAY.answer(work, mayday, chief)
    events.COMMAND_REACHED.record(work, mayday.operation, mayday, Behalf(chief))
    refresh(work, mayday)


def command_changed(work: Work, operation: Operation) -> None:
    """Have whoever commands now acknowledge each open MAYDAY, whatever went before."""
    for mayday in rules.open_maydays(work, operation):
        with work.about(mayday):
            recheck_command(work, mayday)
    par.include_everyone(work, operation)


def recheck_all(work: Work, but: Mayday | None = None) -> None:
    """Make sure that each MAYDAY still has an officer, after one fell, recovered or became unreachable."""
    fallen = rules.casualties(work)
    theirs = work.all(Question, kind=MAYDAY.name, member_id=[one.id for one in fallen], closed_at=None)
    sounding_in_vain = {question.subject_id for question in theirs}
    for mayday in rules.open_maydays(work):
        lost_leader = mayday.leader is not None and rules.leader(work, mayday) is None
        lost_officer = mayday.id in sounding_in_vain or commander(mayday.operation) in fallen
        if mayday is not but and (lost_leader or lost_officer):
            with work.about(mayday):
                recheck_command(work, mayday)


def follow_into(work: Work, operation: Operation, member: Member) -> None:
    """Tie the member's MAYDAY to this operation, in case it overtook their arrival and so has none."""
    for mayday in rules.open_maydays(work):
        if mayday.subject is member and mayday.operation is None:
            mayday.operation = operation
            with work.about(mayday):
                recheck_command(work, mayday)
                start_par(work, mayday, operation)


def leader_withdrew(work: Work, operation: Operation, member: Member) -> None:
    for mayday in rules.open_maydays(work, operation):
        if mayday.leader is member:
            mayday.leader = None
    command_changed(work, operation)


def recheck_command(work: Work, mayday: Mayday) -> None:
    """Work out again who must acknowledge the MAYDAY, and page anew if nobody leads it."""
    chief = rules.command_on_scene(work, mayday)
    question = latest_questions(work, Asked.MAYDAY, mayday).get(chief) if chief else None
    knows = (question is not None and question.answered_by is not None) or (
        chief is not None and chief is mayday.caller
    )
    mayday.command_reached_at = (mayday.command_reached_at or work.now) if knows else None
    MAYDAY.close(work, mayday, rules.casualties(work))
    if rules.leader(work, mayday):
        _chase_command_only(work, mayday)
    else:
        mayday.leader = None  # they may have turned out to be the one in trouble
        MAYDAY.ask(work, mayday, rules.first_to_hear(work, mayday), owed=True)
        mayday.widened_at = None
        WIDEN.set(work, mayday, WIDEN.due_at(work, mayday) or work.now + work.settings.timers.mayday_widen)
        if not is_reachable(rules.able_commander(work, mayday)) or not MAYDAY.waiting(work, mayday):
            _widen(work, mayday)
    refresh(work, mayday)


def officer_named(work: Work, operation: Operation) -> None:
    """Show the open MAYDAYs to a new safety officer."""
    safety = operation.holder(PostKind.SAFETY_OFFICER)
    for mayday in rules.open_maydays(work, operation):
        if safety and safety not in outbox.readers(work, mayday_card, mayday):
            outbox.show(work, safety, mayday_card, mayday, Priority.EMERGENCY)
