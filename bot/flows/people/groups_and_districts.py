"""Creates groups and districts when someone is first placed in them, and moves groups."""

from bot.engine.work import Work
from bot.flows.people import events
from bot.parsing.words import fold
from bot.rules.people.authority import must_be_admin
from db.models import District, Group

Pick = int | str | None  # a row's id, a new name, or none at all


def district_named(work: Work, name: str) -> District:
    district = work.first(District, key=fold(name))
    if district is None:
        district = work.add(District(name=name, key=fold(name)))
        events.DISTRICT_CREATED.record(work, None, district, district=district)
    return district


def group_named(work: Work, name: str, district: District | None = None) -> Group:
    group = work.first(Group, key=fold(name))
    if group is None:
        group = work.add(Group(name=name, key=fold(name)))
        events.GROUP_CREATED.record(work, None, group, group=group)
        move_group(work, group, district)
    return group


def move_group(work: Work, group: Group, district: District | None) -> None:
    if group.district is not district:
        group.district = district
        events.GROUP_MOVED.record(work, None, group, group=group, district=district)


def picked_district(work: Work, pick: Pick) -> District | None:
    if isinstance(pick, str):
        must_be_admin(work)
        return district_named(work, pick)
    return work.get(District, pick) if pick else None


def picked_group(work: Work, pick: Pick, district: Pick) -> Group | None:
    """Return the group picked. A new name creates one, in `district`."""
    if isinstance(pick, str):
        must_be_admin(work)
        return group_named(work, pick, picked_district(work, district))
    return work.get(Group, pick) if pick else None
