"""Corrects an update for an outage, a restore or a wrong clock, before it becomes an action."""

from dataclasses import replace
from datetime import datetime

from bot.cards.accountability.words import SafetyTap
from bot.conversation.said import Account, Said
from bot.engine import flood_control, outbox, restore_gaps
from bot.engine.card import note
from bot.engine.inbox import Feedback
from bot.engine.maintenance.clock_steps import by_our_clock
from bot.engine.work import Priority, Work
from bot.flows.callouts import group_chats
from bot.flows.operations.tracks import keep_earlier_position
from bot.handlers import actions
from bot.wording import _, plain
from db.models import InboxRow, Member, OutboxRow
from locales import LANGUAGES

LOST = _("That button is out of date. Nothing changed. /status shows what is open. In danger, write MAYDAY.")


def on_message(chat: actions.Chat, said: Said, sent_at: datetime, work: Work, row: InboxRow) -> None:
    sent_at = by_our_clock(work, sent_at)
    if row.priority == flood_control.SUPERSEDED and said.account and said.place:
        member = _member(work, said.account)
        if member and member.position_at and member.position_at >= min(sent_at, work.now):
            keep_earlier_position(work, member, said.place, sent_at)
            return
    actions.on_message(chat, said, sent_at, work, row)


def on_tap(
    chat: actions.Chat,
    account: Account,
    tapped: actions.Tapped,
    pressed: restore_gaps.Pressed | None,
    work: Work,
    row: InboxRow,
) -> Feedback:
    if pressed is None or not restore_gaps.is_from_a_lost_future(work, pressed):
        return actions.on_tap(chat, account, tapped, work, row)
    if chat.id > 0 and tapped.data.partition(":")[0] == SafetyTap.DECLARE:
        # The message that it named is gone, but whoever presses it still needs help.
        return actions.on_tap(chat, account, replace(tapped, data=f"{SafetyTap.DECLARE}:"), work, row)
    sent = work.first(OutboxRow, chat_id=chat.id, message_id=tapped.message_id)
    if sent and sent.card:
        sent.card.digest = None
        outbox.edit(work, [sent.card], Priority.REPLY, tapped.message_id)
    member = _member(work, account)
    spoken = (account.language or "")[:2]
    language = (member and member.language) or (spoken if spoken in LANGUAGES else None)

    def as_message(later: Work) -> None:
        outbox.tell(later, _member(later, account), note(LOST), Priority.REPLY)

    return Feedback(tapped.id, plain(LOST, work.reader(language)), True, as_message)


def on_membership(work: Work, chat_id: int, present: bool, admin: bool, muted: bool) -> None:
    actions.on_membership(work, chat_id, present, admin)
    if chat_id < 0 and present:
        group_chats.bot_muted(work, chat_id, muted=muted)


def _member(work: Work, account: Account) -> Member | None:
    return work.first(Member, Member.telegram_id == account.id, Member.removed_at.is_(None))
