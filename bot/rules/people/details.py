"""Reads a member as a roster's columns, and finds what a row would change."""

from typing import Any

from bot.parsing.people.columns import Column
from bot.parsing.people.roster import Details
from bot.parsing.people.values import BETWEEN_GROUPS, Qualifications, groups_in
from bot.parsing.words import fold
from bot.rules.desks import district_of
from db.models import Member

# The columns that are stored as they are read, and the member's attribute for each.
ATTRIBUTES = {
    Column.ID: "number",
    Column.NAME: "name",
    Column.LANGUAGE: "language",
    Column.PHONE: "phone",
    Column.EMAIL: "email",
    Column.ADDRESS: "address",
    Column.NEXT_OF_KIN: "next_of_kin",
    Column.NEXT_OF_KIN_PHONE: "next_of_kin_phone",
}


def qualifications_of(member: Member) -> Qualifications:
    return {held.code: held.expires_on for held in member.qualifications}


def details_of(member: Member) -> Details:
    district = district_of(member)
    return {
        **{column: getattr(member, attribute) for column, attribute in ATTRIBUTES.items()},
        Column.GROUP: BETWEEN_GROUPS.join(group.name for group in member.groups) or None,
        Column.DISTRICT: district.name if district else None,
        Column.ROLES: frozenset(grant.role for grant in member.grants),
        Column.QUALIFICATIONS: qualifications_of(member),
        Column.TELEGRAM_ID: member.telegram_id,
    }


def place_key(name: str) -> str:
    """Return the key of a group's or a district's name, ignoring a stray full stop."""
    return fold(name).rstrip(". ")


def comparable(column: Column, value: Any) -> Any:
    """Return a form of the value that is the same however it was written."""
    if not value:
        return None
    match column:
        case Column.ID:
            return fold(value).lstrip("0") or "0"  # a spreadsheet drops the zeros in front
        case Column.GROUP:
            home, *others = map(place_key, groups_in(value) or [value])
            return home, frozenset(others)
        case Column.DISTRICT:
            return place_key(value)
        case Column.QUALIFICATIONS:
            return {fold(code): expiry for code, expiry in value.items()}
    return value.casefold() if isinstance(value, str) else value


def differences(member: Member, details: Details) -> Details:
    """Return the row's values that differ from those on file."""
    on_file = details_of(member)
    if Column.DISTRICT in details and details[Column.DISTRICT] is None and member.district is None:
        on_file[Column.DISTRICT] = None  # it is their group's, which a row cannot erase
    home = details.get(Column.GROUP)
    if home and BETWEEN_GROUPS not in home:  # one name moves their home, and their other groups stay
        others = [one.name for one in member.other_groups if place_key(one.name) != place_key(home)]
        details = details | {Column.GROUP: BETWEEN_GROUPS.join([home, *others])}
    return {
        column: value
        for column, value in details.items()
        if comparable(column, value) != comparable(column, on_file[column])
    }
