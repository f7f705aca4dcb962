"""Stores exercises, and who took part in each."""

from datetime import datetime

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, declared_attr, mapped_column, relationship

from db.models.base import Row
from db.models.organisation import Member


class Exercise(Row):
    __tablename__ = "exercises"

    name: Mapped[str]
    director_id: Mapped[int] = mapped_column(ForeignKey("members.id"))
    calls_outside: Mapped[bool]
    started_at: Mapped[datetime]
    paused_at: Mapped[datetime | None]
    ended_at: Mapped[datetime | None]

    director: Mapped[Member] = relationship()


class Participant(Row):
    __tablename__ = "participants"
    __table_args__ = (UniqueConstraint("member_id", "exercise_id"),)

    exercise_id: Mapped[int] = mapped_column(ForeignKey("exercises.id"))
    member_id: Mapped[int] = mapped_column(ForeignKey("members.id"))
    reached: Mapped[bool] = mapped_column(default=False)  # a message of the exercise got to them

    exercise: Mapped[Exercise] = relationship()
    member: Mapped[Member] = relationship()


class MaybeExercise:
    """A row that is real unless it names an exercise."""

    exercise_id: Mapped[int | None] = mapped_column(ForeignKey("exercises.id"))

    @declared_attr
    def exercise(cls) -> Mapped[Exercise | None]:  # noqa: N805
        return relationship(Exercise)


def exercise_of(row: Row | None) -> Exercise | None:
    """Return the row's own exercise, or that of the operation or request that it belongs to."""
    if row is None or isinstance(row, Exercise):
        return row
    if isinstance(row, MaybeExercise):
        return row.exercise
    return exercise_of(getattr(row, "operation", None) or getattr(row, "request", None))
