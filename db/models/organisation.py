"""Stores the network: districts hold groups, and a member belongs to any number of groups."""

from collections.abc import Iterable
from datetime import date, datetime
from enum import StrEnum

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    ForeignKey,
    Index,
    Text,
    UniqueConstraint,
    cast,
    func,
    select,
)
from sqlalchemy.ext.hybrid import hybrid_property
from sqlalchemy.orm import Mapped, column_property, mapped_column, object_session, relationship

from db.models.base import Place, Row

PAST_TELEGRAM_IDS = 2**60  # plus a member's id, it numbers the chat of someone who has no account


class Notation(StrEnum):
    """A way to write a position."""

    DEGREES = "degrees"
    MINUTES = "minutes"
    SECONDS = "seconds"
    UTM = "utm"
    MGRS = "mgrs"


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


CENTRE_ROLES = (Role.MANAGEMENT, Role.OPERATIONS_LEAD, Role.RELOCATION_LEAD, Role.DEPUTY, Role.OPERATOR)
# Any other role is held over the whole network.
GROUP_ROLES = (Role.GROUP_DISPATCHER, *CENTRE_ROLES)
DISTRICT_ROLES = (Role.COORDINATOR,)


class Failure(StrEnum):
    """The reason why a message did not reach someone."""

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


class Membership(Row):
    """A group that a member belongs to besides their home group."""

    __tablename__ = "memberships"
    __table_args__ = (UniqueConstraint("member_id", "group_id"),)

    member_id: Mapped[int] = mapped_column(ForeignKey("members.id"))
    group_id: Mapped[int] = mapped_column(ForeignKey("groups.id"), index=True)

    group: Mapped[Group] = relationship()


class RoleGrant(Row):
    """A standing role over the network, a district or a group.

    A district or group role that is given no scope gets its holder's home: see `db.models.scopes`.
    """

    __tablename__ = "role_grants"
    __table_args__ = (Index(None, "member_id", "role"),)

    member_id: Mapped[int] = mapped_column(ForeignKey("members.id"))
    role: Mapped[Role] = mapped_column(index=True)
    district_id: Mapped[int | None] = mapped_column(ForeignKey("districts.id"))
    group_id: Mapped[int | None] = mapped_column(ForeignKey("groups.id"))

    district: Mapped[District | None] = relationship()
    group: Mapped[Group | None] = relationship()


class Qualification(Row):
    __tablename__ = "qualifications"
    __table_args__ = (UniqueConstraint("member_id", "code"),)

    member_id: Mapped[int] = mapped_column(ForeignKey("members.id"))
    code: Mapped[str]
    expires_on: Mapped[date | None]


class Member(Row):
    __tablename__ = "members"

    id: Mapped[int] = mapped_column(primary_key=True, sort_order=-1)
    number: Mapped[str | None] = mapped_column(unique=True)  # the network's own member number
    name: Mapped[str]
    # The home group: the one on the roster, and the only one under which boards and forms count them.
    group_id: Mapped[int | None] = mapped_column(ForeignKey("groups.id"), index=True)
    district_id: Mapped[int | None] = mapped_column(ForeignKey("districts.id"), index=True)
    language: Mapped[str | None]
    notation: Mapped[Notation | None]  # for positions; by default, the network's
    phone: Mapped[str | None]
    email: Mapped[str | None]
    address: Mapped[str | None]
    next_of_kin: Mapped[str | None]
    next_of_kin_phone: Mapped[str | None]
    # For the Telegram side alone. Procedures ask `has_account`, `chat_id` or `bot.engine.contacts`.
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
    memberships: Mapped[list[Membership]] = relationship(cascade="all, delete-orphan")
    # Comes with the member's row, so that asking for anyone's groups costs no statement.
    _other_group_ids: Mapped[str | None] = column_property(
        select(func.aggregate_strings(cast(Membership.group_id, Text), ","))
        .where(Membership.member_id == id)
        .correlate_except(Membership)
        .scalar_subquery(),
        expire_on_flush=False,
    )

    @hybrid_property
    def has_account(self) -> bool:
        """Return whether a chat account is linked, from which they can send any command unasked."""
        return self.telegram_id is not None

    @has_account.inplace.expression
    @classmethod
    def _has_account(cls) -> ColumnElement[bool]:
        return cls.telegram_id.is_not(None)

    @hybrid_property
    def chat_id(self) -> int:
        """Return the number of their private conversation with Rappel, whichever channel carries it."""
        return self.telegram_id or PAST_TELEGRAM_IDS + self.id

    @chat_id.inplace.expression
    @classmethod
    def _chat_id(cls) -> ColumnElement[int]:
        return func.coalesce(cls.telegram_id, cast(cls.id, BigInteger) + PAST_TELEGRAM_IDS)

    @classmethod
    def with_chats(cls, chat_ids: Iterable[int]) -> ColumnElement[bool]:
        """Return the condition that finds the members of those private conversations."""
        numbers = list(chat_ids)
        ids = [number - PAST_TELEGRAM_IDS for number in numbers if number > PAST_TELEGRAM_IDS]
        return cls.telegram_id.in_(numbers) | cls.id.in_(ids) if ids else cls.telegram_id.in_(numbers)

    @classmethod
    def with_chat(cls, chat_id: int) -> ColumnElement[bool]:
        """Return the condition that finds the member whose private conversation has that number."""
        return cls.with_chats([chat_id])

    @staticmethod
    def chat_columns(chat_id: int) -> dict[str, int]:
        """Return the column and value that find the member whose private conversation has that number."""
        return (
            {"id": chat_id - PAST_TELEGRAM_IDS} if chat_id > PAST_TELEGRAM_IDS else {"telegram_id": chat_id}
        )

    @property
    def other_groups(self) -> list[Group]:
        """Return the groups that they belong to besides their home group, oldest first."""
        if "memberships" in vars(self):  # loaded, and so perhaps changed
            return sorted((one.group for one in self.memberships), key=lambda group: group.id)
        if not (self._other_group_ids and (session := object_session(self))):
            return []
        ids = sorted(map(int, self._other_group_ids.split(",")))
        groups = [session.get_one(Group, group_id) for group_id in ids]
        session.info.setdefault("groups", set()).update(groups)  # or each would be read again
        return groups

    @property
    def groups(self) -> list[Group]:
        """Return every group that they belong to, their home group first."""
        return [self.group, *self.other_groups] if self.group else self.other_groups

    @property
    def roles(self) -> set[Role]:
        """Return the roles in force, whatever their scope."""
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
