"""Lets someone join by an invitation or their own number, and takes an admin's decision on them."""

from dataclasses import dataclass

from bot.cards.people.joining import DEAD_LINK, NUMBER_NOT_KNOWN, WAITING, welcome_card
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.work import Priority, Refusal, Work
from bot.flows.facts import roles_changed
from bot.flows.people import accounts, approval_reminders, events, invitations, profiles
from bot.parsing.numbers import read_phone
from bot.parsing.people.values import tidy
from bot.parsing.words import Unreadable, bare
from bot.rules.desks import members
from bot.rules.people import authority, links
from bot.rules.people.removal_limits import must_be_accounted_for
from bot.wording import _, dotted
from db.models import Applicant, Invitation, InvitationKind, Member, Role

MOST_WAITING = 200  # on one link, so that a leaked one cannot bury the admins


@dataclass(frozen=True)
class Visitor:
    telegram_id: int
    name: str
    username: str | None
    language: str


def follow(work: Work, visitor: Visitor, secret: str) -> Member | None:
    """Act on an invitation link. Return the member if it let someone in."""
    invitation = links.by_secret(work, secret)
    if invitation and invitation.kind == InvitationKind.FIRST_ADMIN:
        return _make_first_admin(work, invitation, visitor)
    if work.actor:  # officers try their own links, which must not use them up
        raise Refusal(
            _("You are already a member, so this link changed nothing. /start shows what you can do.")
        )
    if invitation is None:
        outbox.turn_away(work, DEAD_LINK)
    elif invitation.member:
        return _enrol(work, invitation, invitation.member, visitor)
    else:
        _apply(work, invitation, visitor)
    return None


def share_contact(work: Work, visitor: Visitor, phone: str) -> Member | None:
    """Link the visitor by the phone that Telegram vouches for. Return the member if that let them in."""
    try:
        number = read_phone(f"+{phone.lstrip('+')}", work.settings.region)  # some apps leave the sign out
    except Unreadable:
        number = ""
    listed = members(work, Member.phone == number)
    turned_down = (
        Applicant.telegram_id == visitor.telegram_id,
        Applicant.approved.is_(False),
        Applicant.decided_by_id.is_not(None),
    )
    if len(listed) != 1 or listed[0].telegram_id or work.first(Applicant, *turned_down):
        outbox.turn_away(work, NUMBER_NOT_KNOWN)
        return None
    member = work.actor = listed[0]
    invitations.revoke_all(work, Invitation.member_id == member.id)
    invitation, _link = invitations.issue(work, InvitationKind.CONTACT, member)
    invitation.created_by = None
    return _enrol(work, invitation, member, visitor)


def _make_first_admin(work: Work, invitation: Invitation, visitor: Visitor) -> Member:
    member = work.actor
    if member is None:
        # Whoever reads the console is trusted to be who they say, and may be on an imported roster.
        listed = [one for one in authority.without_account(work) if bare(one.name) == bare(visitor.name)]
        member = listed[0] if len(listed) == 1 else invitations.add_member(work, _name(visitor), None, None)
        work.actor = member
        accounts.link(work, member, visitor.telegram_id, visitor.language)
    invitation.used_at = work.now
    member.awaits_confirmation = False
    approval_reminders.lapse(work, Applicant.member_id == member.id)
    profiles.write_roles(work, member, {Role.ADMIN, *authority.granted(member)})
    approval_reminders.follow_admins(work)
    outbox.show(work, member, welcome_card, member, Priority.REPLY)
    return member


def _enrol(work: Work, invitation: Invitation, member: Member, visitor: Visitor) -> Member:
    work.actor = member
    invitation.used_at = work.now
    member.last_contact_at = work.now
    accounts.link(work, member, visitor.telegram_id, visitor.language)
    member.awaits_confirmation = bool(member.grants)
    if member.awaits_confirmation:
        roles_changed(work)
        _ask_admins(work, invitation, visitor)
    else:
        account = dotted(visitor.name, visitor.username and f"@{visitor.username}")
        news = _("✅ {name} has joined, with the Telegram account {account}.", name=member, account=account)
        told = invitation.created_by or authority.admins(work)
        outbox.tell(work, told, note(news), topic="joined", merge=True)
    outbox.show(work, member, welcome_card, member, Priority.REPLY)
    invitations.refresh_lists(work)
    profiles.refresh(work, member)
    return member


def _apply(work: Work, invitation: Invitation, visitor: Visitor) -> None:
    """Ask the admins to approve the visitor, once, however often the link is opened."""
    earlier = work.all(Applicant, Applicant.telegram_id == visitor.telegram_id)
    if any(one.approved is None for one in earlier):
        outbox.turn_away(work, WAITING)
    elif any(one.invitation is invitation for one in earlier):
        outbox.turn_away(work, DEAD_LINK)
    elif (
        work.count(Applicant, approval_reminders.IS_PENDING, Applicant.invitation == invitation)
        >= MOST_WAITING
    ):
        outbox.turn_away(work, note(_("Too many requests are waiting. Open the link again later.")))
    else:
        events.APPLIED.record(work, None, _ask_admins(work, invitation, visitor), group=invitation.group)
        outbox.reply(work, WAITING, Priority.NOTICE)


def _ask_admins(work: Work, invitation: Invitation, visitor: Visitor) -> Applicant:
    applicant = Applicant(invitation=invitation, member=invitation.member, applied_at=work.now)
    applicant.telegram_id = visitor.telegram_id
    applicant.name = _name(visitor)
    applicant.username = visitor.username
    applicant.language = visitor.language
    approval_reminders.APPROVAL.ask(work, work.add(applicant), authority.admins(work))
    return applicant


def _name(visitor: Visitor) -> str:
    """Return a name that can be looked up, since an account's own may be only a sign or a blank."""
    return tidy(visitor.name) if bare(visitor.name) else visitor.username or f"Telegram {visitor.telegram_id}"


def must_be_undecided(work: Work, applicant: Applicant) -> None:
    authority.must_be_admin(work)
    if applicant.decided_by:
        raise Refusal(_("{name} has already decided.", name=applicant.decided_by))
    if applicant.approved is not None:
        raise Refusal(_("No longer needed."))


def approve(work: Work, applicant: Applicant, listed: Member | None) -> Member:
    """Approve an applicant. `listed` is their entry on the roster, if they have one."""
    must_be_undecided(work, applicant)
    _decide(work, applicant, approved=True)
    member = applicant.member
    if member:
        member.awaits_confirmation = False
        profiles.announce_roles(work, member, _("✅ Your account is confirmed"), priority=Priority.REPLY)
    else:
        member = applicant.member = _admit(work, applicant, listed)
    events.APPROVED.record(work, None, member, member=member)
    approval_reminders.follow_admins(work)
    profiles.refresh(work, member)
    outbox.confirm(work, _("✅ {name} was told.", name=member))
    return member


def _admit(work: Work, applicant: Applicant, listed: Member | None) -> Member:
    invitation = applicant.invitation
    member = listed or invitations.add_member(work, applicant.name, invitation.group, invitation.created_by)
    authority.must_be_on_roster(member)
    if member.telegram_id:
        raise Refusal(_("{name} is already on Telegram with Rappel.", name=member))
    if member.group is None and invitation.group:
        profiles.write_place(work, member, invitation.group, member.district)
    accounts.link(work, member, applicant.telegram_id, applicant.language)
    invitations.revoke_all(work, Invitation.member_id == member.id)
    outbox.show(work, member, welcome_card, member, Priority.REPLY)
    return member


def refuse(work: Work, applicant: Applicant) -> None:
    must_be_undecided(work, applicant)
    _decide(work, applicant, approved=False)
    events.REFUSED.record(work, None, applicant, member=applicant.member)
    if member := applicant.member:
        must_be_accounted_for(work, member)
        accounts.unlink(work, member)
        profiles.refresh(work, member)
        outbox.confirm(
            work, _("Refused. {name} stays on the roster, and needs a new invitation.", name=member)
        )
    else:
        answer = note(_("Your request was not approved. Speak to whoever gave you the link."))
        outbox.tell_account(work, applicant.telegram_id, applicant.language, answer, Priority.NOTICE)


def _decide(work: Work, applicant: Applicant, *, approved: bool) -> None:
    applicant.decided_by = work.member
    approval_reminders.APPROVAL.answer(work, applicant, work.member)
    approval_reminders.close(work, applicant, approved=approved)
