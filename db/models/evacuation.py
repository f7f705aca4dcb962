"""Stores the events at a 9-1-1 centre, and who is on shift there."""

from datetime import datetime
from enum import StrEnum

from sqlalchemy import BigInteger, ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from db.models.base import Row
from db.models.operations import Operation
from db.models.organisation import Group, Member, Role


class Phase(StrEnum):
    ALERT = "alert"
    SCENARIO_A = "scenario_a"
    SCENARIO_B = "scenario_b"
    IMMEDIATE = "immediate"
    SHOOTER = "lockdown_shooter"
    CRIME_OUTSIDE = "lockdown_outside"
    HAZMAT = "lockdown_hazmat"
    OWN_CRIMINAL = "lockdown_criminal"
    OWN_OTHER = "lockdown_other"
    CARRIER_LOSS = "carrier_loss"
    CANCELLATION = "cancellation"
    RETURN = "return"


class CentreEvent(Row):
    __tablename__ = "centre_events"

    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"), unique=True)
    group_id: Mapped[int | None] = mapped_column(ForeignKey("groups.id"))
    plan: Mapped[str]  # as JSON: an event keeps the version of the plan it started with
    plan_is_fallback: Mapped[bool] = mapped_column(default=False)  # the centre's file had a fault
    hushed: Mapped[bool] = mapped_column(default=False, index=True)  # someone may be hiding
    raised_by_id: Mapped[int] = mapped_column(ForeignKey("members.id"))

    operation: Mapped[Operation] = relationship()
    group: Mapped[Group | None] = relationship()
    raised_by: Mapped[Member] = relationship()
    runs: Mapped[list["PhaseRun"]] = relationship(back_populates="event", order_by="PhaseRun.id")

    @property
    def run(self) -> "PhaseRun":
        return self.runs[-1]

    @property
    def phase(self) -> Phase:
        return self.run.phase


class PhaseRun(Row):
    """One passage through a phase. A phase entered twice starts with fresh checklists and gates."""

    __tablename__ = "centre_phases"

    event_id: Mapped[int] = mapped_column(ForeignKey("centre_events.id"), index=True)
    phase: Mapped[Phase]
    started_at: Mapped[datetime]
    ordered_by_id: Mapped[int] = mapped_column(ForeignKey("members.id"))
    authority: Mapped[str | None]  # "police" or "fire", when the order is theirs
    reason: Mapped[str | None]
    site: Mapped[str | None]
    exposure_at: Mapped[datetime | None]
    shift_at: Mapped[datetime | None]  # the shift that starts at the other site
    paged_at: Mapped[datetime | None]
    roll_call_at: Mapped[datetime | None]

    event: Mapped[CentreEvent] = relationship(back_populates="runs")
    ordered_by: Mapped[Member] = relationship()

    @property
    def operation(self) -> Operation:
        return self.event.operation

    @property
    def is_over(self) -> bool:
        return self is not self.event.run or self.operation.closed_at is not None


class GateState(Row):
    """A gate that is open, or that will open by itself."""

    __tablename__ = "centre_gates"
    __table_args__ = (UniqueConstraint("run_id", "gate"),)

    run_id: Mapped[int] = mapped_column(ForeignKey("centre_phases.id"))
    gate: Mapped[str]
    due_at: Mapped[datetime | None]
    opened_at: Mapped[datetime | None]
    override_reason: Mapped[str | None]


class Whereabouts(StrEnum):
    INSIDE = "inside"
    OUT = "out"  # left, and is at the assembly point or the backup site
    AWAY = "away"  # was not in the building


class Sighting(Row):
    """The last word on where a member is during an event, and whether it is their own."""

    __tablename__ = "centre_sightings"
    __table_args__ = (UniqueConstraint("event_id", "member_id"),)

    event_id: Mapped[int] = mapped_column(ForeignKey("centre_events.id"))
    member_id: Mapped[int] = mapped_column(ForeignKey("members.id"))
    whereabouts: Mapped[Whereabouts]
    first_hand: Mapped[bool]


class Assignment(Row):
    """A role handed to someone for the rest of an event."""

    __tablename__ = "centre_assignments"

    event_id: Mapped[int] = mapped_column(ForeignKey("centre_events.id"), index=True)
    role: Mapped[Role]
    member_id: Mapped[int] = mapped_column(ForeignKey("members.id"))


class ReliefAnswer(Row):
    """What someone answered when the next shift was paged."""

    __tablename__ = "centre_relief_answers"
    __table_args__ = (UniqueConstraint("run_id", "member_id"),)

    run_id: Mapped[int] = mapped_column(ForeignKey("centre_phases.id"))
    member_id: Mapped[int] = mapped_column(ForeignKey("members.id"))
    coming: Mapped[bool]


class ShiftMark(Row):
    __tablename__ = "shift_marks"

    member_id: Mapped[int] = mapped_column(ForeignKey("members.id"), unique=True)
    on_shift: Mapped[bool]
    lapses_at: Mapped[datetime]


class QuietSpell(Row):
    """A time of silence for someone who just asked for a lockdown, and may be hiding before it is ordered."""

    __tablename__ = "quiet_spells"

    chat_id: Mapped[int] = mapped_column(BigInteger, unique=True)
    until: Mapped[datetime]
