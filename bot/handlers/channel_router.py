"""Takes what a member sends by any channel but Telegram through the inbox, given only its translator."""

import json
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from bot.engine.inbox import Action, Glance
from bot.handlers import late_updates
from bot.handlers.messages import priority_of
from bot.handlers.translators import TRANSLATORS


@dataclass(frozen=True)
class ChannelRouter:
    channel: str
    sender_id: int  # the `chat_id` of the member whom the channel recognised

    def glance(self, raw: Any) -> Glance:
        """Return the priority and the words. A payload that is the same in every part is a repeat."""
        heard = None
        with suppress(Exception):  # it is stored all the same, and set aside when `route` fails alike
            heard = TRANSLATORS[self.channel](raw, self.sender_id)
        text = heard.said.text if heard else ""
        identity = json.dumps([self.channel, self.sender_id, raw], sort_keys=True)
        priority = priority_of(text, heard.tap if heard else None)
        return Glance(priority, self.sender_id, text, identity, channel=self.channel)

    async def route(self, raw: Any) -> Action:
        heard = TRANSLATORS[self.channel](raw, self.sender_id)
        return partial(late_updates.on_heard, heard) if heard else lambda work, row: None
