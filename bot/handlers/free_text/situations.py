"""Lists what a member's words may be about: each question that waits on them, and each stage they are at."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from bot.cards.callouts.member_card import mission_card
from bot.cards.requests.request_card import request_card
from bot.conversation import runner
from bot.conversation.prompt import draft_card
from bot.engine.chase import CHASES, waiting_on
from bot.engine.work import Work
from bot.handlers.registry import ON_ACK, ON_YES
from bot.parsing.replies import Meaning, State
from bot.rules import requests
from bot.rules.desks import group_desk
from bot.rules.operations import base, dispatchers, open_operations, own_responses
from bot.rules.question_kinds import Asked
from db.models import (
    Answer,
    Bulletin,
    CardCopy,
    Draft,
    Member,
    Offer,
    OfferState,
    Operation,
    Question,
    Request,
    Response,
    Role,
    Row,
    Stage,
    Step,
)

SETTING_OFF = frozenset({Meaning.EN_ROUTE, Meaning.ARRIVED})
BY_STAGE = {
    Stage.CALLED: State.TOLD_TO_GO,
    Stage.EN_ROUTE: State.EN_ROUTE,
    Stage.ON_SCENE: State.ON_SCENE,
    Stage.HOMEWARD: State.HOMEWARD,
}
# Their /ack says more than "I have read it": that base was called, or that the post is taken.
MORE_THAN_A_RECEIPT = (Asked.BASE_CONTACT, Asked.SUMMONS, Asked.REQUEST_STEP)


@dataclass(frozen=True)
class Situation:
    """One thing that a reply may be about."""

    state: State
    subject: Row  # the member's response, a district's offer, a draft, or what a question is about
    since: datetime
    question: Question | None = None
    only: frozenset[Meaning] = frozenset(Meaning)  # the meanings that may be acted on
    is_settled: bool = False  # nobody waits for an answer, so it counts only when nothing else fits

    @property
    def operation(self) -> Operation | None:
        subject = self.subject.request if isinstance(self.subject, Offer) else self.subject
        found = subject if isinstance(subject, Operation) else getattr(subject, "operation", None)
        return found if isinstance(found, Operation) else None

    @property
    def asked_for(self) -> datetime | None:
        """Return the meeting time of the request that it concerns."""
        offer = self.subject.offer if isinstance(self.subject, Response) else self.subject
        return requests.meeting_time(offer) if isinstance(offer, Offer) else None

    def is_on(self, copy: CardCopy) -> bool:
        """Return whether that card is about this."""
        subject = self.subject
        shown = (copy.kind, copy.subject_id)
        return (
            (self.question is not None and self.question.card_id == copy.id)
            or (isinstance(subject, Response) and shown == (mission_card.name, subject.operation_id))
            or (isinstance(subject, Offer) and shown == (request_card.name, subject.request_id))
            or (isinstance(subject, Draft) and shown == (draft_card.name, subject.id))
        )


def situations(work: Work) -> list[Situation]:
    """Return what the actor's message may be about. One that quotes a card is about that card alone."""
    member = work.member
    # Telegram's times are to the second.
    questions = [
        one for one in waiting_on(work, member) if one.asked_at.replace(microsecond=0) <= work.said_at
    ]
    found = [
        *(
            Situation(State.DECISION, one, one.touched_at)
            for one in runner.begun_before(work)
            if not one.field
        ),
        *(situation for question in questions for situation in _asked(work, question)),
        *(situation for response in own_responses(work, member) for situation in _at(response, questions)),
        *_answered_offers(work, member),
    ]
    quoted = work.origin.quoted_copy if work.origin else None
    return [one for one in found if quoted is None or one.is_on(quoted)]


def _asked(work: Work, question: Question) -> Iterator[Situation]:
    kind = question.kind
    subject = work.get(CHASES[kind].model, question.subject_id)
    is_read_only = isinstance(subject, Request) and subject.step == Step.ACKNOWLEDGE
    states = {
        State.CHECK_IN: kind in (Asked.PAR, Asked.CHECK_IN),
        State.COORDINATOR: isinstance(subject, Offer),
        State.RECEIPT: is_read_only
        or (kind in ON_ACK and kind not in (*MORE_THAN_A_RECEIPT, Asked.CHECK_IN)),
        State.DECISION: kind in ON_YES and kind != Asked.OFFER,
    }
    return (Situation(state, subject, question.asked_at, question) for state, fits in states.items() if fits)


def _at(response: Response, questions: list[Question]) -> Iterator[Situation]:
    stage = response.stage
    since = response.stage_since
    if stage in BY_STAGE:
        yield Situation(BY_STAGE[stage], response, since)
    if stage == Stage.EN_ROUTE:  # saying it twice, perhaps with a time
        yield Situation(
            State.TOLD_TO_GO, response, since, only=frozenset({Meaning.EN_ROUTE}), is_settled=True
        )
    if stage not in (Stage.STANDBY, Stage.RELEASED) or response.operation.stood_down_at:
        return
    polls = (one for one in questions if (one.kind, one.subject_id) == (Asked.POLL, response.operation_id))
    if poll := next(polls, None):
        yield Situation(State.POLLED, response, poll.asked_at, poll)
    elif response.answer or stage == Stage.RELEASED:
        yield Situation(State.POLLED, response, since, is_settled=True)
    if stage == Stage.STANDBY and response.answer in (Answer.YES, Answer.LATER):
        yield Situation(State.TOLD_TO_GO, response, since, only=SETTING_OFF, is_settled=True)


def _answered_offers(work: Work, member: Member) -> Iterator[Situation]:
    """Yield the answers that a coordinator can still revise."""
    if Role.COORDINATOR not in member.roles:
        return
    for offer in work.all(Offer, state=OfferState.ANSWERED):
        if requests.is_live(offer.request) and member in requests.offer_desk(work, offer).members:
            revisions = frozenset({Meaning.OFFER, Meaning.POLL})
            yield Situation(State.COORDINATOR, offer, work.said_at, only=revisions, is_settled=True)


def finished(work: Work) -> list[Situation]:
    """Return the actor's parts that are over, in operations whose dispatch can still be written to."""
    return [
        Situation(State.HOMEWARD, one, one.stage_since, is_settled=True)
        for one in reversed(own_responses(work, work.member))
        if one.stage == Stage.HOME or (one.operation.stood_down_at and one.stage not in BY_STAGE)
    ]


def listeners(work: Work, situation: Situation) -> list[Member]:
    """Return those who wait on the actor in this situation, and so should read what they write."""
    subject = situation.subject
    operation = situation.operation
    found: list[Member | None] = []
    if isinstance(subject, Response):
        found += _watching(work, subject)
    elif isinstance(subject, Offer):
        found.append(subject.asked_by or subject.request.handed_by)
    elif isinstance(subject, Request):
        found.append(subject.handed_by)
    elif isinstance(subject, Bulletin):
        found.append(subject.sent_by)
    elif operation and operation in open_operations(work):
        found += dispatchers(work, operation)
    return [one for one in dict.fromkeys(found) if one and one is not work.actor and not one.removed_at]


def _watching(work: Work, response: Response) -> list[Member]:
    operation = response.operation
    if response.stage == Stage.ON_SCENE:
        return base(work, operation)
    if response.offer and response.stage in (Stage.STANDBY, Stage.RELEASED):
        return requests.offer_desk(work, response.offer).members
    own = group_desk(work, response.member)
    # A stand-in far up the chain has no part in the operation, whose own dispatchers come first.
    is_near = own.role in (Role.GROUP_DISPATCHER, Role.COORDINATOR)
    return [*dispatchers(work, operation), *(own.members if is_near else ())]
