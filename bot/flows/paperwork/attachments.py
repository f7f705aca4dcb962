"""Stores the photos in a form, and the photos and voice notes that searchers send unasked."""

import base64
from collections.abc import Mapping, Sequence

from bot.cards.common import named
from bot.cards.paperwork.words import FormTap
from bot.engine import outbox
from bot.engine.card import note
from bot.engine.outbox import Recipients
from bot.engine.work import Priority, Refusal, Work
from bot.flows.operations import stored_files
from bot.flows.paperwork import editing, events
from bot.flows.paperwork.editing import Cell
from bot.rules.operations import base, helps_run
from bot.rules.paperwork.geography import LETTERS, label_of
from bot.wording import Text, _, dotted
from db.models import Attachment, Operation

MOST_PHOTOS = 12  # in one field


def add_photo(work: Work, cell: Cell, file: Mapping[str, str] | bytes) -> None:
    sheet = cell.sheet
    operation = cell.sheet.operation
    editing.must_be_writable(work, cell)
    attachment = stored_files.keep(
        work, operation, file, "" if isinstance(file, bytes) else file.get("caption", "")
    )
    place_in(work, cell, attachment)
    if sheet.form in LETTERS and not operation.closed_at:
        others = [one for one in base(work, operation) if one is not work.actor]
        forward(work, [attachment], others, dotted(label_of(sheet), work.member, attachment.caption))


def place_in(work: Work, cell: Cell, attachment: Attachment) -> None:
    editing.must_be_writable(work, cell)
    here = (Attachment.sheet_id == cell.sheet.id, Attachment.field == cell.field.key)
    if work.count(Attachment, *here, Attachment.removed_at.is_(None)) >= MOST_PHOTOS:
        raise Refusal(_("A field takes at most {most} photos.", most=MOST_PHOTOS))
    attachment.sheet = cell.sheet
    attachment.field = cell.field.key
    editing.store(work, cell.sheet, {})


def remove_photo(work: Work, cell: Cell, attachment: Attachment) -> None:
    editing.must_be_writable(work, cell)
    if (attachment.sheet, attachment.field) != (cell.sheet, cell.field.key):
        raise Refusal(_("This photo comes from another form. Remove it there."))
    attachment.removed_at = work.now
    editing.store(work, cell.sheet, {})


def forward(work: Work, files: Sequence[Attachment] | None, recipients: Recipients, caption: Text) -> None:
    for one in files or ():
        source = {"file_id": one.file_id} if one.file_id else _uploaded(one)
        outbox.send_file(work, recipients, {"kind": one.kind, **source}, caption, Priority.NOTICE)


def _uploaded(attachment: Attachment) -> dict[str, str]:
    return {"name": f"{attachment.id}.jpg", "base64": base64.b64encode(attachment.content or b"").decode()}


def take_unasked(work: Work, operation: Operation, file: Mapping[str, str], caption: str) -> None:
    """Store a file sent unasked and pass it to base, as its sender may have nobody else to tell."""
    work.despite_a_pause = True
    attachment = stored_files.keep(work, operation, file, caption)
    events.ATTACHED.record(work, operation, number=attachment.id, text=caption and f"– {caption}")
    told = [] if helps_run(work, work.member, operation) else base(work, operation)
    forward(work, [attachment], told, dotted(work.member, operation.number, caption))
    done = _("✅ Kept with {operation}, and passed to base.") if told else _("✅ Kept with {operation}.")
    as_clue = FormTap.AS_CLUE.main(_("It is a clue"), attachment) if attachment.kind == "photo" else None
    outbox.reply(work, note(done.filled(operation=named(operation)), as_clue))
