"""Makes and revokes invitations."""

import secrets

from sqlalchemy import ColumnElement

from bot.cards.people.invitations import invitations_card, link_card, qr_photo
from bot.cards.people.words import invited
from bot.engine import outbox
from bot.engine.work import Priority, Refusal, Work
from bot.flows.people import events, profiles
from bot.rules.desks import district_of, only
from bot.rules.people import authority, links
from bot.wording import _
from db.models import CardCopy, Group, Invitation, InvitationKind, Member, Role

SECRET_BYTES = 16


def new_link(bot_name: str) -> tuple[str, str]:
    """Return a new invitation link and its digest, which is all that the database keeps."""
    secret = secrets.token_hex(SECRET_BYTES)
    return f"https://t.me/{bot_name}?start={secret}", links.digest_of(secret)


def issue(
    work: Work, kind: InvitationKind, member: Member | None = None, group: Group | None = None
) -> tuple[Invitation, str]:
    link, digest = new_link(work.bot.username)
    invitation = Invitation(kind=kind, secret_digest=digest, member=member, group=group)
    invitation.created_by = work.actor
    invitation.created_at = work.now
    invitation.expires_at = work.now + work.settings.timers.invitation
    return work.add(invitation), link


def invite_member(work: Work, member: Member) -> None:
    """Make a personal invitation and revoke the earlier ones, which may have gone to a wrong number."""
    only(authority.may_invite(work.member, member), Role.ADMIN)
    authority.must_be_on_roster(member)
    if member.has_account:
        raise Refusal(_("{name} is already on Telegram with Rappel.", name=member))
    revoke_all(work, Invitation.member_id == member.id)
    invitation, link = issue(work, InvitationKind.PERSONAL, member)
    events.INVITED.record(work, None, invitation, member=member)
    _hand_over(work, invitation, link)


def invite_newcomer(work: Work, name: str, group: Group | None, roles: set[Role]) -> None:
    officer = work.member
    only(authority.may_invite_to(officer, group), Role.ADMIN)
    member = add_member(work, name, group, officer)
    if roles:
        profiles.change_roles(work, member, roles, set())
    invite_member(work, member)


def add_member(work: Work, name: str, group: Group | None, invited_by: Member | None) -> Member:
    """Add someone to the roster. With no group, a coordinator's recruit joins the coordinator's district."""
    local = group is None and invited_by and not authority.is_admin(invited_by)
    district = district_of(invited_by) if local and invited_by else None
    member = work.add(Member(name=name, group=group, district=district))
    events.ADDED.record(work, None, member, members=[member])
    if group or district:
        events.PLACED.record(work, None, member, member=member, place=[group, district_of(member)])
    return member


def invite_group(work: Work, group: Group | None) -> None:
    only(authority.may_invite_to(work.member, group), Role.ADMIN)
    invitation, link = issue(work, InvitationKind.GROUP, group=group)
    events.GROUP_INVITED.record(work, None, invitation, group=group)
    _hand_over(work, invitation, link)


def _hand_over(work: Work, invitation: Invitation, link: str) -> None:
    """Send the link and then its QR code, which may never load on a weak signal."""
    outbox.tell(work, work.member, link_card(invitation, link), Priority.REPLY)
    caption = _("Scan this with the phone's camera to join on Telegram: {who}", who=invited(invitation))
    outbox.send_file(work, work.member, qr_photo(link), caption, Priority.REPLY)
    refresh_lists(work)


def show_open(work: Work) -> None:
    authority.must_invite(work)
    outbox.present(work, invitations_card, work.member)


def revoke(work: Work, invitation: Invitation) -> None:
    only(links.may_revoke(work.member, invitation), Role.ADMIN, _("whoever made the invitation"))
    if invitation.used_at:
        raise Refusal(_("This link was already used. An admin can remove the member in /roster."))
    if invitation.revoked_at:
        raise Refusal(_("This link was already revoked."))
    revoke_all(work, Invitation.id == invitation.id)
    if invitation.member:
        outbox.confirm(work, _("Link revoked. {name} stays on the roster.", name=invitation.member))
    else:
        outbox.confirm(work, _("Link revoked."))


def revoke_all(work: Work, which: ColumnElement[bool]) -> None:
    for invitation in work.all(Invitation, which, links.IS_UNSPENT):
        invitation.revoked_at = work.now
        events.REVOKED.record(work, None, invitation, who=invitation.member or invitation.group)
    refresh_lists(work)


def refresh_lists(work: Work) -> None:
    outbox.edit(work, work.all(CardCopy, kind=invitations_card.name), Priority.EDIT)
