"""Stores the keys of wall screens and other systems, and the alerts that those systems hand in."""

from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from db.models.base import Row
from db.models.dispatch import Summons
from db.models.organisation import Member


class KeyKind(StrEnum):
    SCREEN = "screen"
    API = "api"


class WallKey(Row):
    __tablename__ = "wall_keys"

    kind: Mapped[KeyKind]
    name: Mapped[str]
    secret_digest: Mapped[str] = mapped_column(unique=True)
    created_by_id: Mapped[int | None] = mapped_column(ForeignKey("members.id"))  # empty: the command line
    created_at: Mapped[datetime]
    expires_at: Mapped[datetime | None]
    revoked_at: Mapped[datetime | None]

    created_by: Mapped[Member | None] = relationship()


class HandedAlert(Row):
    """An alert that another system handed in, kept so that a repeat of it pages nobody."""

    __tablename__ = "handed_alerts"
    __table_args__ = (UniqueConstraint("key_id", "idempotency_digest"),)

    key_id: Mapped[int] = mapped_column(ForeignKey("wall_keys.id"))
    idempotency_digest: Mapped[str]
    body_digest: Mapped[str]
    summons_id: Mapped[int] = mapped_column(ForeignKey("summonses.id"))
    intake: Mapped[dict[str, Any]] = mapped_column(default=dict, server_default="{}")  # a callout's answers

    summons: Mapped[Summons] = relationship()
