"""Stores what dispatch handles besides people: pages to officers, bulletins and press statements."""

from datetime import datetime
from enum import StrEnum

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from db.models.base import Row
from db.models.exercises import MaybeExercise
from db.models.operations import Operation
from db.models.organisation import Member


class SummonsKind(StrEnum):
    ALERT_OFFICER = "alert_officer"
    NO_COMMANDER = "no_commander"
    CONFLICT = "conflict"
    DISPATCHER = "dispatcher"
    SUPERVISOR = "supervisor"
    DISPATCH_PROBLEM = "dispatch_problem"
    EQUIPMENT = "equipment"


class Summons(Row):
    """A page to several officers, which the first of them takes."""

    __tablename__ = "summonses"

    kind: Mapped[SummonsKind]
    operation_id: Mapped[int | None] = mapped_column(ForeignKey("operations.id"), index=True)
    text: Mapped[str]
    sent_by_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))
    sent_at: Mapped[datetime]
    taken_by_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))
    ended_at: Mapped[datetime | None]

    operation: Mapped[Operation | None] = relationship()
    sent_by: Mapped[Member | None] = relationship(foreign_keys=[sent_by_id])
    taken_by: Mapped[Member | None] = relationship(foreign_keys=[taken_by_id])


class BulletinKind(StrEnum):
    WEATHER = "weather"
    BASE = "base"
    DIRECTIONS = "directions"
    CALL_IN = "call_in"


class Bulletin(Row):
    """A message from dispatch that each recipient acknowledges."""

    __tablename__ = "bulletins"

    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"), index=True)
    kind: Mapped[BulletinKind]
    text: Mapped[str]
    sent_by_id: Mapped[int] = mapped_column(ForeignKey("members.id"))

    operation: Mapped[Operation] = relationship()
    sent_by: Mapped[Member] = relationship()


class PassedWords(MaybeExercise, Row):
    """A member's own words that went to an officer, or the officer's answer. They expire as messages do."""

    __tablename__ = "passed_words"

    operation_id: Mapped[int | None] = mapped_column(ForeignKey("operations.id"))
    writer_id: Mapped[int] = mapped_column(ForeignKey("members.id"), index=True)
    answered_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"), index=True)  # of an answer
    text: Mapped[str]  # empty once it has expired
    sent_at: Mapped[datetime]

    operation: Mapped[Operation | None] = relationship()
    writer: Mapped[Member] = relationship(foreign_keys=[writer_id])


class Statement(Row):
    """A press statement, held until the commander has checked it and the lead agency approved it."""

    __tablename__ = "statements"

    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"), index=True)
    text: Mapped[str]
    written_by_id: Mapped[int] = mapped_column(ForeignKey("members.id"))
    decided_by_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))
    agency_approver: Mapped[str | None]
    released: Mapped[bool | None]

    operation: Mapped[Operation] = relationship()
    written_by: Mapped[Member] = relationship(foreign_keys=[written_by_id])
    decided_by: Mapped[Member | None] = relationship(foreign_keys=[decided_by_id])
