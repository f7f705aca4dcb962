"""The request procedure as a table: at each step, whose turn it is and what they can do."""

from collections import Counter
from collections.abc import Mapping
from datetime import timedelta
from enum import StrEnum
from functools import partial

from bot.engine import journal
from bot.engine.work import Work
from bot.rules.desks import Desk, acts_as, desk, district_of
from bot.rules.operations import responses_where
from bot.rules.strength import available, committed, fill, is_qualified, recruitable
from bot.wording import Localized, Text, _, labels
from db.models import District, JournalEntry, Member, Offer, OfferState, Reason, Request, Response, Role, Step


class Move(StrEnum):
    APPROVE = "approve"
    DECLINE = "decline"
    RELAY = "relay"
    RETURN = "return"
    REPLY = "reply"
    ASK_NEIGHBOURS = "neighbours"
    REPORT = "report"
    CONFIRM = "confirm"
    ACKNOWLEDGE = "acknowledge"


# A coordinator's answer is not here: each district that is asked has an offer of its own.
STEPS: dict[Step, tuple[Role, tuple[Move, ...]]] = {
    Step.APPROVE: (Role.CSO, (Move.APPROVE, Move.DECLINE)),
    Step.RELAY: (Role.COG, (Move.RELAY, Move.RETURN)),
    Step.CLARIFY: (Role.CSO, (Move.REPLY,)),
    Step.ASK_NEIGHBOURS: (Role.AQBRS, (Move.ASK_NEIGHBOURS, Move.REPORT)),
    Step.NEIGHBOURS_ANSWER: (Role.AQBRS, (Move.ASK_NEIGHBOURS, Move.REPORT)),
    Step.REPORT: (Role.AQBRS, (Move.REPORT, Move.ASK_NEIGHBOURS)),
    Step.CONFIRM: (Role.COG, (Move.CONFIRM,)),
    Step.ACKNOWLEDGE: (Role.CSO, (Move.ACKNOWLEDGE,)),
}
WAITS_ON_DISTRICTS = (Step.ANSWER, Step.NEIGHBOURS_ANSWER)
BEFORE_RELAY = (Step.APPROVE, Step.RELAY, Step.CLARIFY)
DEAD = (Step.DECLINED, Step.WITHDRAWN, Step.STOOD_DOWN)
REPLACED_FOR = timedelta(hours=1)  # past the meeting, a place that falls vacant is no longer refilled
ENDED = (Step.DONE, *DEAD)

labels(
    Reason,
    {
        Reason.RELIEF: _("relief"),
        Reason.REINFORCEMENT: _("reinforcement"),
        Reason.NEW_TERRITORY: _("new territory"),
    },
)
labels(
    Move,
    {
        Move.APPROVE: _("Approve"),
        Move.DECLINE: _("Decline"),
        Move.RELAY: _("Relay"),
        Move.RETURN: _("Return with a question"),
        Move.REPLY: _("Answer the question"),
        Move.ASK_NEIGHBOURS: _("Ask other districts"),
        Move.REPORT: _("Report"),
        Move.CONFIRM: _("Confirm"),
        Move.ACKNOWLEDGE: _("Acknowledge"),
    },
)


def step_desk(work: Work, request: Request) -> Desk | None:
    return desk(work, STEPS[request.step][0]) if request.step in STEPS else None


def offer_desk(work: Work, offer: Offer) -> Desk:
    return desk(work, Role.COORDINATOR, district=offer.district)


def holds_step(work: Work, member: Member, request: Request) -> bool:
    holder = step_desk(work, request)
    answers_own = request.step == Step.CLARIFY and member is request.asked_by
    return answers_own or (holder is not None and member in holder.members)


def moves(work: Work, request: Request) -> list[Move]:
    possible = STEPS[request.step][1] if request.step in STEPS else ()
    can_ask = shortfall(request) and districts_left(work, request)
    return [move for move in possible if can_ask or move != Move.ASK_NEIGHBOURS]


def may_record(work: Work, member: Member, request: Request, offer: Offer | None = None) -> bool:
    """Whoever handed the step over, or asked in the first place, may record it from a phone call."""
    handed = (request.asked_by, offer.asked_by if offer else request.handed_by)
    return member in handed or acts_as(work, member, Role.ALERT_OFFICER)


def may_ask(work: Work, member: Member) -> bool:
    return bool(member.roles & {Role.COORDINATOR, Role.COMMANDER}) or acts_as(work, member, Role.CSO)


def may_amend(work: Work, member: Member, request: Request) -> bool:
    """Once the CSO has approved someone else's request, its terms are the CSO's."""
    return acts_as(work, member, Role.CSO) or (member is request.asked_by and request.step == Step.APPROVE)


def may_withdraw(work: Work, member: Member, request: Request) -> bool:
    return member is request.asked_by or acts_as(work, member, Role.CSO)


def may_dispute(work: Work, member: Member, request: Request, entry: JournalEntry) -> bool:
    """Those in whose name the step was recorded, once."""
    if entry.for_role is None or entry.subject != journal.reference(request) or entry.actor is member:
        return False
    disputed = {other.facts.get("entry") for other in journal.history(work, request)}
    district = (
        work.session.get(District, entry.facts["district_id"]) if entry.facts.get("district_id") else None
    )
    return entry.id not in disputed and member in desk(work, entry.for_role, district=district).members


def is_live(request: Request) -> bool:
    return request.step not in DEAD and not (request.operation and request.operation.stood_down_at)


def given(request: Request, without: Offer | None = None) -> Counter[str]:
    answered = (one for one in request.offers if one.state == OfferState.ANSWERED and one is not without)
    return sum((Counter(offer.counts) for offer in answered), Counter())


def shortfall(request: Request, without: Offer | None = None) -> dict[str, int]:
    return dict(Counter(request.needs) - given(request, without))


def still_asked(request: Request) -> list[Offer]:
    return [offer for offer in request.offers if offer.state == OfferState.ASKED]


def districts_left(work: Work, request: Request) -> list[District]:
    asked = [offer.district for offer in request.offers if offer.state != OfferState.RELEASED]
    return sorted((one for one in work.all(District) if one not in asked), key=lambda one: one.key)


def neighbours_left(work: Work, request: Request) -> list[District]:
    near = work.settings.neighbours(request.district.name) if request.district else set()
    return [district for district in districts_left(work, request) if district.key in near]


def suits(work: Work, member: Member, kind: str) -> bool:
    """A kind that the settings do not name is a qualification, asked for from ICS 215."""
    known = work.settings.searcher_kinds.get(kind)
    return is_qualified(work, member, known.qualification if known else kind)


def strength(work: Work, request: Request, district: District | None) -> list[Member]:
    """Who could be polled there."""
    free = [member for member in recruitable(work, request.operation) if district_of(member) is district]
    return [member for member in free if any(suits(work, member, kind) for kind in request.needs)]


def polled_for(work: Work, offer: Offer) -> list[Response]:
    return responses_where(work, Response.offer_id == offer.id)


def volunteers(work: Work, offer: Offer, wanted: Mapping[str, int]) -> dict[Response, str]:
    """Who would fill those places. Those already sent keep theirs."""
    pool, request = polled_for(work, offer), offer.request
    free = (
        available(work, pool, request.operation, max(request.needed_at, work.now))
        if request.operation
        else []
    )
    return fill(wanted, committed(pool) + free, partial(suits, work))


def confirmed_volunteers(work: Work, offer: Offer) -> list[Response]:
    """Nobody is sent on a higher answer until the COG has confirmed it."""
    if offer.confirmed_at is None or offer.state == OfferState.RELEASED:
        return []
    found = list(volunteers(work, offer, Counter(offer.counts) & Counter(offer.confirmed_counts)))
    meeting = max(offer.confirmed_at, offer.probable_at or offer.request.needed_at)
    return found if work.now <= meeting + REPLACED_FOR else committed(found)


def can_poll(work: Work, offer: Offer) -> bool:
    """Once, and again after a while if the poll leaves places empty."""
    wanted = offer.counts if offer.state == OfferState.ANSWERED else shortfall(offer.request, offer)
    if offer.polled_at is None:
        return bool(wanted)
    short = len(volunteers(work, offer, wanted)) < sum(wanted.values())
    return short and work.now - offer.polled_at >= work.settings.timers.poll_reminder


def kind_name(work: Work, kind: str) -> Localized:
    known = work.settings.searcher_kinds.get(kind)
    return known.words if known else Localized(kind, kind)


def counted(work: Work, counts: Mapping[str, int]) -> list[tuple[Text, ...]]:
    """In the shape that the journal stores."""
    return [(count, kind_name(work, kind)) for kind, count in counts.items() if count] or [(0,)]
