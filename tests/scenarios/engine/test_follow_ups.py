"""A step that follows an alarm fails alone."""

import pytest

from bot.cards.callouts.board import board_card
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.follow_ups import follow_up, or_else
from bot.engine.work import Refusal
from db.models import Member, Operation


@pytest.mark.parametrize("error", [KeyError("lost"), Refusal("no")])
def test_a_step_that_raises_is_undone_alone_and_reported(net, faults, error):
    admin, chief = net.member("Ada", "admin"), net.member("Chris")

    def act(work):
        member = work.get(Member, chief.member_id)
        outbox.tell(work, member, note("alarm"))
        with follow_up(work, "Do it by hand.", tell=member):
            member.name = "Half done"
            outbox.tell(work, member, note("half done"))
            raise error
        with follow_up(work):
            outbox.tell(work, member, note(f"next step for {member.name}"))

    net.look(act)
    net.start()
    for words in ("alarm", "Do it by hand.", "next step for Chris"):
        chief.expect(words)
    admin.expect("The alarm itself was not held back", "Do it by hand.")
    assert len(faults.seen) == 1
    faults.seen.clear()


def test_a_write_that_the_database_rejects_is_undone_alone(net, faults):
    chief = net.member("Chris")

    def act(work):
        with follow_up(work):
            work.session.add(Member(name=None))
        return or_else(work, lambda: work.get(Member, chief.member_id).name, ""), or_else(work, {}.popitem, 7)

    assert net.look(act) == ("Chris", 7)
    assert len(faults.seen) == 2
    faults.seen.clear()


def test_a_card_that_was_undone_is_not_mistaken_for_the_next_one(net, faults):
    """SQLite gives the id of a row that was undone to the next row."""
    ana, ben = net.member("Ana"), net.member("Ben")

    def act(work):
        operation = work.add(Operation(number="1", kind="response", title="Lost hiker", opened_at=work.now))
        with follow_up(work):
            outbox.show(work, work.get(Member, ana.member_id), board_card, operation)
            raise KeyError("lost")
        outbox.show(work, work.get(Member, ben.member_id), board_card, operation)

    net.look(act)
    net.start()
    ben.expect("Board")
    ana.expect_nothing()
    faults.seen.clear()
