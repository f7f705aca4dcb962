"""Fills in a track from the positions that waited through an outage."""

from datetime import datetime

from bot.engine.work import Work
from bot.flows.operations.stored_files import BETWEEN_FIXES
from bot.rules.operations import own_responses
from db.models import Fix, Member, Place, Stage


def keep_earlier_position(work: Work, member: Member, place: Place, taken_at: datetime) -> None:
    """Add a point to the member's track if they were already on scene. Their last position stays as it is."""
    for response in own_responses(work, member, Stage.ON_SCENE):
        own = (Fix.operation_id == response.operation_id, Fix.member_id == member.id)
        near = (Fix.taken_at > taken_at - BETWEEN_FIXES, Fix.taken_at < taken_at + BETWEEN_FIXES)
        if response.stage_since <= taken_at and not work.exists(Fix, *own, *near):
            position = {"latitude": place.latitude, "longitude": place.longitude, "taken_at": taken_at}
            work.add(Fix(operation_id=response.operation_id, member=member, **position))
