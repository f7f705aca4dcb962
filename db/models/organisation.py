"""The network: districts hold groups, which hold members."""

from datetime import date, datetime
from enum import StrEnum

from sqlalchemy import BigInteger, ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from db.models.base import Place, Row


class Role(StrEnum):
    ADMIN = "admin"
    CSO = "cso"
    COG = "cog"
    AQBRS = "aqbrs"
    ALERT_OFFICER = "alert_officer"
    DISPATCHER = "dispatcher"
    DISPATCH_SUPERVISOR = "dispatch_supervisor"
    AREA_COMMAND = "area_command"
    COMMANDER = "commander"
    INCIDENT_STAFF = "incident_staff"
    COORDINATOR = "coordinator"
    GROUP_DISPATCHER = "group_dispatcher"
    MANAGEMENT = "management"
    OPERATIONS_LEAD = "operations_lead"
    RELOCATION_LEAD = "relocation_lead"
    DEPUTY = "deputy"
    OPERATOR = "operator"


class Failure(StrEnum):
    """Why a message did not reach someone."""

    NO_ACCOUNT = "no_account"
    BLOCKED = "blocked"
    DEACTIVATED = "deactivated"
    NOT_STARTED = "not_started"
    NO_RIGHTS = "no_rights"
    REFUSED = "refused"
    NETWORK = "network"


class District(Row):
    __tablename__ = "districts"

    name: Mapped[str]
    key: Mapped[str] = mapped_column(unique=True)  # the name without case, accents or stray spaces


class Group(Row):
    __tablename__ = "groups"

    name: Mapped[str]
    key: Mapped[str] = mapped_column(unique=True)
    district_id: Mapped[int | None] = mapped_column(ForeignKey("districts.id"))

    district: Mapped[District | None] = relationship()


class RoleGrant(Row):
    """A standing role. A district or group role applies to the member's own district or group."""

    __tablename__ = "role_grants"
    __table_args__ = (UniqueConstraint("member_id", "role"),)

    member_id: Mapped[int] = mapped_column(ForeignKey("members.id"))
    role: Mapped[Role] = mapped_column(index=True)


class Qualification(Row):
    __tablename__ = "qualifications"
    __table_args__ = (UniqueConstraint("member_id", "code"),)

    member_id: Mapped[int] = mapped_column(ForeignKey("members.id"))
    code: Mapped[str]
    expires_on: Mapped[date | None]


class Member(Row):
    __tablename__ = "members"

    number: Mapped[str | None] = mapped_column(unique=True)  # the network's own member number
    name: Mapped[str]
    group_id: Mapped[int | None] = mapped_column(ForeignKey("groups.id"), index=True)
    district_id: Mapped[int | None] = mapped_column(ForeignKey("districts.id"), index=True)
    language: Mapped[str | None]
    phone: Mapped[str | None]
    email: Mapped[str | None]
    address: Mapped[str | None]
    next_of_kin: Mapped[str | None]
    next_of_kin_phone: Mapped[str | None]
    telegram_id: Mapped[int | None] = mapped_column(BigInteger, unique=True)
    # Roles give no authority until an admin has confirmed the account that used the invitation.
    awaits_confirmation: Mapped[bool] = mapped_column(default=False)
    removed_at: Mapped[datetime | None]
    away_until: Mapped[datetime | None]
    unreachable: Mapped[Failure | None]
    # Last answered on a page rather than in Telegram. Emptied when a question finds no way to them.
    answered_elsewhere_at: Mapped[datetime | None]
    last_contact_at: Mapped[datetime | None]
    position: Mapped[Place | None]
    position_at: Mapped[datetime | None]
    menu: Mapped[str | None]  # the command menu last sent to their chat

    group: Mapped[Group | None] = relationship()
    district: Mapped[District | None] = relationship()
    grants: Mapped[list[RoleGrant]] = relationship(cascade="all, delete-orphan", order_by=RoleGrant.id)
    qualifications: Mapped[list[Qualification]] = relationship(
        cascade="all, delete-orphan", order_by=Qualification.id
    )

    @property
    def roles(self) -> set[Role]:
        """The roles in force."""
        if self.awaits_confirmation or self.removed_at:
            return set()
        return {grant.role for grant in self.grants}


class AdminChat(Row):
    """A Telegram group in which the bot is an admin, and so sees a plain "MAYDAY"."""

    __tablename__ = "admin_chats"

    chat_id: Mapped[int] = mapped_column(BigInteger, unique=True)


class LinkedChat(Row):
    """A Telegram group that gets the board and can raise a MAYDAY."""

    __tablename__ = "linked_chats"

    chat_id: Mapped[int] = mapped_column(BigInteger, unique=True)
    thread_id: Mapped[int | None] = mapped_column(BigInteger)
    name: Mapped[str]
    language: Mapped[str]
    group_id: Mapped[int | None] = mapped_column(ForeignKey("groups.id"))
    linked_by_id: Mapped[int] = mapped_column(ForeignKey("members.id"))
    unlinked_at: Mapped[datetime | None]
    muted_at: Mapped[datetime | None]  # since when the bot may not write there

    linked_by: Mapped[Member] = relationship()
