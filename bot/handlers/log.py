"""Handles /log, which writes in the log of a callout or of a centre's event."""

from bot.cards.common import named
from bot.conversation import runner
from bot.conversation.declaration import Ask, Conversation
from bot.conversation.files import ATTACHED, Illustrated, already_attached, attach_with_caption
from bot.conversation.kinds import Words
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.work import Priority, Work
from bot.flows.callouts import dispatch
from bot.flows.operations import stored_files
from bot.flows.paperwork import attachments
from bot.handlers.evacuation import log as centre_log
from bot.handlers.registry import command
from bot.handlers.scope import allowed
from bot.rules.operations import base
from bot.wording import _, dotted
from db.models import Operation


def _log(work: Work, operation: Operation, entry: Illustrated) -> None:
    dispatch.log(work, operation, entry.text)
    for file in entry.files:
        if file["kind"] in stored_files.KEPT_KINDS:
            attachments.take_unasked(work, operation, file, entry.text)
        else:
            others = [one for one in base(work, operation) if one is not work.actor]
            outbox.send_file(work, others, file, dotted(work.member, operation.number), Priority.PAGE)


LOG = Conversation(
    "log",
    lambda context: named(context.subject),
    Illustrated,
    [Ask("text", _("Log entry"), _("What should be logged?"), Words(4096)), ATTACHED],
    lambda work, entry, operation: _log(work, operation, entry),
    sort=attach_with_caption("text"),
    about=Operation,
)


@command("log", "journal", _("Write in the log"), example=_("text"))
def log(work: Work, said: Said) -> None:
    if centre_log.takes(work, said, dispatch.may_log):
        return
    operation = allowed(work, said, dispatch.may_log, _("those taking part in the operation"))
    if said.text:
        _log(work, operation, Illustrated(text=said.text, **already_attached(said)))
    else:
        runner.start(work, LOG, operation, known=already_attached(said))
