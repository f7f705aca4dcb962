"""Compares a district's answer with the volunteers who are really coming."""

from collections import Counter
from dataclasses import dataclass

from sqlalchemy import or_

from bot.engine.chase import open_questions
from bot.engine.work import Work
from bot.rules import requests as rules
from bot.rules.operations import responses_where
from bot.rules.question_kinds import Asked
from bot.rules.strength import IS_WILLING, committed, tally
from db.models import Offer, OfferState, Request, Response, Stage


@dataclass(frozen=True)
class Cover:
    """The places that a district promised, and how many of them are filled or vacant."""

    promised: Counter[str]
    filled: Counter[str]  # by people from the poll, those who came and went home included
    vacant: int  # places that such a person held and gave up

    @property
    def vouched(self) -> int:
        """Return how many places the coordinator fills with people whom Rappel does not follow."""
        return self.promised.total() - self.filled.total() - self.vacant

    @property
    def coming(self) -> Counter[str]:
        """Return the answer without its vacant places."""
        return self.promised - Counter(list((self.promised - self.filled).elements())[: self.vacant])


def place_holders(work: Work, offer: Offer) -> dict[Response, str]:
    """Return who holds a place in the district's answer, with the kind that each counts as."""
    found = rules.volunteers(work, offer, offer.counts)
    if offer.counts == offer.confirmed_counts and not rules.replaces(work, offer):
        return {one: found[one] for one in committed(found)}
    return found


def sent_for(work: Work, offer: Offer) -> list[Response]:
    """Return the district's volunteers who are told to go or beyond, and not being turned around."""
    operation = offer.request.operation
    questions = open_questions(work, Asked.TURN_AROUND, operation) if operation else []
    turning = {question.member_id for question in questions}
    return [one for one in rules.sent_from(work, offer) if one.member_id not in turning]


def cover_of(work: Work, offer: Offer) -> Cover:
    promised = Counter({} if offer.state == OfferState.RELEASED else offer.counts)
    if not promised:
        return Cover(promised, Counter(), 0)
    filled = (Counter(tally(place_holders(work, offer))) + rules.served(work, offer)) & promised
    return Cover(promised, filled, max(0, min(offer.covered, promised.total()) - filled.total()))


def found(work: Work, request: Request) -> Counter[str]:
    """Return what the districts have given, less the places that have fallen vacant."""
    return sum((cover_of(work, offer).coming for offer in request.offers), Counter())


def best_answer(work: Work, offer: Offer) -> Counter[str]:
    """Return the present answer, raised by the poll's spare volunteers as far as the request has room."""
    room = Counter(rules.room_for(offer))
    polled = Counter(tally(rules.volunteers(work, offer, room))) + rules.served(work, offer)
    return (Counter(offer.counts) | polled) & room


def could_give_more(work: Work, offer: Offer) -> bool:
    """Return whether the request is short and the poll has someone whom the answer leaves out."""
    return (
        offer.state == OfferState.ANSWERED
        and rules.is_live(offer.request)
        and bool(Counter(rules.room_for(offer)) - Counter(offer.counts))
        and rules.replaces(work, offer)
        and best_answer(work, offer).total() > sum(offer.counts.values())
    )


def too_late(work: Work, offer: Offer) -> list[Response]:
    """Return the willing who hold no place because they cannot be there at the meeting time."""
    times = (Response.arrives_at, Response.available_from, Response.available_until, Response.lapses_at)
    gave_a_time = or_(*(time.is_not(None) for time in times))
    willing = responses_where(work, Response.offer_id == offer.id, IS_WILLING, gave_a_time)
    return [one for one in willing if not rules.can_be_there(work, offer, one)]


def running_late(work: Work, offer: Offer) -> list[Response]:
    """Return those who keep their place though they expect to arrive after the meeting time."""
    return [
        one
        for one in place_holders(work, offer)
        if one.stage != Stage.ON_SCENE and one.arrives_at and one.arrives_at > rules.meeting_time(offer)
    ]


def is_counted_on(work: Work, response: Response) -> bool:
    return response.offer is not None and response in place_holders(work, response.offer)
