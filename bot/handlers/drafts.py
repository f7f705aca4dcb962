"""The buttons and commands that move through any conversation."""

from bot.conversation import runner
from bot.conversation.declaration import CONVERSATIONS
from bot.conversation.pasted import split_pasted
from bot.conversation.prompt import DraftTap, title_of
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.work import Refusal, Work
from bot.handlers.registry import command, nobody, on_tap, unknown_button
from bot.handlers.updates import said_earlier
from bot.wording import _
from db.models import Draft, InboxRow

on_tap(DraftTap.CHOOSE)(runner.choose)
on_tap(DraftTap.SKIP)(runner.skip)
on_tap(DraftTap.CLEAR)(runner.clear)
on_tap(DraftTap.BACK)(runner.back)
on_tap(DraftTap.CANCEL)(runner.cancel)
on_tap(DraftTap.FIELDS)(runner.list_fields)
on_tap(DraftTap.EDIT)(runner.edit)
on_tap(DraftTap.CONFIRM)(runner.confirm)


def offer_forwarded(work: Work, draft: Draft, said: Said) -> None:
    """Someone else's words answer nothing until their sender says so."""
    work.exercise = draft.exercise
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
    said = said_earlier(row, work.member.telegram_id or 0)
    if said is None or not said.forwarded:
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
