"""Each check of the random run catches a fault that is put into the bot on purpose."""

import pytest

from bot.cards.callouts import member_card
from bot.engine.chase import Chase
from bot.flows import forecast
from bot.flows.accountability import mayday
from bot.flows.callouts import travel
from bot.flows.operations import events
from bot.flows.requests import cover
from bot.handlers import messages
from bot.rules import headcount
from tests.random_play.cast import CALLED_OUT, CONFIRMED, OPENINGS, POLLED
from tests.random_play.checks import CHECKS
from tests.random_play.night import Night


def nothing(*arguments, **options):
    return None


def fail(*arguments, **options):
    raise RuntimeError("on purpose")


def mark_all_messages(monkeypatch):
    from bot.engine import outbox
    from db.models import Exercise

    add = outbox._row

    def add_marked(work, **columns):
        with work.about(work.first(Exercise)):
            return add(work, **columns)

    monkeypatch.setattr(outbox, "_row", add_marked)


LOWERED = [("cso", "[Amend"), ("cso", "number: 2"), ("cso", "[Send the changes")]
# The check, an opening, the fault, and the steps that then show it.
FAULTS = {
    "a handler raises": (
        "no_handler_raised",
        CALLED_OUT,
        lambda patch: patch.setattr(travel, "_fellow_travellers", fail),
        [("ana", "/enroute")],
    ),
    "a move is not journalled": (
        "the_journal_has_every_stage",
        CALLED_OUT,
        lambda patch: patch.setattr(events, "MOVED", events.NOTICE_READ),
        [("ana", "/no")],
    ),
    "a withdrawal goes unnoticed": (
        "everyone_reads_the_same_count_and_time",
        CONFIRMED,
        lambda patch: patch.setattr(cover, "review", nothing),
        [("ana", "/no")],
    ),
    "volunteers read the time that was asked": (
        "everyone_reads_the_same_count_and_time",
        POLLED,
        lambda patch: patch.setattr(member_card, "meeting_time", lambda offer: offer.request.needed_at),
        [("estrie", "/respond 3 tomorrow 9:00"), ("cog", "[Confirm")],
    ),
    "the board forgets those on the road": (
        "everyone_reads_the_same_count_and_time",
        CALLED_OUT,
        lambda patch: patch.setattr(
            headcount, "Head", lambda who, _stage, rank, head=headcount.Head: head(who, "no", rank)
        ),
        [("ana", "/enroute")],
    ),
    "a preview counts too few": (
        "previews_count_everyone",
        CONFIRMED,
        lambda patch: patch.setattr(forecast, "told", lambda count, told=forecast.told: told(count - 1)),
        LOWERED,
    ),
    "a preview names nobody": (
        "previews_count_everyone",
        CONFIRMED,
        lambda patch: patch.setattr(forecast, "_going", lambda work, operation: []),
        LOWERED,
    ),
    "a chase sets no timer": (
        "whatever_waits_has_a_timer",
        POLLED,
        lambda patch: patch.setattr(Chase, "_deadline", nothing),
        [("estrie", "/respond 3")],
    ),
    "a MAYDAY is sent to nobody": (
        "maydays_are_led_and_real_is_never_marked",
        CALLED_OUT,
        lambda patch: patch.setattr(mayday.MAYDAY, "ask", nothing),
        [("ben", "MAYDAY")],
    ),
    "real news is marked as an exercise": (
        "maydays_are_led_and_real_is_never_marked",
        [*OPENINGS["exercise"][:2], *CALLED_OUT],
        mark_all_messages,
        [("ana", "/enroute")],
    ),
    "a message is ignored": (
        "every_message_is_answered",
        [("ana", "/start")],
        lambda patch: patch.setattr(messages, "hear", nothing),
        [("ana", "near the creek")],
    ),
    "the keys are not sent": (
        "everyone_out_can_call_and_move",
        CALLED_OUT,
        lambda patch: patch.setattr(travel, "keys_of", lambda work, member: []),
        [("ana", "/enroute")],
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_caught_by_its_check(sqlite_database, monkeypatch, fault):
    check, opening, put_in, steps = FAULTS[fault]
    night = Night(sqlite_database)
    try:
        night.play(opening)
        put_in(monkeypatch)
        with pytest.raises(AssertionError, match=f"{check}: "):
            night.play(steps)
    finally:
        night.close()


def test_every_check_has_a_fault():
    assert {check for check, *_rest in FAULTS.values()} == {check.__name__ for check in CHECKS}
