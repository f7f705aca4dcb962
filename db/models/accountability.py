"""Stores MAYDAYs and roll calls."""

from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import BigInteger, ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from db.models.base import Place, Row
from db.models.exercises import MaybeExercise
from db.models.operations import Crew, Operation
from db.models.organisation import LinkedChat, Member


class Attestation(StrEnum):
    SEEN_SAFE = "seen_safe"
    MISTAKE = "mistake"


class Mayday(MaybeExercise, Row):
    __tablename__ = "maydays"

    operation_id: Mapped[int | None] = mapped_column(ForeignKey("operations.id"), index=True)
    caller_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))
    caller_account: Mapped[int | None] = mapped_column(BigInteger)  # tells apart callers who are not members
    caller_name: Mapped[str | None]
    subject_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))
    subject_name: Mapped[str | None]  # the person in trouble, when not a member
    linked_chat_id: Mapped[int | None] = mapped_column(ForeignKey("linked_chats.id"))
    text: Mapped[str]
    said_at: Mapped[datetime]
    location: Mapped[Place | None]
    details: Mapped[dict[str, Any]] = mapped_column(default=dict)  # the rest of LUNAR
    air_until: Mapped[datetime | None]
    channel: Mapped[str | None]
    widened_at: Mapped[datetime | None]
    leader_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))
    acknowledged_at: Mapped[datetime | None]
    command_reached_at: Mapped[datetime | None]
    merged_into_id: Mapped[int | None] = mapped_column(ForeignKey("maydays.id"))
    was_simulated_id: Mapped[int | None] = mapped_column(ForeignKey("maydays.id"))
    ended_at: Mapped[datetime | None] = mapped_column(index=True)
    ended_by_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))
    attestation: Mapped[Attestation | None]

    operation: Mapped[Operation | None] = relationship()
    caller: Mapped[Member | None] = relationship(foreign_keys=[caller_id])
    subject: Mapped[Member | None] = relationship(foreign_keys=[subject_id])
    leader: Mapped[Member | None] = relationship(foreign_keys=[leader_id])
    ended_by: Mapped[Member | None] = relationship(foreign_keys=[ended_by_id])
    linked_chat: Mapped[LinkedChat | None] = relationship()


class MaydayMessage(Row):
    """A chat message already taken as a MAYDAY, so that editing it raises no second one."""

    __tablename__ = "mayday_messages"
    __table_args__ = (UniqueConstraint("chat_id", "message_id"),)

    mayday_id: Mapped[int] = mapped_column(ForeignKey("maydays.id"))
    chat_id: Mapped[int] = mapped_column(BigInteger)
    message_id: Mapped[int] = mapped_column(BigInteger)

    mayday: Mapped[Mayday] = relationship()


class RollCall(MaybeExercise, Row):
    """A PAR. Its questions hold who has answered, and through whom."""

    __tablename__ = "roll_calls"

    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"), index=True)
    team_id: Mapped[int | None] = mapped_column(ForeignKey("crews.id"))
    leader_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))
    started_at: Mapped[datetime]
    ended_at: Mapped[datetime | None]
    reason: Mapped[str | None]  # why the commander closed it with someone missing

    operation: Mapped[Operation] = relationship()
    team: Mapped[Crew | None] = relationship()
    leader: Mapped[Member | None] = relationship()


class Tick(Row):
    """A checklist step that was done."""

    __tablename__ = "ticks"
    __table_args__ = (UniqueConstraint("checklist", "step"),)

    checklist: Mapped[str]
    step: Mapped[str]
    member_id: Mapped[int] = mapped_column(ForeignKey("members.id"))
    ticked_at: Mapped[datetime]

    member: Mapped[Member] = relationship()
