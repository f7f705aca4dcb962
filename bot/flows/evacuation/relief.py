"""Pages the next shift. Rappel holds no rota, so it asks everyone who is not on this one."""

from bot.cards.evacuation.phases import phase_card
from bot.cards.evacuation.relief import answers, answers_card, relief_card
from bot.engine import outbox
from bot.engine.chase import Chase, Rung
from bot.engine.work import Priority, Work, out_of_date
from bot.flows.evacuation import card_updates, chasing
from bot.rules.accountability import can_be_paged
from bot.rules.desks import is_reachable
from bot.rules.evacuation import events
from bot.rules.evacuation.checklists import checklists
from bot.rules.evacuation.news import in_both_languages
from bot.rules.evacuation.plan import BACKUP_TEAM
from bot.rules.evacuation.staff import Staff, must_be_concerned, must_lead, staff_in
from bot.rules.evacuation.state import ASKED_RELIEF, EMERGENCIES, asked, must_be_current
from bot.wording import Text, _
from db.models import Member, Phase, PhaseRun, Question, ReliefAnswer, Role, Sighting, Whereabouts


def _remind(work: Work, run: PhaseRun, questions: list[Question]) -> None:
    if run.is_over:
        RELIEF.close(work, run)
    else:
        RELIEF.remind(work, [question for question in questions if is_reachable(question.member)])


def _report(work: Work, run: PhaseRun, questions: list[Question]) -> None:
    _remind(work, run, questions)
    if not run.is_over:
        outbox.show(work, _watchers(work, run), answers_card, run, Priority.SAFETY)


def _record_unreachable(work: Work, run: PhaseRun, question: Question) -> None:
    what = in_both_languages(work, _("page to the next shift"))
    facts: dict[str, Text] = {
        "member": question.member,
        "why": chasing.why_not_delivered(work, question),
        "what": what,
    }
    events.NOT_DELIVERED.record(work, run.operation, run.event, **facts)
    chasing.record_routing(work, run, _watchers(work, run))
    outbox.refresh(work, answers_card, run)


RELIEF: Chase[PhaseRun] = Chase(
    ASKED_RELIEF,
    PhaseRun,
    relief_card,
    Priority.SAFETY,
    [
        Rung(lambda timers: timers.poll_reminder, _remind),
        Rung(lambda timers: timers.poll_reminder, _report),
        Rung(lambda timers: timers.follow_up / 2, _report, repeats=True),
    ],
    on_unreachable=_record_unreachable,
)


def _watchers(work: Work, run: PhaseRun) -> list[Member]:
    return staff_in(work, run.event).carriers(Role.OPERATIONS_LEAD)


def next_shift_of(work: Work, staff: Staff, phase: Phase) -> list[Member]:
    """Return those whom a page to the next shift goes to."""
    if phase in EMERGENCIES:  # someone who may be inside must not be told to go anywhere
        return [member for member in staff.everyone if staff.is_away(member)]
    return [one for one in staff.everyone if not staff.marks.get(one.id) and one is not work.actor]


def _page(work: Work, run: PhaseRun, members: list[Member]) -> None:
    """Page these people, even those whom no channel reaches, so that the lead's list says to phone them."""
    if reachable := [member for member in members if can_be_paged(work, member)]:
        events.RELIEF_PAGED.record(work, run.operation, run.event)
        chasing.record_routing(work, run, reachable)
    else:
        events.NO_RELIEF.record(work, run.operation, run.event)
    RELIEF.ask(work, run, members)


def page_next_shift(work: Work, run: PhaseRun) -> None:
    if run.paged_at:
        return
    run.paged_at = work.now
    _page(work, run, next_shift_of(work, staff_in(work, run.event), run.phase))
    outbox.show(work, _watchers(work, run), answers_card, run, Priority.NOTICE)


def follow(work: Work, run: PhaseRun, member: Member, *, away: bool) -> None:
    """Page a member found to be off site in an emergency, or stop paging one found to be on site."""
    if not run.paged_at or run.phase not in EMERGENCIES:
        return
    if not away:
        RELIEF.close(work, run, [member])
    elif member not in (*answers(work, run), *asked(work, run, ASKED_RELIEF)):
        _page(work, run, [member])


def under_way(work: Work, run: PhaseRun) -> list[Member]:
    """Return those who got the page and did not decline it."""
    answered = answers(work, run)
    return [one for one in outbox.readers(work, relief_card, run) if answered.get(one) is not False]


def answer(work: Work, run: PhaseRun, coming: bool) -> None:
    must_be_concerned(work, run.event)
    _record(work, run, work.member, coming)
    staff = staff_in(work, run.event)
    if (
        coming
        and run.phase in EMERGENCIES
        and staff.is_away(work.member)
        and work.member.id not in staff.seen
    ):
        # Their off-shift mark is about to lapse, and they must not then be taken for someone inside.
        seen = Sighting(event_id=run.event_id, member_id=work.member.id, whereabouts=Whereabouts.AWAY)
        seen.first_hand = True
        work.add(seen)
    outbox.confirm(work, _("✅ You are expected.") if coming else _("You are not expected."))


def answer_for(work: Work, run: PhaseRun, member: Member, coming: bool) -> None:
    must_lead(work, run.event.group, run.event)
    _record(work, run, member, coming)
    outbox.confirm(work, _("✅ Recorded: you reached {name}.", name=member))


def _record(work: Work, run: PhaseRun, member: Member, coming: bool) -> None:
    must_be_current(run)
    earlier = work.first(ReliefAnswer, ReliefAnswer.run_id == run.id, ReliefAnswer.member_id == member.id)
    if not earlier and member not in asked(work, run, ASKED_RELIEF):
        raise out_of_date()
    dropped_out = earlier is not None and earlier.coming and not coming
    (earlier or work.add(ReliefAnswer(run_id=run.id, member_id=member.id, coming=coming))).coming = coming
    RELIEF.answer(work, run, member)
    said = events.RELIEF_COMING if coming else events.RELIEF_NOT_COMING
    said.record(work, run.operation, run.event, member=member)
    if dropped_out:
        outbox.show(work, _watchers(work, run), answers_card, run, Priority.SAFETY)
    if BACKUP_TEAM in checklists(work, run):
        if coming:
            outbox.show(work, member, phase_card, run, Priority.SAFETY)
        card_updates.changed_for(work, run, [member])
    outbox.refresh(work, relief_card, run, member)
    outbox.refresh(work, answers_card, run)
