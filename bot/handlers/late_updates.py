"""Corrects an update for an outage, a restore or a wrong clock, before it becomes an action."""

from dataclasses import replace

from bot.cards.accountability.words import SafetyTap
from bot.conversation.heard import Heard
from bot.engine import flood_control, outbox, restore_gaps
from bot.engine.card import SHARE_POSITION, note
from bot.engine.inbox import Feedback
from bot.engine.maintenance.clock_steps import by_our_clock
from bot.engine.work import Priority, Work
from bot.flows.operations.tracks import keep_earlier_position
from bot.handlers import actions, thumbs
from bot.wording import _, plain
from db.models import InboxRow, OutboxRow
from locales import LANGUAGES

LOST = _("That button is out of date. Nothing changed. /status shows what is open. In danger, write MAYDAY.")


def on_heard(heard: Heard, work: Work, row: InboxRow) -> Feedback | None:
    """Act on a row of the inbox, whichever channel brought it."""
    said = heard.said
    said_at = heard.said_at and by_our_clock(work, heard.said_at)
    if row.priority == flood_control.SUPERSEDED and said_at and said.place:
        member = actions.member_of(work, said.account)
        if member and member.position_at and member.position_at >= min(said_at, work.now):
            keep_earlier_position(work, member, said.place, said_at)
            return None
    sent = actions.replied_to(work, heard)
    if heard.reaction:
        thumbs.hear(work, row, replace(heard, said_at=said_at), sent)
        return None
    if heard.pressed and restore_gaps.is_from_a_lost_future(work, heard.pressed, sent):
        if heard.chat.id < 0 or heard.pressed.data.partition(":")[0] != SafetyTap.DECLARE:
            return _refuse_lost_button(work, heard, sent)
        # The message that it named is gone, but whoever presses it still needs help.
        heard = replace(heard, tap=f"{SafetyTap.DECLARE}:")
    if said.place and sent and _brought_the_position_key(sent):
        heard = replace(heard, said=replace(said, by_key=True))
    return actions.act(work, row, replace(heard, said_at=said_at), sent)


def _brought_the_position_key(sent: OutboxRow) -> bool:
    """Return whether a pin in reply to this message is the key's, which a phone sends as such a reply."""
    return any(key["data"] == SHARE_POSITION for row in sent.content.get("keys", ()) for key in row)


def _refuse_lost_button(work: Work, heard: Heard, sent: OutboxRow | None) -> Feedback:
    account = heard.said.account
    if sent and sent.card:
        sent.card.digest = None
        outbox.edit(work, [sent.card], Priority.REPLY, heard.reply_to_message)
    member = actions.member_of(work, account)
    spoken = (account.language or "")[:2] if account else ""
    language = (member and member.language) or (spoken if spoken in LANGUAGES else None)

    def as_message(later: Work) -> None:
        outbox.tell(later, actions.member_of(later, account), note(LOST), Priority.REPLY)

    return Feedback(heard.tap_id, plain(LOST, work.reader(language)), True, as_message)
