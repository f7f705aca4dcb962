"""Polls members, and sends or releases those who wait on the poll."""

from bot.cards.callouts.lists import call_down_card, dispatched_by
from bot.cards.callouts.member_card import mission_card
from bot.engine import outbox
from bot.engine.chase import Chase, Rung
from bot.engine.work import Priority, Refusal, Work
from bot.flows import facts
from bot.flows.chasing import who_phones
from bot.flows.operations import board, events, orders, stages
from bot.rules.callouts import lacks_command
from bot.rules.cover import place_holders
from bot.rules.desks import group_dispatchers, only
from bot.rules.operations import (
    helps_run,
    must_be_active,
    must_run,
    must_speak_for,
    on_scene_elsewhere,
    responses,
)
from bot.rules.question_kinds import Asked
from bot.rules.requests import meeting_time
from bot.wording import _, ngettext
from db.models import Answer, Member, Offer, Operation, Question, Response, Stage


def _call_down(work: Work, operation: Operation, silent: list[Question]) -> None:
    quiet = [question.member for question in silent]
    callers = who_phones(work, operation, group_dispatchers(work, quiet), quiet)
    outbox.show(work, callers, call_down_card, operation)


POLL = Chase(
    Asked.POLL,
    Operation,
    mission_card,
    Priority.PAGE,
    [Rung(lambda timers: timers.poll_reminder), Rung(lambda timers: timers.poll_reminder, _call_down)],
    on_unreachable=lambda work, operation, question: board.changed(work, operation),
)


def poll(work: Work, operation: Operation, people: list[Member], offer: Offer | None = None) -> None:
    """Poll these people afresh, clearing any earlier answer."""
    known = {response.member_id: response for response in responses(work, operation)}
    again = [known[one.id] for one in people if one.id in known]
    earlier = {response.offer for response in again}
    for response in again:
        response.offer = offer
        response.answer = response.available_from = response.available_until = response.arrives_at = None
        response.lapses_at = response.car = response.remark = response.recorded_by = None
    stages.change_all(work, again, Stage.STANDBY)
    common = {"operation_id": operation.id, "offer_id": offer.id if offer else None, "stage_since": work.now}
    work.add_many(Response, [{"member_id": one.id, **common} for one in people if one.id not in known])
    POLL.close(work, operation, people)
    POLL.ask(work, operation, people)
    board.post_in_groups(work, operation)
    board.changed(work, operation)
    facts.poll_changed(work, earlier)


def send(work: Work, response: Response) -> None:
    """Tell someone whom dispatch picked to go."""
    operation = response.operation
    must_be_active(operation)
    must_speak_for(work, response)
    only(
        helps_run(work, work.member, operation) or response.member is not work.actor,
        _("the operation's officers"),
    )
    if lacks_command(operation):
        raise Refusal(_("Nobody is told to go until a commander has accepted."))
    if response.member_id in on_scene_elsewhere(work, operation):
        raise Refusal(_("{name} is on scene in another operation.", name=response.member))
    POLL.close(work, operation, [response.member])
    orders.send(work, operation, [response])
    facts.poll_changed(work, {response.offer})


def page_again(work: Work, operation: Operation) -> None:
    must_be_active(operation)
    waiting = {question.member for question in POLL.waiting(work, operation)}
    silent = [response for response in responses(work, operation) if response.member in waiting]
    if not helps_run(work, work.member, operation):
        only(
            bool(dispatched_by(work, work.member, responses(work, operation))), _("the operation's officers")
        )
        silent = dispatched_by(work, work.member, silent)
    people = [response.member for response in silent]
    POLL.close(work, operation, people)
    POLL.ask(work, operation, people)
    events.PAGED_AGAIN.record(work, operation, count=len(people))
    outbox.confirm(work, ngettext("{count} person paged again.", "{count} people paged again.", len(people)))


def surplus(work: Work, operation: Operation) -> list[Response]:
    return [
        one for one in responses(work, operation, Stage.STANDBY) if one.answer in (Answer.YES, Answer.LATER)
    ]


def release_surplus(work: Work, operation: Operation) -> None:
    must_run(work, operation)
    release(work, operation, surplus(work, operation))


def release(work: Work, operation: Operation, released: list[Response]) -> None:
    people = [response.member for response in released]
    POLL.close(work, operation, people)
    orders.GO.close(work, operation, people)
    for response in released:
        response.car = None
    stages.change_all(work, released, Stage.RELEASED)
    outbox.show(work, people, mission_card, operation)
    board.changed(work, operation)
    offers = {response.offer for response in released}
    if any(offers):
        orders.send_those_due(work, operation)
    facts.poll_changed(work, offers)
    facts.sent_or_freed(work, released)


def note_departure(work: Work, response: Response) -> bool:
    """Record that someone leaving the scene has filled their place, and return whether they have.

    They have not if they leave before the meeting. Call it before their stage changes.
    """
    offer = response.offer
    if offer is None or work.said_at < meeting_time(offer):
        return False
    offer.gone_home = {**offer.gone_home, str(response.member_id): place_holders(work, offer)[response]}
    return True
