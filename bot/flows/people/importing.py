"""Carrying out an import, in the one transaction that planned it."""

from collections import defaultdict

from sqlalchemy import select

from bot.cards.people.joining import welcome
from bot.engine import outbox
from bot.engine.work import Work
from bot.flows.people import accounts, events, places, profiles, waiting
from bot.reading.people.columns import Column
from bot.reading.people.roster import Details
from bot.rules.people.authority import must_be_admin
from bot.rules.people.details import ATTRIBUTES, place_key
from bot.rules.people.plan import Change, Plan
from db.models import Applicant, District, Group, Member, Qualification


def carry_out(work: Work, plan: Plan) -> None:
    """With no actor it comes from the command line, whose user holds the database anyway."""
    if work.actor:
        must_be_admin(work)
    changes = [*plan.changed, *plan.restored]
    if not (plan.added or changes):
        return
    for name in plan.new_districts:
        places.district_named(work, name)
    for name in plan.new_groups:
        places.group_named(work, name)
    known = _Places(work)
    for change in changes:
        _change(work, change, known)
    added = _add(work, [row.details for row in plan.added], known)
    _give_groups_a_district(work, {member.group for member in [*added, *(one.member for one in changes)]})
    waiting.follow_admins(work)
    events.IMPORTED.record(work, added=len(added) + len(plan.restored), changed=len(plan.changed))


class _Places:
    """Looked up once: the running bot waits for this transaction."""

    def __init__(self, work: Work) -> None:
        self._groups = {place_key(group.name): group for group in work.all(Group)}
        self._districts = {place_key(district.name): district for district in work.all(District)}

    def group(self, details: Details) -> Group | None:
        return self._groups[place_key(name)] if (name := details.get(Column.GROUP)) else None

    def district(self, details: Details) -> District | None:
        return self._districts[place_key(name)] if (name := details.get(Column.DISTRICT)) else None


def _add(work: Work, rows: list[Details], known: _Places) -> list[Member]:
    added = [
        Member(
            **{attribute: details.get(column) for column, attribute in ATTRIBUTES.items()},
            telegram_id=details.get(Column.TELEGRAM_ID),
            group=known.group(details),
            district=known.district(details),
            grants=[],
            qualifications=[
                Qualification(code=code, expires_on=expiry)
                for code, expiry in details.get(Column.QUALIFICATIONS, {}).items()
            ],
        )
        for details in rows
    ]
    work.session.add_all(added)
    work.session.flush()
    linked = [member for member in added if member.telegram_id]
    for event, concerned in ((events.ADDED, added), (events.LINKED, linked)):
        if concerned:
            event.record(work, members=concerned)
    for member, details in zip(added, rows, strict=True):
        if details.get(Column.ROLES):
            profiles.write_roles(work, member, details[Column.ROLES])
    waiting.lapse(work, Applicant.member_id.is_(None) & Applicant.telegram_id.in_(select(Member.telegram_id)))
    for member in linked:
        outbox.tell(work, member, welcome(member))
    return added


def _change(work: Work, change: Change, known: _Places) -> None:
    member, after, details = change.member, change.after, change.row.details
    if member.removed_at:
        member.removed_at = None
        events.ADDED.record(work, None, member, members=[member])
    if Column.TELEGRAM_ID in after:
        accounts.unlink(work, member)  # first, so that the old account is told nothing more
    profiles.write_details(work, member, after)
    if Column.QUALIFICATIONS in after:
        profiles.write_qualifications(work, member, after[Column.QUALIFICATIONS])
    if after.keys() & {Column.GROUP, Column.DISTRICT}:
        group = known.group(after) if Column.GROUP in after else member.group
        kept = None if group and group.district else known.district(change.before)
        profiles.write_place(
            work, member, group, known.district(details) if Column.DISTRICT in details else kept
        )
        profiles.announce_place(work, member)
    if Column.ROLES in after:
        profiles.write_roles(work, member, after[Column.ROLES])
        profiles.announce_roles(work, member, profiles.ROLES_CHANGED, change.before[Column.ROLES])
    if Column.TELEGRAM_ID in after:
        accounts.link(work, member, after[Column.TELEGRAM_ID], None)
        outbox.tell(work, member, welcome(member))


def _give_groups_a_district(work: Work, touched: set[Group | None]) -> None:
    """A group that has none takes the one that its members agree on."""
    unplaced = {group for group in touched if group and group.district is None}
    placed = select(Member.group_id, Member.district_id).where(Member.removed_at.is_(None)).distinct()
    districts: dict[int | None, list[int]] = defaultdict(list)
    for group_id, district_id in work.session.execute(placed):
        if district_id:
            districts[group_id].append(district_id)
    for group in sorted(unplaced, key=lambda group: group.id):
        if len(districts[group.id]) == 1:
            places.move_group(work, group, work.get(District, districts[group.id][0]))
