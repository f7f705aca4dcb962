"""Draws the list of members, and one member's profile."""

from bot.cards.common import labelled
from bot.cards.fallback import channels_button
from bot.cards.people.words import LANGUAGE_NAMES, NOT_YOURS, PeopleTap, trouble
from bot.cards.taps import CommonTap
from bot.engine.card import ButtonRow, Card, Entry, live_card, note
from bot.engine.work import Work
from bot.parsing.people.columns import Column
from bot.parsing.words import bare, fold
from bot.rules.desks import district_of, members
from bot.rules.people.authority import granted, is_admin
from bot.wording import Text, _, dotted, ngettext, spaced
from db.models import Member, Qualification
from db.models.enrolment import RosterSearch


def found_by(work: Work, words: str) -> list[Member]:
    """Return, by name, the members whose name, groups or number hold each of the words."""
    wanted = bare(words).split()

    def fits(member: Member) -> bool:
        known = bare(" ".join([member.name, *(group.name for group in member.groups), member.number or ""]))
        return all(word in known for word in wanted)

    return sorted(filter(fits, members(work)), key=lambda member: fold(member.name))


@live_card("people_roster", RosterSearch)
def roster_card(work: Work, reader: Member | None, search: RosterSearch) -> Card:
    if not is_admin(reader):
        return note(NOT_YOURS)
    found = found_by(work, search.words)
    count = ngettext("{count} member", "{count} members", len(found))
    title = (
        _("Roster, “{words}”: {members}", words=search.words, members=count)
        if search.words
        else _("Roster: {members}", members=count)
    )
    lines = [
        Entry(
            dotted(one, one.group, granted(one), _warning(one)),
            [PeopleTap.OPEN.button(dotted(one, one.group), one)],
        )
        for one in found
    ]
    buttons = [PeopleTap.SEARCH.button(_("Search")), CommonTap.COMMAND.button(_("Invite people"), "invite")]
    hint = None if search.words else _("To import members, send a CSV, XLSX or vCard file here.")
    return Card(title, [hint, *lines], [buttons])


@live_card("people_profile", Member)
def profile_card(work: Work, reader: Member | None, member: Member) -> Card:
    if not (reader is member or is_admin(reader)):
        return note(NOT_YOURS)
    if member.removed_at:
        return note(_("{name} is no longer on the roster.", name=member))
    lines = [
        _warning(member),
        labelled(Column.ID, member.number),
        labelled(Column.GROUP, member.groups),
        labelled(Column.DISTRICT, district_of(member)),
        labelled(Column.ROLES, granted(member)),
        labelled(Column.QUALIFICATIONS, [_qualification(work, one) for one in member.qualifications]),
        labelled(Column.LANGUAGE, LANGUAGE_NAMES.get(member.language or "")),
        labelled(_("Positions shown as"), member.notation),
    ]
    if is_admin(reader) or not member.awaits_confirmation:  # the account may be someone else's
        lines += [
            labelled(Column.PHONE, member.phone) or _("⚠️ No phone on file"),
            labelled(Column.EMAIL, member.email),
            labelled(Column.ADDRESS, member.address),
            labelled(Column.NEXT_OF_KIN, member.next_of_kin),
            labelled(Column.NEXT_OF_KIN_PHONE, member.next_of_kin_phone),
        ]
    notations = PeopleTap.NOTATIONS.button(_("Position format")) if reader is member else None
    if is_admin(reader):
        buttons = [channels_button(work, member), notations, *_managing(member)]
        return Card(member, [*lines, labelled(_("Last contact"), member.last_contact_at)], buttons)
    own = [
        PeopleTap.PHONE.button(_("Change my phone"), member),
        CommonTap.COMMAND.button(_("Language"), "language"),
    ]
    return Card(
        member, [*lines, _("An admin can change the rest.")], [own, notations, channels_button(work, member)]
    )


def _managing(member: Member) -> list[ButtonRow]:
    return [
        None if member.has_account else PeopleTap.INVITE_MEMBER.main(_("Make their invitation"), member),
        [
            PeopleTap.ROLES.button(Column.ROLES, member),
            PeopleTap.QUALIFICATIONS.button(Column.QUALIFICATIONS, member),
        ],
        [
            PeopleTap.GROUP.button(Column.GROUP, member),
            PeopleTap.DISTRICT.button(Column.DISTRICT, member),
            PeopleTap.PHONE.button(Column.PHONE, member),
        ],
        PeopleTap.REMOVE.button(_("Remove from the roster"), member, style="danger"),
    ]


def _warning(member: Member) -> Text:
    return spaced("⚠️", why) if (why := trouble(member)) else None


def _qualification(work: Work, held: Qualification) -> Text:
    if held.expires_on is None:
        return held.code
    if held.expires_on < work.today:
        return _("{code} (expired {date})", code=held.code, date=held.expires_on)
    return _("{code} (until {date})", code=held.code, date=held.expires_on)
