"""Handles /unclear, with which an admin sees what was not understood, so as to add phrases."""

from collections import Counter

from bot.cards.common import short
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.work import Work
from bot.handlers.registry import command
from bot.handlers.translators import said_earlier
from bot.parsing.replies import State
from bot.rules.desks import only
from bot.rules.phrases import fault_in_phrases
from bot.wording import Text, _, dotted
from db.models import InboxRow, Member, Role

MOST_SHOWN = 60
LETTERS_SHOWN = 200
STATE_NAMES: dict[str, Text] = {
    State.POLLED: _("polled"),
    State.TOLD_TO_GO: _("told to go"),
    State.EN_ROUTE: _("en route"),
    State.ON_SCENE: _("on scene"),
    State.HOMEWARD: _("homeward"),
    State.CHECK_IN: _("asked if all is well"),
    State.RECEIPT: _("asked to acknowledge"),
    State.COORDINATOR: _("asked for volunteers"),
    State.DECISION: _("asked to decide"),
}


def _is_admin(work: Work, member: Member) -> bool:
    return Role.ADMIN in member.roles


@command("unclear", "incompris", _("Messages not understood"), listed=_is_admin)
def list_unclear(work: Work, said: Said) -> None:
    """List the recent messages that were not understood, the commonest first, without their senders."""
    only(_is_admin(work, work.member), Role.ADMIN)
    kept_for = work.settings.retention.updates
    rows = work.all(InboxRow, InboxRow.unclear_in.is_not(None), InboxRow.received_at > work.now - kept_for)
    heard = ((row.unclear_in or "", said_earlier(row, row.sender_id or 0)) for row in reversed(rows))
    counts = Counter((state, short(earlier.text, LETTERS_SHOWN)) for state, earlier in heard if earlier)
    lines: list[Text] = [
        dotted(text, STATE_NAMES.get(state), f"× {count}" if count > 1 else None)
        for (state, text), count in counts.most_common(MOST_SHOWN)
    ]
    left_out = len(counts) - len(lines)
    fault = fault_in_phrases(work.settings)
    advice = [
        _("Not shown: {count}.", count=left_out) if left_out else None,
        "",
        _(
            "To teach Rappel a phrase, add it to {file}. It counts at once.",
            file=str(work.settings.phrase_file),
        ),
        _("⚠️ That file is not in use. {why}", why=fault) if fault else None,
    ]
    outbox.reply(work, Card(_("Messages not understood"), [*(lines or [_("There are none.")]), *advice]))
