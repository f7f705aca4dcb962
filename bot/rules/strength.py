"""Works out who can be recruited, what they count as, and which need each fills."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import datetime

from sqlalchemy import ColumnElement, func, literal, select

from bot.engine.query_cache import remembered
from bot.engine.work import Work
from bot.parsing.words import fold
from bot.rules.desks import CENTRE_ROLES, PARTNER_ROLES, members
from bot.rules.exercises import taking_part
from bot.rules.operations import COMMITTED, busy_elsewhere, on_scene_elsewhere, responses_where
from db.models import Answer, Member, Membership, Operation, Participant, Response, RoleGrant, Stage
from db.models.base import UtcTime

ANYONE = ""
IS_WILLING = (Response.stage == Stage.STANDBY) & Response.answer.in_((Answer.YES, Answer.LATER))
READ_AT_A_TIME = 50
INDOOR_ROLES = {*PARTNER_ROLES, *CENTRE_ROLES}


def _valid_codes(work: Work, member: Member) -> list[str]:
    return [one.code for one in member.qualifications if (one.expires_on or work.today) >= work.today]


def qualifications(work: Work, member: Member) -> set[str]:
    """Return the member's unexpired qualifications, folded. A ranked one includes those below it."""
    held = set(map(fold, _valid_codes(work, member)))
    ranks = [fold(code) for code in work.settings.qualifications]
    highest = next((at for at, code in enumerate(ranks) if code in held), len(ranks))
    return held | set(ranks[highest:])


def is_qualified(work: Work, member: Member, code: str | None) -> bool:
    return not code or fold(code) in qualifications(work, member)


def rank(work: Work, member: Member) -> str:
    return rank_among(work, _valid_codes(work, member))


def rank_among(work: Work, codes: Iterable[str]) -> str:
    """Return the highest ranked qualification among the codes, or ANYONE."""
    held = set(map(fold, codes))
    return next((code for code in work.settings.qualifications if fold(code) in held), ANYONE)


def is_responder(member: Member) -> bool:
    """Return whether the member goes into the field. Partners and centre staff need a qualification."""
    granted = {grant.role for grant in member.grants}
    return bool(member.qualifications) or not granted or bool(granted - INDOOR_ROLES)


@remembered
def one_responder_a_unit(work: Work) -> list[Member]:
    """Return a responder from each unit, so as to find the units' desks without loading everyone."""
    responds = (
        Member.qualifications.any()
        | ~Member.grants.any()
        | Member.grants.any(RoleGrant.role.not_in(INDOOR_ROLES))
    )
    first = select(func.min(Member.id)).where(Member.removed_at.is_(None), responds)
    if work.exercise:
        first = first.where(
            Member.id.in_(select(Participant.member_id).where(Participant.exercise_id == work.exercise.id))
        )
    units = (Member.group_id, Member.district_id, Membership.group_id)
    return work.all(Member, Member.id.in_(first.outerjoin(Member.memberships).group_by(*units)))


@remembered
def recruitable(work: Work, operation: Operation | None) -> list[Member]:
    busy = on_scene_elsewhere(work, operation)
    return [
        member
        for member in taking_part(work, members(work))
        if is_responder(member)
        and member.id not in busy
        and not (member.away_until and member.away_until > work.now)
    ]


def available(work: Work, pool: Iterable[Response], operation: Operation, by: datetime) -> list[Response]:
    """Return the willing who are on standby and free at that time, in the order that they answered."""
    busy = busy_elsewhere(work, operation, *COMMITTED)
    free = [
        response
        for response in pool
        if response.stage == Stage.STANDBY
        and response.answer in (Answer.YES, Answer.LATER)
        and (response.available_from or by) <= by
        and not has_lapsed(response, by)
        and response.member_id not in busy
        and not response.member.removed_at
    ]
    return sorted(free, key=lambda response: (response.answered_at or work.now, response.id))


def available_in_turn(
    work: Work, operation: Operation, by: datetime, *conditions: ColumnElement[bool]
) -> Iterator[Response]:
    """Yield what `available` would give, reading a few at a time: most callers need only the first."""
    in_turn = (func.coalesce(Response.answered_at, literal(work.now, UtcTime)), Response.id)
    ids = work.session.scalars(select(Response.id).where(*conditions, IS_WILLING).order_by(*in_turn)).all()
    for start in range(0, len(ids), READ_AT_A_TIME):
        some = responses_where(work, Response.id.in_(ids[start : start + READ_AT_A_TIME]))
        yield from available(work, some, operation, by)


def has_lapsed(response: Response, by: datetime) -> bool:
    """Return whether their availability has ended by then: the time they gave, or the poll's period."""
    until = response.available_until or response.lapses_at
    return until is not None and until <= by


def fill(
    needs: Mapping[str, int], pool: Iterable[Response], suits: Callable[[Member, str], bool]
) -> dict[Response, str]:
    """Fill as many places as possible, earlier people first, and return the need that each fills.

    Someone is moved to another need that they suit when that makes room, so a dog handler is not spent as a
    walker.
    """
    taken: dict[str, list[Response]] = {need: [] for need in needs}
    suited: dict[Response, list[str]] = {}

    def seat(response: Response, tried: set[str]) -> bool:
        options = [need for need in suited[response] if need not in tried]
        tried.update(options)
        free = next((need for need in options if len(taken[need]) < needs[need]), None)
        if free is not None:
            taken[free].append(response)
            return True
        for need in options:
            for other in list(taken[need]):
                if seat(other, tried):
                    taken[need].remove(other)
                    taken[need].append(response)
                    return True
        return False

    vacant = sum(needs.values())
    for response in pool:
        suited[response] = [need for need in needs if suits(response.member, need)]
        vacant -= seat(response, set())
        if not vacant:
            break
    return {response: need for need, seated in taken.items() for response in seated}


def committed(pool: Iterable[Response]) -> list[Response]:
    return [response for response in pool if response.stage in COMMITTED]


def tally(filled: Mapping[Response, str]) -> dict[str, int]:
    return dict(Counter(filled.values()))
