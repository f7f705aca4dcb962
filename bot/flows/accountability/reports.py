"""Passes words from someone who is out to the officers who are watching over them."""

from bot.cards.accountability.checkins import overdue_card
from bot.cards.accountability.par import par_card
from bot.cards.accountability.words import declare_for
from bot.cards.common import labelled, last_known, named
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.chase import latest_questions
from bot.engine.work import Priority, Work
from bot.flows.accountability import checkins, events, par
from bot.flows.accountability import mayday as maydays
from bot.rules import accountability as rules
from bot.rules.operations import ON_THE_ROAD, OUT, base, dispatchers, own_responses, response_of
from bot.rules.question_kinds import Asked
from bot.wording import _, dotted
from db.models import JournalEntry, Mayday, Member, Operation, RollCall


def roll_calls_of(work: Work, member: Member) -> list[RollCall]:
    """Return the running PARs that have asked the member, answered or not."""
    running = work.all(RollCall, ended_at=None)
    return [one for one in running if member in latest_questions(work, Asked.PAR, one)]


def maydays_around(work: Work, member: Member) -> list[Mayday]:
    """Return the open MAYDAYs of the operations that the member is out in, and those they were told of."""
    operations = [one.operation for one in own_responses(work, member, *OUT)]
    return [
        one
        for one in work.all(Mayday, ended_at=None)
        if not (one.exercise and one.exercise.paused_at)
        and (one.operation in operations or member in maydays.officers_told(work, one))
    ]


def operation_of(work: Work, member: Member) -> Operation | None:
    """Return the operation that the member's words are about: a real one before an exercise's."""
    found = [
        *(one.operation for one in own_responses(work, member, *OUT)),
        *(one.operation for one in roll_calls_of(work, member)),
        *(one.operation for one in maydays_around(work, member) if one.operation),
    ]
    return min(found, key=lambda one: one.exercise is not None, default=None)


def _listeners(work: Work, operation: Operation, *, worrying: bool) -> list[Member]:
    member = work.member
    response = response_of(work, operation, member)
    officers = [*checkins.alarmed_about(work, member), *base(work, operation)]
    if response and response.stage in ON_THE_ROAD:
        officers += dispatchers(work, operation)
    for roll_call in roll_calls_of(work, member):
        officers += outbox.readers(work, par_card, roll_call)
    for mayday in maydays_around(work, member):
        officers += maydays.officers_told(work, mayday)
    unable = (member, *rules.casualties(work))
    able = [one for one in dict.fromkeys(officers) if one not in unable]
    if worrying and not any(rules.can_be_paged(work, one) for one in able):
        able += [one for one in dispatchers(work, operation) if one not in (*unable, *able)]
    return able


def was_passed(work: Work) -> bool:
    """Return whether the message being read has already been passed on."""
    just_now = (JournalEntry.actor_id == work.member.id, JournalEntry.recorded_at == work.now)
    entries = work.all(JournalEntry, JournalEntry.event == events.WORDS.name, *just_now)
    return any(work.origin and one.facts["message"] == work.origin.inbox_id for one in entries)


def pass_on(
    work: Work, text: str, *, worrying: bool, real: bool = False, file: dict[str, str] | None = None
) -> bool:
    """Journal the actor's words and send them as said. Return whether any officer can be reached.

    `worrying` words keep a check-in open. `real` ones are never marked as an exercise.
    """
    member = work.member
    operation = operation_of(work, member)
    if operation is None:
        return False
    is_real = real or any(one.exercise is None for one in maydays_around(work, member))
    response = response_of(work, operation, member)
    crew = next((one for one in checkins.crews_of(work, member) if one.operation is operation), None)
    words = text or f"[{file['kind'] if file else '…'}]"
    with work.about(None if is_real else operation):
        officers = _listeners(work, operation, worrying=worrying)
        message = work.origin.inbox_id if work.origin else None
        events.WORDS.record(work, operation, crew, text=words, worrying=worrying, message=message)
        title = _("⚠️ {name} may need help") if worrying else _("💬 {name} writes")
        lines = [
            labelled(member, words),
            _("The overdue alarm stands.") if crew and crew.overdue_since and worrying else None,
            dotted(response.team if response else None, named(operation)),
            last_known(member) if worrying else None,
        ]
        declare = declare_for(operation, member, in_exercise=bool(work.exercise)) if response else None
        card = Card(title.filled(name=member), lines, [declare if worrying else None])
        outbox.tell(work, officers, card, Priority.SAFETY)
        if file:
            outbox.send_file(work, officers, file, dotted(member, operation.number), Priority.SAFETY)
    if crew:
        outbox.refresh(work, overdue_card, crew)
    return any(rules.can_be_paged(work, one) for one in officers)


def uncount(work: Work) -> None:
    """Ask again, in each running PAR, someone who was counted and now says that they are not OK."""
    for roll_call in roll_calls_of(work, work.member):
        with work.about(roll_call):
            par.PAR.ask(work, roll_call, [work.member])
            outbox.refresh(work, par_card, roll_call)
