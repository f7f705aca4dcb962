"""Keeps each district's answer true as its volunteers withdraw, run late or come forward."""

from collections.abc import Collection, Iterable

from bot.cards.common import labelled, named, numbers_to_call
from bot.cards.requests.cover import spare_card, vacancy_card
from bot.cards.requests.request_card import RequestTap, heading, request_card
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.chase import Chase, Rung
from bot.engine.work import Priority, Work
from bot.flows.chasing import then_slowly
from bot.flows.facts import Movement
from bot.flows.operations import orders
from bot.rules import requests as rules
from bot.rules.cover import best_answer, could_give_more, cover_of, place_holders
from bot.rules.desks import desk
from bot.rules.operations import (
    COMMITTED,
    other_open_operations,
)
from bot.rules.question_kinds import Asked
from bot.wording import Text, _
from db.models import Answer, Member, Offer, Question, Response, Role, Stage


def _ask_others_to_phone(work: Work, offer: Offer, title: Text, desks: list[Member]) -> None:
    coordinators = rules.offer_desk(work, offer)
    lines = [
        heading(work, offer.request),
        _(
            "The coordinator has not replied. Please phone: {numbers}",
            numbers=numbers_to_call(work, coordinators),
        ),
    ]
    record = RequestTap.OFFER.main(_("Record for {role}, by phone", role=coordinators.wanted), offer)
    for member in outbox.each(desks):
        if isinstance(member, Member) and member not in coordinators.members:
            buttons = [record] if rules.may_record(work, member, offer.request, offer) else []
            outbox.tell(work, member, Card(title, lines, buttons), Priority.PAGE)


def _report_vacancy(work: Work, offer: Offer, silent: list[Question]) -> None:
    review(work, offer)
    if VACANCY.waiting(work, offer):
        cover = cover_of(work, offer)
        title = _(
            "⚠️ {district} answered {promised}, and now has {coming}",
            district=offer.district or Role.COORDINATOR,
            promised=cover.promised.total(),
            coming=cover.coming.total(),
        )
        police = [offer.request.asked_by, *desk(work, Role.CSO).members] if offer.confirmed_at else []
        _ask_others_to_phone(work, offer, title, [offer.asked_by, *desk(work, Role.COG).members, *police])


def _report_spare(work: Work, offer: Offer, silent: list[Question]) -> None:
    review(work, offer)
    if SPARE.waiting(work, offer):
        title = _(
            "🙋 {district} answered {promised}, and now has {coming}",
            district=offer.district or Role.COORDINATOR,
            promised=sum(offer.counts.values()),
            coming=best_answer(work, offer).total(),
        )
        _ask_others_to_phone(work, offer, title, desk(work, Role.COG).members)


VACANCY: Chase[Offer] = Chase(
    Asked.VACANCY,
    Offer,
    vacancy_card,
    Priority.PAGE,
    [
        Rung(lambda timers: timers.step_reminder),
        Rung(lambda timers: timers.step_reminder, _report_vacancy),
        *then_slowly(_report_vacancy),
    ],
)
SPARE: Chase[Offer] = Chase(
    Asked.SPARE,
    Offer,
    spare_card,
    Priority.PAGE,
    [
        Rung(lambda timers: timers.step_reminder),
        Rung(lambda timers: timers.step_reminder, _report_spare),
        *then_slowly(_report_spare),
    ],
)


def review(work: Work, offer: Offer) -> None:
    """Compare the answer with the poll, and chase the coordinator for as long as they differ."""
    cover = cover_of(work, offer)
    best = best_answer(work, offer).total() if could_give_more(work, offer) else 0
    # Written only when they change, since any write makes the transaction read the poll again.
    if offer.covered != (covered := cover.filled.total() + cover.vacant):
        offer.covered = covered
    if best < offer.passed_over:
        offer.passed_over = best
    is_vacant = bool(cover.vacant) and rules.stands(offer) and rules.is_live(offer.request)
    for chase, is_due in ((VACANCY, is_vacant), (SPARE, best > offer.passed_over)):
        if was_due := bool(chase.waiting(work, offer)):
            outbox.refresh(work, chase.card, offer)
        if is_due:
            chase.ask(work, offer, rules.offer_desk(work, offer).members)
        elif was_due:
            chase.close(work, offer)


def settle(work: Work, offer: Offer, *, still_vacant: int = 0) -> None:
    """Take the coordinator's word for the present answer, whatever the poll shows."""
    offer.covered = 0
    offer.covered = cover_of(work, offer).filled.total() + still_vacant
    offer.passed_over = best_answer(work, offer).total()


def review_elsewhere(work: Work, moved: Iterable[Response]) -> None:
    """Review the other operations' requests that count on these people, who were just sent or freed."""
    moved = list(moved)
    if not moved:
        return
    willing = work.all(
        Response,
        operation_id=[other.id for other in other_open_operations(work, moved[0].operation)],
        member_id=[one.member_id for one in moved],
        stage=Stage.STANDBY,
        answer=(Answer.YES, Answer.LATER),
    )
    for offer, operation in {one.offer: one.operation for one in willing if one.offer}.items():
        if not (operation.exercise and operation.exercise.paused_at):
            with work.about(operation):
                orders.send_those_due(work, operation)
                review(work, offer)
                outbox.refresh(work, request_card, offer.request)


def review_all(work: Work, offers: Collection[Offer | None]) -> None:
    """Review each of these answers, and redraw its request."""
    for offer in sorted(filter(None, offers), key=lambda one: one.id):
        review(work, offer)
        outbox.refresh(work, request_card, offer.request)


def recount_offer(work: Work, response: Response, counted_before: bool) -> None:
    """Update the counts that the desks read, and warn when a volunteer who was promised drops out."""
    review_elsewhere(work, [response])
    offer = response.offer
    if offer is None:
        return
    request = offer.request
    coordinators = rules.offer_desk(work, offer).members
    filled = place_holders(work, offer)
    if counted_before or response in filled or response.stage != Stage.STANDBY:
        outbox.refresh(work, request_card, request)
    else:
        for coordinator in coordinators:
            outbox.refresh(work, request_card, request, coordinator)
    if counted_before and response not in filled and rules.is_live(request):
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
        is_first = bool(now.vacant) and not VACANCY.waiting(work, offer)
        outbox.tell(work, coordinators, card, Priority.PAGE, quiet=is_first)
    review(work, offer)


def after_movement(work: Work, movement: Movement) -> None:
    """Refill the place of a volunteer who turned back, and recount their district's answer."""
    response = movement.response
    if movement.was_counted and response.stage not in COMMITTED:
        orders.send_those_due(work, response.operation)
    recount_offer(work, response, movement.was_counted)
