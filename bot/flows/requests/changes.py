"""Amends and withdraws a request, and disputes a step recorded in one's name."""

from collections import Counter

from bot.cards.common import labelled, with_phone
from bot.cards.requests.request_card import heading
from bot.engine import journal, outbox
from bot.engine.card import Card
from bot.engine.work import Priority, Refusal, Work
from bot.flows.facts import last_request_withdrawn
from bot.flows.operations import board
from bot.flows.requests import events, handover, offers
from bot.rules import requests as rules
from bot.rules.desks import only
from bot.rules.requests import Facts, counted
from bot.wording import ByMedium, Text, _
from db.models import District, JournalEntry, OfferState, Request, Role, Stage, Step


def _must_be_live(request: Request) -> None:
    if not rules.is_live(request):
        raise Refusal(_("That request has ended."))


def must_amend(work: Work, request: Request) -> None:
    only(rules.may_amend(work, work.member, request), Role.CSO)
    _must_be_live(request)


def must_withdraw(work: Work, request: Request) -> None:
    only(rules.may_withdraw(work, work.member, request), Role.CSO, request.asked_by)
    _must_be_live(request)


def amend(work: Work, request: Request, facts: Facts) -> None:
    """Change a request's terms, tell its parties, and ask again whoever the change concerns."""
    must_amend(work, request)
    changes = {
        name: (getattr(request, name), after)
        for name, after in vars(facts).items()
        if getattr(request, name) != after
    }
    if not changes:
        raise Refusal(_("Nothing has changed yet."))
    if "place" in changes and request.operation and request.operation.place == request.place:
        board.move_meeting_place(request.operation, facts.place)
    was_short = rules.shortfall(request)
    lines = []
    for name, (before, after) in changes.items():
        setattr(request, name, after)
        shown = [counted(work, value) if name == "needs" else value or "—" for value in (before, after)]
        lines.append(
            journal.what(
                work, events.AMENDED.record(work, request.operation, request, before=shown[0], after=shown[1])
            )
        )
    handover.tell_parties(work, request, _("⚠️ Request amended: {what}", what=heading(work, request)), *lines)
    if request.step in rules.BEFORE_RELAY:
        handover.hand_over(work, request, Step.RELAY if request.step == Step.CLARIFY else request.step)
    elif "district" in changes:
        _move_to_district(work, request, changes["district"][0], new_time="needed_at" in changes)
    elif "needed_at" in changes:  # an answer was for the time that was asked
        _ask_for_new_time(work, request)
    elif "needs" in changes:
        _fit_offers_to_needs(
            work, request, was_short, new_kinds=request.needs.keys() - changes["needs"][0].keys()
        )
    else:
        handover.changed(work, request)
    if changes.keys() & {"needed_at", "place", "contact"}:
        for offer in rules.still_held(request):
            handover.tell_volunteers(work, offer)


def _move_to_district(work: Work, request: Request, before: District | None, *, new_time: bool) -> None:
    """Release the other districts and ask the new one. If it is already helping, its answer stands."""
    if request.operation and request.operation.district is before:
        request.operation.district = request.district
    others = [offer for offer in rules.still_held(request) if offer.district is not request.district]
    handover.release_districts(work, request, others, _("Your district is no longer asked. Thank you."))
    if not rules.still_held(request):
        handover.ask_district(work, request, request.district)
    elif new_time:
        _ask_for_new_time(work, request)
        return
    else:
        _trim_shares(work, request)
        offers.release_the_rest(work, request)
        if rules.unassigned(request):
            handover.ask_again(work, rules.still_held(request)[0])
    handover.hand_over(work, request, Step.ANSWER if rules.still_asked(request) else Step.CONFIRM)


def _ask_for_new_time(work: Work, request: Request) -> None:
    """Ask each district again for its own share, which it keeps until it has answered."""
    for offer in rules.still_held(request):
        offer.probable_at = None
        offer.gone_home = {}
    _trim_shares(work, request)
    held = rules.still_held(request)
    for offer in held:
        if rules.room_for(offer):
            handover.ask_again(work, offer)
    offers.release_the_rest(work, request)
    handover.hand_over(work, request, Step.ANSWER if len(held) == 1 else Step.NEIGHBOURS_ANSWER)


def _trim_shares(work: Work, request: Request) -> None:
    """Cut the answers down to what is needed. The last districts to be asked give way.

    A neighbour that is left with no share is released, and so can be asked afresh.
    """
    left = Counter(request.needs)
    helping = [offer for offer in rules.still_held(request)[1:] if offer.counts]
    for offer in rules.still_held(request):
        offer.counts = dict(Counter(offer.counts) & left)
        offer.probable_at = offer.probable_at if offer.counts else None
        left -= Counter(offer.counts)
    emptied = [offer for offer in helping if not offer.counts]
    handover.release_districts(work, request, emptied, _("Your district is no longer asked. Thank you."))
    for offer in rules.still_held(request):
        handover.recall_surplus(work, offer)


def _fit_offers_to_needs(
    work: Work, request: Request, was_short: dict[str, int], *, new_kinds: set[str]
) -> None:
    """Fit the answers to a new need: the last districts give way, or the first is asked for more."""
    _trim_shares(work, request)
    offers.release_the_rest(work, request)
    answered = [offer for offer in request.offers if offer.state == OfferState.ANSWERED]
    grew = any(count > was_short.get(kind, 0) for kind, count in rules.shortfall(request).items())
    if rules.still_asked(request):
        handover.changed(work, request)
    elif grew and answered and (new_kinds or not was_short):
        handover.ask_again(work, answered[0])
        handover.hand_over(work, request, Step.ANSWER)
    elif grew or (rules.shortfall(request) and request.step in (Step.ANSWER, Step.ASK_NEIGHBOURS)):
        handover.hand_over(work, request, Step.ASK_NEIGHBOURS)
    else:
        handover.hand_over(work, request, Step.CONFIRM)


def _end_offers(work: Work, request: Request, why: Text) -> None:
    handover.release_districts(work, request, rules.still_held(request), why)


def withdraw(work: Work, request: Request, reason: str | None) -> None:
    must_withdraw(work, request)
    title = _("Request withdrawn: {what}", what=heading(work, request))
    coordinators = [
        one
        for offer in request.offers
        if offer.state != OfferState.RELEASED
        for one in rules.offer_desk(work, offer).members
    ]
    others = [one for one in handover.parties(work, request) if one not in coordinators]
    outbox.tell_others(work, others, Card(title, [reason]), Priority.PAGE)
    _end_offers(work, request, labelled(_("Request withdrawn"), reason) or _("Request withdrawn"))
    events.WITHDRAWN.record(work, request.operation, request, text=reason)
    handover.hand_over(work, request, Step.WITHDRAWN)
    if operation := request.operation:
        live = work.first(Request, Request.operation_id == operation.id, Request.step.not_in(rules.DEAD))
        polled = [one for offer in request.offers for one in rules.polled_for(work, offer)]
        if live or operation.callout:
            here = [one.member for one in polled if one.stage == Stage.ON_SCENE]
            advice = ByMedium(
                _("Follow command's instructions, and say when you leave."),
                _("Follow command's instructions. On your page, say when you leave."),
            )
            outbox.tell(work, here, Card(title, [advice]), Priority.PAGE)
        else:
            last_request_withdrawn(work, operation)


def dispute(work: Work, request: Request, entry: JournalEntry) -> None:
    """Record a dispute, for everyone to settle by phone. The step stands, as people may be moving on it."""
    only(
        rules.may_dispute(work, work.member, request, entry),
        _("the desk in whose name it was recorded, once"),
    )
    events.DISPUTED.record(work, request.operation, request, name=entry.actor, entry=entry.id)
    title = _("⚠️ {name} disputes a step: {what}", name=work.member, what=heading(work, request))
    advice = _(
        "The step stands until the request is amended or withdrawn. Phone {name}.",
        name=with_phone(work.member),
    )
    handover.tell_parties(work, request, title, journal.describe(work, entry), advice)
    handover.changed(work, request)
