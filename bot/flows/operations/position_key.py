"""Lends the key that sends a position to a MAYDAY's caller who is not out, and so has no keys."""

from bot.cards.callouts.words import POSITION_KEY, keys_of
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.work import Priority, Work
from bot.rules.accountability import own_mayday
from bot.wording import _
from db.models import Mayday, OutboxRow


def _topic(mayday: Mayday) -> str:
    return f"position_key:{mayday.id}"


def lend(work: Work, mayday: Mayday) -> None:
    """Give the actor the key, once. It needs a message of its own, since the question has buttons."""
    member = work.member
    if work.first(OutboxRow, topic=_topic(mayday), member_id=member.id):
        return
    card = Card(_("The key under the text box sends your position."), keys=[[POSITION_KEY]], bold=False)
    outbox.tell(work, member, card, Priority.REPLY, topic=_topic(mayday), quiet=True)


def take_back(work: Work, ended: Mayday) -> None:
    """Remove the key from those who were lent it, unless they have another use for it by now."""
    calls = [ended, *work.all(Mayday, merged_into_id=ended.id)]
    holders = [row.member for row in work.all(OutboxRow, topic=[_topic(one) for one in calls])]
    done = [one for one in holders if one and not (keys_of(work, one) or own_mayday(work, one))]
    card = Card(_("Your position is no longer needed."), keys=[], bold=False)
    outbox.tell(work, done, card, Priority.REPLY, quiet=True)
