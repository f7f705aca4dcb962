"""Works out how far each request has gone along its chain, and each role down its checklist."""

from typing import Any

from bot.cards.live_board.alarms import is_withheld
from bot.cards.live_board.fields import Chain, DistrictAnswer, Evacuation, Link, Progress
from bot.engine import journal
from bot.engine.work import Work
from bot.rules import requests as rules
from bot.rules.cover import cover_of, found
from bot.rules.evacuation.checklists import checklists
from bot.rules.evacuation.staff import staff_in
from bot.rules.evacuation.state import silent
from db.models import CentreEvent, OfferState, Operation, Request, Role, Step

# Each link: who holds it, the steps during which it waits, and the journal's events that end it.
LINKS: dict[Any, tuple[Role, tuple[Step, ...], tuple[str, ...]]] = {
    "ask": (Role.CSO, (Step.APPROVE, Step.CLARIFY), ("asked", "approved", "replied")),
    "relay": (Role.COG, (Step.RELAY,), ("relayed",)),
    "answer": (Role.COORDINATOR, (Step.ANSWER,), ("answered",)),
    "report": (Role.AQBRS, (Step.ASK_NEIGHBOURS, Step.NEIGHBOURS_ANSWER, Step.REPORT), ("reported",)),
    "confirm": (Role.COG, (Step.CONFIRM,), ("confirmed",)),
    "acknowledge": (Role.CSO, (Step.ACKNOWLEDGE,), ("acknowledged",)),
}


def chains(work: Work, operation: Operation | None) -> list[Chain]:
    """Return the chain of each of an operation's requests or, with None, of those that have no operation."""
    own = Request.operation_id == operation.id if operation else Request.operation_id.is_(None)
    return [_chain(work, one) for one in work.all(Request, own, Request.step.not_in(rules.DEAD))]


def _chain(work: Work, request: Request) -> Chain:
    times = {entry.event.removeprefix("request."): entry.said_at for entry in journal.history(work, request)}
    links = []
    passed = True
    for name, (role, steps, events) in LINKS.items():
        waiting = request.step in steps
        passed = passed and not waiting
        at = max((times[event] for event in events if event in times), default=None) if passed else None
        if at or not passed:
            links.append(
                Link(
                    step=name, role=role, state="done" if passed else "waiting" if waiting else "ahead", at=at
                )
            )
    return Chain(
        id=request.id,
        reason=request.reason,
        exercise=request.exercise_id is not None,
        needed=sum(request.needs.values()),
        found=found(work, request).total(),
        needed_at=request.needed_at,
        links=links,
        districts=[
            DistrictAnswer(
                district=offer.district.name if offer.district else None,
                offered=cover_of(work, offer).coming.total() if rules.stands(offer) or offer.counts else None,
            )
            for offer in request.offers
            if offer.state != OfferState.RELEASED
        ],
    )


def evacuation(work: Work, event: CentreEvent, *, confidential: bool) -> Evacuation:
    centre = event.group.name if event.group else None
    if is_withheld(event, confidential=confidential):
        return Evacuation(centre=centre, phase=event.phase, withheld=True)
    staff = staff_in(work, event)
    return Evacuation(
        centre=centre,
        phase=event.phase,
        staff=len(staff.expected),
        out=len(staff.expected) - len(staff.maybe_inside),
        yet_to_acknowledge=len(silent(work, event.run)),
        checklists=[
            Progress(
                role=one.role,
                carried_by=[member.name for member in one.carriers(staff)] if owner else [],
                done=len(one.steps) - len(one.left),
                steps=len(one.steps),
                held=bool(one.left) and one.left[0] not in one.open_steps,
                label=one.name,
            )
            for owner, one in checklists(work, event.run).items()
        ],
    )
