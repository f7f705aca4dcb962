"""What becomes of an operation's requests when it ends."""

from bot.cards.common import labelled
from bot.cards.requests.chain import heading, request_card
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.work import Priority, Work
from bot.flows.requests import cover, events, handing
from bot.rules import requests as rules
from bot.wording import Text, _
from db.models import OfferState, Operation, Request, Step


def _requests(work: Work, operation: Operation) -> list[Request]:
    return work.all(Request, Request.operation_id == operation.id, Request.step.not_in(rules.DEAD))


def end_with_operation(work: Work, operation: Operation) -> None:
    for request in _requests(work, operation):
        title = _(
            "{outcome}. Stand down: {operation}", outcome=operation.outcome, operation=heading(work, request)
        )
        coordinators = [
            one
            for offer in request.offers
            if offer.polled_at
            for one in rules.offer_desk(work, offer).members
        ]
        desks = [one for one in handing.parties(work, request) if one not in coordinators]
        outbox.tell_others(work, desks, Card(title), Priority.PAGE)
        if request.step != Step.DONE:
            for offer in rules.still_asked(request):
                offer.state = OfferState.RELEASED
                handing.OFFER.close(work, offer)
            handing.STEP.close(work, request)
            request.step, request.turn = Step.STOOD_DOWN, request.turn + 1
            events.STOOD_DOWN.record(work, operation, request)
        for offer in request.offers:
            cover.review(work, offer)
        outbox.refresh(work, request_card, request)


def police_contacts(work: Work, operation: Operation) -> list[Text]:
    contacts = dict.fromkeys(
        request.contact for request in work.all(Request, Request.operation_id == operation.id)
    )
    return [labelled(_("Police contact"), contact) for contact in contacts]
