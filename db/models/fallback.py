"""Stores the second and third ways to reach someone, and the links that let them answer."""

from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import JSON, BigInteger, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from db.models.base import Row
from db.models.engine import CardCopy, Question
from db.models.exercises import MaybeExercise
from db.models.organisation import Member


class ChannelList(Row):
    """A member's own choices. Without them, every channel serves, in the admin's order."""

    __tablename__ = "channel_lists"

    member_id: Mapped[int] = mapped_column(ForeignKey("members.id"), unique=True)
    first_to_last: Mapped[list[str]] = mapped_column(JSON, default=list)
    switched_off: Mapped[list[str]] = mapped_column(JSON, default=list)
    addresses: Mapped[dict[str, Any]] = mapped_column(default=dict)  # by channel: a topic or a user key


class DetourState(StrEnum):
    QUEUED = "queued"
    SENT = "sent"
    FAILED = "failed"
    WITHHELD = "withheld"  # it would have made a sound; it may go later


class Detour(MaybeExercise, Row):
    """One page, by one channel other than Telegram."""

    __tablename__ = "detours"

    member_id: Mapped[int] = mapped_column(ForeignKey("members.id"), index=True)
    channel: Mapped[str]  # empty for an answer given on the pages, to no message
    priority: Mapped[int]
    card_id: Mapped[int | None] = mapped_column(ForeignKey("card_copies.id"))
    question_id: Mapped[int | None] = mapped_column(ForeignKey("questions.id"), index=True)
    state: Mapped[DetourState] = mapped_column(default=DetourState.QUEUED)
    created_at: Mapped[datetime]
    sent_at: Mapped[datetime | None]
    answered_at: Mapped[datetime | None]

    member: Mapped[Member] = relationship()
    card: Mapped[CardCopy | None] = relationship()
    question: Mapped[Question | None] = relationship()


class AnswerLink(Row):
    """A link to answer by, made as a message leaves. One that is sent twice has two, and both work."""

    __tablename__ = "answer_links"

    detour_id: Mapped[int] = mapped_column(ForeignKey("detours.id"), index=True)
    secret_digest: Mapped[str] = mapped_column(unique=True)
    account_id: Mapped[int | None] = mapped_column(BigInteger)  # the member's, when it was made
    expires_at: Mapped[datetime]
    browser_digest: Mapped[str | None]  # of the one that answered, which alone may go on
    follow_ups: Mapped[list[int]] = mapped_column(JSON, default=list)  # cards that its answers brought

    detour: Mapped[Detour] = relationship()
