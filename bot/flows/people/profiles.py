"""Changes what is known of a member. The `write_` steps check no authority."""

from collections.abc import Set

from bot.cards.people.changes import ROLES_CHANGED, place_card, roles_card
from bot.cards.people.notations import notations_card
from bot.cards.people.roster import profile_card
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.work import Priority, Refusal, Work
from bot.flows.facts import roles_changed
from bot.flows.people import approval_reminders, events, groups_and_districts
from bot.parsing.people.columns import Column
from bot.parsing.people.roster import Details
from bot.parsing.people.values import Qualifications, written_qualifications
from bot.rules.desks import district_of, members
from bot.rules.people.authority import granted, must_manage, must_not_be_last_admin
from bot.rules.people.details import ATTRIBUTES, qualifications_of
from bot.wording import Text, _
from db.models import District, Group, Member, Notation, Qualification, Role, RoleGrant


def show(work: Work, member: Member) -> None:
    if member is not work.actor:
        must_manage(work, member)
    outbox.present(work, profile_card, member)


def refresh(work: Work, member: Member) -> None:
    outbox.refresh(work, profile_card, member)


def change_roles(work: Work, member: Member, given: Set[Role], taken: Set[Role]) -> None:
    """Give and take roles. Taking a difference keeps two admins from undoing each other's changes."""
    must_manage(work, member)
    if Role.ADMIN in taken:
        must_not_be_last_admin(work, member)
    before = set(granted(member))
    if write_roles(work, member, (before | given) - taken):
        announce_roles(work, member, ROLES_CHANGED, before)
        approval_reminders.follow_admins(work)
    refresh(work, member)


def write_roles(work: Work, member: Member, roles: Set[Role]) -> bool:
    """Set the member's roles, and return whether they changed."""
    roles_changed(work)  # revokes the keys that an earlier version left dormant
    before = granted(member)
    given = [role for role in Role if role in roles and role not in before]
    taken = [role for role in before if role not in roles]
    member.grants = [one for one in member.grants if one.role in roles] + [
        RoleGrant(role=one) for one in given
    ]
    for event, changed in ((events.ROLES_GIVEN, given), (events.ROLES_TAKEN, taken)):
        if changed:
            event.record(work, None, member, member=member, roles=changed)
    roles_changed(work)
    return bool(given or taken)


def announce_roles(
    work: Work,
    member: Member,
    title: Text,
    before: Set[Role] = frozenset(),
    priority: Priority = Priority.NOTICE,
) -> None:
    card = roles_card(title, set(granted(member)), before, work.actor, unconfirmed=member.awaits_confirmation)
    _tell(work, member, card, priority)


def set_group(work: Work, member: Member, group: Group | None) -> None:
    """Move the member to a home group, and to its district if it has one."""
    must_manage(work, member)
    place(work, member, group, None if group and group.district else district_of(member))


def set_district(work: Work, member: Member, district: District | None, *, whole_group: bool) -> None:
    must_manage(work, member)
    group = member.group
    if group and whole_group:
        moved = [one for one in members(work, Member.group == group) if district_of(one) is not district]
        groups_and_districts.move_group(work, group, district)
        for one in moved:
            write_place(work, one, group, district)
            announce_place(work, one)
    elif district is None and group and group.district:
        raise Refusal(_("{name} has the district of their group, {group}.", name=member, group=group))
    else:
        place(work, member, group, district)


def place(work: Work, member: Member, group: Group | None, district: District | None) -> None:
    if (group, district or (group.district if group else None)) != (member.group, district_of(member)):
        write_place(work, member, group, district)
        announce_place(work, member)


def write_place(work: Work, member: Member, group: Group | None, district: District | None) -> None:
    member.group = group
    member.district = district or (group.district if group else None)
    events.PLACED.record(work, None, member, member=member, place=[group, member.district])


def announce_place(work: Work, member: Member) -> None:
    _tell(work, member, place_card(member.group, district_of(member), work.actor))
    refresh(work, member)


def set_qualifications(work: Work, member: Member, held: Qualifications) -> None:
    must_manage(work, member)
    if held != qualifications_of(member):
        rows = {row.code: row for row in member.qualifications}
        member.qualifications = [rows.get(code) or Qualification(code=code) for code in held]
        for row in member.qualifications:
            row.expires_on = held[row.code]
        events.QUALIFIED.record(work, None, member, member=member, codes=written_qualifications(held))
        refresh(work, member)


def must_set_phone(work: Work, member: Member) -> None:
    if member is not work.actor:
        must_manage(work, member)
    elif member.awaits_confirmation:  # the number on file is how an admin checks the account
        raise Refusal(_("You can change your phone once an admin has confirmed your account."))


def set_phone(work: Work, member: Member, phone: str | None) -> None:
    must_set_phone(work, member)
    write_details(work, member, {Column.PHONE: phone})
    refresh(work, member)


def set_language(work: Work, language: str) -> None:
    write_details(work, work.member, {Column.LANGUAGE: language})


def show_notations(work: Work) -> None:
    outbox.present(work, notations_card, work.member)


def set_notation(work: Work, notation: Notation) -> None:
    """Choose how the actor is shown positions. Choosing the network's notation follows it from then on."""
    work.member.notation = None if notation == work.settings.positions else notation
    outbox.refresh(work, notations_card, work.member)
    refresh(work, work.member)


def write_details(work: Work, member: Member, details: Details) -> None:
    changed = [
        one for one, name in ATTRIBUTES.items() if one in details and details[one] != getattr(member, name)
    ]
    for column in changed:
        setattr(member, ATTRIBUTES[column], details[column])
    if changed:
        events.DETAILS_CHANGED.record(work, None, member, member=member, columns=changed)


def _tell(work: Work, member: Member, card: Card, priority: Priority = Priority.NOTICE) -> None:
    """Tell the member of a change. Someone with no account learns it later, from their welcome."""
    if member.has_account:
        outbox.tell_others(work, member, card, priority)
