"""Decides for how long someone who is out has a page of their own."""

from datetime import datetime, timedelta

from bot.engine.work import Work
from bot.rules.operations import NOT_HOME, own_responses
from db.models import Member, Operation, Response, Stage

JUST_BACK = timedelta(hours=1)


def outings(work: Work, member: Member) -> list[Response]:
    """Return where the member is told to go or is out: real operations first, then the latest move."""
    out = own_responses(work, member, *NOT_HOME)
    return sorted(out, key=lambda one: (one.operation.exercise is None, one.stage_since), reverse=True)


def is_out_since(work: Work, member: Member, sent_at: datetime) -> bool:
    """Return whether the member is out in an operation that was open when a link was sent."""
    return any(one.operation.opened_at <= sent_at for one in outings(work, member))


def just_back(work: Work, member: Member, sent_at: datetime) -> Response | None:
    """Return an outing that was open when a link was sent and has just ended, so its page can say so."""
    return work.first(
        Response,
        Response.member_id == member.id,
        Response.stage.in_((Stage.HOME, Stage.RELEASED)),
        Response.stage_since > work.now - JUST_BACK,
        Response.stage_since >= sent_at,
        Response.operation.has(Operation.opened_at <= sent_at),
    )
