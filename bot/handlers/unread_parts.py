"""Sends base the parts of a message that nothing else took, or tells their sender."""

from collections.abc import Sequence

from sqlalchemy import inspect

from bot.cards.taps import CommonTap
from bot.conversation.said import Said
from bot.engine import outbox
from bot.engine.card import ButtonRow, Card, note
from bot.engine.work import Priority, Work
from bot.flows.accountability import events, relays
from bot.handlers.accountability import trouble_words
from bot.handlers.accountability.distress import declare_button
from bot.handlers.disambiguation import set_aside
from bot.rules.operations import NOT_HOME, OUT, base, own_responses
from bot.wording import _, dotted, plain
from db.models import InboxRow

PASSED_TO_BASE = ("video", "video_note", "audio", "document")  # photos and voice notes are also kept


def pass_to_base(work: Work, said: Said) -> bool:
    """Send base a video or document from someone who is out, and return whether there was one."""
    out = own_responses(work, work.member, *OUT)
    if not (out and said.file and said.file["kind"] in PASSED_TO_BASE):
        return False
    operation = max(out, key=lambda one: (not one.operation.exercise, one.stage_since)).operation
    officers = [one for one in base(work, operation) if one is not work.actor]
    if not officers:
        return False
    work.turn_to(operation)
    work.despite_a_pause = True
    events.FILE_PASSED.record(work, operation, text=said.text, file_id=said.file["file_id"])
    caption = dotted(work.member, operation.number, said.text)
    relays.pass_file(work, officers, said.file, caption, Priority.NOTICE, said.album)
    return True


def account_for_file(work: Work, said: Said) -> None:
    """Tell the sender when a caption was used, as a command or an answer, and its file was not."""
    if said.file and said.text and not _is_stored(work, said.file["file_id"]):
        outbox.reply(
            work, note(_("⚠️ Only your words were read. The file went to nobody: send it by itself."))
        )


def _is_stored(work: Work, file_id: str) -> bool:
    """Return whether the file's id was written in any row: an attachment, draft, errand or message."""
    work.session.flush()
    rows = (row for row in work.session if not isinstance(row, InboxRow))
    values = (value for row in rows for value in inspect(row, raiseerr=True).dict.values())
    return any(file_id in str(value) for value in values if isinstance(value, str | dict | list))


def not_understood(work: Work, said: Said, meanings: Sequence[ButtonRow] = ()) -> None:
    """Say that nobody got the message, since its sender may believe that someone did."""
    if trouble_words.hear_leftover(work, said):
        return
    words = said.text or plain(said.place, work.reader())
    can_log = words and own_responses(work, work.member, *NOT_HOME)
    log = CommonTap.PICK.main(_("Send it to base"), set_aside(work, "log", words), None) if can_log else None
    declare = declare_button(work) if own_responses(work, work.member, *OUT) else None
    home = CommonTap.COMMAND.button(_("What I can do now"), "start")
    title = _("I did not understand, and passed it to nobody.")
    outbox.reply(
        work, Card(title, [_("In danger, write MAYDAY.")], [*meanings, log, declare, home], bold=False)
    )
