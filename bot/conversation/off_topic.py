"""Recognises a message that an open question could take, but that is probably about something else."""

import re
from datetime import timedelta
from typing import Any

from bot.conversation.declaration import CONVERSATIONS, Ask, Conversation
from bot.conversation.fields import Bounded
from bot.conversation.kinds import Contact, Where, Words
from bot.conversation.pasted import split_pasted
from bot.conversation.said import Said
from bot.engine.work import Priority, Work
from bot.parsing.words import bare
from db.models import Draft

FORGOTTEN_AFTER = timedelta(minutes=10)
LONGEST_NAME = 200  # a question that takes no more than this asks for a name, not for news
NEWS = re.compile(
    r"\b(?:alive|dead|deceased|injured|hurt|bleeding|unconscious|breathing|hypotherm\w+|stretcher|medevac"
    r"|ambulance|needs?|(?:found|located|have|got) (?:him|her|them|the (?:subject|victim|child|boy|girl))"
    r"|(?:subject|victim) (?:found|located)|send help"
    r"|vivante?s?|en vie|decedee?s?|blessee?s?|saigne|inconsciente?s?|respire|civiere|brancard|besoin"
    r"|(?:l|les) (?:a|ai|avons) (?:re)?trouvee?s?|(?:sujet|victime|personne|enfant) (?:re)?trouvee?"
    r"|(?:re)?trouve (?:le sujet|la victime|la personne|l enfant)|(?:il|elle) est morte?)\b"
)


def may_be_stray(work: Work, draft: Draft, said: Said) -> bool:
    """Return whether the sender must first say that this message is their answer.

    Only a question that takes any words can swallow one; the others say what they could not read.
    """
    conversation = CONVERSATIONS[draft.conversation]
    if draft.field is None or conversation.priority == Priority.EMERGENCY:
        return False
    kind = _free_text(conversation.ask(draft.field))
    if kind is None or not (said.text or (said.place and isinstance(kind, Where))):
        return False
    if _is_labelled(conversation, said):
        return False
    if work.said_at - draft.touched_at > FORGOTTEN_AFTER:
        return True
    asks_for_a_name = isinstance(kind, Where) or kind.longest <= LONGEST_NAME
    return asks_for_a_name and reads_as_news(said.text)


def reads_as_news(text: str) -> bool:
    """Return whether the words report a find, an injury or a need."""
    return NEWS.search(bare(text)) is not None


def takes_any_words(ask: Ask) -> bool:
    return _free_text(ask) is not None


def _free_text(ask: Ask) -> Words | None:
    kind = ask.kind.inner if isinstance(ask.kind, Bounded) else ask.kind
    return kind if isinstance(kind, Words) and not isinstance(kind, Contact) else None


def _is_labelled(conversation: Conversation[Any], said: Said) -> bool:
    unlabelled, texts = split_pasted(conversation, said.text)
    return bool(texts) and not unlabelled
