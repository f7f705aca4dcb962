"""Draws a test page, and its results."""

from bot.cards.common import with_phone
from bot.cards.fallback import trails
from bot.cards.people.words import NOT_YOURS, PeopleTap
from bot.cards.reached import fate
from bot.engine.card import Card, live_card, note
from bot.engine.chase import latest_questions
from bot.engine.fallback import reached
from bot.engine.work import Work
from bot.rules.people.authority import may_test
from bot.rules.people.question_kinds import PeopleAsked
from bot.wording import Bold, ByMedium, Hour, Stopwatch, Text, _, dotted
from db.models import Member, Question
from db.models.enrolment import ReachTest


@live_card("people_test", ReachTest)
def test_page_card(work: Work, reader: Member | None, test: ReachTest) -> Card:
    question = work.first(
        Question, Question.kind == PeopleAsked.TEST, Question.subject_id == test.id, Question.member == reader
    )
    if question and question.answered_by_id:
        return note(_("✅ Test acknowledged. Nothing else to do."))
    if test.ended_at:
        return note(_("This test is over. Nothing to do."))
    lines = [
        _("{name} is checking who can be reached. Press the button, or send /ack.", name=test.started_by),
        ByMedium(
            _("If your phone made no sound, turn it on for this chat."),
            _("If your phone made no sound, turn it on for these messages."),
        ),
    ]
    button = PeopleTap.TEST_RECEIVED.main(_("Acknowledge"), test)
    return Card(_("🔔 Test, not an emergency: please acknowledge"), lines, [button])


@live_card("people_test_results", ReachTest)
def results_card(work: Work, reader: Member | None, test: ReachTest) -> Card:
    if reader is None or not may_test(work, reader):
        return note(NOT_YOURS)
    asked = [
        one for one in latest_questions(work, PeopleAsked.TEST, test).values() if not one.member.removed_at
    ]
    missing = [question for question in asked if not question.answered_by_id]
    ways = trails(work, PeopleAsked.TEST, test)
    fates = reached.of_questions(work, missing).values()
    unreachable = [dotted(with_phone(one.member), fate(work, one)) for one in fates if one.is_missed]
    silent = [dotted(with_phone(one.member), fate(work, one)) for one in fates if not one.is_missed]
    answered = sorted(
        (
            (one.closed_at - one.asked_at, one.id, one.member)
            for one in asked
            if one.answered_by_id and one.closed_at
        ),
        reverse=True,
    )
    title = (
        _("Test over: {count} of {total} acknowledged")
        if test.ended_at
        else _("Test: {count} of {total} acknowledged")
    )
    lines: list[Text] = [dotted(test.group or test.district, _("Sent at {time}", time=Hour(test.started_at)))]
    if unreachable:
        lines += ["", Bold(_("⚠️ Not reached: {count}", count=len(unreachable))), *unreachable]
    if silent:
        lines += ["", Bold(_("No answer: {count}", count=len(silent))), *silent]
    if answered:
        lines += ["", Bold(_("Answered, the slowest first: {count}", count=len(answered)))]
        lines += [
            dotted(member, ways[asked_id].answered_by, Stopwatch(took)) for took, asked_id, member in answered
        ]
    end = None if test.ended_at else PeopleTap.END_TEST.button(_("End the test"), test)
    return Card(title.filled(count=len(asked) - len(missing), total=len(asked)), lines, [end])
