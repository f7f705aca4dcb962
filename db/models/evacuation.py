"""An event at a 9-1-1 centre."""

from enum import StrEnum
from typing import Any

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from db.models.base import Row
from db.models.operations import Operation
from db.models.organisation import Group, Member


class Phase(StrEnum):
    ALERT = "alert"
    CANCELLATION = "cancellation"


class CentreEvent(Row):
    __tablename__ = "centre_events"

    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"), unique=True)
    group_id: Mapped[int | None] = mapped_column(ForeignKey("groups.id"))
    phase: Mapped[Phase]
    plan: Mapped[dict[str, Any]]  # an event keeps the version of the plan it started with
    raised_by_id: Mapped[int] = mapped_column(ForeignKey("members.id"))

    operation: Mapped[Operation] = relationship()
    group: Mapped[Group | None] = relationship()
    raised_by: Mapped[Member] = relationship()
