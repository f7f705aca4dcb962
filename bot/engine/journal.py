"""Keeps the append-only record. Entries are typed facts, put into words for each reader."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from datetime import datetime
from enum import Enum
from typing import Any, NamedTuple, cast

from sqlalchemy import insert

from bot.engine.work import Work
from bot.wording import Hour, Localized, Phrase, Text, _, dotted, label
from db.models import District, Group, JournalEntry, Member, Operation, Place, Role, Row
from db.models.exercises import MaybeExercise

NAMED_ROWS: dict[str, type[Member | Group | District]] = {
    "Member": Member,
    "Group": Group,
    "District": District,
}
EVENTS: dict[str, "Event"] = {}


@dataclass(frozen=True)
class Behalf:
    """The one for whom the actor acts: a member, or a desk and the person spoken to there."""

    member: Member | None = None
    role: Role | None = None
    spoke_to: str | None = None


class Ref(NamedTuple):
    """A row that was not loaded."""

    model: type[Member | Group | District]
    id: int


@dataclass(frozen=True, eq=False)
class Event:
    """A kind of journal entry. Its name is stored and never changes, though its sentence may."""

    name: str
    sentence: Phrase

    def __post_init__(self) -> None:
        if EVENTS.setdefault(self.name, self) is not self:
            raise ValueError(f"two events are named {self.name}")

    def record(
        self,
        work: Work,
        operation: Operation | None = None,
        about: Row | None = None,
        behalf: Behalf | None = None,
        /,
        **facts: Text,
    ) -> JournalEntry:
        """Write an entry with these facts, which fill the event's sentence."""
        behalf = behalf or Behalf()
        entry = JournalEntry(
            event=self.name,
            operation_id=operation.id if operation else None,
            subject=reference(about) if about else None,
            exercise=None if _is_real(operation) or _is_real(about) else work.exercise,
            actor=work.actor,
            for_member=None if behalf.member is work.actor else behalf.member,
            for_role=behalf.role,
            spoke_to=behalf.spoke_to,
            facts={name: _stored(fact) for name, fact in facts.items()},
            said_at=work.said_at,
            recorded_at=work.now,
        )
        self.sentence.filled(**facts).html(work.reader())  # an entry that cannot be read must not be stored
        return work.add(entry)

    def record_each(
        self, work: Work, operation: Operation, entries: Mapping[Row, Mapping[str, Text]]
    ) -> None:
        """Write an entry about each row, with its own facts, in one statement."""
        common = {
            "event": self.name,
            "operation_id": operation.id,
            "exercise_id": work.exercise and work.exercise.id,
            "actor_id": work.actor and work.actor.id,
            "said_at": work.said_at,
            "recorded_at": work.now,
        }
        rows = [
            common
            | {"subject": reference(about), "facts": {name: _stored(one) for name, one in facts.items()}}
            for about, facts in entries.items()
        ]
        work.add_many(JournalEntry, rows)

    def record_all(self, work: Work, entries: Iterable[tuple[Ref | None, Mapping[str, Any]]]) -> None:
        """Write many entries of the network's own, each with its subject and facts, in one statement."""
        common = {"event": self.name, "actor_id": work.actor.id if work.actor else None}
        rows = [
            common
            | {"subject": about and f"{about.model.__tablename__}:{about.id}"}
            | {"facts": {name: _stored(fact) for name, fact in facts.items()}}
            for about, facts in entries
        ]
        if rows:
            statement = insert(JournalEntry).values(said_at=work.said_at, recorded_at=work.now)
            work.session.connection().execute(statement, rows)


def _is_real(row: Row | None) -> bool:
    """Return whether the row could have been an exercise's and is not. Its entries never are either."""
    return isinstance(row, MaybeExercise) and row.exercise is None


def reference(row: Row) -> str:
    """Return the text by which the journal names a row, such as "requests:12"."""
    return f"{row.__tablename__}:{row.id}"


def history(work: Work, about: Row) -> list[JournalEntry]:
    return work.all(JournalEntry, JournalEntry.subject == reference(about))


def what(work: Work, entry: JournalEntry, *, anonymous: bool = False) -> Text:
    hidden = {
        name: _("(participant)") for name, fact in entry.facts.items() if anonymous and _names_people(fact)
    }
    facts = {name: _read(work, fact) for name, fact in entry.facts.items()}
    return EVENTS[entry.event].sentence.filled(**{**facts, **hidden})


def _names_people(fact: Any) -> bool:
    match fact:
        case {"row": ["Member", _]} | [{"row": ["Member", _]}, *_]:
            return True
    return False


def who(entry: JournalEntry) -> Text:
    whom = entry.for_member or entry.for_role
    if entry.spoke_to:
        return _("{actor} for {whom}, spoke to {person}", actor=entry.actor, whom=whom, person=entry.spoke_to)
    return _("{actor} for {whom}", actor=entry.actor, whom=whom) if whom else entry.actor


def describe(work: Work, entry: JournalEntry) -> Text:
    return dotted(Hour(entry.said_at), what(work, entry), who(entry))


def _stored(fact: Text | Ref) -> Any:
    match fact:
        case Ref():
            return {"row": [fact.model.__name__, fact.id]}
        case Enum():
            return {"label": [type(fact).__name__, str(fact.value)]}
        case None | str() | int():
            return fact
        case datetime():
            return {"time": fact.isoformat()}
        case Member() | Group() | District():
            return {"row": [type(fact).__name__, fact.id]}
        case Place():
            return {"place": asdict(fact)}
        case Localized():
            return {"words": asdict(fact)}
        case tuple():
            return {"spaced": [_stored(part) for part in fact]}
        case list():
            return [_stored(part) for part in fact]
    raise TypeError(f"the journal cannot store a {type(fact).__name__}")


def _read(work: Work, fact: Any) -> Text:
    match fact:
        case {"label": ["Role", value]}:
            return Role(value)
        case {"label": [kind, value]}:
            return label(kind, value)
        case {"time": moment}:
            return datetime.fromisoformat(moment)
        case {"row": [kind, row_id]}:
            return cast(Text, work.session.get(NAMED_ROWS[kind], row_id))
        case {"place": place}:
            return Place(**place)
        case {"words": words}:
            return Localized(**words)
        case {"spaced": parts}:
            return tuple(_read(work, part) for part in parts)
        case list():
            return [_read(work, part) for part in fact]
    return cast(Text, fact)
