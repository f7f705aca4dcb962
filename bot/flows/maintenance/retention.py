"""Declares how long the engine keeps its rows. One that a button needs is emptied, and the rest deleted."""

from datetime import timedelta

from sqlalchemy import ColumnElement, Text, cast, func, select
from sqlalchemy.orm import aliased

from bot.engine.maintenance.retention import Expiry
from bot.engine.outbox import UNREACHED_SHOWN_FOR
from bot.engine.work import Work
from bot.rules.operations import NOT_HOME
from db.models import (
    CardCopy,
    Draft,
    DraftState,
    InboxRow,
    InboxState,
    Mayday,
    Member,
    OutboxRow,
    OutboxState,
    Pass,
    Response,
)

NO_UPDATE = '{"update_id": 0}'
ABANDONED_AFTER = timedelta(days=7)
CHECKSUMS_KEPT_FOR = timedelta(days=3)  # longer than Telegram repeats an update, or lets one be edited
UPDATE_IS_OVER = (InboxRow.state != InboxState.WAITING) & (InboxRow.payload != NO_UPDATE)
MESSAGE_IS_OVER = OutboxRow.finished_at.is_not(None) & (cast(OutboxRow.content, Text) != "{}")
DRAFT_IS_OVER = Draft.state.in_((DraftState.DONE, DraftState.CANCELLED)) & (
    (cast(Draft.answers, Text) != "{}") | (cast(Draft.unread, Text) != "{}")
)


def _is_not_the_newest(model: type[InboxRow | OutboxRow]) -> ColumnElement[bool]:
    """Match all rows but the newest, whose id SQLite would reuse and the sender would take as seen."""
    return model.id < select(func.max(aliased(model).id)).scalar_subquery()


def _spent_update(work: Work) -> ColumnElement[bool]:
    kept_for = max(CHECKSUMS_KEPT_FOR, work.settings.retention.updates)
    is_old = InboxRow.received_at < work.now - kept_for
    return (InboxRow.state != InboxState.WAITING) & is_old & _is_not_the_newest(InboxRow)


def _spent_message(work: Work) -> ColumnElement[bool]:
    """Match old messages, except those that a tap needs: a card's present one, and an exercise's."""
    is_old = OutboxRow.finished_at < work.now - work.settings.retention.sent_messages
    is_listed = (OutboxRow.state == OutboxState.FAILED) & (
        OutboxRow.created_at > work.now - UNREACHED_SHOWN_FOR
    )
    is_shown = OutboxRow.card.has(CardCopy.message_id == OutboxRow.message_id)
    is_needed = OutboxRow.message_id.is_not(None) & (is_shown | OutboxRow.exercise_id.is_not(None))
    return is_old & ~is_needed & ~is_listed & _is_not_the_newest(OutboxRow)


# These are declared first, so that no row is emptied only to be deleted.
Expiry("spent updates", InboxRow, _spent_update)
Expiry("spent messages", OutboxRow, _spent_message)
UPDATES = Expiry(
    "updates",
    InboxRow,
    lambda work: UPDATE_IS_OVER & (InboxRow.received_at < work.now - work.settings.retention.updates),
    {"payload": NO_UPDATE, "sender_id": None, "member_id": None},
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
    """Match members whose position is old, unless they are still out or in trouble."""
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
