"""Chases an order or a signal until it is acknowledged. The silent are named, and their tasks move."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import timedelta

from bot.cards.evacuation.phases import phase_card
from bot.cards.evacuation.progress import silent_card
from bot.cards.evacuation.words import event_name
from bot.cards.reached import fate
from bot.engine import outbox
from bot.engine.chase import Chase, Rung, latest_questions
from bot.engine.fallback import next_channel, reached
from bot.engine.receipts import ON_LINK_FAILED
from bot.engine.work import Priority, Refusal, Work
from bot.flows.evacuation import card_updates
from bot.rules.desks import is_reachable
from bot.rules.evacuation import events
from bot.rules.evacuation.checklists import carried_by, checklists
from bot.rules.evacuation.news import in_both_languages, news_of
from bot.rules.evacuation.staff import (
    LEAD_ROLES,
    Staff,
    must_be_concerned,
    must_be_staff,
    staff_in,
)
from bot.rules.evacuation.state import ASKED_ALERT, ASKED_EMERGENCY, EMERGENCIES, must_be_current, silent
from bot.settings import Timers
from bot.wording import Localized, Text, _
from db.models import Member, Phase, PhaseRun, Question, Role

CALLERS = (*LEAD_ROLES, Role.DEPUTY, Role.OPERATOR)  # who is asked to phone, by preference


def _callers(work: Work, run: PhaseRun) -> list[Member]:
    """Return who phones the silent: the lead, who may be silent too, and the first role that answered."""
    staff = staff_in(work, run.event)
    quiet = silent(work, run)
    answered = ([one for one in staff.carriers(role) if one not in quiet] for role in CALLERS)
    callers = [*staff.holders(Role.OPERATIONS_LEAD), *next(filter(None, answered), [])]
    return [caller for caller in callers if set(quiet) - {caller}]


def _remind(work: Work, run: PhaseRun, questions: list[Question]) -> None:
    if run.is_over:
        stop(work, run)
    else:
        chase_of(run).remind(work, [question for question in questions if is_reachable(question.member)])


def record_routing(work: Work, run: PhaseRun, members: Iterable[Member]) -> None:
    """Journal who was sent what has just been recorded, for the log's "Routed to" column."""
    sent_to: list[Text] = list(dict.fromkeys(members))
    events.ROUTED.record(
        work, run.operation, run.event, members=sent_to or in_both_languages(work, _("nobody"))
    )


def _record_silence(work: Work, run: PhaseRun, questions: list[Question]) -> None:
    by_news: dict[Localized | None, list[Text]] = {}
    for question in questions:
        by_news.setdefault(news_of(work, run, question), []).append(question.member)
    for news, members in by_news.items():
        if news is None and run.phase == Phase.ALERT:
            events.SILENT.record(work, run.operation, run.event, members=members)
        else:
            events.NOT_ACKNOWLEDGED.record(
                work, run.operation, run.event, members=members, what=news or run.phase
            )


def _report_silence(work: Work, run: PhaseRun, questions: list[Question]) -> None:
    _remind(work, run, questions)
    quiet = [question.member for question in questions if not question.member.removed_at]
    if quiet and not run.is_over:
        _record_silence(work, run, [question for question in questions if question.member in quiet])
        callers = _callers(work, run)
        record_routing(work, run, callers)
        outbox.show(work, callers, silent_card, run, Priority.SAFETY)
        staff = staff_in(work, run.event)
        hand_over(work, run, replace(staff, silent=staff.silent - {member.id for member in quiet}))


def why_not_delivered(work: Work, question: Question) -> Text:
    """Return Telegram's failure for the journal, with the other channel that takes over if one does."""
    reach = reached.of_questions(work, [question])[question.member]
    return in_both_languages(work, fate(work, reach)) if reach.sent or reach.to_try else question.failure


def _report_unreachable(work: Work, run: PhaseRun, question: Question) -> None:
    lost = question.member
    staff = staff_in(work, run.event)
    if lost.removed_at or run.is_over:
        return
    news = news_of(work, run, question)
    why = why_not_delivered(work, question)
    if news is None and run.phase == Phase.ALERT:
        events.UNREACHABLE.record(work, run.operation, run.event, member=lost, why=why)
    else:
        events.NOT_DELIVERED.record(
            work, run.operation, run.event, member=lost, why=why, what=news or run.phase
        )
    record_routing(work, run, _callers(work, run))
    # One list that grows, rather than a message a name.
    told = outbox.readers(work, silent_card, run)
    outbox.show(
        work, [one for one in _callers(work, run) if one not in told], silent_card, run, Priority.SAFETY
    )
    hand_over(work, run, replace(staff, reachable=[*staff.reachable, lost]) if lost.has_account else staff)


def _stop_counting_on(work: Work, run: PhaseRun, question: Question) -> None:
    if not run.is_over:
        staff = staff_in(work, run.event)
        hand_over(work, run, replace(staff, reachable=[*staff.reachable, question.member]))


def _chase(name: str, priority: Priority, patience: Callable[[Timers], timedelta]) -> Chase[PhaseRun]:
    rungs: list[Rung[PhaseRun]] = [
        Rung(patience, _remind),
        Rung(patience, _report_silence),
        Rung(lambda timers: timers.step_reminder, _remind, repeats=True),
    ]
    ON_LINK_FAILED[name] = _stop_counting_on
    return Chase(name, PhaseRun, phase_card, priority, rungs, on_unreachable=_report_unreachable)


ALERT = _chase(ASKED_ALERT, Priority.SAFETY, lambda timers: timers.par_deadline)
EMERGENCY = _chase(ASKED_EMERGENCY, Priority.EMERGENCY, lambda timers: timers.mayday_widen)


def chase_of(run: PhaseRun) -> Chase[PhaseRun]:
    return EMERGENCY if run.phase in EMERGENCIES else ALERT


def page(work: Work, run: PhaseRun, members: Iterable[Member], news: Text = None) -> None:
    """Send these people their card anew, and chase it. `news` is what it brings, if not the order itself."""
    chosen = list(dict.fromkeys(members))
    if not chosen:
        return
    earlier = latest_questions(work, chase_of(run).name, run)
    ask(work, run, chosen)
    if news:
        # Someone who was never asked, or is still being asked, has the order itself to acknowledge.
        latest = latest_questions(work, chase_of(run).name, run)
        asked = [latest[one].id for one in chosen if one in earlier and latest[one] is not earlier[one]]
        _send_by_other_channels(
            work, [latest[one] for one in chosen if one in latest and latest[one] is earlier.get(one)]
        )
        what = in_both_languages(work, news)
        events.NEWS.record(work, run.operation, run.event, members=chosen, what=what, questions=asked)
    card_updates.changed_for(work, run, [])


def _send_by_other_channels(work: Work, questions: list[Question]) -> None:
    """Send news after a question that has left Telegram, which would otherwise move only by its own clock."""
    for question in questions:
        if not question.closed_at and next_channel.detours_of(work, question):
            next_channel.divert(work, replace(next_channel.call_for(question), question=None))


def ask(work: Work, run: PhaseRun, chosen: list[Member]) -> None:
    """Send the card and start its chase, and nothing more. Whoever causes it has plainly read it."""
    if run.phase == Phase.CANCELLATION:  # nothing is at stake in silence now
        outbox.show(work, chosen, phase_card, run, Priority.SAFETY)
        return
    # Those still being asked keep their clock, and are owed the news even if they answer meanwhile.
    outbox.show(
        work, [one for one in silent(work, run) if one in chosen], phase_card, run, card_updates.urgency(run)
    )
    chase_of(run).ask(work, run, chosen, owed=True)
    if work.actor in chosen and work.actor:
        chase_of(run).answer(work, run, work.actor)


def hand_over(work: Work, run: PhaseRun, before: Staff, *concerned: Member) -> None:
    """Page whoever has gained unfinished tasks, with a new message since an edit makes no sound."""
    staff = staff_in(work, run.event)
    lists = checklists(work, run)

    def unfinished(among: Staff, member: Member) -> set[str]:
        return {one.key for one in carried_by(lists, among, member) if one.left}

    for member in staff.reachable:
        gained = unfinished(staff, member) - unfinished(before, member)
        if names := [one.name for one in lists.values() if one.key in gained]:
            page(work, run, [member], _("hand-over of the tasks of {roles}", roles=names))
    # Steps name whom to call, so a change of hands shows on every card.
    if any(staff.carriers(role) != before.carriers(role) for role in CALLERS):
        card_updates.changed_for_all(work, run)
    else:
        card_updates.changed_for(work, run, concerned)


def stop(work: Work, run: PhaseRun) -> None:
    chase_of(run).close(work, run)


def stop_asking(work: Work, run: PhaseRun, member: Member) -> None:
    """Stop chasing someone who was seen safe. It is no acknowledgement of theirs."""
    chase_of(run).close(work, run, [member])
    _retract_empty_list(work, run)


def _retract_empty_list(work: Work, run: PhaseRun) -> None:
    if not silent(work, run):
        outbox.retract(work, silent_card, run)


def count_as_acknowledged(work: Work, run: PhaseRun, member: Member, *, has_read: bool = True) -> bool:
    """Stop asking the member, and return whether they were still being asked.

    Saying where they are answers the order. It does not show that they have read later news.
    """
    if member not in silent(work, run):
        return False
    before = staff_in(work, run.event)
    news = news_of(work, run, latest_questions(work, chase_of(run).name, run)[member])
    chase_of(run).answer(work, run, member)
    if member is not work.actor:
        events.REACHED.record(work, run.operation, run.event, member=member, what=news or run.phase)
    elif not news:
        events.ACKNOWLEDGED.record(work, run.operation, run.event, phase=run.phase)
    elif has_read:
        events.NEWS_READ.record(work, run.operation, run.event, what=news)
    _retract_empty_list(work, run)
    hand_over(work, run, before, member)  # whoever stood in for them is relieved
    return True


def acknowledge(work: Work, run: PhaseRun) -> None:
    if work.member not in silent(work, run):
        must_be_concerned(work, run.event)
    must_be_current(run)
    if not count_as_acknowledged(work, run, work.member):
        raise Refusal(_("That is already acknowledged."))
    outbox.confirm(
        work, _("✅ Acknowledged: {phase} · {event}", phase=run.phase, event=event_name(run.event))
    )


def record_reached(work: Work, run: PhaseRun, member: Member) -> None:
    """Record that the actor told a colleague by phone or in person."""
    must_be_staff(work, run.event.group)
    must_be_current(run)
    if not count_as_acknowledged(work, run, member):
        raise Refusal(_("That is already acknowledged."))
    outbox.confirm(work, _("✅ Recorded: you reached {name}.", name=member))
