"""Draws invitations as their authors see them."""

from io import BytesIO

import segno

from bot.cards.people.imports import as_file
from bot.cards.people.words import PeopleTap, invited
from bot.engine.card import Card, Entry, live_card
from bot.engine.work import Work
from bot.rules.people.links import EVERYONE, open_invitations, to_invite
from bot.wording import Text, _, dotted
from db.models import Invitation, Member

QR_SCALE = 10  # pixels a module: enough to outlast Telegram's compression


def ways_to_invite(work: Work, officer: Member) -> Card:
    count = len(open_invitations(work, officer))
    awaited = len(to_invite(work, officer, EVERYONE))
    lines = [
        _("A personal link works once."),
        _("A group link serves many people, and an admin approves each of them."),
    ]
    buttons = [
        PeopleTap.INVITE_PERSON.main(_("Invite one person")),
        PeopleTap.INVITE_ALL.button(_("Invite those not on Telegram ({count})", count=awaited))
        if awaited
        else None,
        PeopleTap.INVITE_GROUP.button(_("Make a group link")),
        PeopleTap.INVITATIONS.button(_("Open invitations ({count})", count=count)) if count else None,
    ]
    return Card(_("Invite people"), lines, buttons)


def link_card(invitation: Invitation, link: str) -> Card:
    """Return the message that holds the link. It is not live, since only the link's digest is kept."""
    member = invitation.member
    until = invitation.expires_at
    lines: list[Text] = [
        link,
        _("Send it to this person only. It works once, until {time}.", time=until)
        if member
        else _("It works until {time}. An admin approves each person who uses it.", time=until),
        _("Their roles will wait for an admin to confirm the account.") if member and member.grants else None,
    ]
    title = _("Invitation for {who}", who=invited(invitation))
    return Card(title, lines, [PeopleTap.REVOKE.button(_("Revoke"), invitation)])


def qr_photo(link: str) -> dict[str, str]:
    image = BytesIO()
    segno.make_qr(link, error="m").save(image, kind="png", scale=QR_SCALE)
    return as_file("invitation.png", image.getvalue(), "photo")


@live_card("people_invitations", Member)
def invitations_card(work: Work, reader: Member | None, officer: Member) -> Card:
    lines: list[Entry | Text] = [
        Entry(
            dotted(
                invited(one),
                _("personal") if one.member else _("group link"),
                _("until {time}", time=one.expires_at),
                _("from {name}", name=one.created_by),
            ),
            [PeopleTap.REVOKE.button(_("Revoke: {who}", who=invited(one)), one)],
        )
        for one in open_invitations(work, officer)
    ]
    return Card(_("Open invitations ({count})", count=len(lines)), lines)
