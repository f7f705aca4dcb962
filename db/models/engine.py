"""Stores the engine's state: what was heard, what is owed, what is due and what happened."""

from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import BigInteger, ForeignKey, Index, UniqueConstraint, false
from sqlalchemy.orm import Mapped, mapped_column, relationship

from db.models.base import Row
from db.models.exercises import MaybeExercise
from db.models.organisation import Failure, LinkedChat, Member, Role


class InboxState(StrEnum):
    WAITING = "waiting"
    DONE = "done"
    SET_ASIDE = "set_aside"


class InboxRow(Row):
    """An update from Telegram, stored raw before it is handled."""

    __tablename__ = "inbox"
    __table_args__ = (Index(None, "state", "priority", "id"),)

    fingerprint: Mapped[str] = mapped_column(unique=True)
    channel: Mapped[str] = mapped_column(default="telegram", server_default="telegram")
    payload: Mapped[str]  # JSON, which only that channel's translator reads
    sender_id: Mapped[int | None] = mapped_column(BigInteger)  # their `chat_id`, or a stranger's account
    member_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))
    is_move: Mapped[bool] = mapped_column(default=False, server_default=false())  # of a live position
    unclear_in: Mapped[str | None]  # if it was not understood: its sender's state then, or empty for none
    priority: Mapped[int]
    state: Mapped[InboxState] = mapped_column(default=InboxState.WAITING)
    received_at: Mapped[datetime]
    # Checksums of which message it is and of what it says, to tell an edit that changes nothing.
    message_key: Mapped[int | None] = mapped_column(BigInteger, index=True)
    content_sum: Mapped[int | None]


class CardCopy(MaybeExercise, Row):
    """One reader's copy of a card that keeps itself up to date."""

    __tablename__ = "card_copies"
    __table_args__ = (Index(None, "kind", "subject_id", "member_id"),)

    kind: Mapped[str]
    subject_id: Mapped[int]
    member_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))
    linked_chat_id: Mapped[int | None] = mapped_column(ForeignKey("linked_chats.id"))
    message_id: Mapped[int | None] = mapped_column(BigInteger)
    page: Mapped[int] = mapped_column(default=0)
    digest: Mapped[str | None]  # of what the message shows, to skip an edit that changes nothing

    member: Mapped[Member | None] = relationship()
    linked_chat: Mapped[LinkedChat | None] = relationship()


class OutboxState(StrEnum):
    WAITING = "waiting"
    SENDING = "sending"
    SENT = "sent"
    FAILED = "failed"
    WITHDRAWN = "withdrawn"


class Delivery(StrEnum):
    MESSAGE = "message"
    EDIT = "edit"
    FILE = "file"
    MENU = "menu"
    PIN = "pin"  # or unpin, if the card's operation has closed by then
    VENUE = "venue"  # a place that opens in the phone's navigation
    FALLBACK = "fallback"  # by another channel than Telegram


class OutboxRow(MaybeExercise, Row):
    """A message, edit or file that is owed to someone, and what became of it."""

    __tablename__ = "outbox"
    __table_args__ = (
        Index(None, "state", "id"),
        Index(None, "chat_id", "message_id"),
        Index(None, "card_id", "state"),
        Index(None, "topic", "state"),
        Index(None, "ordered_by_id", "state"),
    )

    delivery: Mapped[Delivery]
    priority: Mapped[int]
    chat_id: Mapped[int | None] = mapped_column(BigInteger)
    member_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))
    content: Mapped[dict[str, Any]] = mapped_column(default=dict)  # a card's text is made when it leaves
    card_id: Mapped[int | None] = mapped_column(ForeignKey("card_copies.id"))
    only_while_asked: Mapped[bool] = mapped_column(default=False)
    topic: Mapped[str | None]  # messages that are withdrawn or merged together
    ordered_by_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))
    state: Mapped[OutboxState] = mapped_column(default=OutboxState.WAITING)
    attempts: Mapped[int] = mapped_column(default=0)
    failure: Mapped[Failure | None]
    message_id: Mapped[int | None] = mapped_column(BigInteger)
    created_at: Mapped[datetime]
    finished_at: Mapped[datetime | None]
    diverted_at: Mapped[datetime | None]  # when the other channels were tried for it

    card: Mapped[CardCopy | None] = relationship()
    member: Mapped[Member | None] = relationship(foreign_keys=[member_id])


class TimerRow(MaybeExercise, Row):
    """The moment at which an alarm is due for one subject."""

    __tablename__ = "timers"
    __table_args__ = (UniqueConstraint("kind", "subject_id"),)

    kind: Mapped[str]
    subject_id: Mapped[int]
    due_at: Mapped[datetime] = mapped_column(index=True)
    urgent: Mapped[bool]
    held: Mapped[bool] = mapped_column(default=False)  # came due while its exercise was paused
    failures: Mapped[int] = mapped_column(default=0)


class Question(MaybeExercise, Row):
    """Something that waits on one person: a poll, an acknowledgement, a PAR, a hand-off."""

    __tablename__ = "questions"
    __table_args__ = (Index(None, "kind", "subject_id", "member_id"), Index(None, "member_id", "closed_at"))

    kind: Mapped[str]
    subject_id: Mapped[int]
    member_id: Mapped[int] = mapped_column(ForeignKey("members.id"))
    card_id: Mapped[int] = mapped_column(ForeignKey("card_copies.id"), index=True)
    asked_at: Mapped[datetime]
    waiting_since: Mapped[datetime | None]  # empty until a delivery has been tried
    delivered_at: Mapped[datetime | None]
    failure: Mapped[Failure | None]
    rung: Mapped[int] = mapped_column(default=0)  # how far up its ladder the chase has gone
    closed_at: Mapped[datetime | None]
    answered_by_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))

    member: Mapped[Member] = relationship(foreign_keys=[member_id], lazy="joined")
    answered_by: Mapped[Member | None] = relationship(foreign_keys=[answered_by_id])
    card: Mapped[CardCopy] = relationship()


class JournalEntry(MaybeExercise, Row):
    """Something that happened. The table is append-only: a trigger refuses updates and deletions."""

    __tablename__ = "journal"

    event: Mapped[str]
    operation_id: Mapped[int | None] = mapped_column(ForeignKey("operations.id"), index=True)
    subject: Mapped[str | None] = mapped_column(index=True)  # table and id, as in "requests:12"
    actor_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))
    for_member_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))
    for_role: Mapped[Role | None]
    spoke_to: Mapped[str | None]
    facts: Mapped[dict[str, Any]]
    said_at: Mapped[datetime]
    recorded_at: Mapped[datetime]

    actor: Mapped[Member | None] = relationship(foreign_keys=[actor_id])
    for_member: Mapped[Member | None] = relationship(foreign_keys=[for_member_id])


class DraftState(StrEnum):
    OPEN = "open"
    CHOOSING = "choosing"  # a command that waits to be told which operation it meant
    DONE = "done"
    CANCELLED = "cancelled"


class Draft(MaybeExercise, Row):
    """A conversation in progress."""

    __tablename__ = "drafts"
    __table_args__ = (Index(None, "member_id", "state"),)

    member_id: Mapped[int] = mapped_column(ForeignKey("members.id"))
    conversation: Mapped[str]
    subject_id: Mapped[int | None]
    state: Mapped[DraftState] = mapped_column(default=DraftState.OPEN)
    answers: Mapped[dict[str, Any]] = mapped_column(default=dict)  # a skipped field holds null
    field: Mapped[str | None]  # the one being asked; empty at the preview
    unread: Mapped[dict[str, Any]] = mapped_column(default=dict)  # by field, text that was not understood
    # What its preview last showed, to notice at the confirmation that it no longer holds.
    shown: Mapped[dict[str, Any]] = mapped_column(default=dict, server_default="{}")
    brief: Mapped[bool] = mapped_column(default=False)  # ask only for what is required
    choosing_field: Mapped[bool] = mapped_column(default=False)
    # The inbox row that put it in front. A MAYDAY jumps the queue, and the messages it overtook
    # belong to the draft that was in front before.
    in_front_since: Mapped[int]
    touched_at: Mapped[datetime]
    said_at: Mapped[datetime | None]  # when its latest answer was sent, which an outage makes much earlier
    held_at: Mapped[datetime | None]  # when a typed yes came too early or too late to confirm it
    repeated_at: Mapped[datetime | None]  # when the draft with the same answers, which it replaced, was sent


class ErrandRow(MaybeExercise, Row):
    """Slow work that is still to be done."""

    __tablename__ = "errands"
    __table_args__ = {"sqlite_autoincrement": True}  # noqa: RUF012

    kind: Mapped[str]
    details: Mapped[dict[str, Any]]
    member_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))

    member: Mapped[Member | None] = relationship()


class Heartbeat(Row):
    """The time when the bot last heard from Telegram, kept to measure an outage across a restart."""

    __tablename__ = "heartbeat"

    listening_at: Mapped[datetime]
    running_at: Mapped[datetime | None]  # also kept up while Telegram does not answer
    clock_ahead: Mapped[int | None]  # of Telegram's, in seconds
    clock_stepped_at: Mapped[datetime | None]


class Gap(Row):
    """A time of which this database knows nothing: the bot was stopped, or a backup was restored."""

    __tablename__ = "gaps"

    since: Mapped[datetime]  # both by Telegram's clock
    until: Mapped[datetime | None]
    restored: Mapped[bool] = mapped_column(default=False)
