"""Stores updates raw before their channel is told that they arrived, and makes each take effect once."""

import hashlib
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from sqlalchemy import select

from bot.engine import flood_control, message_versions
from bot.engine.card import note
from bot.engine.contacts import TELEGRAM
from bot.engine.faults import log_fault, report_fault
from bot.engine.message_versions import Version
from bot.engine.outbox import tell, tell_account
from bot.engine.store import DATABASE_TROUBLE
from bot.engine.work import Priority, Work
from bot.wording import _
from db.models import InboxRow, InboxState, Member

IS_WAITING = InboxRow.state == InboxState.WAITING
NEXT = select(InboxRow).where(IS_WAITING).order_by(InboxRow.priority, InboxRow.id).limit(1)
UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


@dataclass(frozen=True)
class Glance:
    """The little that can be told of an update without parsing it."""

    priority: Priority
    sender_id: int | None
    text: str
    identity: str  # with the update's id, tells a repeat from a new update after ids restart
    version: Version | None = None
    channel: str = TELEGRAM
    is_private_message: bool = False
    language: str | None = None
    tap_id: str | None = None


@dataclass(frozen=True)
class Feedback:
    """The answer to a tap."""

    tap_id: str
    text: str
    alert: bool
    if_too_late: Callable[[Work], None] | None = None
    is_on_the_card: bool = False  # the tapped card is being redrawn to say the same


Action = Callable[[Work, InboxRow], Feedback | None]


class Router(Protocol):
    """Reads one channel's updates. The engine never looks inside them."""

    def glance(self, raw: Any) -> Glance: ...

    async def route(self, raw: Any) -> Action: ...


def store(work: Work, router: Router, updates: list[Any]) -> list[Glance]:
    """Store each update that is new, in the class in which it is to wait, and return those."""
    heard = {}
    for raw in updates:
        glance = router.glance(cleaned(raw))
        heard[hashlib.sha256(glance.identity.encode()).hexdigest()[:40]] = raw, glance
    if not heard:
        return []
    known = {row.fingerprint for row in work.all(InboxRow, fingerprint=list(heard))}
    fresh = {fingerprint: found for fingerprint, found in heard.items() if fingerprint not in known}
    senders = {glance.sender_id for _raw, glance in fresh.values() if glance.sender_id}
    among_them = select(Member.chat_id, Member.id).where(Member.with_chats(senders))
    members: dict[int | None, int | None] = dict(work.session.execute(among_them).all())
    backlog = flood_control.Backlog(work, {sender: members.get(sender) for sender in senders})
    sums = _sums_before(work, router, [glance for _raw, glance in fresh.values()])
    moved = set()
    in_distress = set()
    for fingerprint, (raw, glance) in fresh.items():
        version = glance.version
        row = InboxRow(
            fingerprint=fingerprint,
            payload=json.dumps(raw),
            channel=glance.channel,
            sender_id=glance.sender_id,
            member_id=members.get(glance.sender_id),
            is_move=bool(version and version.is_edit and version.is_position),
            priority=Priority.REPLY,
            received_at=work.now,
        )
        work.session.add(row)
        if version and message_versions.changes_nothing(version, sums.get(version.key)):
            row.state = InboxState.DONE
        elif version and row.is_move:
            moved.add(version.key)
        else:
            row.priority = backlog.admit(glance.sender_id, glance.priority)
            in_distress |= {glance.sender_id} if row.priority == Priority.EMERGENCY else set()
        if version:
            row.message_key = version.key
            row.content_sum = sums[version.key] = version.content_sum
    if moved or in_distress:
        flood_control.put_newest_positions_first(work, moved, in_distress)
    return [glance for _raw, glance in fresh.values()]


def _sums_before(work: Work, router: Router, glances: list[Glance]) -> dict[int, int | None]:
    """Return the checksum of what each edited message said before."""
    edits = {one.version.key: one.sender_id for one in glances if one.version and one.version.is_edit}
    sums = message_versions.latest(work, edits)
    if unknown := {sender for key, sender in edits.items() if key not in sums}:
        # Stored by a release that kept no checksums.
        for row in work.all(InboxRow, InboxRow.message_key.is_(None), InboxRow.sender_id.in_(unknown)):
            if version := router.glance(cleaned(json.loads(row.payload))).version:
                row.message_key = version.key
                row.content_sum = version.content_sum
        sums = message_versions.latest(work, edits)
    return sums


def cleaned(raw: Any) -> Any:
    """Return the value without the characters that a database or a reply cannot hold."""
    if isinstance(raw, str):
        return UNSTORABLE.sub("\ufffd", raw)
    if isinstance(raw, dict):
        return {key: cleaned(value) for key, value in raw.items()}
    return [cleaned(item) for item in raw] if isinstance(raw, list) else raw


def next_waiting(work: Work) -> InboxRow | None:
    row = work.session.scalar(NEXT)
    return flood_control.next_slowed(work) if row and row.priority == flood_control.SLOWED else row


def handle(work: Work, row_id: int, action: Action | Exception, glance: Glance) -> Feedback | None:
    """Run an update's action once, or set it aside. `action` is an exception if it could not be parsed."""
    row = work.get(InboxRow, row_id)
    if row.state != InboxState.WAITING:  # a commit that reported a failure may have gone through
        return None
    row.state = InboxState.DONE
    # Every tap is answered, or its sender would be told to wait for a result that never comes.
    no_words = Feedback(glance.tap_id, "", alert=False) if glance.tap_id else None
    try:
        if isinstance(action, Exception):
            raise action
        with work.session.begin_nested():
            return action(work, row) or no_words
    except DATABASE_TROUBLE:
        raise
    except Exception as error:
        row.state = InboxState.SET_ASIDE
        _report(work, error, glance)
        return no_words


def _report(work: Work, error: Exception, glance: Glance) -> None:
    work.actor = None
    work.turn_to(None)
    sender = work.first(Member, Member.with_chat(glance.sender_id)) if glance.sender_id else None
    failed = note(
        _("⚠️ Rappel could not handle your last message. If it is urgent, use the radio or call 9-1-1.")
    )
    priority = min(glance.priority, Priority.REPLY)
    if glance.channel != TELEGRAM:
        tell(work, sender, failed, Priority.REPLY)
    elif glance.sender_id and glance.sender_id > 0:
        tell_account(work, glance.sender_id, (sender and sender.language) or work.settings.language, failed)
    if sender is None or sender.removed_at:
        log_fault(error)  # a stranger must not be able to page the admins
        return
    # Someone must read the words of what may be a MAYDAY.
    words = _("It may be an emergency: {text}", text=glance.text) if priority == Priority.EMERGENCY else None
    report_fault(
        work, error, _("A message from {name} was set aside.", name=sender), words, priority=priority
    )
