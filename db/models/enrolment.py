"""Stores how people join the network, are looked up, and are shown to be reachable."""

from datetime import datetime
from enum import StrEnum

from sqlalchemy import BigInteger, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from db.models.base import Row
from db.models.organisation import District, Group, Member


class InvitationKind(StrEnum):
    FIRST_ADMIN = "first_admin"
    PERSONAL = "personal"
    GROUP = "group"
    CONTACT = "contact"  # no link: the number on the roster stood for one


class Invitation(Row):
    __tablename__ = "invitations"

    kind: Mapped[InvitationKind]
    secret_digest: Mapped[str] = mapped_column(unique=True)
    member_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))
    group_id: Mapped[int | None] = mapped_column(ForeignKey("groups.id"))
    created_by_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))
    created_at: Mapped[datetime]
    expires_at: Mapped[datetime]
    revoked_at: Mapped[datetime | None]
    used_at: Mapped[datetime | None]

    member: Mapped[Member | None] = relationship(foreign_keys=[member_id])
    group: Mapped[Group | None] = relationship()
    created_by: Mapped[Member | None] = relationship(foreign_keys=[created_by_id])


class Applicant(Row):
    """A Telegram account that used an invitation and waits for an admin's decision."""

    __tablename__ = "applicants"

    invitation_id: Mapped[int] = mapped_column(ForeignKey("invitations.id"))
    telegram_id: Mapped[int] = mapped_column(BigInteger, index=True)
    name: Mapped[str]
    username: Mapped[str | None]
    language: Mapped[str]
    applied_at: Mapped[datetime]
    approved: Mapped[bool | None]
    decided_by_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))  # empty if it lapsed
    # Known from the start for a personal invitation, and from the approval for a group's.
    member_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))

    invitation: Mapped[Invitation] = relationship()
    decided_by: Mapped[Member | None] = relationship(foreign_keys=[decided_by_id])
    member: Mapped[Member | None] = relationship(foreign_keys=[member_id])


class RosterSearch(Row):
    """The words that a list of members was narrowed to, kept so that its pages can be turned later."""

    __tablename__ = "roster_searches"

    words: Mapped[str]


class ReachTest(Row):
    """A test page. Its questions hold who acknowledged, and who could not be reached."""

    __tablename__ = "reach_tests"

    started_by_id: Mapped[int] = mapped_column(ForeignKey("members.id"))
    district_id: Mapped[int | None] = mapped_column(ForeignKey("districts.id"))
    group_id: Mapped[int | None] = mapped_column(ForeignKey("groups.id"))
    started_at: Mapped[datetime]
    ended_at: Mapped[datetime | None]

    started_by: Mapped[Member] = relationship()
    district: Mapped[District | None] = relationship()
    group: Mapped[Group | None] = relationship()
