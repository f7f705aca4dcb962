"""Keeps each district's answer true as its volunteers withdraw, run late or come forward."""

from collections.abc import Iterable

from bot.cards.common import numbers_to_call
from bot.cards.requests.cover import spare_card, vacancy_card
from bot.cards.requests.request_card import RequestTap, heading, request_card
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.chase import Chase, Rung
from bot.engine.work import Priority, Work
from bot.flows.chasing import then_slowly
from bot.flows.operations import orders
from bot.rules import requests as rules
from bot.rules.cover import best_answer, could_give_more, cover_of, place_holders
from bot.rules.desks import desk
from bot.rules.operations import IN_AN_OPEN_OPERATION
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


def note_departure(work: Work, response: Response) -> bool:
    """Record that someone leaving the scene has filled their place, and return whether they have.

    They have not if they leave before the meeting. Call it before their stage changes.
    """
    offer = response.offer
    if offer is None or work.said_at < rules.meeting_time(offer):
        return False
    offer.gone_home = {**offer.gone_home, str(response.member_id): place_holders(work, offer)[response]}
    return True


def review_elsewhere(work: Work, moved: Iterable[Response]) -> None:
    """Review the other operations' requests that count on these people, who were just sent or freed."""
    moved = list(moved)
    if not moved:
        return
    willing = work.all(
        Response,
        Response.member_id.in_([one.member_id for one in moved]),
        Response.operation_id != moved[0].operation_id,
        Response.offer_id.is_not(None),
        Response.stage == Stage.STANDBY,
        Response.answer.in_((Answer.YES, Answer.LATER)),
        IN_AN_OPEN_OPERATION,
    )
    for offer, operation in {one.offer: one.operation for one in willing if one.offer}.items():
        if not (operation.exercise and operation.exercise.paused_at):
            with work.about(operation):
                orders.send_those_due(work, operation)
                review(work, offer)
                outbox.refresh(work, request_card, offer.request)
