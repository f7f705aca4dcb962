"""Holds the buttons and words that the cards about people share."""

from bot.cards.taps import Tap
from bot.parsing.people.columns import Column
from bot.wording import Text, _, dotted, labels
from db.models import Applicant, Failure, Invitation, Member, Notation

LANGUAGE_NAMES = {"fr": "Français", "en": "English"}
NOT_YOURS = _("You no longer have access to this.")


class PeopleTap(Tap):
    LANGUAGE = "p.language"
    INVITE_PERSON = "p.person"
    INVITE_MEMBER = "p.invite"
    INVITE_GROUP = "p.link"
    INVITE_ALL = "p.all"
    INVITATIONS = "p.links"
    REVOKE = "p.revoke"
    APPROVE = "p.approve"
    IDENTIFY = "p.identify"
    REFUSE = "p.refuse"
    SEARCH = "p.search"
    OPEN = "p.open"
    ROLES = "p.roles"
    GROUP = "p.group"
    DISTRICT = "p.district"
    PHONE = "p.phone"
    QUALIFICATIONS = "p.qualify"
    REMOVE = "p.remove"
    TEST_RECEIVED = "p.received"
    END_TEST = "p.end"
    NOTATIONS = "p.notations"
    NOTATION = "p.notation"


labels(
    Column,
    {
        Column.ID: _("Member number"),
        Column.NAME: _("Name"),
        Column.GROUP: _("Group"),
        Column.DISTRICT: _("District"),
        Column.ROLES: _("Roles"),
        Column.QUALIFICATIONS: _("Qualifications"),
        Column.LANGUAGE: _("Language"),
        Column.PHONE: _("Phone"),
        Column.EMAIL: _("E-mail"),
        Column.TELEGRAM_ID: _("Telegram account"),
        Column.ADDRESS: _("Address"),
        Column.NEXT_OF_KIN: _("Next of kin"),
        Column.NEXT_OF_KIN_PHONE: _("Next of kin's phone"),
    },
)


labels(
    Notation,
    {
        Notation.DEGREES: _("Degrees"),
        Notation.MINUTES: _("Degrees and minutes"),
        Notation.SECONDS: _("Degrees, minutes and seconds"),
        Notation.UTM: _("UTM"),
        Notation.MGRS: _("MGRS"),
    },
)


def account_of(applicant: Applicant) -> Text:
    return dotted(applicant.name, applicant.username and f"@{applicant.username}")


def invited(invitation: Invitation) -> Text:
    return invitation.member or invitation.group or _("the team")


def trouble(member: Member) -> Text:
    """Return why a page might not reach the member, or why their roles do not count yet."""
    if not member.has_account:
        return Failure.NO_ACCOUNT
    return member.unreachable or (_("account to be confirmed") if member.awaits_confirmation else None)
