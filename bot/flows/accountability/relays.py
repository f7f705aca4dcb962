"""Passes someone's words and files on, and tells them truthfully whether these arrived."""

from collections.abc import Mapping

from bot.engine import outbox
from bot.engine.card import note
from bot.engine.receipts import ON_SETTLED
from bot.engine.work import Priority, Work
from bot.rules.accountability import can_be_paged
from bot.wording import Text, _, plain
from db.models import Delivery, Member, OutboxRow, OutboxState

FILES = "mayday-file"
UNCAPTIONED = ("sticker", "video_note")  # Telegram shows no caption with these
PASSED = _("✅ Passed to command.")
NOT_PASSED = _("⛔ Rappel could not get that to command. Use the radio or call 9-1-1.")


def report(work: Work, recipients: list[Member], passed: Text = PASSED) -> None:
    """Tell the sender `passed`, unless no recipient can be reached."""
    reached = any(can_be_paged(work, one) for one in recipients)
    outbox.reply(work, note(passed if reached else NOT_PASSED), Priority.EMERGENCY)


def pass_file(
    work: Work,
    recipients: list[Member],
    file: Mapping[str, str],
    caption: Text,
    priority: Priority,
    album: str | None = None,
) -> None:
    """Send the file on. Its sender is answered when it has arrived or failed; once for a whole album."""
    origin = work.origin
    if not recipients:
        outbox.reply(work, note(NOT_PASSED), priority)
    topic = f"{FILES}:{origin.chat_id}:{album or origin.inbox_id}" if origin else None
    for member in recipients:
        content = {**file, "caption": plain(caption, work.reader_for(member))}
        if file["kind"] in UNCAPTIONED:
            outbox.tell(work, member, note(caption), priority)
        outbox.queue(work, member, Delivery.FILE, priority, content, topic=topic)


def _file_settled(work: Work, row: OutboxRow) -> None:
    sender = work.session.get(Member, row.ordered_by_id) if row.ordered_by_id else None
    rows = work.all(OutboxRow, topic=row.topic)
    priority = Priority(row.priority)
    if row.state == OutboxState.SENT:
        if sum(one.state == OutboxState.SENT for one in rows) == 1:
            outbox.tell(work, sender, note(PASSED), priority)
        return
    if row.member and can_be_paged(work, row.member):
        missed = _("⚠️ A file could not be delivered to you: {caption}", caption=row.content["caption"])
        outbox.tell(work, row.member, note(missed), priority)
    copies = [one for one in rows if one.content.get("file_id") == row.content.get("file_id")]
    if all(one.state == OutboxState.FAILED for one in copies):
        lost = note(_("⛔ Your file did not reach command. Write it instead, or use the radio."))
        chat_id = int((row.topic or "").split(":")[1])
        if sender:
            outbox.tell(work, sender, lost, priority)
        else:
            outbox.tell_account(work, chat_id, work.settings.language, lost, priority)


ON_SETTLED[FILES] = _file_settled
