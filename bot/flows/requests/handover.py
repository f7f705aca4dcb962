"""Hands a request to the next desk and chases it there, so that none dies between two."""

from bot.cards.callouts.member_card import mission_card
from bot.cards.common import labelled, numbers_to_call
from bot.cards.requests.request_card import RequestTap, heading, request_card
from bot.engine import outbox
from bot.engine.card import Button, Card
from bot.engine.chase import Chase, Rung
from bot.engine.contacts import may_answer_by_link
from bot.engine.receipts import ON_LINK_FAILED
from bot.engine.work import Priority, Work
from bot.flows.chasing import then_slowly
from bot.flows.operations import board, orders, polling
from bot.flows.requests import cover, dispatching, events
from bot.rules import requests as rules
from bot.rules.desks import Desk, desk
from bot.rules.question_kinds import Asked
from bot.wording import Text, _, dotted
from db.models import Answer, District, Member, Offer, OfferState, Question, Request, Role, Stage, Step

RUNGS_BEFORE_SLOWING = 3  # after these, news for those who wait comes without a sound


def _tell_stuck(
    work: Work, request: Request, told: list[Member], holder: Desk, district: District | None, record: Button
) -> None:
    title = _(
        "📞 No answer from {role}: {what}", role=dotted(holder.wanted, district), what=heading(work, request)
    )
    lines = [_("Please phone: {numbers}", numbers=numbers_to_call(work, holder))]
    outbox.tell(work, told, Card(title, lines, [record]), Priority.PAGE)


def _step_stuck(work: Work, request: Request, told: list[Member]) -> None:
    if holder := rules.step_desk(work, request):
        record = RequestTap.MOVE_WITH.main(
            _("Record for {role}, by phone", role=holder.wanted), request, request.turn, None
        )
        _tell_stuck(work, request, [one for one in told if one not in holder.members], holder, None, record)


def _offer_stuck(work: Work, offer: Offer, told: list[Member]) -> None:
    holder = rules.offer_desk(work, offer)
    record = RequestTap.OFFER.main(_("Record for {role}, by phone", role=holder.wanted), offer)
    _tell_stuck(
        work,
        offer.request,
        [one for one in told if one not in holder.members],
        holder,
        offer.district,
        record,
    )


def _last_resort(work: Work, request: Request) -> list[Member]:
    return [request.asked_by, *desk(work, Role.ALERT_OFFICER).members]


def _reaches_nobody(work: Work, waiting: list[Question]) -> bool:
    return all(one.failure and not may_answer_by_link(work, one) for one in waiting)


def _step_unreachable(work: Work, request: Request, question: Question) -> None:
    if _reaches_nobody(work, STEP.waiting(work, request)):
        _step_stuck(work, request, [request.handed_by])


def _offer_unreachable(work: Work, offer: Offer, question: Question) -> None:
    if _reaches_nobody(work, OFFER.waiting(work, offer)):
        _offer_stuck(work, offer, [offer.asked_by])


def _tell_those_waiting(work: Work, request: Request, holder: Desk, *, quiet: bool) -> None:
    """Tell the volunteers who said yes, and their coordinators, at which desk the request is held up."""
    for offer in rules.still_held(request):
        if rules.stands(offer) and offer.counts == offer.confirmed_counts and offer.confirmed_at:
            continue
        willing = [
            one.member
            for one in rules.polled_for(work, offer)
            if one.stage == Stage.STANDBY and one.answer in (Answer.YES, Answer.LATER)
        ]
        title = _("⏳ Not confirmed yet: {what}", what=heading(work, request))
        where = _("The request is waiting for: {role}. They are being reminded.", role=holder.wanted)
        advice = _("Do not leave until you are told to go.")
        outbox.tell(work, willing, Card(title, [where, advice]), quiet=quiet)
        if offer.counts:
            coordinators = [one for one in rules.offer_desk(work, offer).members if one not in holder.members]
            numbers = _("Please phone: {numbers}", numbers=numbers_to_call(work, holder))
            outbox.tell(work, coordinators, Card(title, [where, numbers]), quiet=quiet)


def _step_long_stuck(work: Work, request: Request, silent: list[Question]) -> None:
    _step_stuck(work, request, [*_last_resort(work, request), request.handed_by])
    if holder := rules.step_desk(work, request):
        _tell_those_waiting(work, request, holder, quiet=silent[0].rung > RUNGS_BEFORE_SLOWING)


def _offer_long_stuck(work: Work, offer: Offer, silent: list[Question]) -> None:
    _offer_stuck(work, offer, [*_last_resort(work, offer.request), offer.asked_by])
    if offer is rules.still_asked(offer.request)[0]:  # once, however many districts are silent
        holder = rules.offer_desk(work, offer)
        _tell_those_waiting(work, offer.request, holder, quiet=silent[0].rung > RUNGS_BEFORE_SLOWING)


STEP: Chase[Request] = Chase(
    Asked.REQUEST_STEP,
    Request,
    request_card,
    Priority.PAGE,
    [
        Rung(lambda timers: timers.step_reminder),
        Rung(
            lambda timers: timers.step_reminder,
            lambda work, one, silent: _step_stuck(work, one, [one.handed_by]),
        ),
        Rung(lambda timers: 2 * timers.step_reminder, _step_long_stuck),
        *then_slowly(_step_long_stuck),
    ],
    on_unreachable=_step_unreachable,
)
OFFER: Chase[Offer] = Chase(
    Asked.OFFER,
    Offer,
    request_card,
    Priority.PAGE,
    [
        Rung(lambda timers: timers.step_reminder),
        Rung(
            lambda timers: timers.step_reminder,
            lambda work, one, silent: _offer_stuck(work, one, [one.asked_by]),
        ),
        Rung(lambda timers: 2 * timers.step_reminder, _offer_long_stuck),
        *then_slowly(_offer_long_stuck),
    ],
    card_subject=lambda offer: offer.request,
    on_unreachable=_offer_unreachable,
)
ON_LINK_FAILED[STEP.name] = _step_unreachable
ON_LINK_FAILED[OFFER.name] = _offer_unreachable


def hand_over(work: Work, request: Request, step: Step) -> None:
    """Move the request to a step and page its desk. Buttons from the turn before go stale."""
    STEP.answer(work, request, work.member)
    STEP.close(work, request)
    request.step = step
    request.handed_by = work.member
    ask_desk(work, request)
    changed(work, request)


def ask_desk(work: Work, request: Request) -> None:
    """Begin a new turn, and page the desk whose step it is."""
    request.turn += 1
    step = request.step
    holder = rules.step_desk(work, request)
    if holder and step not in rules.WAITS_ON_DISTRICTS:
        STEP.ask(work, request, [*holder.members, request.asked_by if step == Step.CLARIFY else None])


def changed(work: Work, request: Request) -> None:
    for offer in request.offers:
        cover.review(work, offer)
    dispatching.follow_volunteers(work, request)
    outbox.refresh(work, request_card, request)
    outbox.present(work, request_card, request)
    if request.operation:
        board.changed(work, request.operation)


def ask_district(work: Work, request: Request, district: District | None) -> None:
    offer = work.add(Offer(request=request, district=district, state=OfferState.ASKED, asked_by=work.member))
    OFFER.ask(work, offer, rules.offer_desk(work, offer).members)


def release_districts(work: Work, request: Request, offers: list[Offer], why: Text) -> None:
    """Release these districts, tell their coordinators and thank their volunteers."""
    for offer in offers:
        offer.state = OfferState.RELEASED
    for offer in offers:
        OFFER.close(work, offer)
        outbox.tell_others(
            work, rules.offer_desk(work, offer).members, Card(why, [heading(work, request)]), Priority.PAGE
        )
        if request.operation:
            waiting = [one for one in rules.polled_for(work, offer) if one.stage == Stage.STANDBY]
            polling.POLL.close(work, request.operation, [one.member for one in waiting])
            polling.release(work, request.operation, [one for one in waiting if one.answer != Answer.NO])
        recall_surplus(work, offer)
    if districts := [offer.district for offer in offers if offer.district]:
        events.RELEASED.record(work, request.operation, request, districts=districts)


def stop_asking(work: Work, request: Request, offers: list[Offer], why: Text) -> None:
    """Release these districts, except that one which was only asked for more keeps its answer."""
    release_districts(work, request, [offer for offer in offers if not offer.counts], why)
    for offer in offers:
        if offer.counts:
            offer.state = OfferState.ANSWERED
            OFFER.close(work, offer)
            title = _(
                "No more are needed from your district. Your {counts} stand.",
                counts=rules.counted(work, offer.counts),
            )
            outbox.tell_others(
                work, rules.offer_desk(work, offer).members, Card(title, [heading(work, request)])
            )


def tell_volunteers(work: Work, offer: Offer) -> None:
    """Tell a district's volunteers the meeting's new time, place or contact."""
    request = offer.request
    meeting = rules.meeting_time(offer)
    if request.operation is None:
        return
    turning = orders.turning(work, request.operation)
    waiting = [
        one
        for one in rules.polled_for(work, offer)
        if one.answer in (Answer.YES, Answer.LATER)
        and one.stage in (Stage.STANDBY, Stage.CALLED, Stage.EN_ROUTE)
        and one.member not in turning
    ]
    for response in waiting:
        if response.stage != Stage.EN_ROUTE and response.arrives_at and response.arrives_at < meeting:
            response.arrives_at = None  # it was for the earlier meeting
    lines = [
        labelled(_("When"), meeting),
        labelled(_("Meeting place"), request.place),
        labelled(_("Police contact"), request.contact),
    ]
    title = _("⚠️ Your meeting has changed: {what}", what=request.operation.number)
    orders.announce_change(work, request.operation, waiting, Card(title, lines))
    outbox.refresh(work, mission_card, request.operation)


def recall_surplus(work: Work, offer: Offer) -> None:
    """Turn around those told to go who no longer have a place, and send on those who have one again."""
    operation = offer.request.operation
    if operation and offer.confirmed_at:
        orders.recall_the_unplaced(work, operation, rules.polled_for(work, offer))
        orders.send_those_due(work, operation)


def ask_again(work: Work, offer: Offer) -> None:
    """Ask a district again after the terms have changed, and let it be polled anew."""
    offer.state = OfferState.ASKED
    offer.asked_by = work.member
    offer.polled_at = None
    OFFER.close(work, offer)
    OFFER.ask(work, offer, rules.offer_desk(work, offer).members)


def parties(work: Work, request: Request) -> list[Member]:
    """Return everyone who has been shown the request."""
    return outbox.readers(work, request_card, request)


def tell_parties(work: Work, request: Request, title: Text, *lines: Text) -> None:
    outbox.tell_others(work, parties(work, request), Card(title, lines), Priority.PAGE)
