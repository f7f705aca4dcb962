"""Says which places a member may open in their phone's navigation."""

from enum import StrEnum

from bot.engine.chase import latest_questions
from bot.engine.work import Work
from bot.rules.accountability import leads
from bot.rules.question_kinds import Asked
from db.models import Mayday, Member, Place, Response, Stage


class Spot(StrEnum):
    """The two positions that a MAYDAY can have."""

    LOCATION = "location"
    LAST_KNOWN = "last_known"


def meeting_place(response: Response) -> Place | None:
    """Return where the member is to go, if they are going and it has a position."""
    place = response.offer.request.place if response.offer else response.operation.place
    is_going = response.stage in (Stage.CALLED, Stage.EN_ROUTE)
    return place if is_going and place and place.latitude is not None else None


def spots(mayday: Mayday) -> dict[Spot, Place]:
    """Return the MAYDAY's position, and its subject's last known one if that differs."""
    found: dict[tuple[float, float | None], tuple[Spot, Place]] = {}
    last_known = mayday.subject.position if mayday.subject else None
    for spot, place in ((Spot.LOCATION, mayday.location), (Spot.LAST_KNOWN, last_known)):
        if place and place.latitude is not None:
            found.setdefault((place.latitude, place.longitude), (spot, place))
    return dict(found.values())


def goes_to_the_rescue(work: Work, mayday: Mayday, member: Member) -> bool:
    """Return whether the member leads the rescue, or was sent on it."""
    sent = latest_questions(work, Asked.RESCUE, mayday).values()
    return leads(work, mayday, member) or any(one.member is member for one in sent)
