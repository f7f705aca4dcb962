"""Follows the stand-down and the closing of an operation in its paperwork."""

from bot.cards.common import named
from bot.cards.paperwork.words import FormTap
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.chase import CHASES
from bot.engine.work import Work
from bot.rules.operations import base
from bot.rules.paperwork.record import Record
from bot.rules.question_kinds import Asked
from bot.wording import _, dotted
from db.models import Operation, OperationKind, PostKind, Sheet


def _stop_asking(work: Work, operation: Operation, *kinds: Asked) -> None:
    for sheet in work.all(Sheet, operation_id=operation.id):
        for kind in kinds:
            CHASES[kind].close(work, sheet)


def stood_down(work: Work, operation: Operation) -> None:
    _stop_asking(work, operation, Asked.BRIEFING)
    out = [line for line in Record(work, operation).filled("303").rows["items"] if line["missing"]]
    if out:
        card = Card(
            _("Equipment still out: {operation}", operation=named(operation)),
            [dotted((line["missing"], "×", line["item"]), line["holder"]) for line in out],
            [FormTap.FORM.main(_("Take it back in (303)"), operation, "303")],
        )
        outbox.tell(work, operation.holder(PostKind.LOGISTICS_OFFICER) or base(work, operation), card)


def closed(work: Work, operation: Operation) -> None:
    if operation.kind == OperationKind.RESPONSE:
        _stop_asking(work, operation, Asked.BRIEFING, Asked.MESSAGE, Asked.SIGNATURE)
        for member in Record(work, operation).scene().walk_ins:
            # One whom an admin has since linked has joined the network.
            member.removed_at = member.removed_at or (None if member.has_account else work.now)
