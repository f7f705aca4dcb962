"""Sends a test page, to learn who cannot be reached before it matters."""

from bot.cards.people.reach import results_card, test_page_card
from bot.engine import outbox
from bot.engine.chase import IS_OPEN, Chase, Rung, about
from bot.engine.fallback.channel_order import usable_ways
from bot.engine.fallback.triggers import ALSO_WHEN_SILENT
from bot.engine.timers import Alarm
from bot.engine.work import Priority, Refusal, Work
from bot.flows.people import events
from bot.rules.desks import only
from bot.rules.people.authority import TESTING_ROLES, Scope, is_admin, may_test, to_test
from bot.rules.people.question_kinds import PeopleAsked
from bot.wording import _
from db.models import District, Failure, Group, Member, Question, Role
from db.models.enrolment import ReachTest

IS_RUNNING = ReachTest.ended_at.is_(None)


def _report(work: Work, test: ReachTest) -> None:
    """End the test and send its results as a new message, since an edit makes no sound."""
    if test.ended_at is None:
        _close(work, test)
        outbox.show(work, test.started_by, results_card, test, Priority.NOTICE)


def _progress(work: Work, test: ReachTest) -> None:
    could_answer = Question.failure.is_(None) | (Question.failure == Failure.NETWORK)
    waiting = (*about(PeopleAsked.TEST, test), IS_OPEN)
    if work.first(Question, *waiting, could_answer) or any(
        usable_ways(work, one.member) for one in work.all(Question, *waiting)
    ):
        outbox.refresh(work, results_card, test)
    else:
        _report(work, test)


# As a notice, a test neither delays a real page nor takes the /ack meant for one.
TEST: Chase[ReachTest] = Chase(
    PeopleAsked.TEST,
    ReachTest,
    test_page_card,
    Priority.NOTICE,
    [Rung(lambda timers: timers.poll_reminder)],
    on_unreachable=lambda work, test, question: _progress(work, test),
    is_event=False,
)
ALSO_WHEN_SILENT.add(TEST.name)
TIME_IS_UP = Alarm("people_test_over", ReachTest, _report)


def running(work: Work, officer: Member) -> list[ReachTest]:
    return work.all(ReachTest, IS_RUNNING, ReachTest.started_by_id == officer.id)


def must_be_able_to_start(work: Work, scope: Scope = None) -> None:
    only(may_test(work, work.member), *TESTING_ROLES)
    if running(work, work.member):
        raise Refusal(_("Your last test is still running. /status shows it, and lets you end it."))
    if not to_test(work, work.member, scope):
        raise Refusal(_("There is nobody else to test yet."))


def start(work: Work, scope: Scope) -> None:
    must_be_able_to_start(work, scope)
    people = to_test(work, work.member, scope)
    test = ReachTest(started_by=work.member, started_at=work.now)
    test.group = scope if isinstance(scope, Group) else None
    test.district = scope if isinstance(scope, District) else None
    events.TEST_SENT.record(work, None, work.add(test), count=len(people))
    outbox.show(work, work.member, results_card, test, Priority.REPLY)
    TEST.ask(work, test, people)
    TIME_IS_UP.set(work, test, work.now + work.settings.timers.follow_up)


def acknowledge(work: Work, test: ReachTest) -> None:
    if not TEST.answer(work, test, work.member):
        raise Refusal(_("Nothing waits for your acknowledgement."))
    events.TEST_RECEIVED.record(work, None, test)
    outbox.confirm(work, _("✅ Test acknowledged. Nothing else to do."))
    outbox.refresh(work, test_page_card, test, work.member)
    _progress(work, test)


def end(work: Work, test: ReachTest) -> None:
    only(work.member is test.started_by or is_admin(work.member), _("whoever sent the test"), Role.ADMIN)
    if test.ended_at:
        raise Refusal(_("This test is over. Nothing to do."))
    _close(work, test)


def without(work: Work, removed: Member) -> None:
    for test in work.all(ReachTest, IS_RUNNING):
        if test.started_by is removed:
            _close(work, test)
        else:
            _progress(work, test)


def _close(work: Work, test: ReachTest) -> None:
    silent = TEST.waiting(work, test)
    test.ended_at = work.now
    TEST.close(work, test)
    TIME_IS_UP.set(work, test, None)
    events.TEST_ENDED.record(work, None, test, count=len(silent))
    outbox.edit(work, [question.card for question in silent if question.delivered_at], Priority.EDIT)
    outbox.refresh(work, results_card, test)
