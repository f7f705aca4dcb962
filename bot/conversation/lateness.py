"""Decides whether a typed yes may confirm a preview, and warns of an old or repeated order."""

from datetime import datetime, timedelta
from typing import Any

from bot.conversation.declaration import Context, Conversation
from bot.engine.work import Priority, Work
from bot.parsing.words import bare
from bot.wording import Hour, Minutes, Text, _
from db.models import CardCopy, Delivery, Draft, DraftState, OutboxRow, OutboxState

# On weak signal a command and its yes arrive together, before the preview can be read.
QUICK_SUCCESSION = timedelta(seconds=30)
YES_STANDS_FOR = timedelta(minutes=10)
AGE_SHOWN_AFTER = timedelta(minutes=2)
REPEAT_WITHIN = timedelta(hours=1)


def shown_at(work: Work, copy: CardCopy | None, message_id: int | None) -> datetime | None:
    """Return when the card reached the chat, or None if it was not there before that message was sent.

    Telegram numbers a private chat's messages in order, so this does not depend on two clocks agreeing.
    A message with no number was typed on a page or picked by a button, with the card in view.
    """
    if not message_id:
        return work.now
    if copy is None or copy.message_id is None or copy.message_id > message_id:
        return None
    messages = work.all(OutboxRow, card_id=copy.id, delivery=Delivery.MESSAGE)
    if any(row.state in (OutboxState.WAITING, OutboxState.SENDING) for row in messages):
        return None
    times = [row.finished_at for row in messages if row.state == OutboxState.SENT and row.finished_at]
    return max(times, default=work.said_at)


def may_confirm(
    conversation: Conversation[Any], context: Context, draft: Draft, shown: datetime | None
) -> bool:
    """Return whether a typed yes confirms this draft, whose preview reached its sender at `shown`."""
    work = context.work
    if shown:
        return work.now - max(work.said_at, shown) <= YES_STANDS_FOR
    if draft.held_at or work.now - (draft.said_at or draft.touched_at) > QUICK_SUCCESSION:
        return False
    return conversation.priority == Priority.EMERGENCY or not _already_sent(conversation, context, draft)


def warnings(conversation: Conversation[Any], context: Context, draft: Draft) -> list[Text]:
    """Return the lines that head a preview whose order is old or a repeat."""
    lines = [_age(context.work, draft), _already_sent(conversation, context, draft)]
    if draft.repeated_at:
        twice = _("You also typed this at {time}. It will be sent only once.", time=Hour(draft.repeated_at))
        lines.append(twice)
    return lines


def _age(work: Work, draft: Draft) -> Text:
    said_at = draft.said_at or draft.touched_at
    if draft.touched_at - said_at > AGE_SHOWN_AFTER:
        return _(
            "⏳ You typed this {length} ago ({time}), and it has not been sent. "
            "Confirm it now if it is still needed.",
            length=Minutes(work.now - said_at),
            time=Hour(said_at),
        )
    if draft.held_at:
        return _("⏳ This has not been sent: your yes came before this preview. Read it, then confirm.")
    return None


def _already_sent(conversation: Conversation[Any], context: Context, draft: Draft) -> Text:
    if warning := conversation.repeats(context, conversation.validated(context)):
        return warning
    confirmed = context.work.all(
        Draft,
        Draft.member_id == draft.member_id,
        Draft.state == DraftState.DONE,
        Draft.conversation == draft.conversation,
        Draft.touched_at > context.work.now - REPEAT_WITHIN,
    )
    same = [one for one in confirmed if is_repeat(draft, one)]
    if not same:
        return None
    return _(
        "⚠️ You already confirmed the same thing at {time}. Confirm only to do it a second time.",
        time=Hour(same[-1].touched_at),
    )


def is_repeat(draft: Draft, earlier: Draft) -> bool:
    """Return whether two drafts of one conversation give the same order."""
    same_subject = (draft.subject_id, draft.exercise_id) == (earlier.subject_id, earlier.exercise_id)
    return same_subject and _are_alike(draft.answers, earlier.answers)


def _are_alike(first: Any, second: Any) -> bool:
    """Return whether two answers match, apart from case, punctuation and a few minutes.

    "In 2 h", typed twice, gives two times a few minutes apart.
    """
    if isinstance(first, dict) and isinstance(second, dict):
        return all(_are_alike(first.get(key), second.get(key)) for key in {*first, *second})
    if not (isinstance(first, str) and isinstance(second, str)):
        return bool(first == second)
    try:
        return abs(datetime.fromisoformat(first) - datetime.fromisoformat(second)) <= YES_STANDS_FOR
    except (ValueError, TypeError):
        return bare(first) == bare(second)
