"""Runs the desks' steps, from asking to acknowledging. `bot.rules.requests.STEPS` says whose turn it is."""

from dataclasses import dataclass, field

from bot.cards.callouts.member_card import mission_card
from bot.cards.common import short
from bot.cards.requests.request_card import RequestTap, heading, request_card
from bot.engine import journal, outbox
from bot.engine.card import Card
from bot.engine.journal import Behalf
from bot.engine.work import Priority, Refusal, Work, out_of_date
from bot.flows.operations import orders, polling
from bot.flows.requests import events
from bot.flows.requests.handover import ask_district, hand_over, stop_asking
from bot.rules import requests as rules
from bot.rules.cover import cover_of, found
from bot.rules.desks import acts_as, desk, only
from bot.rules.operations import by_number, must_be_active, proposed_number
from bot.rules.requests import Facts, Move, counted
from bot.wording import _
from db.models import (
    Answer,
    District,
    Member,
    OfferState,
    Operation,
    OperationKind,
    Request,
    Role,
    Stage,
    Step,
)


@dataclass(frozen=True)
class Details:
    """The details that a move may come with."""

    number: str | None = None
    text: str | None = None
    districts: list[District] = field(default_factory=list)
    spoke_to: str | None = None  # when it is recorded on the desk's behalf


def must_be_able_to_ask(work: Work) -> None:
    only(rules.may_ask(work, work.member), Role.CSO, Role.COORDINATOR, Role.COMMANDER)


def first_step(work: Work) -> Step:
    return Step.RELAY if acts_as(work, work.member, Role.CSO) else Step.APPROVE


def ask(work: Work, facts: Facts, operation: Operation | None) -> None:
    must_be_able_to_ask(work)
    if operation:
        must_be_active(operation)
    request = Request(
        **vars(facts), operation=operation, step=first_step(work), asked_by=work.member, handed_by=work.member
    )
    request.exercise = work.exercise
    work.add(request)
    events.ASKED.record(work, operation, request, needs=counted(work, facts.needs))
    hand_over(work, request, request.step)


def must_be_able_to_move(work: Work, request: Request, turn: int) -> None:
    """Refuse an actor whose turn it is not. Of two who act at once, the second is told who won."""
    holder = rules.step_desk(work, request)
    if turn != request.turn or holder is None:
        only(
            work.actor in outbox.readers(work, request_card, request), _("the desks that handle this request")
        )
        raise Refusal(
            _("Already done: {step}", step=journal.describe(work, journal.history(work, request)[-1]))
        )
    only(
        rules.holds_step(work, work.member, request) or rules.may_record(work, work.member, request),
        holder.wanted,
    )


def take(work: Work, request: Request, turn: int, move: Move, details: Details) -> None:
    """Make a move, for the actor's desk or on its behalf, and hand the request to the next step."""
    must_be_able_to_move(work, request, turn)
    if move not in rules.moves(work, request):
        raise out_of_date()
    role, next_steps = rules.STEPS[request.step]
    behalf = None
    if not rules.holds_step(work, work.member, request):
        only(bool(details.spoke_to), role)
        behalf = Behalf(role=role, spoke_to=details.spoke_to)
    MOVES[move](work, request, details, behalf)
    hand_over(work, request, next_steps[move])
    if behalf:
        tell_recorded_for(work, request, desk(work, role).members)


def tell_recorded_for(work: Work, request: Request, holders: list[Member]) -> None:
    entry = [one for one in journal.history(work, request) if one.for_role][-1]
    title = _(
        "{name} recorded a step in your desk's name: {what}", name=work.member, what=heading(work, request)
    )
    dispute = RequestTap.DISPUTE.button(_("Dispute it"), request, entry)
    outbox.tell_others(work, holders, Card(title, [journal.describe(work, entry)], [dispute]), Priority.PAGE)


def _approve(work: Work, request: Request, details: Details, behalf: Behalf | None) -> None:
    events.APPROVED.record(work, request.operation, request, behalf)


def _decline(work: Work, request: Request, details: Details, behalf: Behalf | None) -> None:
    events.DECLINED.record(work, request.operation, request, behalf, text=details.text)
    outbox.show(work, request.asked_by, request_card, request)


def _relay(work: Work, request: Request, details: Details, behalf: Behalf | None) -> None:
    """Open an operation for the request, or attach it to the open one of that number; ask its district."""
    number = details.number or (request.operation.number if request.operation else proposed_number(work))
    if work.exercise and not number.upper().startswith("EX-"):
        number = f"EX-{number}"
    title = short(request.place.words) or (request.district.name if request.district else number)
    operation = by_number(work, number) or Operation(
        number=number,
        kind=OperationKind.RESPONSE,
        title=title,
        place=request.place,
        district=request.district,
        opened_at=work.now,
        exercise=request.exercise,
    )
    if operation.exercise is not request.exercise:
        raise Refusal(_("{number} belongs to an exercise.", number=operation.number))
    must_be_active(operation)
    request.operation = work.add(operation)
    events.RELAYED.record(work, operation, request, behalf, number=operation.number)
    ask_district(work, request, request.district)


def _return(work: Work, request: Request, details: Details, behalf: Behalf | None) -> None:
    events.RETURNED.record(work, request.operation, request, behalf, text=_required(details.text))


def _reply(work: Work, request: Request, details: Details, behalf: Behalf | None) -> None:
    events.REPLIED.record(work, request.operation, request, behalf, text=_required(details.text))


def _ask_neighbours(work: Work, request: Request, details: Details, behalf: Behalf | None) -> None:
    left = rules.districts_left(work, request)
    districts = [one for one in details.districts or rules.neighbours_left(work, request) if one in left]
    if not districts:
        raise Refusal(_("No neighbouring district is left to ask. Pick districts instead."))
    events.NEIGHBOURS_ASKED.record(work, request.operation, request, behalf, districts=districts)
    for district in districts:
        ask_district(work, request, district)


def _report(work: Work, request: Request, details: Details, behalf: Behalf | None) -> None:
    """Report what was found to the COG, whose turn it becomes, and to the first coordinator."""
    stop_asking(work, request, rules.still_asked(request), _("Your district is no longer asked. Thank you."))
    events.REPORTED.record(
        work, request.operation, request, behalf, counts=counted(work, found(work, request))
    )
    first = desk(work, Role.COORDINATOR, district=request.district).members
    outbox.show(work, [one for one in first if one is not work.actor], request_card, request, Priority.NOTICE)


def _confirm(work: Work, request: Request, details: Details, behalf: Behalf | None) -> None:
    """Confirm the answers: tell the volunteers to go, and thank those not needed, who stay on standby."""
    operation = request.operation
    events.CONFIRMED.record(work, operation, request, behalf, counts=counted(work, found(work, request)))
    fresh = [
        offer
        for offer in request.offers
        if offer.state == OfferState.ANSWERED
        and (offer.confirmed_at is None or offer.counts != offer.confirmed_counts)
    ]
    for offer in fresh:
        offer.confirmed_counts = offer.counts
        offer.confirmed_at = work.now
    if operation is None:
        return
    orders.send_those_due(work, operation)
    for offer in fresh:
        waiting = [one for one in rules.polled_for(work, offer) if one.stage == Stage.STANDBY]
        spare = [one.member for one in waiting if one.answer in (Answer.YES, Answer.LATER)]
        outbox.show(work, spare, mission_card, operation, Priority.NOTICE)
        covered = cover_of(work, offer).filled.total()
        if covered >= sum(offer.counts.values()):
            polling.POLL.close(work, operation, [one.member for one in waiting])
        if offer.counts:
            sent = _("✅ Confirmed: {counts} from your district", counts=counted(work, offer.counts))
            advice = _("The poll covers {count} of them, who are told to go.", count=covered)
            if not rules.polled_for(work, offer):
                advice = _("Tell your volunteers, or poll the district from the request's card.")
            outbox.tell_others(
                work,
                rules.offer_desk(work, offer).members,
                Card(sent, [heading(work, request), advice]),
                Priority.PAGE,
            )


def _acknowledge(work: Work, request: Request, details: Details, behalf: Behalf | None) -> None:
    events.ACKNOWLEDGED.record(work, request.operation, request, behalf)
    if not acts_as(work, request.asked_by, Role.CSO):
        outbox.show(work, request.asked_by, request_card, request, Priority.NOTICE)


def _required(text: str | None) -> str:
    if not text:
        raise Refusal(_("I need this one in writing."))
    return text


MOVES = {
    Move.APPROVE: _approve,
    Move.DECLINE: _decline,
    Move.RELAY: _relay,
    Move.RETURN: _return,
    Move.REPLY: _reply,
    Move.ASK_NEIGHBOURS: _ask_neighbours,
    Move.REPORT: _report,
    Move.CONFIRM: _confirm,
    Move.ACKNOWLEDGE: _acknowledge,
}
