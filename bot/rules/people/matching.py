"""Finds which member each row of a roster means. A doubt is reported as a fault, never guessed."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from bot.parsing.people.columns import Column
from bot.parsing.people.faults import BadRoster, Fault
from bot.parsing.people.roster import Details, Roster, RosterRow
from bot.parsing.words import bare
from bot.rules.people.details import comparable, details_of, differences
from bot.wording import Text, _
from db.models import Member

KEYS = (Column.ID, Column.TELEGRAM_ID)
# A phone or an e-mail says more than a group does.
EVIDENCE = {Column.PHONE: 2, Column.EMAIL: 2, Column.GROUP: 1}
MOST_NAMESAKES = 50  # each is compared with every other
Marks = dict[Column, Any]


def match_rows(roster: Roster, known: list[Member]) -> dict[int, Member]:
    """Return the member that each row stands for, by row number. A row left out is someone new.

    `known` includes those who were removed.
    """
    matcher = _Matcher(roster, known)
    matcher.by_keys()
    matcher.by_names()
    if matcher.faults:
        raise BadRoster(*matcher.faults)
    return matcher.matched


def _marks(details: Details) -> Marks:
    marks = {one: comparable(one, details[one]) for one in (*KEYS, *EVIDENCE) if details.get(one)}
    if Column.GROUP in marks:  # joining a second group does not make someone another person
        marks[Column.GROUP], _others = marks[Column.GROUP]
    return marks


def _differ(one: Marks, other: Marks, columns: Iterable[Column]) -> bool:
    return any(one[column] != other[column] for column in columns if column in one and column in other)


def _agreement(one: Marks, other: Marks) -> int:
    return sum(
        weight for column, weight in EVIDENCE.items() if column in one and one[column] == other.get(column)
    )


class _Matcher:
    def __init__(self, roster: Roster, known: list[Member]) -> None:
        self.roster = roster
        self.on_file = {member: _marks(details_of(member)) for member in known}
        self.in_row = {row.number: _marks(row.details) for row in roster.rows}
        self.matched: dict[int, Member] = {}
        self.taken: dict[Member, int] = {}
        self.faults: list[Fault] = []

    def by_keys(self) -> None:
        """Pair rows with members by member number and Telegram id, and note the conflicts."""
        for key in KEYS:
            owners = {marks[key]: member for member, marks in self.on_file.items() if key in marks}
            first_rows: dict[Any, int] = {}
            for row in self.roster.rows:
                marks = self.in_row[row.number]
                if key not in marks:
                    continue
                first = first_rows.setdefault(marks[key], row.number)
                owner = owners.get(marks[key])
                if first != row.number:
                    self._fault(row, key, _("Row {row} has the same one.", row=first))
                elif owner is None or self.matched.get(row.number) is owner:
                    continue
                elif (
                    row.number in self.matched
                    or owner in self.taken
                    or _differ(marks, self.on_file[owner], [Column.ID])
                ):
                    self._fault(row, key, _("It belongs to another member, {name}.", name=owner.name))
                else:
                    self._pair(row, owner)

    def by_names(self) -> None:
        rows: dict[str, list[RosterRow]] = defaultdict(list)
        namesakes: dict[str, list[Member]] = defaultdict(list)
        for row in self.roster.rows:
            rows[bare(row.details[Column.NAME])].append(row)
        for member in self.on_file:
            if member not in self.taken:
                namesakes[bare(member.name)].append(member)
        for name, alike in rows.items():
            self._among_namesakes(alike, namesakes[name])

    def _among_namesakes(self, alike: list[RosterRow], known: list[Member]) -> None:
        rows = self._unmatched(alike)
        present = [member for member in known if not member.removed_at]
        if len(rows) == len(present) and not any(map(differences, present, (row.details for row in rows))):
            # Nothing changes whichever is which, so an export of two lookalikes comes back.
            for row, member in zip(rows, present, strict=True):
                self._pair(row, member)
        elif len(alike) > MOST_NAMESAKES and (known or any(Column.ID not in row.details for row in rows)):
            self._fault(
                rows[0] if rows else alike[0],
                Column.NAME,
                _("Too many rows have this name. Give each an id."),
            )
        elif len(alike) > MOST_NAMESAKES or self._are_distinct(rows, alike):
            self._pair_by_evidence(rows, present)
            self._settle_the_rest(self._unmatched(rows), present)
            self._pair_by_evidence(self._unmatched(rows), [one for one in known if one.removed_at])

    def _are_distinct(self, rows: list[RosterRow], alike: list[RosterRow]) -> bool:
        before = len(self.faults)
        for row in rows:
            for other in alike:
                compared = other.number < row.number or other.number in self.matched
                if compared and not _differ(self.in_row[row.number], self.in_row[other.number], Column):
                    cause = _("This may be the same person as row {row}. Delete one, or give each an id.")
                    self._fault(row, Column.NAME, cause.filled(row=other.number))
                    break
        return len(self.faults) == before

    def _pair_by_evidence(self, rows: list[RosterRow], members: list[Member]) -> None:
        """Pair rows with members, best evidence first, and only where neither has an equal rival."""
        scored = [
            (_agreement(self.in_row[row.number], self.on_file[member]), row, member)
            for row in rows
            for member in members
            if not _differ(self.in_row[row.number], self.on_file[member], KEYS)
        ]
        for level in sorted({score for score, _row, _member in scored if score}, reverse=True):
            free = [
                (score, row, member)
                for score, row, member in scored
                if score >= level and row.number not in self.matched and member not in self.taken
            ]
            for _score, row, member in free:
                if sum(other is row or rival is member for _other_score, other, rival in free) == 1:
                    self._pair(row, member)

    def _settle_the_rest(self, rows: list[RosterRow], members: list[Member]) -> None:
        free = [member for member in members if member not in self.taken]
        for row in rows:
            marks = self.in_row[row.number]
            possible = [member for member in free if _could_be(marks, self.on_file[member])]
            if len(rows) == len(possible) == 1 and not _differ(marks, self.on_file[possible[0]], Column):
                self._pair(row, possible[0])  # one of that name on each side, and nothing says otherwise
            elif possible:
                cause = _(
                    "This may or may not be the {name} already on the roster. If so, give the id, phone "
                    "or e-mail on file (see the export); if not, give the row an id of its own."
                )
                self._fault(row, Column.NAME, cause.filled(name=possible[0].name))

    def _unmatched(self, rows: list[RosterRow]) -> list[RosterRow]:
        return [row for row in rows if row.number not in self.matched]

    def _pair(self, row: RosterRow, member: Member) -> None:
        self.matched[row.number] = member
        self.taken[member] = row.number

    def _fault(self, row: RosterRow, column: Column, cause: Text) -> None:
        self.faults.append(self.roster.fault(row, column, cause))


def _could_be(row: Marks, member: Marks) -> bool:
    """Return whether the row may be this namesake. A different id rules it out, unless a contact matches."""
    if _agreement(row, member) >= EVIDENCE[Column.PHONE]:
        return True
    return not (_differ(row, member, KEYS) or (Column.ID in row and _differ(row, member, EVIDENCE)))
