"""Each channel's translator, from what it stored in an inbox row to what was heard."""

import json
from collections.abc import Callable
from typing import Any

from bot.conversation.heard import Chat, Heard
from bot.conversation.said import Account, Said
from bot.engine.contacts import TELEGRAM, WEB
from bot.engine.inbox import cleaned
from bot.handlers.telegram import updates
from db.models import InboxRow, InboxState


def from_a_page(posted: Any, sender_id: int) -> Heard:
    """Return what a member typed or pressed on a page, which does not number its messages."""
    said = Said(posted.get("text", ""), account=Account(sender_id, ""), message_id=0)
    return Heard(WEB, Chat(sender_id), said, tap=posted.get("tap"), reply_to_card=posted.get("card"))


# By `InboxRow.channel`. Each is given the row's payload and its sender, and may raise if it cannot read it.
TRANSLATORS: dict[str, Callable[[Any, int], Heard | None]] = {TELEGRAM: updates.translate, WEB: from_a_page}


def said_earlier(row: InboxRow, chat_id: int) -> Said | None:
    """Return the message that the row holds, if it was sent in that chat and is still kept."""
    if row.state != InboxState.DONE:
        return None
    heard = TRANSLATORS[row.channel](cleaned(json.loads(row.payload)), row.sender_id or 0)
    return heard.said if heard and heard.tap is None and heard.chat.id == chat_id else None
