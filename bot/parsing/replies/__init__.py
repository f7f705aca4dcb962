"""Reads everyday replies, such as "dispo" or "home safe", in French, English or both."""

from collections.abc import Collection
from datetime import datetime, tzinfo

from bot.parsing.replies.meanings import Meaning, Reply, State
from bot.parsing.replies.phrases import BadPhrases, Phrases, load_phrases
from bot.parsing.words import bare

__all__ = ["BadPhrases", "Meaning", "Phrases", "Reply", "State", "load_phrases", "read_reply"]

WORDS = {
    State.POLLED: {
        "yes|oui|1|dispo": Meaning.YES,
        "later|plus tard|2": Meaning.LATER,
        "no|non|3": Meaning.NO,
    },
    State.TOLD_TO_GO: {"en route|on my way": Meaning.EN_ROUTE, "ok|recu": Meaning.ACK},
    State.EN_ROUTE: {"arrived|arrive": Meaning.ARRIVED},
    State.ON_SCENE: {"heading home|je rentre": Meaning.LEAVING},
    State.HOMEWARD: {"home|a la maison": Meaning.HOME},
    State.CHECK_IN: {"ok|all good|tout va bien": Meaning.OK},
    State.RECEIPT: {"ok|copy|recu": Meaning.ACK},
}


def read_reply(
    text: str,
    state: State,
    now: datetime,
    zone: tzinfo,
    *,
    phrases: Phrases | None = None,
    asked_for: datetime | None = None,
    names: Collection[str] = (),
) -> Reply:
    """Return what the text means from someone in this state."""
    for words, meaning in WORDS.get(state, {}).items():
        if "?" not in text and bare(text) in words.split("|"):
            return Reply(meaning)
    return Reply(None)
