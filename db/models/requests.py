"""Stores a request for volunteers, and each district's answer to it."""

from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from db.models.base import Place, Row
from db.models.exercises import MaybeExercise
from db.models.operations import Operation
from db.models.organisation import District, Member


class Reason(StrEnum):
    RELIEF = "relief"
    REINFORCEMENT = "reinforcement"
    NEW_TERRITORY = "new_territory"


class Step(StrEnum):
    """The step that a request waits at."""

    APPROVE = "approve"
    RELAY = "relay"
    CLARIFY = "clarify"
    ANSWER = "answer"
    ASK_NEIGHBOURS = "ask_neighbours"
    NEIGHBOURS_ANSWER = "neighbours_answer"
    REPORT = "report"
    CONFIRM = "confirm"
    ACKNOWLEDGE = "acknowledge"
    DONE = "done"
    DECLINED = "declined"
    WITHDRAWN = "withdrawn"
    STOOD_DOWN = "stood_down"


class OfferState(StrEnum):
    ASKED = "asked"
    ANSWERED = "answered"
    RELEASED = "released"


class Offer(Row):
    """A district that was asked, and what it gives."""

    __tablename__ = "offers"

    request_id: Mapped[int] = mapped_column(ForeignKey("requests.id"), index=True)
    district_id: Mapped[int | None] = mapped_column(ForeignKey("districts.id"))
    state: Mapped[OfferState]
    counts: Mapped[dict[str, int]] = mapped_column(default=dict)  # by kind of searcher
    probable_at: Mapped[datetime | None]
    asked_by_id: Mapped[int] = mapped_column(ForeignKey("members.id"))
    polled_at: Mapped[datetime | None]
    confirmed_counts: Mapped[dict[str, int]] = mapped_column(default=dict)  # as the CSO was last told
    confirmed_at: Mapped[datetime | None]
    # The most places that the poll has filled since the answer. Fewer now means that someone withdrew.
    covered: Mapped[int] = mapped_column(default=0, server_default="0")
    # A higher answer that the coordinator has seen and not given, so that it is not offered again.
    passed_over: Mapped[int] = mapped_column(default=0, server_default="0")
    # By member id, the kind of place filled by each who came and has left the scene.
    gone_home: Mapped[dict[str, Any]] = mapped_column(default=dict, server_default="{}")

    request: Mapped["Request"] = relationship(back_populates="offers")
    district: Mapped[District | None] = relationship()
    asked_by: Mapped[Member] = relationship()


class Request(MaybeExercise, Row):
    __tablename__ = "requests"

    operation_id: Mapped[int | None] = mapped_column(ForeignKey("operations.id"), index=True)
    step: Mapped[Step] = mapped_column(index=True)
    turn: Mapped[int] = mapped_column(
        default=0
    )  # buttons carry it, so that one from an earlier turn is stale
    reason: Mapped[Reason]
    needs: Mapped[dict[str, int]]  # by kind of searcher
    needed_at: Mapped[datetime]
    contact: Mapped[str]
    notes: Mapped[str | None]  # for the desks; volunteers do not see them
    place: Mapped[Place]
    district_id: Mapped[int | None] = mapped_column(ForeignKey("districts.id"))
    asked_by_id: Mapped[int] = mapped_column(ForeignKey("members.id"))
    handed_by_id: Mapped[int] = mapped_column(ForeignKey("members.id"))

    operation: Mapped[Operation | None] = relationship()
    district: Mapped[District | None] = relationship()
    asked_by: Mapped[Member] = relationship(foreign_keys=[asked_by_id])
    handed_by: Mapped[Member] = relationship(foreign_keys=[handed_by_id])
    offers: Mapped[list[Offer]] = relationship(back_populates="request", order_by=Offer.id)
