"""Carries out an import, all in one short transaction."""

from collections import defaultdict
from typing import Any

from sqlalchemy import func, select, update

from bot.cards.people.imports import imported_card, totals
from bot.cards.people.roster import profile_card
from bot.engine import outbox
from bot.engine.journal import EVENTS, Event, Ref
from bot.engine.work import Priority, Work
from bot.flows.facts import roles_changed
from bot.flows.people import accounts, approval_reminders, bulk_writes, events
from bot.flows.people.import_preparation import Prepared
from bot.parsing.people.columns import Column
from bot.parsing.people.roster import Details
from bot.parsing.people.values import written_qualifications
from bot.parsing.words import fold
from bot.rules.people.authority import admins, must_be_admin
from bot.rules.people.details import ATTRIBUTES
from bot.rules.people.import_plan import Change, Plan
from bot.rules.people.links import IS_UNSPENT
from db.models import (
    Applicant,
    CardCopy,
    Delivery,
    District,
    Group,
    Invitation,
    Member,
    Membership,
    OutboxRow,
    Qualification,
    Role,
    RoleGrant,
    scopes,
)

NAMES_IN_AN_ENTRY = 500
MOST_PROFILES_REDRAWN = 100  # the others come up to date when they are pressed


def carry_out(work: Work, prepared: Prepared) -> None:
    """Save an import, which must be current. With no actor it comes from the command line, and is trusted."""
    if work.actor:
        must_be_admin(work)
    plan = prepared.plan
    if plan.is_empty:
        return
    changes = [*plan.changed, *plan.restored]
    for change in changes:
        if Column.TELEGRAM_ID in change.after and change.before[Column.TELEGRAM_ID]:
            accounts.unlink(work, work.get(Member, change.member.id))
    work.session.flush()
    scopes.lift(work.session.connection())
    batch = _Batch(work, prepared)
    batch.add_members()
    for change in changes:
        batch.change(change)
    batch.write()
    scopes.settle(work.session.connection())
    work.session.expire_all()  # what was loaded knows nothing of those statements
    events.IMPORTED.record(work, added=len(plan.added) + len(plan.restored), changed=len(plan.changed))
    roles_changed(work)
    _settle_what_waited(work)
    _report(work, plan)
    changed = {change.member.id for change in changes}
    shown = select(CardCopy.id, CardCopy.subject_id).where(CardCopy.kind == profile_card.name)
    stale = [
        copy for copy, subject in work.session.execute(shown.order_by(CardCopy.id)) if subject in changed
    ]
    outbox.edit(work, work.all(CardCopy, CardCopy.id.in_(stale[-MOST_PROFILES_REDRAWN:])), Priority.EDIT)


def _report(work: Work, plan: Plan) -> None:
    """Send the import's totals in chat, where the invitations are made."""
    unlinked = select(func.count(Member.id)).where(Member.removed_at.is_(None), ~Member.has_account)
    card = imported_card(totals(plan), awaited := work.session.scalar(unlinked) or 0)
    if work.actor:
        outbox.tell(work, work.actor, card, Priority.REPLY)
    elif awaited and (plan.added or plan.restored):
        outbox.tell(work, admins(work), card)


def _settle_what_waited(work: Work) -> None:
    """Close the requests and invitations of those whom the import linked."""
    linked = select(Member.telegram_id)
    approval_reminders.lapse(work, Applicant.member_id.is_(None) & Applicant.telegram_id.in_(linked))
    approval_reminders.follow_admins(work)
    overtaken = Invitation.member_id.in_(select(Member.id).where(Member.has_account))
    work.session.execute(update(Invitation).where(overtaken, IS_UNSPENT).values(revoked_at=work.now))


class _Batch:
    """Gathers the rows of each table, to write each in one go."""

    def __init__(self, work: Work, prepared: Prepared) -> None:
        self._work = work
        self._prepared = prepared
        self._entries: dict[str, list[tuple[Ref | None, dict[str, Any]]]] = defaultdict(list)
        self._districts = self._places(District, prepared.plan.new_districts, events.DISTRICT_CREATED)
        self._groups = self._places(Group, prepared.plan.new_groups, events.GROUP_CREATED)
        self._changed: dict[int, bulk_writes.Values] = {}
        self._given: list[bulk_writes.Values] = []
        self._taken: list[bulk_writes.Values] = []
        self._qualifications: dict[int, dict[str, Any]] = {}
        self._other_groups: dict[int, list[str]] = {}
        self._letters: list[bulk_writes.Values] = []
        self._touched_groups: set[int | None] = set()

    def _places(self, model: type[Group | District], new: list[str], created: Event) -> dict[str | None, int]:
        rows = [{"name": name, "key": fold(name)} for name in new]
        for place in (Ref(model, row_id) for row_id in bulk_writes.add_for_ids(self._work, model, rows)):
            self._entries[created.name].append((place, {model.__name__.lower(): place}))
        return {row.name: row.id for row in self._work.session.execute(select(model.name, model.id))}

    def _placed(self, number: int) -> bulk_writes.Values:
        group, district = self._prepared.placements[number]
        self._touched_groups.add(self._groups.get(group))
        return {"group_id": self._groups.get(group), "district_id": self._districts.get(district)}

    def add_members(self) -> None:
        rows = self._prepared.plan.added
        values = [
            {attribute: row.details.get(column) for column, attribute in ATTRIBUTES.items()}
            | {"telegram_id": row.details.get(Column.TELEGRAM_ID), **self._placed(row.number)}
            for row in rows
        ]
        added = [Ref(Member, member_id) for member_id in bulk_writes.add_for_ids(self._work, Member, values)]
        linked = [member for member, one in zip(added, values, strict=True) if one["telegram_id"]]
        for event, concerned in ((events.ADDED, added), (events.LINKED, linked)):
            for start in range(0, len(concerned), NAMES_IN_AN_ENTRY):
                self._entries[event.name].append(
                    (None, {"members": concerned[start : start + NAMES_IN_AN_ENTRY]})
                )
        for member, row in zip(added, rows, strict=True):
            if row.details.get(Column.ROLES):
                self._give_roles(member, row.details[Column.ROLES], frozenset())
            self._qualifications[member.id] = row.details.get(Column.QUALIFICATIONS, {})
            self._other_groups[member.id] = self._prepared.other_groups.get(row.number, [])
            self._post(member, row.number, row.details)

    def change(self, change: Change) -> None:
        member = Ref(Member, change.member.id)
        after = change.after
        values = self._changed[member.id] = {
            ATTRIBUTES[one]: after[one] for one in ATTRIBUTES if one in after
        }
        if values:
            self._note(events.DETAILS_CHANGED, member, columns=[one for one in ATTRIBUTES if one in after])
        if change.member.removed:
            values["removed_at"] = None
            self._entries[events.ADDED.name].append((member, {"members": [member]}))
        if Column.TELEGRAM_ID in after:
            values |= {"telegram_id": after[Column.TELEGRAM_ID], "unreachable": None}
            self._entries[events.LINKED.name].append((member, {"members": [member]}))
        if change.row.number in self._prepared.placements:
            values |= self._placed(change.row.number)
            ids = ((Group, values["group_id"]), (District, values["district_id"]))
            self._note(events.PLACED, member, place=[row_id and Ref(model, row_id) for model, row_id in ids])
        if change.row.number in self._prepared.other_groups:
            self._other_groups[member.id] = self._prepared.other_groups[change.row.number]
        if Column.QUALIFICATIONS in after:
            held = self._qualifications[member.id] = after[Column.QUALIFICATIONS]
            self._note(events.QUALIFIED, member, codes=written_qualifications(held))
        if Column.ROLES in after:
            self._give_roles(member, after[Column.ROLES], change.before[Column.ROLES])
        self._touched_groups.add(change.member.group_id)
        if not (self._work.actor and self._work.actor.id == member.id):
            self._post(member, change.row.number, change.result)

    def _give_roles(self, member: Ref, roles: frozenset[Role], before: frozenset[Role]) -> None:
        self._given += [{"member_id": member.id, "role": role} for role in sorted(roles - before)]
        self._taken += [{"member_id": member.id, "role": role} for role in before - roles]
        for event, changed in ((events.ROLES_GIVEN, roles - before), (events.ROLES_TAKEN, before - roles)):
            if changed:
                self._note(event, member, roles=[role for role in Role if role in changed])

    def _note(self, event: Event, member: Ref, **facts: Any) -> None:
        self._entries[event.name].append((member, {"member": member, **facts}))

    def _post(self, member: Ref, number: int, details: Details) -> None:
        for page in self._prepared.letters.get(number, ()):
            self._letters.append(
                {"member_id": member.id, "chat_id": details[Column.TELEGRAM_ID], "content": page}
            )

    def write(self) -> None:
        work = self._work
        bulk_writes.change(work, Member, self._changed)
        bulk_writes.drop(work, RoleGrant, self._taken)
        bulk_writes.drop_for_members(work, Qualification, self._qualifications.keys() & self._changed.keys())
        bulk_writes.drop_for_members(work, Membership, self._other_groups.keys() & self._changed.keys())
        memberships = [
            {"member_id": member_id, "group_id": self._groups[name]}
            for member_id, names in self._other_groups.items()
            for name in names
        ]
        bulk_writes.add(work, Membership, memberships)
        held = [
            {"member_id": member_id, "code": code, "expires_on": expiry}
            for member_id, codes in self._qualifications.items()
            for code, expiry in codes.items()
        ]
        notice = {"delivery": Delivery.MESSAGE, "priority": Priority.NOTICE, "created_at": work.now}
        notice["ordered_by_id"] = work.actor.id if work.actor else None
        bulk_writes.add(work, RoleGrant, self._given)
        bulk_writes.add(work, Qualification, held)
        bulk_writes.add(work, OutboxRow, [notice | letter for letter in self._letters])
        self._give_groups_a_district()
        for name, entries in self._entries.items():
            EVENTS[name].record_all(work, entries)

    def _give_groups_a_district(self) -> None:
        """Give each group that has no district the one that all its members are in."""
        placed = (
            select(Member.group_id, Member.district_id)
            .join(Member.group)
            .where(Member.removed_at.is_(None), Member.district_id.is_not(None), Group.district_id.is_(None))
        )
        districts: dict[int, list[int]] = defaultdict(list)
        for group_id, district_id in self._work.session.execute(placed.distinct()):
            if group_id and district_id and group_id in self._touched_groups:
                districts[group_id].append(district_id)
        agreed = {group_id: ids[0] for group_id, ids in sorted(districts.items()) if len(ids) == 1}
        bulk_writes.change(
            self._work, Group, {group_id: {"district_id": one} for group_id, one in agreed.items()}
        )
        for group_id, district_id in agreed.items():
            group = Ref(Group, group_id)
            self._entries[events.GROUP_MOVED.name].append(
                (group, {"group": group, "district": Ref(District, district_id)})
            )
