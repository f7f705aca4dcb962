"""Handles the buttons and commands that move through any conversation."""

from bot.cards.taps import CommonTap
from bot.conversation import off_topic, runner
from bot.conversation.declaration import CONVERSATIONS
from bot.conversation.pasted import split_pasted
from bot.conversation.prompt import DraftTap, context_of, title_of
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Button, Card, note
from bot.engine.work import Priority, Refusal, Work
from bot.handlers.disambiguation import set_aside
from bot.handlers.registry import command, nobody, on_tap, split_command, unknown_button
from bot.handlers.translators import said_earlier
from bot.parsing.words import Unreadable
from bot.rules.operations import NOT_HOME, own_responses
from bot.wording import _
from db.models import Draft, DraftState, InboxRow

SENTENCE_WORDS = 4

on_tap(DraftTap.CHOOSE)(runner.choose)
on_tap(DraftTap.SKIP)(runner.skip)
on_tap(DraftTap.CLEAR)(runner.clear)
on_tap(DraftTap.BACK)(runner.back)
on_tap(DraftTap.CANCEL)(runner.cancel)
on_tap(DraftTap.FIELDS)(runner.list_fields)
on_tap(DraftTap.EDIT)(runner.edit)
on_tap(DraftTap.CONFIRM)(runner.confirm)


def hear_answer(work: Work, draft: Draft, said: Said) -> None:
    """Give a message to the draft in front. If it may be something else, say that nobody got it."""
    conversation = CONVERSATIONS[draft.conversation]
    field = draft.field
    if field and work.origin and off_topic.may_be_stray(work, draft, said):
        to_base = _send_to_base(work, said)
        work.turn_to(draft)
        use = DraftTap.USE.button(_("Use it"), draft, field, work.origin.inbox_id)
        title = _("⚠️ Your message was passed to nobody. Is it your answer to this question?")
        lines = [title_of(work, draft), conversation.ask(field).prompt]
        leave = DraftTap.CANCEL.button(_("Leave the question"), draft)
        outbox.reply(work, Card(title, lines, [to_base, [use, leave]], bold=False))
        return
    before = draft.answers
    runner.hear(work, draft, said)
    is_unchanged = draft.answers == before and draft.state == DraftState.OPEN
    is_routine = conversation.priority != Priority.EMERGENCY
    if is_routine and is_unchanged and _is_a_report(said) and _could_not_read(work, draft, field):
        with work.about(None):
            to_base = _send_to_base(work, said)
        if to_base:
            outbox.reply(work, note(_("If that was meant for base, it has not reached them."), to_base))


def _is_a_report(said: Said) -> bool:
    return len(said.text.split()) >= SENTENCE_WORDS or off_topic.reads_as_news(said.text)


def _could_not_read(work: Work, draft: Draft, field: str | None) -> bool:
    """Return False for an answer that has several readings, among which the card already asks."""
    if field is None:
        return True
    if "text" not in draft.unread.get(field, {}):
        return False
    kind = CONVERSATIONS[draft.conversation].ask(field).kind
    try:
        kind.read(context_of(work, draft), Said(draft.unread[field]["text"]))
    except Unreadable:
        return True
    return False


def _send_to_base(work: Work, said: Said) -> Button | None:
    if not (said.text and own_responses(work, work.member, *NOT_HOME)):
        return None
    return CommonTap.PICK.main(_("Send it to base"), set_aside(work, "log", said.text), None)


def offer_forwarded(work: Work, draft: Draft, said: Said) -> None:
    """Ask whether a forwarded message is the answer, since someone else's words are not by themselves."""
    work.turn_to(draft)
    conversation = CONVERSATIONS[draft.conversation]
    if work.origin and (draft.field or split_pasted(conversation, said.text)[1]):
        question = conversation.ask(draft.field).prompt if draft.field else title_of(work, draft)
        use = DraftTap.USE.button(_("Use it"), draft, draft.field, work.origin.inbox_id)
        title = _("That is a forwarded message. Your draft is kept. Use it as your answer?")
        outbox.reply(work, Card(title, [question], [use], bold=False))
    else:
        runner.hear(work, draft, Said())


@on_tap(DraftTap.USE)
def use_forwarded(work: Work, draft: Draft, field: str | None, row: InboxRow) -> None:
    said = said_earlier(row, work.member.chat_id)
    if said is None or (split_command(said.text) and not said.forwarded):
        raise unknown_button()
    runner.hear_forwarded(work, draft, field, said)


def _front(work: Work) -> Draft:
    draft = runner.front_draft(work)
    if draft is None:
        raise Refusal(_("You are not in a conversation. /status shows what is open."))
    return draft


@command("cancel", "annuler", _("Leave a conversation"))
def cancel(work: Work, said: Said) -> None:
    runner.cancel(work, _front(work))


@command("back", "precedent", _("Go back one question"), listed=nobody)
def back(work: Work, said: Said) -> None:
    draft = _front(work)
    runner.back(work, draft, draft.field)


@command("skip", "passer", _("Skip a question"), listed=nobody)
def skip(work: Work, said: Said) -> None:
    draft = _front(work)
    runner.skip(work, draft, draft.field)
