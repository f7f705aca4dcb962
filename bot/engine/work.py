"""Defines one action: who acts, when, and the transaction that holds all that it does."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from enum import IntEnum
from functools import cache
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, Executable, Select, bindparam, func, insert, select
from sqlalchemy.orm import Session
from sqlalchemy.orm.util import identity_key

from bot.engine import write_counts
from bot.settings import Settings
from bot.wording import Medium, Reader, Text, _
from db.models import CardCopy, Exercise, LinkedChat, Member, Notation, Row, exercise_of

AnyRow = TypeVar("AnyRow", bound=Row)
Kept = TypeVar("Kept")
Base = Callable[[type[Row]], Select[Any]]
MANY = (list, tuple, set, frozenset)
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
    quoted_copy: CardCopy | None = None  # the card to which a message replies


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
        """Mark the rest of the action as part of the row's exercise, or as real if the row has none.

        Nothing else sets `exercise`.
        """
        self.exercise = exercise_of(subject)

    @contextmanager
    def about(self, row: Row | None) -> Iterator[None]:
        """Mark the block as `turn_to` would, and restore the earlier mark after it."""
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

    def reader(
        self, language: str | None = None, medium: Medium = Medium.CHAT, notation: Notation | None = None
    ) -> Reader:
        settings = self.settings
        return Reader(
            language or settings.language,
            settings.timezone,
            self.now,
            settings.role_names,
            self.must_be_silent,
            medium,
            notation or settings.positions,
        )

    def reader_for(self, recipient: Member | LinkedChat | None, medium: Medium = Medium.CHAT) -> Reader:
        """Return a reader with the recipient's language, and a member's own notation for positions."""
        notation = recipient.notation if isinstance(recipient, Member) else None
        return self.reader(recipient.language if recipient else None, medium, notation)

    def must_be_silent(self, chat_id: int) -> bool:
        return any(silences(self, chat_id) for silences in SILENCERS)

    def keep(self, rows: Kept) -> Kept:
        """Keep rows loaded until the action ends, and return them. The session holds them only weakly."""
        self._kept.append(rows)
        return rows

    def add(self, row: AnyRow) -> AnyRow:
        self.session.add(row)
        self.session.flush()
        return row

    def add_many(self, model: type[Row], rows: list[dict[str, Any]]) -> None:
        """Insert the rows in one statement, without loading them. They must all have the same keys."""
        if rows:
            self.session.flush()
            self.session.info.setdefault("written_in_bulk", set()).add(model)
            self.session.connection().execute(_insertion(model), rows)

    def rows(self, statement: Executable, **values: Any) -> Sequence[Any]:
        """Run a statement that was built once, and return plain rows, which cost much less than models."""
        self.session.flush()
        return self.session.connection().execute(statement, values).all()

    def get(self, model: type[AnyRow], row_id: int | None) -> AnyRow:
        row = None
        if identity_key(model, row_id) in self.session.identity_map:
            row = self.session.get(model, row_id)
        elif row_id is not None and 0 < row_id < 2**31:
            row = self.first(model, id=row_id)
        if row is None:
            raise Refusal(_("This is no longer available. /status shows what is open."))
        return self.keep(row)

    def preload(self, model: type[Row], ids: Iterable[int | None]) -> None:
        """Read these rows in one statement, where following each reference would take one apiece."""
        loaded = self.session.identity_map
        missing = {one for one in ids if one and identity_key(model, one) not in loaded}
        if len(missing) > 1:
            self.all(model, id=missing)

    def all(self, model: type[AnyRow], *conditions: ColumnElement[bool], **values: Any) -> list[AnyRow]:
        """Return the rows that meet the conditions and whose columns have these values, oldest first.

        A value of None matches an empty column, and a list, tuple or set any of its items. Values alone
        are much the fastest: the statement is built once, and its result kept until the table changes.
        """
        return list(self._select(_rows, model, conditions, values))

    def first(self, model: type[AnyRow], *conditions: ColumnElement[bool], **values: Any) -> AnyRow | None:
        return next(iter(self._select(_first_row, model, conditions, values)), None)

    def exists(self, model: type[Row], *conditions: ColumnElement[bool], **values: Any) -> bool:
        return bool(self._select(_any_id, model, conditions, values))

    def count(self, model: type[Row], *conditions: ColumnElement[bool], **values: Any) -> int:
        return int(self._select(_row_count, model, conditions, values)[0])

    def _select(
        self,
        base: Base,
        model: type[Row],
        conditions: tuple[ColumnElement[bool], ...],
        values: dict[str, Any],
    ) -> Sequence[Any]:
        given = {name: tuple(one) if isinstance(one, MANY) else one for name, one in values.items()}
        if () in given.values() and base is not _row_count:
            return []
        shape = tuple((name, None if one is None else isinstance(one, tuple)) for name, one in given.items())
        statement = _matching(base, model, shape)
        if conditions:
            return self.keep(self.session.scalars(statement.where(*conditions), given).all())
        key = (statement, write_counts.of(self.session)[model.__tablename__], *given.values())
        results: dict[Hashable, Sequence[Any]] = self.session.info.setdefault("results", {})
        if key not in results:
            results[key] = self.keep(self.session.scalars(statement, given).all())
        return results[key]


def _rows(model: type[Row]) -> Select[Any]:
    return select(model).order_by(model.id)


def _first_row(model: type[Row]) -> Select[Any]:
    return _rows(model).limit(1)


def _any_id(model: type[Row]) -> Select[Any]:
    return select(model.id).limit(1)


def _row_count(model: type[Row]) -> Select[Any]:
    return select(func.count(model.id))


_insertion = cache(lambda model: insert(model.__table__))


@cache
def _matching(base: Base, model: type[Row], shape: tuple[tuple[str, bool | None], ...]) -> Select[Any]:
    """Build a statement from each column's name, and whether it takes no value, one or many."""
    statement = base(model)
    for name, is_many in shape:
        column = getattr(model, name)
        if is_many is None:
            statement = statement.where(column.is_(None))
        else:
            value = bindparam(name, expanding=is_many, type_=column.type)
            statement = statement.where(column.in_(value) if is_many else column == value)
    return statement
