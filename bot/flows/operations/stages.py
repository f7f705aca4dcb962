"""The one place where a member's stage changes, so that the journal and the forms miss no change."""

from datetime import datetime

from bot.engine.journal import Behalf
from bot.engine.work import Work
from bot.flows.operations import events
from db.models import Response, Stage


def change(work: Work, response: Response, stage: Stage, *, moved_at: datetime | None = None) -> None:
    """Set the stage, and journal it if it differs.

    `moved_at` marks the member's own movement, which an officer records on their behalf.
    """
    before = response.stage
    response.stage = stage
    response.stage_since = moved_at or work.now
    if stage != before or moved_at:
        behalf = Behalf(response.member) if moved_at else None
        events.MOVED.record(work, response.operation, response, behalf, member=response.member, stage=stage)
