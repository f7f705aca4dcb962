from collections import Counter

from bot.engine.queues import EMERGENCY_EXTRA, MOST_IN_FLIGHT
from db.models import Answer, OutboxRow, OutboxState, Response


def test_killed_while_paging_300_it_pages_them_all_repeats_only_those_in_flight_and_loses_no_answer(outside):
    net = outside
    officer, crowd = net.member("Alex Officer", "alert_officer"), net.members(300)
    post, pages = net.api._post, Counter()

    def kill_as_the_120th_page_lands(chat, parameters, text, *rest):
        message = post(chat, parameters, text, *rest)
        pages[chat.id] += "Can you go?" in text
        if "Can you go?" in text and pages.total() == 120:
            net.process.kill()  # before it hears that this one was delivered
        return message

    net.api._post = kill_as_the_120th_page_lands
    with net.running() as process:
        officer.say("/callout 333 Lost child")
        officer.say("yes")
        for member in crowd[:40]:
            net.eventually(lambda member=member: member.received)
            member.press("Yes")
        assert process.wait(180) == -9
    in_flight = net.look(
        lambda work: {row.chat_id for row in work.all(OutboxRow, OutboxRow.state == OutboxState.SENDING)}
    )
    paged = [member for member in crowd if member.received]
    assert 120 <= len(paged) < 300 and 0 < len(in_flight) <= MOST_IN_FLIGHT + EMERGENCY_EXTRA
    for member in crowd[40:60]:
        member.say("/no")

    def answers(work):
        return {one.member_id: one.answer for one in work.all(Response, Response.answer.is_not(None))}

    with net.running():
        net.eventually(lambda: all(member.received for member in crowd))
        net.eventually(lambda: len(net.look(answers)) == 60)
        net.eventually(
            lambda: not net.look(lambda work: work.all(OutboxRow, OutboxRow.finished_at.is_(None)))
        )
    assert net.look(answers) == {
        one.member_id: Answer.YES if at < 40 else Answer.NO for at, one in enumerate(crowd[:60])
    }
    twice = {chat_id for chat_id, times in pages.items() if times > 1}
    assert twice and twice <= in_flight
    # A tap that the kill delayed is answered by a message, so those who answered may have one more.
    for at, one in enumerate(crowd):
        assert len(one.received) <= 1 + (at < 60) + (one.chat.id in in_flight), one.transcript()
    assert "Member" not in net.output and "invented-for-practice" not in net.output
