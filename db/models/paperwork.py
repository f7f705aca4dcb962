"""Stores what people add to an operation's forms. Whatever Rappel already knows is not stored again."""

from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, LargeBinary, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from db.models.base import Row
from db.models.dispatch import Statement
from db.models.operations import Operation
from db.models.organisation import Member


class Period(Row):
    """An operational period, from the second on. The first begins with the operation and has no row."""

    __tablename__ = "periods"
    __table_args__ = (UniqueConstraint("operation_id", "number"),)

    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"))
    number: Mapped[int]
    starts_at: Mapped[datetime]


class Sheet(Row):
    """One copy of a form."""

    __tablename__ = "sheets"
    __table_args__ = (UniqueConstraint("operation_id", "form", "number"),)

    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"))
    form: Mapped[str]
    number: Mapped[int]  # its period's, for a form that each period has once
    # By "field" or "section.row.field". "section.row" says whether an added row is there.
    answers: Mapped[dict[str, Any]] = mapped_column(default=dict)
    authors: Mapped[dict[str, int]] = mapped_column(default=dict)  # who last changed each answer
    statement_id: Mapped[int | None] = mapped_column(ForeignKey("statements.id"))
    begun_by_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))
    begun_at: Mapped[datetime]
    changed_at: Mapped[datetime | None]

    operation: Mapped[Operation] = relationship()
    statement: Mapped[Statement | None] = relationship()
    begun_by: Mapped[Member | None] = relationship()


class Approval(Row):
    """A signature on a sheet, which holds for as long as the form still has that digest."""

    __tablename__ = "approvals"

    sheet_id: Mapped[int] = mapped_column(ForeignKey("sheets.id"), index=True)
    step: Mapped[str]
    digest: Mapped[str]
    answers: Mapped[dict[str, Any]]  # the sheet's, at that moment
    member_id: Mapped[int] = mapped_column(ForeignKey("members.id"))
    spoke_to: Mapped[str | None]  # when recorded on someone's behalf
    signed_at: Mapped[datetime]

    member: Mapped[Member] = relationship()


class Attachment(Row):
    """A photo or voice note. It is in the database so that a backup and a standby have it too."""

    __tablename__ = "attachments"

    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"), index=True)
    sheet_id: Mapped[int | None] = mapped_column(ForeignKey("sheets.id"))
    field: Mapped[str | None]
    kind: Mapped[str]
    file_id: Mapped[str | None]  # Telegram's
    content: Mapped[bytes | None] = mapped_column(LargeBinary, deferred=True)  # empty until downloaded
    caption: Mapped[str] = mapped_column(default="")
    member_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))
    sent_at: Mapped[datetime]
    removed_at: Mapped[datetime | None]  # from its form; it stays in the record

    operation: Mapped[Operation] = relationship()
    sheet: Mapped[Sheet | None] = relationship()
    member: Mapped[Member | None] = relationship()


class Fix(Row):
    """A position that someone sent while out in an operation."""

    __tablename__ = "fixes"

    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"), index=True)
    member_id: Mapped[int] = mapped_column(ForeignKey("members.id"), index=True)
    latitude: Mapped[float]
    longitude: Mapped[float]
    taken_at: Mapped[datetime]

    member: Mapped[Member] = relationship()
