"""Defines one action: who acts, when, and the transaction that holds all that it does."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from enum import IntEnum
from functools import cache
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, Select, func, insert, select
from sqlalchemy.orm import Session

from bot.settings import Settings
from bot.wording import Medium, Reader, Text, _
from db.models import CardCopy, Exercise, Member, Row, exercise_of

AnyRow = TypeVar("AnyRow", bound=Row)
Kept = TypeVar("Kept")
# Asked at the moment of sending, for every message: whether a sound would put this chat in danger.
SILENCERS: list[Callable[["Work", int], bool]] = []


class Priority(IntEnum):
    """The class of an update or a message, from the most urgent to the least."""

    EMERGENCY = 0
    SAFETY = 1
    REPLY = 2
    PAGE = 3
    NOTICE = 4
    EDIT = 5


class Refusal(Exception):
    """Undoes the action, and tells its sender why."""

    def __init__(self, why: Text) -> None:
        self.why = why


def out_of_date() -> Refusal:
    return Refusal(_("That button is out of date. Nothing changed."))


@dataclass(frozen=True)
class BotIdentity:
    username: str = ""
    reads_all_group_messages: bool = False


@dataclass
class Origin:
    """The chat that an action came from."""

    chat_id: int
    language: str
    inbox_id: int
    thread_id: int | None = None
    private: bool = True
    account_id: int | None = None
    account_name: str = ""
    tapped_message_id: int | None = None
    tapped_copy: CardCopy | None = None
    redraw: Priority = Priority.REPLY  # how soon the tapped card is brought up to date
    takes_files: bool = True  # a chat does; the pages that stand in for it do not


@dataclass
class Work:
    """One action's transaction, actor, time and settings. Every rule, flow and handler takes it first."""

    session: Session
    settings: Settings
    now: datetime
    said_at: datetime
    bot: BotIdentity
    actor: Member | None = None
    origin: Origin | None = None
    toast: Text = None
    exercise: Exercise | None = None  # what is said or opened now belongs to it; see `turn_to`
    despite_a_pause: bool = False  # set by an action that a paused exercise allows
    telegram_down: bool = False  # the last request for updates failed
    _kept: list[object] = field(default_factory=list, init=False, repr=False)

    def turn_to(self, subject: Row | None) -> None:
        """Make the rest of the action concern this row: an exercise's if the row is, and otherwise real.

        Nothing else sets `exercise`.
        """
        self.exercise = exercise_of(subject)

    @contextmanager
    def about(self, row: Row | None) -> Iterator[None]:
        """Turn to a row for one part of an action, and then back."""
        before = self.exercise
        self.turn_to(row)
        try:
            yield
        finally:
            self.turn_to(before)

    @property
    def member(self) -> Member:
        """Return the actor, or refuse the action if they are not a member."""
        if self.actor is None:
            raise Refusal(_("Only members of the network can do this."))
        return self.actor

    @property
    def today(self) -> date:
        return self.now.astimezone(self.settings.timezone).date()

    def reader(self, language: str | None = None, medium: Medium = Medium.CHAT) -> Reader:
        settings = self.settings
        return Reader(
            language or settings.language,
            settings.timezone,
            self.now,
            settings.role_names,
            self.must_be_silent,
            medium,
        )

    def must_be_silent(self, chat_id: int) -> bool:
        return any(silences(self, chat_id) for silences in SILENCERS)

    def keep(self, rows: Kept) -> Kept:
        """Hold on to rows and return them, as the session would forget them and read them again."""
        self._kept.append(rows)
        return rows

    def add(self, row: AnyRow) -> AnyRow:
        self.session.add(row)
        self.session.flush()
        return row

    def add_many(self, model: type[Row], rows: list[dict[str, Any]]) -> None:
        """Insert rows in one statement: paging 1,000 people row by row would hold up the first message."""
        if rows:
            self.session.flush()
            self.session.execute(insert(model), rows)

    def get(self, model: type[AnyRow], row_id: int | None) -> AnyRow:
        row = self.session.get(model, row_id) if row_id is not None and 0 < row_id < 2**31 else None
        if row is None:
            raise Refusal(_("This is no longer available. /status shows what is open."))
        return self.keep(row)

    def all(self, model: type[AnyRow], *conditions: ColumnElement[bool]) -> list[AnyRow]:
        return list(self.keep(self.session.scalars(_in_order(model).where(*conditions)).all()))

    def exists(self, model: type[Row], *conditions: ColumnElement[bool]) -> bool:
        return self.session.scalar(select(model.id).where(*conditions).limit(1)) is not None

    def count(self, model: type[Row], *conditions: ColumnElement[bool]) -> int:
        return self.session.scalar(select(func.count()).select_from(model).where(*conditions)) or 0

    def first(self, model: type[AnyRow], *conditions: ColumnElement[bool]) -> AnyRow | None:
        row: AnyRow | None = self.session.scalar(_in_order(model, 1).where(*conditions))
        return self.keep(row)


@cache
def _in_order(model: type[Row], limit: int | None = None) -> Select[Any]:
    return select(model).order_by(model.id).limit(limit)
