"""Ties a Telegram account to a member, and cuts it off."""

from sqlalchemy import update

from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.work import Priority, Work
from bot.flows.people import approval_reminders, events
from bot.wording import _
from db.models import Applicant, CardCopy, Delivery, Draft, DraftState, Member, OutboxRow

FAREWELL = _(
    "This account is no longer part of the network. Rappel will not page you, nor pass on your messages."
)


def link(work: Work, member: Member, telegram_id: int, language: str | None) -> None:
    approval_reminders.lapse(work, Applicant.telegram_id == telegram_id)
    member.telegram_id = telegram_id
    member.unreachable = None
    member.language = member.language or language
    events.LINKED.record(work, None, member, members=[member])
    as_a_stranger = work.all(OutboxRow, chat_id=telegram_id, member_id=None)
    if any(row.content.get("keys") for row in as_a_stranger):  # remove the key that shares a number
        linked = Card(_("✅ This account is now linked to {name}.", name=member), keys=[], bold=False)
        outbox.tell(work, member, linked, Priority.REPLY)


def unlink(work: Work, member: Member) -> None:
    """Cut the member's account off, so that it is a stranger's from now on, with no keys and no menu."""
    chat_id = member.telegram_id
    if chat_id is None:
        return
    farewell = Card(FAREWELL, [_("In an emergency, call 9-1-1.")], keys=[], bold=False)
    outbox.tell_account(work, chat_id, member.language or work.settings.language, farewell, Priority.NOTICE)
    # Addressed to the chat: the outbox withdraws whatever is owed to someone who was removed.
    menu = OutboxRow(
        delivery=Delivery.MENU, priority=Priority.EDIT, chat_id=chat_id, content={"commands": []}
    )
    menu.created_at = work.now
    work.add(menu)
    unfinished = Draft.state.in_((DraftState.OPEN, DraftState.CHOOSING))
    for draft in work.all(Draft, Draft.member_id == member.id, unfinished):
        draft.state = DraftState.CANCELLED
    # Message ids belong to the old chat; in another they would name other messages.
    work.session.execute(
        update(CardCopy).where(CardCopy.member_id == member.id).values(message_id=None, digest=None)
    )
    approval_reminders.lapse(work, Applicant.member_id == member.id)
    member.telegram_id = member.menu = member.unreachable = member.position = member.position_at = None
    member.awaits_confirmation = False
    events.UNLINKED.record(work, None, member, member=member)
