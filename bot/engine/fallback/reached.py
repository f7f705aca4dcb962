"""Gives the one account of who was reached: by what each message left, or why it did not."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from sqlalchemy import select

from bot.engine.chase import IS_OPEN, about
from bot.engine.fallback.channel_order import is_hiding, usable_ways
from bot.engine.fallback.next_channel import IS_FALLBACK, IS_UNSENT
from bot.engine.fallback.triggers import is_sending_stuck
from bot.engine.outbox import UNREACHED_SHOWN_FOR
from bot.engine.work import Priority, Work
from db.models import Delivery, Detour, DetourState, Failure, Member, OutboxRow, OutboxState, Question, Row

IDS_A_QUERY = 500
# The members to whom Telegram is failing to deliver a message.
HELD_UP = select(OutboxRow.member_id).where(
    IS_UNSENT, OutboxRow.delivery == Delivery.MESSAGE, OutboxRow.failure == Failure.NETWORK
)


@dataclass(frozen=True)
class Reach:
    """What became of one message to one member. Channels other than Telegram are named by their keys."""

    member: Member
    delivered: bool = False  # by Telegram
    failure: Failure | None = None  # why Telegram has not delivered it
    sent: tuple[str, ...] = ()
    failed: tuple[str, ...] = ()
    to_try: tuple[str, ...] = ()
    withheld: bool = False  # their other channels would make a sound, and they may be hiding

    @property
    def has_left(self) -> bool:
        return self.delivered or bool(self.sent)

    @property
    def is_missed(self) -> bool:
        """Return whether Telegram failed and nothing else has left. Waiting its turn is no miss."""
        return self.failure is not None and not self.has_left

    @property
    def is_hopeless(self) -> bool:
        return self.is_missed and not self.to_try


def is_telegram_down(work: Work) -> bool:
    return work.telegram_down or is_sending_stuck(work)


def _obstacle(member: Member, *, down: bool) -> Failure | None:
    if not member.has_account:
        return Failure.NO_ACCOUNT
    return member.unreachable or (Failure.NETWORK if down else None)


def _account(
    work: Work,
    member: Member,
    failure: Failure | None,
    detours: Collection[Detour] = (),
    *,
    delivered: bool = False,
    may_divert: bool = True,
) -> Reach:
    sent = dict.fromkeys(one.channel for one in detours if one.state == DetourState.SENT)
    failed = dict.fromkeys(
        one.channel for one in detours if one.state == DetourState.FAILED and one.channel not in sent
    )
    is_missed = failure is not None and not (delivered or sent)
    ways = usable_ways(work, member) if is_missed and may_divert else []
    allowed = [way for way in ways if way.channel.silent] if ways and is_hiding(work, member) else ways
    to_try = tuple(way.key for way in allowed if way.key not in failed)
    return Reach(member, delivered, failure, tuple(sent), tuple(failed), to_try, bool(ways and not allowed))


def prospects(work: Work, members: Iterable[Member]) -> list[Reach]:
    """Return how a page that left now would stand for each member."""
    down = is_telegram_down(work)
    return [_account(work, member, _obstacle(member, down=down)) for member in members]


def of_questions(work: Work, questions: Iterable[Question]) -> dict[Member, Reach]:
    """Return the account of each question, by the member whom it asks."""
    asked = list(questions)
    detours: dict[int | None, list[Detour]] = defaultdict(list)
    for start in range(0, len(asked), IDS_A_QUERY):
        ids = [question.id for question in asked[start : start + IDS_A_QUERY]]
        for detour in work.all(Detour, Detour.question_id.in_(ids)):
            detours[detour.question_id].append(detour)
    # In an outage a message waits, untried, behind an earlier one to the same chat.
    untried = {one for one in asked if not (one.delivered_at or one.failure or one.closed_at)}
    down = bool(untried) and is_telegram_down(work)
    held_up = set(work.session.scalars(HELD_UP)) if untried else set()
    return {
        one.member: _account(
            work,
            one.member,
            _obstacle(one.member, down=down or one.member_id in held_up)
            if one in untried
            else one.failure or one.member.unreachable,
            detours[one.id],
            delivered=one.delivered_at is not None,
            may_divert=one.closed_at is None,
        )
        for one in asked
    }


def missed(work: Work, kind: str, subject: Row) -> list[Reach]:
    """Return the accounts of the subject's open questions that have reached nobody, by any channel."""
    conditions = [*about(kind, subject), IS_OPEN, Question.delivered_at.is_(None)]
    if not is_telegram_down(work):  # most of a large callout only waits its turn, and is not read
        out_of_reach = ~Member.has_account | Member.unreachable.is_not(None)
        held_up = Question.member_id.in_(HELD_UP)
        conditions.append(Question.failure.is_not(None) | held_up | Question.member.has(out_of_reach))
    return [one for one in of_questions(work, work.all(Question, *conditions)).values() if one.is_missed]


def beyond_telegram(work: Work, sender: Member) -> list[Reach]:
    """Return, by person, the worst fate of the sender's recent messages that Telegram did not deliver."""
    rows = work.all(
        OutboxRow,
        OutboxRow.ordered_by_id == sender.id,
        OutboxRow.member_id != sender.id,
        IS_UNSENT | (OutboxRow.state == OutboxState.FAILED),
        OutboxRow.delivery == Delivery.MESSAGE,
        OutboxRow.created_at > work.now - UNREACHED_SHOWN_FOR,
    )
    down, held_up = (is_telegram_down(work), set(work.session.scalars(HELD_UP))) if rows else (False, set())
    worst: dict[Member, Reach] = {}
    for row in rows:
        member = row.member
        if member is None or (member in worst and worst[member].is_missed):
            continue
        if failure := row.failure or _obstacle(member, down=down or member.id in held_up):
            detours = _detours_of(work, row)
            is_coming = any(one.state == DetourState.QUEUED for one in detours) or (
                row.diverted_at is None and row.priority <= Priority.PAGE
            )
            worst[member] = _account(work, member, failure, detours, may_divert=is_coming)
    return list(worst.values())


def _detours_of(work: Work, row: OutboxRow) -> list[Detour]:
    """Return the detours that carried this message, or the question of which it is a reminder."""
    if row.card_id:
        still_asked = Question.closed_at.is_(None) | (Question.closed_at > row.created_at)
        carried = (Detour.created_at >= row.created_at) | Detour.question.has(still_asked)
        return work.all(Detour, Detour.member_id == row.member_id, Detour.card_id == row.card_id, carried)
    if row.diverted_at is None:
        return []
    since = (IS_FALLBACK, OutboxRow.member_id == row.member_id, OutboxRow.created_at >= row.diverted_at)
    texts = (row.content.get("text"), row.content.get("elsewhere", {}).get("link"))
    letters = [one.content for one in work.all(OutboxRow, *since, OutboxRow.card_id.is_(None)) if one.content]
    return [work.get(Detour, letter["detour"]) for letter in letters if letter["text"] in texts]
