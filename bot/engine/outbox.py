"""Queues an action's outgoing messages as rows, which the sender delivers after the commit."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import timedelta
from functools import cache
from typing import Any, NamedTuple

from sqlalchemy import bindparam, exists, select

from bot.engine.card import Card, LiveCard, Subject, copy_button, note, pages, pages_for_any_medium
from bot.engine.work import Priority, Work
from bot.forms.document import Document, file_name
from bot.wording import Text, _, plain
from db.models import (
    CardCopy,
    Delivery,
    Failure,
    LinkedChat,
    Member,
    Operation,
    OutboxRow,
    OutboxState,
    Place,
    exercise_of,
)

Recipient = Member | LinkedChat
Recipients = Recipient | Iterable[Recipient | None] | None
IS_WAITING = OutboxRow.state == OutboxState.WAITING
WITH_NO_EDIT_WAITING = (
    select(CardCopy)
    .where(CardCopy.kind.in_(bindparam("kinds", expanding=True)), CardCopy.subject_id == bindparam("subject"))
    .where(
        ~exists().where(
            OutboxRow.card_id == CardCopy.id,
            IS_WAITING,
            OutboxRow.delivery == Delivery.EDIT,
            OutboxRow.priority == Priority.EDIT,  # a more urgent one may be of an earlier message
        )
    )
    .order_by(CardCopy.id)
)
UNREACHED_SHOWN_FOR = timedelta(hours=24)


class Holder(NamedTuple):
    """The member or the group chat to which a copy of a card belongs."""

    member_id: int | None
    linked_chat_id: int | None


def each(recipients: Recipients) -> list[Recipient]:
    """Return the recipients in order and once each, without those who were removed."""
    many = [recipients] if isinstance(recipients, Recipient) else recipients or ()
    return [one for one in dict.fromkeys(many) if one and not (isinstance(one, Member) and one.removed_at)]


def tell(
    work: Work,
    recipients: Recipients,
    card: Card,
    priority: Priority = Priority.NOTICE,
    *,
    topic: str | None = None,
    merge: bool = False,
    quiet: bool = False,
) -> None:
    """Queue a message that never changes.

    With `merge`, those of one topic that pile up leave as one. A `quiet` one makes no sound.
    """
    flags = {flag: True for flag, wanted in (("merge", merge), ("quiet", quiet)) if wanted}
    pages_in = cache(
        lambda language, notation: pages_for_any_medium(card, work.reader(language, notation=notation))
    )
    rows = [
        _row_for(work, recipient, Delivery.MESSAGE, priority, page | flags, topic=topic)
        for recipient in each(recipients)
        for page in pages_in(
            recipient.language, recipient.notation if isinstance(recipient, Member) else None
        )
    ]
    work.add_many(OutboxRow, rows)


def tell_others(work: Work, recipients: Recipients, card: Card, priority: Priority = Priority.NOTICE) -> None:
    """Queue a message for the recipients other than the actor."""
    tell(work, [one for one in each(recipients) if one is not work.actor], card, priority)


def tell_account(
    work: Work, chat_id: int, language: str, card: Card, priority: Priority = Priority.REPLY
) -> None:
    """Queue a message for someone who is not a member, or no longer one."""
    for page in pages(card, work.reader(language)):
        _add(work, delivery=Delivery.MESSAGE, priority=priority, chat_id=chat_id, content=page)


def turn_away(work: Work, card: Card) -> None:
    """Queue a low-priority reply to a stranger, unless one is waiting, so that a flood delays no page."""
    origin = work.origin
    if origin and not work.first(OutboxRow, state=OutboxState.WAITING, chat_id=origin.chat_id):
        reply(work, card, Priority.NOTICE)


def reply(work: Work, card: Card, priority: Priority = Priority.REPLY) -> None:
    """Queue a message for the chat that the action came from."""
    origin = work.origin
    if origin is None:
        return
    if origin.private and work.actor and not work.actor.removed_at:
        tell(work, work.actor, card, priority)
        return
    for page in pages(card, work.reader(origin.language)):
        content = {**page, "thread_id": origin.thread_id}
        _add(work, delivery=Delivery.MESSAGE, priority=priority, chat_id=origin.chat_id, content=content)


def confirm(work: Work, text: Text) -> None:
    """Give short feedback: a toast for a tap, or a message for something typed."""
    if work.origin and work.origin.tapped_message_id:
        work.toast = text
    else:
        reply(work, note(text))


def send_file(
    work: Work, recipients: Recipients, file: dict[str, Any], caption: Text, priority: Priority
) -> None:
    """Queue a file, which has a `kind`, and Telegram's `file_id` or else a `name` and `base64` bytes."""
    for recipient in each(recipients):
        content = {**file, "caption": plain(caption, work.reader_for(recipient))}
        queue(work, recipient, Delivery.FILE, priority, content)


def send_venue(work: Work, member: Member, title: Text, place: Place, priority: Priority) -> None:
    """Queue a map of the place, which makes no sound, with a button that copies its figures."""
    figures = replace(place, words="")
    reader = work.reader_for(member)
    content = {
        "caption": plain(title, reader),
        "address": plain(figures, reader),
        "position": [place.latitude, place.longitude],
        "buttons": pages(note(None, copy_button(_("📋 Copy the coordinates"), figures)), reader)[0][
            "buttons"
        ],
        "quiet": True,
    }
    queue(work, member, Delivery.VENUE, priority, content)


def send_document(work: Work, recipients: Recipients, document: Document, priority: Priority) -> None:
    """Queue a document. It is set as a PDF when it leaves, so that no transaction waits on that."""
    for recipient in each(recipients):
        data = document.as_data(work.reader_for(recipient))
        content = {
            "kind": "document",
            "name": file_name(data["title"]),
            "caption": data["title"],
            "pdf": data,
        }
        queue(work, recipient, Delivery.FILE, priority, content)


def show(
    work: Work,
    recipients: Recipients,
    card: LiveCard[Subject],
    subject: Subject,
    priority: Priority = Priority.PAGE,
    *,
    only_while_asked: bool = False,
) -> list[CardCopy]:
    """Queue a live card as a new message, which sounds. Its earlier messages are no longer redrawn."""
    chosen = [_holder(recipient) for recipient in each(recipients)]
    known = _copies_of(work, card, subject, chosen)
    if missing := [holder for holder in chosen if holder not in known]:
        exercise = exercise_of(subject)
        common = {"kind": card.name, "subject_id": subject.id, "exercise_id": exercise and exercise.id}
        work.add_many(CardCopy, [common | holder._asdict() for holder in missing])
        known = _copies_of(work, card, subject, chosen)
    shown = [known[holder] for holder in chosen]
    resend(work, shown, priority, only_while_asked=only_while_asked)
    return shown


def _holder(recipient: Recipient) -> Holder:
    return Holder(recipient.id, None) if isinstance(recipient, Member) else Holder(None, recipient.id)


def _copies_of(
    work: Work, card: LiveCard[Subject], subject: Subject, holders: list[Holder]
) -> dict[Holder, CardCopy]:
    found: list[CardCopy] = []
    for column in Holder._fields:
        ids = [one for holder in holders if (one := getattr(holder, column))]
        found += work.all(CardCopy, kind=card.name, subject_id=subject.id, **{column: ids})
    return {Holder(copy.member_id, copy.linked_chat_id): copy for copy in found}


def resend(work: Work, shown: list[CardCopy], priority: Priority, *, only_while_asked: bool) -> None:
    """Queue each copy as a new message, unless one that is at least as urgent is already waiting."""
    waiting = {row.card_id: row for row in _waiting_for(work, shown) if row.delivery == Delivery.MESSAGE}
    work.preload(Member, (copy.member_id for copy in shown))
    rows = []
    for copy in shown:
        if copy.page:
            copy.page = 0
        owed = not only_while_asked
        if earlier := waiting.get(copy.id):
            owed = owed or not earlier.only_while_asked
            if earlier.priority <= max(priority, Priority.REPLY if copy.exercise_id else priority):
                # It may say something new, so other channels are tried again.
                earlier.only_while_asked = not owed
                earlier.diverted_at = None
                continue
            earlier.state = OutboxState.WITHDRAWN
        if recipient := copy.member or copy.linked_chat:
            rows.append(
                _row_for(work, recipient, Delivery.MESSAGE, priority, card=copy, only_while_asked=not owed)
            )
    work.add_many(OutboxRow, rows)


def _waiting_for(work: Work, cards: list[CardCopy]) -> list[OutboxRow]:
    return work.all(OutboxRow, card_id=[copy.id for copy in cards], state=OutboxState.WAITING)


def present(
    work: Work, card: LiveCard[Subject], subject: Subject, priority: Priority = Priority.REPLY
) -> None:
    """Show the actor a card: in place if they tapped it, or else as a new message."""
    tapped = work.origin.tapped_copy if work.origin else None
    if not (tapped and (tapped.kind, tapped.subject_id) == (card.name, subject.id)):
        show(work, work.actor, card, subject, priority)


def refresh(work: Work, card: LiveCard[Subject], subject: Subject, only: Member | None = None) -> None:
    """Redraw the copies already sent, without a sound."""
    if not (only and _is_being_tapped(work, (card.name, subject.id, only.id))):
        edit(work, copies(work, card, subject, only), Priority.EDIT)


def _is_being_tapped(work: Work, which: tuple[str, int, int]) -> bool:
    """Return whether this copy's message is the one being tapped, which the tap itself redraws."""
    origin = work.origin
    if origin is None or (copy := origin.tapped_copy) is None or copy.member is not work.actor:
        return False
    return (
        copy.kind,
        copy.subject_id,
        copy.member_id,
    ) == which and copy.message_id == origin.tapped_message_id


def refresh_all(work: Work, cards: Iterable[LiveCard[Subject]], subject: Subject) -> None:
    chosen = {"kinds": [card.name for card in cards], "subject": subject.id}
    edit(work, list(work.session.scalars(WITH_NO_EDIT_WAITING, chosen)), Priority.EDIT)


def edit(work: Work, stale: list[CardCopy], priority: Priority, message_id: int | None = None) -> None:
    """Queue a redraw of each copy. `message_id` names an earlier message than the copy's present one."""
    if not stale:
        return
    content = {"message_id": message_id} if message_id else {}
    covered = {
        row.card_id
        for row in _waiting_for(work, stale)
        if row.delivery == Delivery.EDIT and row.priority <= priority and row.content == content
    }
    stale = [copy for copy in stale if copy.id not in covered]
    work.preload(Member, (copy.member_id for copy in stale))
    rows = [
        _row_for(work, recipient, Delivery.EDIT, priority, content, card=copy)
        for copy in stale
        if (recipient := copy.member or copy.linked_chat) and _chat_id(recipient)
    ]
    work.add_many(OutboxRow, rows)


def review_pins(work: Work, card: LiveCard[Operation], operation: Operation) -> None:
    """Unpin the card in each linked group if the operation is closed, and pin it again if it is not."""
    for copy in copies(work, card, operation):
        if copy.linked_chat:
            queue(work, copy.linked_chat, Delivery.PIN, Priority.EDIT, card=copy)


def copies(
    work: Work, card: LiveCard[Subject], subject: Subject, only: Recipient | None = None
) -> list[CardCopy]:
    if only:
        return list(_copies_of(work, card, subject, [_holder(only)]).values())
    return work.all(CardCopy, kind=card.name, subject_id=subject.id)


def never_left(work: Work, card: LiveCard[Subject], subject: Subject) -> set[Member | None]:
    """Return the members whose copy of the card has had no attempt at delivery."""
    unsent = [copy for copy in copies(work, card, subject) if copy.message_id is None]
    tried = work.all(OutboxRow, OutboxRow.card_id.in_([copy.id for copy in unsent]), OutboxRow.attempts > 0)
    work.preload(Member, (copy.member_id for copy in unsent))
    return {copy.member for copy in unsent} - {row.member for row in tried}


def readers(work: Work, card: LiveCard[Subject], subject: Subject) -> list[Member]:
    shown = copies(work, card, subject)
    work.preload(Member, (copy.member_id for copy in shown))
    return [copy.member for copy in shown if copy.member]


def retract(work: Work, card: LiveCard[Subject], subject: Subject) -> None:
    """Withdraw the new messages of a card that have not left yet."""
    for row in _waiting_for(work, copies(work, card, subject)):
        if row.delivery == Delivery.MESSAGE:
            row.state = OutboxState.WITHDRAWN
            row.finished_at = work.now


def not_reached(work: Work, sender: Member) -> dict[Member, Failure]:
    """Return those whom this person's recent messages failed to reach, or have not reached yet."""
    rows = work.all(
        OutboxRow,
        OutboxRow.ordered_by_id == sender.id,
        OutboxRow.state.in_((OutboxState.FAILED, OutboxState.WAITING, OutboxState.SENDING)),
        OutboxRow.delivery == Delivery.MESSAGE,
        OutboxRow.created_at > work.now - UNREACHED_SHOWN_FOR,
    )
    return {
        row.member: row.failure
        for row in rows
        if row.failure and row.member not in (None, sender) and row.member
    }


def queue(
    work: Work,
    recipient: Recipient,
    delivery: Delivery,
    priority: Priority,
    content: dict[str, Any] | None = None,
    **columns: Any,
) -> None:
    work.add_many(OutboxRow, [_row_for(work, recipient, delivery, priority, content, **columns)])


def _row_for(
    work: Work,
    recipient: Recipient,
    delivery: Delivery,
    priority: Priority,
    content: dict[str, Any] | None = None,
    **columns: Any,
) -> dict[str, Any]:
    content = dict(content or {})
    is_member = isinstance(recipient, Member)
    if isinstance(recipient, LinkedChat) and recipient.thread_id and delivery != Delivery.EDIT:
        content["thread_id"] = recipient.thread_id
    columns |= {"member_id": recipient.id if is_member else None, "chat_id": _chat_id(recipient)}
    return _row(work, delivery=delivery, priority=priority, content=content, **columns)


def _chat_id(recipient: Recipient) -> int | None:
    return None if isinstance(recipient, Member) and not recipient.has_account else recipient.chat_id


def _add(work: Work, **columns: Any) -> None:
    work.add_many(OutboxRow, [_row(work, **columns)])


def _row(work: Work, card: CardCopy | None = None, **columns: Any) -> dict[str, Any]:
    """Complete an outbox row's columns with who ordered it, when, and for which exercise."""
    # A card is an exercise's by its subject, whatever the action that shows it.
    exercise = card.exercise if card else work.exercise
    if columns["delivery"] == Delivery.MENU:
        exercise = None
    return columns | {
        "card_id": card and card.id,
        "exercise_id": exercise and exercise.id,
        "priority": max(columns["priority"], Priority.REPLY) if exercise else columns["priority"],
        "ordered_by_id": work.actor and work.actor.id,
        "created_at": work.now,
    }
