"""Works out what an import would do, before anything is changed."""

from dataclasses import dataclass
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import selectinload

from bot.engine.work import Work
from bot.parsing.people.columns import Column
from bot.parsing.people.faults import BadRoster
from bot.parsing.people.roster import Details, Roster, RosterRow
from bot.parsing.people.values import groups_in
from bot.rules.people.authority import admins
from bot.rules.people.details import details_of, differences, place_key
from bot.rules.people.matching import match_rows
from bot.wording import _
from db.models import District, Group, Member, Role


class OnFile(NamedTuple):
    """What a plan needs of a member. It is no database row, since a plan outlives its transaction."""

    id: int
    group_id: int | None
    removed: bool
    awaits_confirmation: bool
    has_menu: bool


@dataclass(frozen=True)
class Change:
    row: RosterRow
    member: OnFile
    before: Details
    after: Details  # only what differs

    @property
    def result(self) -> Details:
        return self.before | self.after


@dataclass(frozen=True)
class Plan:
    added: list[RosterRow]
    restored: list[Change]  # had been removed
    changed: list[Change]
    unchanged: list[Change]
    new_groups: list[str]
    new_districts: list[str]

    @property
    def is_empty(self) -> bool:
        return not (self.added or self.restored or self.changed)


def plan_import(work: Work, roster: Roster) -> Plan:
    loaded = (selectinload(Member.grants), selectinload(Member.qualifications))
    matched = match_rows(
        roster, list(work.session.scalars(select(Member).options(*loaded).order_by(Member.id)))
    )
    changes = [
        Change(row, _on_file(member), details_of(member), differences(member, row.details))
        for row in roster.rows
        if (member := matched.get(row.number))
    ]
    present = [change for change in changes if not change.member.removed]
    # An earlier release took "Ridge;Valley" for one name. While it stays as it is, it makes no new group.
    staying = {change.row.number for change in changes if Column.GROUP not in change.after}
    placed = [row for row in roster.rows if row.number not in staying]
    plan = Plan(
        added=[row for row in roster.rows if row.number not in matched],
        restored=[change for change in changes if change.member.removed],
        changed=[change for change in present if change.after],
        unchanged=[change for change in present if not change.after],
        new_groups=_unknown(placed, Column.GROUP, {place_key(group.name) for group in work.all(Group)}),
        new_districts=_unknown(
            roster.rows, Column.DISTRICT, {place_key(district.name) for district in work.all(District)}
        ),
    )
    _must_leave_an_admin(work, roster, plan)
    return plan


def _on_file(member: Member) -> OnFile:
    removed = member.removed_at is not None
    return OnFile(member.id, member.group_id, removed, member.awaits_confirmation, bool(member.menu))


def _unknown(rows: list[RosterRow], column: Column, known: set[str]) -> list[str]:
    """Return the column's names that are not on file, each as it is first spelled."""
    names: dict[str, str] = {}
    for cell in dict.fromkeys(filter(None, (row.details.get(column) for row in rows))):
        for name in groups_in(cell) if column == Column.GROUP else [cell]:
            names.setdefault(place_key(name), name)
    return [name for key, name in names.items() if key not in known]


def _must_leave_an_admin(work: Work, roster: Roster, plan: Plan) -> None:
    acting = {admin.id for admin in admins(work)}
    demoted = [
        change
        for change in plan.changed
        if change.member.id in acting and Role.ADMIN not in change.after.get(Column.ROLES, [Role.ADMIN])
    ]
    afterwards = [row.details for row in plan.added] + [
        change.result for change in (*plan.changed, *plan.restored) if not change.member.awaits_confirmation
    ]
    successor = any(
        Role.ADMIN in one.get(Column.ROLES, ()) and one.get(Column.TELEGRAM_ID) for one in afterwards
    )
    if demoted and len(demoted) == len(acting) and not successor:
        cause = _(
            "{name} is the last admin. Add “admin” to their roles.", name=demoted[-1].before[Column.NAME]
        )
        raise BadRoster(roster.fault(demoted[-1].row, Column.ROLES, cause))
