"""Runs a coordinator's part: polling the district, answering, and revising the answer."""

from collections import Counter
from collections.abc import Mapping
from datetime import datetime

from bot.cards.callouts.member_card import mission_card
from bot.cards.requests.request_card import heading, request_card
from bot.engine import journal, outbox
from bot.engine.card import note
from bot.engine.journal import Behalf
from bot.engine.work import Refusal, Work, out_of_date
from bot.flows.operations import board, polling
from bot.flows.requests import cover, events, handover
from bot.flows.requests.steps import tell_recorded_for
from bot.rules import requests as rules
from bot.rules.callouts import Level, level_for
from bot.rules.cover import best_answer, cover_of
from bot.rules.desks import desk, only
from bot.rules.operations import NOT_HOME, responses
from bot.rules.requests import counted
from bot.rules.strength import has_lapsed
from bot.wording import _, ngettext
from db.models import Answer, Offer, OfferState, Operation, Request, Response, Role, Stage, Step


def holds(work: Work, offer: Offer) -> bool:
    return work.actor in rules.offer_desk(work, offer).members


def must_be_able_to_answer(work: Work, offer: Offer) -> Operation:
    request = offer.request
    only(
        holds(work, offer) or rules.may_record(work, work.member, request, offer),
        _("the district's coordinator"),
    )
    if offer.state == OfferState.RELEASED or not rules.is_live(request) or request.operation is None:
        raise Refusal(_("Your district is no longer asked. Thank you."))
    return request.operation


def must_be_unanswered(work: Work, offer: Offer) -> None:
    """Refuse a second answer. Of two coordinators who answer at once, the second is told who did."""
    must_be_able_to_answer(work, offer)
    if offer.state != OfferState.ASKED:
        answers = [one for one in journal.history(work, offer.request) if one.facts.get("offer") == offer.id]
        raise Refusal(_("Already done: {step}", step=journal.describe(work, answers[-1])))


def _is_spoken_for(response: Response, offer: Offer) -> bool:
    """Return whether the member is out, wanted by the operation's callout, or held by a poll already."""
    callout = response.operation.callout
    other = response.offer
    if response.stage != Stage.STANDBY:
        return response.stage in NOT_HOME
    if other is None:
        return callout is not None and level_for(callout, response.member) >= Level.OVERHEAD
    if other is offer:
        return response.answer == Answer.YES and not has_lapsed(response, offer.request.needed_at)
    return response.answer != Answer.NO and other.confirmed_at is None and other.state != OfferState.RELEASED


def poll_district(work: Work, offer: Offer) -> None:
    operation = must_be_able_to_answer(work, offer)
    request = offer.request
    only(holds(work, offer), _("the district's coordinator"))
    if not rules.can_poll(work, offer):
        raise Refusal(_("The district has already been polled."))
    taken = {response.member for response in responses(work, operation) if _is_spoken_for(response, offer)}
    people = [
        one
        for one in rules.strength(work, request, offer.district)
        if one is not work.actor and one not in taken
    ]
    if not people:
        raise Refusal(
            _("Nobody suitable is free to poll: all are committed, or in another poll.")
            if taken
            else _("There is nobody suitable to poll in this district.")
        )
    offer.polled_at = work.now
    polling.poll(work, operation, people, offer)
    events.POLLED.record(
        work, operation, request, count=len(people), district=offer.district or Role.COORDINATOR
    )
    for question in handover.OFFER.waiting(work, offer):  # they are at work on it: the poll gets its time
        question.waiting_since = work.now + work.settings.timers.poll_reminder
        question.rung = 0
    outbox.confirm(work, ngettext("{count} person polled.", "{count} people polled.", len(people)))
    handover.changed(work, request)


def answer(
    work: Work,
    offer: Offer,
    counts: Mapping[str, int],
    probable_at: datetime | None,
    spoke_to: str | None = None,
) -> None:
    """Record or revise a district's answer of all, part or none, taking no more than is still needed."""
    operation = must_be_able_to_answer(work, offer)
    request = offer.request
    behalf = None if holds(work, offer) else Behalf(role=Role.COORDINATOR, spoke_to=spoke_to)
    only(behalf is None or bool(spoke_to), _("the district's coordinator"))
    wanted = rules.room_for(offer)
    before = offer.counts
    met_at = rules.meeting_time(offer)
    revised = offer.state == OfferState.ANSWERED
    still_vacant = cover_of(work, offer).vacant if rules.is_asked_for_more(offer) else 0
    taken = {kind: min(count, wanted[kind]) for kind, count in counts.items() if count and kind in wanted}
    is_the_same = revised and taken == before and probable_at in (None, offer.probable_at)
    if is_the_same and not (cover.VACANCY.waiting(work, offer) or cover.SPARE.waiting(work, offer)):
        raise Refusal(_("Your answer is already {counts}. Nothing changed.", counts=counted(work, before)))
    if sum(taken.values()) < sum(counts.values()):
        outbox.reply(
            work,
            note(_("Only {taken} were still needed, so that is your answer.", taken=counted(work, taken))),
        )
    offer.state = OfferState.ANSWERED
    offer.counts = taken
    offer.probable_at = (probable_at or offer.probable_at or _soonest(work, offer)) if taken else None
    handover.OFFER.answer(work, offer, work.member)
    handover.OFFER.close(work, offer)
    entry = (events.REVISED if revised else events.ANSWERED).record(
        work,
        operation,
        request,
        behalf,
        counts=counted(work, taken),
        before=counted(work, before),
        district=offer.district or Role.COORDINATOR,
        district_id=offer.district_id,
        offer=offer.id,
        time=offer.probable_at,
    )
    if revised:
        title = _("⚠️ Answer revised: {what}", what=heading(work, request))
        handover.tell_parties(
            work,
            request,
            title,
            journal.describe(work, entry),
            offer.probable_at and _("probably {time}", time=offer.probable_at),
        )
    handover.recall_surplus(work, offer)
    cover.settle(work, offer, still_vacant=still_vacant)
    if taken and rules.meeting_time(offer) != met_at:
        if offer.confirmed_at and rules.meeting_time(offer) > work.now:
            handover.tell_volunteers(work, offer)
        outbox.refresh(work, mission_card, operation)
    _go_on(work, request, fewer=sum(taken.values()) < sum(before.values()))
    if behalf:
        tell_recorded_for(work, request, rules.offer_desk(work, offer).members)


def _soonest(work: Work, offer: Offer) -> datetime:
    """Return the time asked for; or, if the volunteers counted cannot all be there by then, when they can."""
    arrivals = [
        one.arrives_at for one in rules.volunteers(work, offer, offer.counts) if one.stage == Stage.STANDBY
    ]
    return max(offer.request.needed_at, work.now, *filter(None, arrivals))


def proposed_revision(work: Work, offer: Offer, promised: int, proposed: int) -> Counter[str]:
    """Return the answer that a card proposed, unless the numbers have changed since it was drawn."""
    must_be_able_to_answer(work, offer)
    only(holds(work, offer), _("the district's coordinator"))
    counts = best_answer(work, offer) if proposed > promised else cover_of(work, offer).coming
    if not rules.stands(offer) or (promised, proposed) != (sum(offer.counts.values()), counts.total()):
        raise out_of_date()
    return counts


def revise(work: Work, offer: Offer, promised: int, proposed: int) -> None:
    """Give, in one tap, the answer that the poll supports."""
    answer(work, offer, proposed_revision(work, offer, promised, proposed), None)


def keep(work: Work, offer: Offer, promised: int, proposed: int) -> None:
    """Stand by an answer that differs from the poll."""
    proposed_revision(work, offer, promised, proposed)
    cover.settle(work, offer, still_vacant=cover_of(work, offer).vacant if proposed > promised else 0)
    events.KEPT.record(
        work,
        offer.request.operation,
        offer.request,
        district=offer.district or Role.COORDINATOR,
        counts=counted(work, offer.counts),
    )
    cover.review(work, offer)
    outbox.refresh(work, request_card, offer.request)
    outbox.confirm(work, _("Your answer: {counts}", counts=counted(work, offer.counts)))
    if operation := offer.request.operation:
        board.changed_for_all(work, operation)


def release_the_rest(work: Work, request: Request) -> None:
    """Stop asking the districts for which no place is left."""
    needless = [offer for offer in rules.still_asked(request) if not rules.asked_for(offer)]
    handover.stop_asking(
        work, request, needless, _("✅ The need is met: your district is released. Thank you.")
    )


def _go_on(work: Work, request: Request, *, fewer: bool) -> None:
    release_the_rest(work, request)
    if rules.still_asked(request):
        handover.changed(work, request)
        return
    if_met, if_short = rules.AFTER_THE_ANSWERS[request.step]
    # A shortfall that the COG already knows of sends nobody back to the neighbours, unless it grew.
    is_short = bool(rules.shortfall(request)) and (fewer or request.step not in rules.REPORTED)
    handover.hand_over(work, request, if_short if is_short else if_met)
    if request.step == Step.ASK_NEIGHBOURS:
        outbox.show(work, desk(work, Role.COG).members, request_card, request)
