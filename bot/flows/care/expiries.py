"""What the engine keeps only for a time. Rows are emptied, not deleted: old buttons still name them."""

from datetime import timedelta

from sqlalchemy import ColumnElement, Text, cast, select

from bot.engine.care.retention import Expiry
from bot.engine.work import Work
from bot.rules.operations import NOT_HOME
from db.models import Draft, DraftState, InboxRow, InboxState, Mayday, Member, OutboxRow, Pass, Response

NO_UPDATE = '{"update_id": 0}'
ABANDONED_AFTER = timedelta(days=7)
UPDATE_IS_OVER = (InboxRow.state != InboxState.WAITING) & (InboxRow.payload != NO_UPDATE)
MESSAGE_IS_OVER = OutboxRow.finished_at.is_not(None) & (cast(OutboxRow.content, Text) != "{}")
DRAFT_IS_OVER = Draft.state.in_((DraftState.DONE, DraftState.CANCELLED)) & (
    (cast(Draft.answers, Text) != "{}") | (cast(Draft.unread, Text) != "{}")
)

UPDATES = Expiry(
    "updates",
    InboxRow,
    lambda work: UPDATE_IS_OVER & (InboxRow.received_at < work.now - work.settings.retention.updates),
    {"payload": NO_UPDATE, "sender_id": None},
)
MESSAGES = Expiry(
    "messages",
    OutboxRow,
    lambda work: MESSAGE_IS_OVER & (OutboxRow.finished_at < work.now - work.settings.retention.sent_messages),
    {"content": {}},
)
DRAFTS = Expiry(
    "drafts",
    Draft,
    lambda work: DRAFT_IS_OVER & (Draft.touched_at < work.now - work.settings.retention.updates),
    {"answers": {}, "unread": {}},
)


def _abandoned(work: Work) -> ColumnElement[bool]:
    kept_for = max(ABANDONED_AFTER, work.settings.retention.updates)
    return Draft.state.in_((DraftState.OPEN, DraftState.CHOOSING)) & (Draft.touched_at < work.now - kept_for)


def _stale_position(work: Work) -> ColumnElement[bool]:
    """Never the last known position of someone who is still out, or in trouble."""
    out = select(Response.member_id).where(Response.stage.in_(NOT_HOME))
    in_trouble = select(Mayday.subject_id).where(Mayday.ended_at.is_(None), Mayday.subject_id.is_not(None))
    is_old = Member.position_at < work.now - work.settings.retention.positions
    return is_old & Member.id.not_in(out) & Member.id.not_in(in_trouble)


def _to_a_stranger(work: Work) -> ColumnElement[bool]:
    is_old = OutboxRow.finished_at < work.now - work.settings.retention.sent_messages
    return is_old & OutboxRow.member_id.is_(None) & (OutboxRow.chat_id > 0)


Expiry("strangers' accounts", OutboxRow, _to_a_stranger, {"chat_id": None})
Expiry("abandoned drafts", Draft, _abandoned, {"answers": {}, "unread": {}, "state": DraftState.CANCELLED})
Expiry("last positions", Member, _stale_position, {"position": None, "position_at": None})
Expiry("passes", Pass, lambda work: Pass.expires_at < work.now)
