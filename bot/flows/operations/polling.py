"""The poll, and those who wait on it."""

from bot.cards.callouts.lists import call_down_card, dispatched_by
from bot.cards.callouts.member_card import mission_card
from bot.cards.common import labelled, named
from bot.cards.requests.request_card import request_card
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.chase import Chase, Rung
from bot.engine.work import Priority, Refusal, Work
from bot.flows.chasing import who_phones
from bot.flows.operations import board, events, orders, stages
from bot.flows.requests import cover
from bot.rules import requests
from bot.rules.callouts import lacks_command
from bot.rules.cover import cover_of, place_holders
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
    """Asks these people afresh."""
    known = {response.member_id: response for response in responses(work, operation)}
    earlier = {known[one.id].offer for one in people if one.id in known}
    for member in people:
        if response := known.get(member.id):
            response.offer = offer
            stages.change(work, response, Stage.STANDBY)
            response.answer = response.available_from = response.available_until = response.arrives_at = None
            response.lapses_at = response.car = response.remark = response.recorded_by = None
    common = {"operation_id": operation.id, "offer_id": offer.id if offer else None, "stage_since": work.now}
    work.add_many(Response, [{"member_id": one.id, **common} for one in people if one.id not in known])
    POLL.close(work, operation, people)
    POLL.ask(work, operation, people)
    board.post_in_groups(work, operation)
    board.changed(work, operation)
    _review(work, earlier)


def _review(work: Work, offers: set[Offer | None]) -> None:
    for offer in sorted(filter(None, offers), key=lambda one: one.id):
        cover.review(work, offer)
        outbox.refresh(work, request_card, offer.request)


def send(work: Work, response: Response) -> None:
    """Dispatch picks someone."""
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
    _review(work, {response.offer})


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
        stages.change(work, response, Stage.RELEASED)
    outbox.show(work, people, mission_card, operation)
    board.changed(work, operation)
    offers = {response.offer for response in released}
    if any(offers):
        orders.send_those_due(work, operation)
    _review(work, offers)
    cover.review_elsewhere(work, released)


def recount_offer(work: Work, response: Response, counted_before: bool) -> None:
    """Keeps the counts that the desks read, and warns when a volunteer who was promised drops out."""
    cover.review_elsewhere(work, [response])
    offer = response.offer
    if offer is None:
        return
    request = offer.request
    coordinators = requests.offer_desk(work, offer).members
    filled = place_holders(work, offer)
    if counted_before or response in filled or response.stage != Stage.STANDBY:
        outbox.refresh(work, request_card, request)
    else:
        for coordinator in coordinators:
            outbox.refresh(work, request_card, request, coordinator)
    if counted_before and response not in filled and requests.is_live(request):
        is_late = response.stage == Stage.STANDBY and response.answer != Answer.NO
        title = (
            _("⚠️ {name} cannot be there in time: {operation}")
            if is_late
            else _("⚠️ {name} withdrew: {operation}")
        )
        now = cover_of(work, offer)
        left = _(
            "You answered {promised}; the poll now covers {left}.",
            promised=now.promised.total(),
            left=now.filled.total(),
        )
        just_sent = [one.member for one in filled if (one.stage, one.stage_since) == (Stage.CALLED, work.now)]
        lines = [labelled(_("Told to go in their place"), just_sent[-1:] if not now.vacant else None), left]
        card = Card(title.filled(name=response.member, operation=named(response.operation)), lines)
        # The first vacancy has a card of its own, which sounds.
        is_first = bool(now.vacant) and not cover.VACANCY.waiting(work, offer)
        outbox.tell(work, coordinators, card, Priority.PAGE, quiet=is_first)
    cover.review(work, offer)


def is_counted_on(work: Work, response: Response) -> bool:
    return response.offer is not None and response in place_holders(work, response.offer)
