"""Stores an operation, its callout, and everyone's part in it."""

from datetime import datetime
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from sqlalchemy import ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from db.models.base import Place, Row
from db.models.exercises import MaybeExercise
from db.models.organisation import District, Member

if TYPE_CHECKING:
    from db.models.requests import Offer


class OperationKind(StrEnum):
    RESPONSE = "response"
    EVACUATION = "evacuation"


class Outcome(StrEnum):
    FOUND = "found"
    SUSPENDED = "suspended"
    CANCELLED = "cancelled"


class PostKind(StrEnum):
    COMMANDER = "commander"
    AGENCY_REPRESENTATIVE = "agency_representative"
    ALERT_OFFICER = "alert_officer"
    DISPATCHER = "dispatcher"
    DISPATCH_SUPERVISOR = "dispatch_supervisor"
    SAFETY_OFFICER = "safety_officer"
    OPERATIONS_OFFICER = "operations_officer"
    PLANNING_OFFICER = "planning_officer"
    LOGISTICS_OFFICER = "logistics_officer"
    SAR_COMMANDER = "sar_commander"  # the lead for the police or other agency


class Post(Row):
    """A post's present holder. The journal keeps the earlier ones."""

    __tablename__ = "posts"
    __table_args__ = (UniqueConstraint("operation_id", "kind"),)

    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"))
    kind: Mapped[PostKind]
    member_id: Mapped[int] = mapped_column(ForeignKey("members.id"))
    since: Mapped[datetime]

    member: Mapped[Member] = relationship(lazy="joined")


class Callout(Row):
    __tablename__ = "callouts"

    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"), unique=True)
    level: Mapped[int]  # of every group that `group_levels` does not name
    group_levels: Mapped[dict[str, int]] = mapped_column(default=dict)
    # A coordinator's or group dispatcher's callout stops at their own district or group.
    only_district_id: Mapped[int | None] = mapped_column(ForeignKey("districts.id"))
    only_group_id: Mapped[int | None] = mapped_column(ForeignKey("groups.id"))
    asks_availability: Mapped[bool]
    needs: Mapped[dict[str, int]] = mapped_column(default=dict)  # by qualification; "" is anyone
    intake: Mapped[dict[str, Any]] = mapped_column(default=dict)
    urgency: Mapped[dict[str, Any]] = mapped_column(default=dict)
    officer_released_at: Mapped[datetime | None]

    operation: Mapped["Operation"] = relationship(back_populates="callout")

    @property
    def top_level(self) -> int:
        return max([self.level, *self.group_levels.values()])


class Operation(MaybeExercise, Row):
    __tablename__ = "operations"

    number: Mapped[str] = mapped_column(unique=True)
    kind: Mapped[OperationKind]
    title: Mapped[str]
    place: Mapped[Place | None]
    district_id: Mapped[int | None] = mapped_column(ForeignKey("districts.id"))
    opened_at: Mapped[datetime]
    stood_down_at: Mapped[datetime | None]
    outcome: Mapped[Outcome | None]
    dispatch_closed_at: Mapped[datetime | None]
    closed_at: Mapped[datetime | None] = mapped_column(index=True)
    command_on_scene: Mapped[bool] = mapped_column(default=False)  # a commander has arrived
    par_every_seconds: Mapped[int | None]

    district: Mapped[District | None] = relationship()
    callout: Mapped[Callout | None] = relationship(back_populates="operation", lazy="joined")
    posts: Mapped[list[Post]] = relationship(cascade="all, delete-orphan", order_by=Post.id)

    def holder(self, kind: PostKind) -> Member | None:
        posts = (post for post in self.posts if post.kind == kind and not post.member.removed_at)
        return next((post.member for post in posts), None)


class Answer(StrEnum):
    YES = "yes"
    LATER = "later"
    NO = "no"


class Stage(StrEnum):
    STANDBY = "standby"
    CALLED = "called"  # told to go
    EN_ROUTE = "en_route"
    ON_SCENE = "on_scene"
    HOMEWARD = "homeward"
    HOME = "home"
    RELEASED = "released"


class CrewKind(StrEnum):
    CAR = "car"
    TEAM = "team"


class Crew(Row):
    """People who check in as one: a car on the road or a team in the field."""

    __tablename__ = "crews"

    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"), index=True)
    kind: Mapped[CrewKind]
    name: Mapped[str] = mapped_column(default="")
    leader_id: Mapped[int] = mapped_column(ForeignKey("members.id"))  # a car's driver
    seats: Mapped[int] = mapped_column(default=0)
    fast: Mapped[bool] = mapped_column(default=False)  # stands by to rescue the others
    leaves_at: Mapped[datetime | None]
    left_at: Mapped[datetime | None]
    due_at: Mapped[datetime | None]  # a car's arrival time; a team's "must be out by"
    last_contact_at: Mapped[datetime | None]  # empty while its clock is stopped
    quiet_until: Mapped[datetime | None]  # known to be out of coverage
    overdue_since: Mapped[datetime | None]

    operation: Mapped[Operation] = relationship()
    leader: Mapped[Member] = relationship()


class Response(Row):
    """One member's answer and whereabouts in one operation."""

    __tablename__ = "responses"
    __table_args__ = (
        UniqueConstraint("member_id", "operation_id"),
        Index(None, "operation_id", "stage", "answer"),
    )

    operation_id: Mapped[int] = mapped_column(ForeignKey("operations.id"))
    member_id: Mapped[int] = mapped_column(ForeignKey("members.id"))
    offer_id: Mapped[int | None] = mapped_column(ForeignKey("offers.id"), index=True)  # polled for a request
    answer: Mapped[Answer | None]
    answered_at: Mapped[datetime | None]
    recorded_by_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))  # if not the member
    available_from: Mapped[datetime | None]
    available_until: Mapped[datetime | None]
    lapses_at: Mapped[datetime | None]  # the end of the period that the poll asked about
    arrives_at: Mapped[datetime | None]
    needs_ride: Mapped[bool] = mapped_column(default=False)
    by_air: Mapped[bool] = mapped_column(default=False)
    ride_home: Mapped[str | None]
    remark: Mapped[str | None]
    stage: Mapped[Stage] = mapped_column(default=Stage.STANDBY)
    stage_since: Mapped[datetime]
    carried_from: Mapped[Stage | None]  # their stage before someone else moved their car
    car_id: Mapped[int | None] = mapped_column(ForeignKey("crews.id"), index=True)
    team_id: Mapped[int | None] = mapped_column(ForeignKey("crews.id"), index=True)
    accepted_by_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))  # their group dispatcher

    operation: Mapped[Operation] = relationship()
    member: Mapped[Member] = relationship(foreign_keys=[member_id])
    offer: Mapped["Offer | None"] = relationship()
    recorded_by: Mapped[Member | None] = relationship(foreign_keys=[recorded_by_id])
    accepted_by: Mapped[Member | None] = relationship(foreign_keys=[accepted_by_id])
    car: Mapped[Crew | None] = relationship(foreign_keys=[car_id])
    team: Mapped[Crew | None] = relationship(foreign_keys=[team_id])
