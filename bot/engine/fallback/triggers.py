"""Decides when a page takes another channel: it cannot arrive, Telegram is down, or the member is silent."""

from collections import defaultdict
from datetime import datetime, timedelta
from functools import partial

from sqlalchemy import ColumnElement, and_, func, select

from bot.engine.card import LIVE_CARDS, text_for
from bot.engine.chase import CHASES, IS_OPEN, is_live
from bot.engine.fallback import next_channel
from bot.engine.fallback.isolation import guarded
from bot.engine.fallback.next_channel import IS_FALLBACK, IS_UNSENT, ON_THE_PAGES_FOR, Call
from bot.engine.work import Priority, Work
from bot.settings import Timers
from bot.wording import Medium
from db.models import CardCopy, Delivery, Detour, Draft, Failure, Member, OutboxRow, OutboxState, Question

A_TRANSACTION = 20  # pages, so that a MAYDAY waits behind no long callout
OUTAGE_AFTER = timedelta(seconds=10)
SHORTEST_PATIENCE = timedelta(seconds=30)
GATHERING = timedelta(seconds=3)
# What is older was there before the channels were.
NEWS_FOR = timedelta(hours=1)
ASKED_FOR = timedelta(hours=12)
# Kinds of question that are only notices, and still move on when the member is silent.
ALSO_WHEN_SILENT: set[str] = set()


def patience(kind: str, timers: Timers) -> timedelta | None:
    """Return how long each channel is given: half the time to the first reminder, so before any alarm."""
    chase = CHASES[kind]
    if chase.is_emergency:
        return timers.mayday_widen
    if not chase.rungs or (chase.priority > Priority.PAGE and kind not in ALSO_WHEN_SILENT):
        return None
    return max(SHORTEST_PATIENCE, chase.rungs[0].after(timers) / 2)


def divert_unreached(work: Work, after_id: int, watching_since: datetime) -> int | None:
    """Divert a batch of pages that Telegram fails to deliver. Return the last id, or None if more wait."""
    last_id = work.session.scalar(select(func.max(OutboxRow.id))) or 0
    recent = OutboxRow.created_at > work.now - NEWS_FOR
    hopeless = IS_UNSENT & (~Member.has_account | Member.unreachable.is_not(None))
    on_the_pages = and_(
        Member.answered_elsewhere_at >= Member.last_contact_at,
        Member.answered_elsewhere_at.between(work.now - ON_THE_PAGES_FOR, OutboxRow.created_at),
        OutboxRow.state != OutboxState.WITHDRAWN,
    )
    stuck: ColumnElement[bool] = IS_UNSENT
    if work.now - watching_since < OUTAGE_AFTER or not is_sending_stuck(work):
        stuck &= (OutboxRow.priority == Priority.EMERGENCY) & (OutboxRow.failure == Failure.NETWORK)
    reasons = (
        stuck,
        (OutboxRow.state == OutboxState.FAILED) & recent,
        (OutboxRow.id > after_id) & recent & (hopeless | on_the_pages),
    )
    pages = select(OutboxRow).join(OutboxRow.member).where(*_is_a_page())
    # + 0 lets the database use any index
    first = pages.order_by(OutboxRow.priority, OutboxRow.id + 0).limit(A_TRANSACTION)
    rows = {row for reason in reasons for row in work.session.scalars(first.where(reason))}
    for row in sorted(rows, key=lambda row: (row.priority, row.id))[:A_TRANSACTION]:
        row.diverted_at = work.now
        guarded(work, partial(_divert, work, row))
    return last_id if len(rows) < A_TRANSACTION else None


def _is_a_page() -> list[ColumnElement[bool]]:
    """Return the conditions that pick pages, and not replies.

    A page can be folded into a reply's card that waits, and an exercise's pages rank as replies.
    """
    conversations = [name for name, live in LIVE_CARDS.items() if live.model is Draft]
    asked = select(Question.id).where(Question.card_id == OutboxRow.card_id)
    holds_a_page = OutboxRow.card_id.is_not(None) & (asked.exists() | OutboxRow.exercise_id.is_not(None))
    by_rank = (OutboxRow.priority <= Priority.PAGE) & ((OutboxRow.priority != Priority.REPLY) | holds_a_page)
    return [
        OutboxRow.delivery == Delivery.MESSAGE,
        OutboxRow.diverted_at.is_(None),
        by_rank | asked.where(IS_OPEN).exists(),
        ~OutboxRow.card.has(CardCopy.kind.in_(conversations)),
    ]


def is_sending_stuck(work: Work) -> bool:
    """Return whether something has been failing or hanging for a while, with nothing else going through."""
    since = work.now - OUTAGE_AFTER
    failing = (OutboxRow.failure == Failure.NETWORK) | (OutboxRow.state == OutboxState.SENDING)
    if not work.first(OutboxRow, IS_UNSENT, ~IS_FALLBACK, failing, OutboxRow.created_at <= since):
        return False
    sent = select(OutboxRow.id).where(
        OutboxRow.state == OutboxState.SENT, ~IS_FALLBACK, OutboxRow.finished_at > since
    )
    return work.session.scalar(sent.order_by(OutboxRow.id.desc()).limit(1)) is None


def _divert(work: Work, row: OutboxRow) -> None:
    """Send a row by another channel. A question that already left Telegram moves only by its own clock."""
    asked = work.all(Question, card_id=row.card_id, closed_at=None) if row.card_id else []
    for question in filter(is_live, asked[-1:]):
        if not next_channel.detours_of(work, question):
            next_channel.divert(work, next_channel.call_for(question))
    if row.member and not asked and not row.only_while_asked:
        text = "" if row.card else text_for(row.content, Medium.LINK)
        next_channel.divert(work, Call(row.member, row.priority, row.exercise, row.card, text=text))


def find_silent(work: Work) -> tuple[list[int], datetime]:
    """Return the questions whose channel has had its time, the most urgent first, and when to look again."""
    timers = work.settings.timers
    again_at = work.now + SHORTEST_PATIENCE
    current = (IS_OPEN, Question.asked_at > work.now - ASKED_FOR)
    tried: dict[int | None, list[datetime]] = defaultdict(list)
    of_those = select(Detour.question_id, Detour.sent_at, Detour.created_at).join(Detour.question)
    for question_id, sent_at, created_at in work.session.execute(of_those.where(*current)):
        tried[question_id].append(sent_at or created_at)
    due = []
    for question in filter(is_live, work.all(Question, *current)):
        if wait := patience(question.kind, timers):
            deadline = max([question.asked_at, *tried[question.id]]) + wait
            if deadline <= work.now:
                due.append((CHASES[question.kind].priority, question.id))
            else:
                again_at = min(again_at, max(deadline, work.now + GATHERING))
    return [question_id for _priority, question_id in sorted(due)], again_at


def divert_silent(question_ids: list[int], work: Work) -> list[int]:
    """Send these questions by their next channel, and return those that have none left."""
    stranded = []
    for question in filter(is_live, work.all(Question, Question.id.in_(question_ids), IS_OPEN)):
        on_its_way = (IS_FALLBACK, IS_UNSENT, OutboxRow.card_id == question.card_id)
        if not work.first(OutboxRow, *on_its_way):
            guarded(work, partial(next_channel.move_on, work, [question]))
            stranded += [] if work.first(OutboxRow, *on_its_way) else [question.id]
    return stranded
