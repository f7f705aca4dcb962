"""Picks the channel that a page takes next, and queues it as an outbox row like any other."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from bot.engine.card import LIVE_CARDS
from bot.engine.chase import CHASES
from bot.engine.fallback.channel_order import Way, is_hiding, usable_ways
from bot.engine.journal import Event
from bot.engine.work import Priority, Work
from bot.wording import Text, _
from db.models import (
    CardCopy,
    Delivery,
    Detour,
    DetourState,
    Exercise,
    Member,
    Operation,
    OutboxRow,
    OutboxState,
    Question,
)

IS_FALLBACK = OutboxRow.delivery == Delivery.FALLBACK
IS_UNSENT = OutboxRow.state.in_((OutboxState.WAITING, OutboxState.SENDING))
MOST_FAILURES = 4  # of one channel, for one page
RETRY_AFTER = timedelta(seconds=20)  # times the failures so far
JUST_TRIED = timedelta(seconds=15)
EMERGENCY_ROUNDS = 3  # down the list; any other page goes down it once
ON_THE_PAGES_FOR = timedelta(hours=12)
WITHHELD = Event("fallback.withheld", _("Other channels held back for {member}, who may be hiding"))


@dataclass(frozen=True)
class Call:
    """A page for one member: a live card, or else a fixed text."""

    member: Member
    priority: int
    exercise: Exercise | None
    card: CardCopy | None = None
    question: Question | None = None
    text: str = ""
    failed: Sequence[str] = ()  # for a page with no question, whose detours cannot be looked up


def move_on(work: Work, questions: Sequence[Question]) -> None:
    """Send each question by its member's next channel, unless one has only just been tried."""
    just_now = work.now - min(JUST_TRIED, work.settings.timers.mayday_widen / 2)
    for question in questions if work.settings.channels else ():
        if not any(one.created_at > just_now for one in detours_of(work, question)):
            divert(work, call_for(question))


def call_for(question: Question) -> Call:
    priority = CHASES[question.kind].priority
    priority = max(priority, Priority.REPLY) if question.exercise else priority
    return Call(question.member, priority, question.exercise, question.card, question)


def detours_of(work: Work, question: Question) -> list[Detour]:
    return work.all(Detour, question_id=question.id)


def divert(work: Work, call: Call) -> None:
    """Queue the page on the member's least tried channel, and only on a silent one if they may be hiding."""
    member = call.member
    if call.card and _is_on_its_way(work, call):
        return
    earlier = detours_of(work, call.question) if call.question else []
    sent = Counter(one.channel for one in earlier if one.state == DetourState.SENT)
    failed = Counter([*call.failed, *(one.channel for one in earlier if one.state == DetourState.FAILED)])
    rounds = EMERGENCY_ROUNDS if call.priority == Priority.EMERGENCY else 1
    ways = [
        way for way in _in_order(work, member) if sent[way.key] < rounds and failed[way.key] < MOST_FAILURES
    ]
    allowed = [way for way in ways if way.channel.silent] if ways and is_hiding(work, member) else ways
    if allowed:
        way = min(allowed, key=lambda way: sent[way.key] + failed[way.key])
        _queue(work, call, way.key, RETRY_AFTER * failed[way.key])
    elif ways and not any(one.state == DetourState.WITHHELD for one in earlier):
        detour = _detour(work, call, ways[0].key)
        detour.state = DetourState.WITHHELD
        record(work, WITHHELD, detour)
    elif call.question and not ways and not sent:
        member.answered_elsewhere_at = None  # they no longer count as within reach


def _is_on_its_way(work: Work, call: Call) -> bool:
    """Return whether the card is already waiting to leave. It is drawn then, so it will say the latest."""
    same_card = (IS_FALLBACK, OutboxRow.state == OutboxState.WAITING, OutboxRow.card == call.card)
    for row in work.all(OutboxRow, *same_card):
        if (
            row.priority <= call.priority
            and work.get(Detour, row.content["detour"]).question is call.question
        ):
            return True
    return False


def is_on_the_pages(work: Work, member: Member) -> bool:
    """Return whether the member's last word came from a link, so that they are not looking at Telegram."""
    at = member.answered_elsewhere_at
    return at is not None and at > work.now - ON_THE_PAGES_FOR and at >= (member.last_contact_at or at)


def _in_order(work: Work, member: Member) -> list[Way]:
    ways = usable_ways(work, member)
    if len(ways) > 1 and is_on_the_pages(work, member):
        recent = (Detour.member_id == member.id, Detour.answered_at > work.now - ON_THE_PAGES_FOR)
        for detour in work.all(Detour, *recent, Detour.channel != "")[-1:]:
            ways.sort(key=lambda way: way.key != detour.channel)
    return ways


def _detour(work: Work, call: Call, channel: str) -> Detour:
    detour = Detour(member=call.member, channel=channel, priority=call.priority, created_at=work.now)
    detour.card_id = call.card.id if call.card else None
    detour.question_id = call.question.id if call.question else None
    detour.exercise = call.exercise
    return work.add(detour)


def _queue(work: Work, call: Call, channel: str, wait: timedelta) -> None:
    detour = _detour(work, call, channel)
    row = OutboxRow(
        delivery=Delivery.FALLBACK,
        priority=call.priority,
        member_id=call.member.id,
        card_id=detour.card_id,
        exercise=call.exercise,
        topic=channel,
        content={"detour": detour.id, "text": call.text, "failed": list(call.failed)},
        created_at=work.now,
        diverted_at=work.now + wait,  # it leaves no sooner
    )
    work.add(row)


def record(work: Work, event: Event, detour: Detour, **facts: Text) -> None:
    """Journal a detour, under the operation that its card is about if there is one."""
    card = detour.card
    live = LIVE_CARDS.get(card.kind) if card else None
    subject = work.session.get(live.model, card.subject_id) if card and live else None
    operation = subject if isinstance(subject, Operation) else getattr(subject, "operation", None)
    with work.about(detour):
        event.record(work, operation, detour, member=detour.member, **facts)
