"""Ends and resumes an operation's requests along with it."""

from collections.abc import Collection

from bot.cards.callouts.words import rescue_goes_on
from bot.cards.requests.request_card import RequestTap, heading, request_card, result
from bot.engine import journal, outbox
from bot.engine.card import Card
from bot.engine.work import Priority, Work
from bot.flows.requests import cover, events, handover
from bot.rules import requests as rules
from bot.wording import _
from db.models import Member, OfferState, Operation, Request, Step


def _requests(work: Work, operation: Operation) -> list[Request]:
    return work.all(Request, Request.operation_id == operation.id, Request.step.not_in(rules.DEAD))


def end_with_operation(work: Work, operation: Operation, already_told: Collection[Member] = ()) -> None:
    for request in _requests(work, operation):
        title = _(
            "{outcome}. Stand down: {operation}", outcome=operation.outcome, operation=heading(work, request)
        )
        desks = [one for one in handover.parties(work, request) if one not in already_told]
        outbox.tell_others(work, desks, Card(title, [rescue_goes_on(work, operation)]), Priority.PAGE)
        if request.step != Step.DONE:
            _end(work, request)
    review(work, operation)


def _end(work: Work, request: Request) -> None:
    """End the request, noting in the journal where it stood so that it can be resumed."""
    asked = rules.still_asked(request)
    for offer in asked:
        offer.state = OfferState.RELEASED
        handover.OFFER.close(work, offer)
    handover.STEP.close(work, request)
    events.STOOD_DOWN.record(
        work, request.operation, request, step=request.step.value, asked=[offer.id for offer in asked]
    )
    request.step = Step.STOOD_DOWN
    request.turn += 1


def resume_with_operation(work: Work, operation: Operation, *, answers_hold: bool) -> None:
    """Take each request up where it stood, unless the pause was long and its meeting has passed."""
    requests = work.all(Request, operation_id=operation.id)
    for request in (one for one in requests if one.step not in (Step.WITHDRAWN, Step.DECLINED)):
        is_current = answers_hold or request.needed_at > work.now
        if request.step == Step.STOOD_DOWN and is_current:
            _reopen(work, request)
        elif request.step == Step.DONE and not is_current:
            _end(work, request)


def announce_resuming(work: Work, operation: Operation) -> None:
    """Tell each request's desks whether it still stands, and with how many volunteers."""
    review(work, operation)
    ours = (Request.operation_id == operation.id, Request.step != Step.DECLINED)
    for request in work.all(Request, *ours):
        title = _("▶️ The search resumes: {operation}", operation=heading(work, request))
        if rules.is_live(request):
            handover.tell_parties(
                work, request, title, _("The request still stands."), *result(work, request)
            )
            continue
        further = RequestTap.FURTHER.main(_("Ask for more volunteers"), request)
        for party in handover.parties(work, request):
            buttons = [further] if rules.may_withdraw(work, party, request) else []
            card = Card(title, [_("This request has ended. Volunteers come only on a new one.")], buttons)
            outbox.tell_others(work, party, card, Priority.PAGE)


def _reopen(work: Work, request: Request) -> None:
    ends = [one for one in journal.history(work, request) if one.event == events.STOOD_DOWN.name]
    if not ends or ends[-1].facts.get("step") in (None, Step.DONE):
        return
    for offer in request.offers:
        if offer.id in ends[-1].facts["asked"]:
            offer.state = OfferState.ASKED
            handover.OFFER.ask(work, offer, rules.offer_desk(work, offer).members)
    events.RESUMED.record(work, request.operation, request)
    request.step = Step(ends[-1].facts["step"])
    handover.ask_desk(work, request)


def review(work: Work, operation: Operation) -> None:
    """Bring the counts and cards of the operation's requests up to date."""
    for request in work.all(Request, operation_id=operation.id):
        for offer in request.offers:
            cover.review(work, offer)
        outbox.refresh(work, request_card, request)
