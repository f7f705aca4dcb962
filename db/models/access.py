"""Stores the passes to the pages. Only digests are kept, so a copy of the database opens nothing."""

from datetime import datetime
from enum import StrEnum

from sqlalchemy import BigInteger, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from db.models.base import Row
from db.models.organisation import Member


class PassKind(StrEnum):
    LINK = "link"  # works once, and is exchanged for a cookie
    COOKIE = "cookie"


class Pass(Row):
    __tablename__ = "passes"

    kind: Mapped[PassKind]
    secret_digest: Mapped[str] = mapped_column(unique=True)
    member_id: Mapped[int] = mapped_column(ForeignKey("members.id"), index=True)
    account_id: Mapped[int | None] = mapped_column(BigInteger)  # the member's, when it was made
    path: Mapped[str]  # where a link leads
    expires_at: Mapped[datetime]
    used_at: Mapped[datetime | None]

    member: Mapped[Member] = relationship()
