"""Handles the buttons that give and revoke the links to a member's own page."""

from bot.cards.fallback import LinkTap
from bot.engine import outbox
from bot.engine.card import Card, note
from bot.engine.work import Work
from bot.flows.fallback import channel_lists, own_page
from bot.handlers.registry import on_tap
from bot.rules.operations import NOT_HOME, must_speak_for
from bot.wording import _
from db.models import Member, Response

on_tap(LinkTap.GIVE)(own_page.give_link)


@on_tap(LinkTap.REVOKE_FOR)
def revoke_for(work: Work, response: Response) -> None:
    """Revoke a member's links. No new one leaves by itself, since their phone may be what was lost."""
    must_speak_for(work, response)
    own_page.revoke(work, response.member)
    again = LinkTap.GIVE.button(_("New link"), response) if response.stage in NOT_HOME else None
    title = _("✅ The links of {name} are revoked.", name=response.member)
    later = _("Their next message carries a new one. If their phone is lost, an admin can switch SMS off.")
    outbox.reply(work, Card(title, [later], [again], bold=False))


@on_tap(LinkTap.REVOKE)
def revoke(work: Work, member: Member) -> None:
    channel_lists.must_manage(work, member)
    if member is work.actor:
        outbox.reply(work, note(own_page.revoke_own(work)))
    else:
        own_page.revoke(work, member)
        outbox.reply(work, note(_("✅ The links of {name} are revoked.", name=member)))
