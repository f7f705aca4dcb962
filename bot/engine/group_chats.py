"""Tells whoever linked a group when the bot can no longer do its work there."""

from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.faults import tell_admins
from bot.engine.work import Priority, Work
from bot.wording import _
from db.models import LinkedChat


def tell_keeper(work: Work, chat: LinkedChat, card: Card) -> None:
    """Tell whoever linked the group, or the admins if that person cannot be reached."""
    keeper = chat.linked_by
    with work.about(None):
        if keeper.removed_at or keeper.unreachable or not keeper.has_account:
            tell_admins(work, card)
        else:
            outbox.tell(work, keeper, card, Priority.NOTICE)


def set_muted(work: Work, chat_id: int, *, muted: bool) -> LinkedChat | None:
    """Record whether the bot may write in a linked group. Return the group if that is news."""
    chat = work.first(LinkedChat, chat_id=chat_id, unlinked_at=None)
    if chat is None or muted == (chat.muted_at is not None):
        return None
    chat.muted_at = work.now if muted else None
    if muted:
        lines = [
            _("The group no longer gets the board, or any answer to a MAYDAY."),
            _("Let me send messages there again, or make me an admin of the group."),
        ]
        tell_keeper(work, chat, Card(_("⚠️ I can no longer write in {name}", name=chat.name), lines))
    else:
        tell_keeper(work, chat, Card(_("✅ I can write in {name} again", name=chat.name)))
    return chat
