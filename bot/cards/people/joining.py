"""Draws what a newcomer sees, and the card of the admin who lets them in."""

from collections.abc import Set

from bot.cards.common import labelled
from bot.cards.people.words import LANGUAGE_NAMES, NOT_YOURS, PeopleTap, account_of, invited
from bot.cards.taps import CommonTap
from bot.engine.card import SHARE_CONTACT, Button, ButtonRow, Card, live_card, note
from bot.engine.work import Work
from bot.parsing.words import bare
from bot.rules.people.authority import granted, is_admin, without_account
from bot.wording import Text, _, dotted
from db.models import Applicant, InvitationKind, Member, Role

MOST_SUGGESTED = 3
# One answer for a wrong, used, revoked or expired link, so that trying links teaches nothing.
DEAD_LINK = note(_("This link does not work. Ask for a new invitation. In an emergency, call 9-1-1."))
WAITING = note(
    _(
        "Your request waits for an admin. You will get the answer here. "
        "Until then nobody reads this chat: in an emergency, call 9-1-1."
    )
)
# Likewise for a number that is absent, shared or taken.
NUMBER_NOT_KNOWN = note(
    _("This number does not let you in. Ask for a personal invitation. In an emergency, call 9-1-1.")
)
SHARE_KEY = Button(_("Share my phone number"), SHARE_CONTACT)
PRIVATE_BOT = _(
    "This bot serves the members of an emergency network. "
    "To join, ask for an invitation. In an emergency, call 9-1-1."
)


def to_a_stranger(work: Work, why: Text = PRIVATE_BOT) -> Card:
    awaited = (~Member.has_account, Member.removed_at.is_(None), Member.phone.is_not(None))
    if not work.first(Member, *awaited):
        return note(why)
    how = _("If you are on its roster, the key below shares your own number and links this account.")
    return Card(why, [how], keys=[[SHARE_KEY]], bold=False)


def welcome(name: Text, group: Text, held: Set[Role], *, unconfirmed: bool = False) -> Card:
    roles = [role for role in Role if role in held]
    lines = [
        labelled(_("Group"), group),
        _("Your roles start once an admin has confirmed this account: {roles}", roles=roles)
        if unconfirmed
        else labelled(_("Roles"), roles),
        "",
        _("Rappel backs up the radio and 9-1-1. It replaces neither."),
        _("Telegram cannot sound through a muted phone: leave the sound on for this chat."),
        _("This chat is not end-to-end encrypted."),
        _("In danger, write MAYDAY."),
    ]
    buttons: list[ButtonRow] = [
        [PeopleTap.LANGUAGE.button(name, code) for code, name in LANGUAGE_NAMES.items()],
        CommonTap.COMMAND.button(_("Invite people"), "invite")
        if Role.ADMIN in held and not unconfirmed
        else None,
        [
            CommonTap.COMMAND.button(_("What I can do now"), "start"),
            CommonTap.COMMAND.button(_("My profile"), "me"),
        ],
    ]
    return Card(_("Welcome to Rappel, {name}", name=name), lines, buttons)


@live_card("people_welcome", Member)
def welcome_card(work: Work, reader: Member | None, member: Member) -> Card:
    return welcome(member, member.group, set(granted(member)), unconfirmed=member.awaits_confirmation)


@live_card("people_applicant", Applicant)
def applicant_card(work: Work, reader: Member | None, applicant: Applicant) -> Card:
    if not is_admin(reader):
        return note(NOT_YOURS)
    if applicant.approved is not None:
        return _decided(applicant)
    invitation = applicant.invitation
    member = applicant.member
    lines: list[Text] = [
        labelled(_("Telegram account"), account_of(applicant)),
        _("It has the phone number that is on the roster.")
        if invitation.kind == InvitationKind.CONTACT
        else labelled(_("Invited by"), invitation.created_by),
    ]
    refuse = PeopleTap.REFUSE.button(_("Refuse"), applicant, style="danger")
    caution = _("Anyone can take any name on Telegram. Check with the person first.")
    if member:
        lines += [labelled(_("Roles"), granted(member)), labelled(_("Phone on file"), member.phone), caution]
        confirm = PeopleTap.APPROVE.main(_("Confirm the account"), applicant, None)
        return Card(_("Is this {name}? Confirm their account", name=member), lines, [confirm, refuse])
    lines += [_("⚠️ The link has since been revoked.") if invitation.revoked_at else None, caution]
    title = _("{name} asks to join {who}: approve or refuse", name=applicant.name, who=invited(invitation))
    return Card(title, lines, [*_ways_to_approve(work, applicant), refuse])


def _ways_to_approve(work: Work, applicant: Applicant) -> list[ButtonRow]:
    """Return the approval buttons, with likely roster entries first so that nobody is added twice."""
    awaited = without_account(work)
    words = set(bare(applicant.name).split())
    alike = [one for one in awaited if words and words <= set(bare(one.name).split())][:MOST_SUGGESTED]
    known = [
        PeopleTap.APPROVE.button(
            _("Approve as {name}", name=dotted(one, granted(one), one.group)),
            applicant,
            one,
            style="success" if len(alike) == 1 else None,
        )
        for one in alike
    ]
    new = PeopleTap.APPROVE.button(
        _("Approve as a new member"), applicant, None, style=None if alike else "success"
    )
    return [
        *known,
        new,
        PeopleTap.IDENTIFY.button(_("Find them on the roster"), applicant) if awaited else None,
    ]


def _decided(applicant: Applicant) -> Card:
    account = account_of(applicant)
    admin = applicant.decided_by
    if admin is None:
        return note(_("{account}: no decision is needed any more.", account=account))
    if not applicant.approved:
        return note(_("{account}: refused by {admin}.", account=account, admin=admin))
    text = _("✅ {name}: approved by {admin}.", name=applicant.member, admin=admin)
    test = CommonTap.COMMAND.button(_("Test who can be reached"), "test")
    return note(text, PeopleTap.OPEN.button(_("Open the profile"), applicant.member), test)
