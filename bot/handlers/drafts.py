"""The buttons and commands that move through any conversation."""

from bot.conversation import runner
from bot.conversation.prompt import DraftTap
from bot.conversation.said import Said
from bot.engine.work import Refusal, Work
from bot.handlers.registry import command, nobody, on_tap
from bot.wording import _
from db.models import Draft

on_tap(DraftTap.CHOOSE)(runner.choose)
on_tap(DraftTap.SKIP)(runner.skip)
on_tap(DraftTap.CLEAR)(runner.clear)
on_tap(DraftTap.BACK)(runner.back)
on_tap(DraftTap.CANCEL)(runner.cancel)
on_tap(DraftTap.FIELDS)(runner.list_fields)
on_tap(DraftTap.EDIT)(runner.edit)
on_tap(DraftTap.CONFIRM)(runner.confirm)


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
