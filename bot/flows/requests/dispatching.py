"""Gives the dispatch of an operation that only serves requests to a coordinator with volunteers in it."""

from bot.cards.common import named, with_phone
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.work import Work
from bot.flows.operations import posts
from bot.rules import requests as rules
from bot.wording import _
from db.models import Member, Offer, OfferState, PostKind, Request


def _coordinators(work: Work, offers: list[Offer]) -> list[Member]:
    return [one for offer in offers for one in rules.offer_desk(work, offer).members]


def follow_volunteers(work: Work, request: Request) -> None:
    """Seat the first coordinator who acts, and pass the post on once their district sends nobody."""
    operation = request.operation
    if operation is None or operation.callout or not rules.is_live(request):
        return
    requests = work.all(Request, operation_id=operation.id)
    held = [offer for one in requests if rules.is_live(one) for offer in rules.still_held(one)]
    at_work = [one for one in held if one.counts or (one.polled_at and one.state == OfferState.ASKED)]
    holder = operation.holder(PostKind.DISPATCHER)
    ever_asked = _coordinators(work, [offer for one in requests for offer in one.offers])
    if holder and (holder in _coordinators(work, at_work) or holder not in ever_asked):
        return  # their volunteers are in it, or someone named them to the post
    candidates = _coordinators(work, at_work)
    if not candidates and holder and holder not in _coordinators(work, held):
        candidates = _coordinators(work, held)
    elif not candidates and not holder:
        candidates = [one for one in _coordinators(work, held) if one is work.actor]
    if not candidates:
        return
    successor = work.member if work.actor in candidates else candidates[0]
    posts.seat(work, operation, PostKind.DISPATCHER, successor)
    if holder or successor is not work.actor:
        news = _(
            "{name} now dispatches {operation}: they follow its volunteers, and can stand it down.",
            name=with_phone(successor),
            operation=named(operation),
        )
        outbox.tell(work, [holder, successor], note(news), quiet=True)
