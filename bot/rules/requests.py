"""Defines the request procedure as a table: whose turn each step is, their moves and what follows."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from functools import partial
from itertools import chain

from bot.engine import journal
from bot.engine.chase import open_questions
from bot.engine.query_cache import remembered
from bot.engine.work import Work
from bot.rules.desks import Desk, acts_as, desk, units_of
from bot.rules.operations import COMMITTED, responses_where
from bot.rules.question_kinds import Asked
from bot.rules.strength import (
    available_in_turn,
    committed,
    fill,
    has_lapsed,
    is_qualified,
    recruitable,
)
from bot.wording import Localized, Text, _, labels
from db.models import (
    District,
    JournalEntry,
    Member,
    Offer,
    OfferState,
    Place,
    Reason,
    Request,
    Response,
    Role,
    Stage,
    Step,
)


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


# At each step: whose turn it is, what they can do, and the step that follows each move.
STEPS: dict[Step, tuple[Role, dict[Move, Step]]] = {
    Step.APPROVE: (Role.CSO, {Move.APPROVE: Step.RELAY, Move.DECLINE: Step.DECLINED}),
    Step.RELAY: (Role.COG, {Move.RELAY: Step.ANSWER, Move.RETURN: Step.CLARIFY}),
    Step.CLARIFY: (Role.CSO, {Move.REPLY: Step.RELAY}),
    Step.ASK_NEIGHBOURS: (
        Role.AQBRS,
        {Move.ASK_NEIGHBOURS: Step.NEIGHBOURS_ANSWER, Move.REPORT: Step.CONFIRM},
    ),
    Step.NEIGHBOURS_ANSWER: (
        Role.AQBRS,
        {Move.ASK_NEIGHBOURS: Step.NEIGHBOURS_ANSWER, Move.REPORT: Step.CONFIRM},
    ),
    Step.REPORT: (Role.AQBRS, {Move.REPORT: Step.CONFIRM, Move.ASK_NEIGHBOURS: Step.NEIGHBOURS_ANSWER}),
    Step.CONFIRM: (Role.COG, {Move.CONFIRM: Step.ACKNOWLEDGE}),
    Step.ACKNOWLEDGE: (Role.CSO, {Move.ACKNOWLEDGE: Step.DONE}),
}
# The coordinators' turn. Once every district asked has answered: the next step if the need is met,
# and if it is not. The last three rows are answers revised after the districts' turn.
AFTER_THE_ANSWERS: dict[Step, tuple[Step, Step]] = {
    Step.ANSWER: (Step.CONFIRM, Step.ASK_NEIGHBOURS),
    Step.ASK_NEIGHBOURS: (Step.CONFIRM, Step.ASK_NEIGHBOURS),
    Step.NEIGHBOURS_ANSWER: (Step.REPORT, Step.REPORT),
    Step.REPORT: (Step.REPORT, Step.REPORT),
    Step.CONFIRM: (Step.CONFIRM, Step.ASK_NEIGHBOURS),
    Step.ACKNOWLEDGE: (Step.CONFIRM, Step.ASK_NEIGHBOURS),
    Step.DONE: (Step.CONFIRM, Step.ASK_NEIGHBOURS),
}
REPORTED = (Step.CONFIRM, Step.ACKNOWLEDGE, Step.DONE)  # the COG has been given a figure
WAITS_ON_DISTRICTS = (Step.ANSWER, Step.NEIGHBOURS_ANSWER)
BEFORE_RELAY = (Step.APPROVE, Step.RELAY, Step.CLARIFY)
DEAD = (Step.DECLINED, Step.WITHDRAWN, Step.STOOD_DOWN)
REPLACED_FOR = timedelta(hours=1)  # past the meeting, a place that falls vacant is no longer refilled
AT_ONCE = timedelta(minutes=15)  # a request for no later than this asks people to come as soon as they can
LONGEST_WAY = timedelta(hours=2)  # how long those people then have to get there
KEPT_IF_LATE_BY = timedelta(minutes=30)  # for someone already told to go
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
    possible = STEPS[request.step][1] if request.step in STEPS else {}
    can_ask = unassigned(request) and districts_left(work, request)
    # A report would release a district whose volunteers stand until it has answered for the new time.
    can_report = all(stands(offer) or not offer.counts for offer in still_asked(request))
    allowed = {Move.ASK_NEIGHBOURS: bool(can_ask), Move.REPORT: can_report}
    return [move for move in possible if allowed.get(move, True)]


def may_record(work: Work, member: Member, request: Request, offer: Offer | None = None) -> bool:
    """Return whether the member may record a step from a phone call.

    The asker may, as may whoever handed the step over and the alert officer.
    """
    handed = (request.asked_by, offer.asked_by if offer else request.handed_by)
    return member in handed or acts_as(work, member, Role.ALERT_OFFICER)


def may_ask(work: Work, member: Member) -> bool:
    return bool(member.roles & {Role.COORDINATOR, Role.COMMANDER}) or acts_as(work, member, Role.CSO)


def may_amend(work: Work, member: Member, request: Request) -> bool:
    """Return whether the member may change the request: the CSO, or its author until it is approved."""
    return acts_as(work, member, Role.CSO) or (member is request.asked_by and request.step == Step.APPROVE)


def may_withdraw(work: Work, member: Member, request: Request) -> bool:
    return member is request.asked_by or acts_as(work, member, Role.CSO)


def may_dispute(work: Work, member: Member, request: Request, entry: JournalEntry) -> bool:
    """Return whether the step was recorded in the member's name, and is not disputed yet."""
    if entry.for_role is None or entry.subject != journal.reference(request) or entry.actor is member:
        return False
    disputed = {other.facts.get("entry") for other in journal.history(work, request)}
    district = (
        work.session.get(District, entry.facts["district_id"]) if entry.facts.get("district_id") else None
    )
    return entry.id not in disputed and member in desk(work, entry.for_role, district=district).members


def is_live(request: Request) -> bool:
    return request.step not in DEAD and not (request.operation and request.operation.stood_down_at)


def stands(offer: Offer) -> bool:
    """Return whether the district's answer holds. It does while more are asked for, but not a new time."""
    return offer.state == OfferState.ANSWERED or is_asked_for_more(offer)


def is_asked_for_more(offer: Offer) -> bool:
    return offer.state == OfferState.ASKED and bool(offer.counts) and offer.probable_at is not None


def meeting_time(offer: Offer) -> datetime:
    """Return the one time that the police, the coordinator and the district's volunteers all read."""
    return offer.probable_at or offer.request.needed_at


def given(request: Request, without: Offer | None = None) -> Counter[str]:
    answered = (one for one in request.offers if stands(one) and one is not without)
    return sum((Counter(offer.counts) for offer in answered), Counter())


def unassigned(request: Request, without: Offer | None = None) -> dict[str, int]:
    """Return the places that no district holds. One that is being asked again keeps its own."""
    holding = (one for one in request.offers if one.state != OfferState.RELEASED and one is not without)
    return dict(Counter(request.needs) - sum((Counter(offer.counts) for offer in holding), Counter()))


def room_for(offer: Offer) -> dict[str, int]:
    """Return the most that this district's answer can be."""
    return unassigned(offer.request, offer)


def asked_for(offer: Offer) -> dict[str, int]:
    """Return what the coordinator is asked to find: more, their own share again, or all that is left."""
    if is_asked_for_more(offer):
        return unassigned(offer.request)
    shares = any(one is not offer and one.counts for one in still_held(offer.request))
    return offer.counts if offer.state == OfferState.ASKED and offer.counts and shares else room_for(offer)


def still_held(request: Request) -> list[Offer]:
    """Return the districts that were asked and not released."""
    return [offer for offer in request.offers if offer.state != OfferState.RELEASED]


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
    """Return whether the member is of that kind. An unknown kind is a qualification, from ICS 215."""
    known = work.settings.searcher_kinds.get(kind)
    return is_qualified(work, member, known.qualification if known else kind)


def strength(work: Work, request: Request, district: District | None) -> list[Member]:
    """Return those who could be polled in the district."""
    everyone = recruitable(work, request.operation)
    free = [member for member in everyone if any(unit.district is district for unit in units_of(member))]
    return [member for member in free if any(suits(work, member, kind) for kind in request.needs)]


@remembered
def polled_for(work: Work, offer: Offer) -> list[Response]:
    return responses_where(work, Response.offer_id == offer.id)


@remembered
def sent_from(work: Work, offer: Offer) -> list[Response]:
    """Return those of the district's poll who are told to go, on their way or on scene."""
    return responses_where(work, Response.offer_id == offer.id, Response.stage.in_(COMMITTED))


def latest_arrival(work: Work, offer: Offer) -> datetime:
    """Return the time by which a volunteer must be there to be given a place."""
    meeting = meeting_time(offer)
    polled_at = offer.polled_at or work.now
    is_at_once = offer.request.needed_at <= polled_at + AT_ONCE
    return max(meeting, polled_at + LONGEST_WAY) if is_at_once else meeting


def can_be_there(work: Work, offer: Offer, response: Response) -> bool:
    """Return whether the times that a volunteer gave let them be at the meeting."""
    meeting = meeting_time(offer)
    margin = KEPT_IF_LATE_BY if response.stage == Stage.CALLED else timedelta()
    free_by = max(meeting, work.now) + margin
    latest = max(free_by, latest_arrival(work, offer))
    return (
        (response.arrives_at or latest) <= latest
        and (response.available_from or free_by) <= free_by
        and not has_lapsed(response, meeting)
    )


def served(work: Work, offer: Offer) -> Counter[str]:
    """Return the places filled by those who came and have left the scene."""
    back = {str(one.member_id) for one in sent_from(work, offer)} if offer.gone_home else set()
    return Counter(kind for member_id, kind in offer.gone_home.items() if member_id not in back)


def volunteers(work: Work, offer: Offer, wanted: Mapping[str, int]) -> dict[Response, str]:
    """Return who would fill those places in time.

    Those already sent keep theirs, the farthest along first; then come the first to have said yes.
    """
    return _volunteers(work, offer, tuple(wanted.items())) if any(wanted.values()) else {}


@remembered
def _volunteers(work: Work, offer: Offer, wanted: tuple[tuple[str, int], ...]) -> dict[Response, str]:
    operation = offer.request.operation
    if operation is None:
        return {}
    turning = {question.member_id for question in open_questions(work, Asked.TURN_AROUND, operation)}
    sent = sorted(
        [
            one
            for one in sent_from(work, offer)
            if one.stage != Stage.CALLED or can_be_there(work, offer, one)
        ],
        key=lambda one: (one.member_id in turning, -COMMITTED.index(one.stage), one.answered_at or work.now),
    )
    willing = available_in_turn(
        work, operation, max(meeting_time(offer), work.now), Response.offer_id == offer.id
    )
    free = (one for one in willing if can_be_there(work, offer, one))
    return fill(Counter(dict(wanted)) - served(work, offer), chain(sent, free), partial(suits, work))


def replaces(work: Work, offer: Offer) -> bool:
    """Return whether a volunteer on standby can still be given a place."""
    moments = (offer.confirmed_at or work.now, offer.polled_at, meeting_time(offer))
    return work.now <= max(filter(None, moments)) + REPLACED_FOR


def confirmed_volunteers(work: Work, offer: Offer) -> list[Response]:
    """Return the volunteers who may be sent. A raised answer counts only once the COG confirms it."""
    if offer.confirmed_at is None or offer.state == OfferState.RELEASED:
        return []
    found = list(volunteers(work, offer, Counter(offer.counts) & Counter(offer.confirmed_counts)))
    return found if replaces(work, offer) else committed(found)


def can_poll(work: Work, offer: Offer) -> bool:
    """Return whether the district can be polled: once, and again after a while if places stay empty."""
    wanted = offer.counts if offer.state == OfferState.ANSWERED else room_for(offer)
    if offer.polled_at is None:
        return bool(wanted)
    short = len(volunteers(work, offer, wanted)) + served(work, offer).total() < sum(wanted.values())
    return short and work.now - offer.polled_at >= work.settings.timers.poll_reminder


def kind_name(work: Work, kind: str) -> Localized:
    known = work.settings.searcher_kinds.get(kind)
    return known.words if known else Localized(kind, kind)


def counted(work: Work, counts: Mapping[str, int]) -> list[tuple[Text, ...]]:
    """Return each count with its kind's name, in the shape that the journal stores."""
    return [(count, kind_name(work, kind)) for kind, count in counts.items() if count] or [(0,)]


@dataclass(frozen=True)
class Facts:
    reason: Reason
    needs: dict[str, int]
    needed_at: datetime
    contact: str
    place: Place
    district: District | None
    notes: str | None = None
