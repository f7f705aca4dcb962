"""Recognises buttons that were sent after the backup from which the database was restored.

Their numbers have since been given to other things: an old Acknowledge would name a new MAYDAY.
"""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import update

from bot.engine.deliveries import buttons_on
from bot.engine.work import Work
from bot.settings import Settings
from db.models import CardCopy, Delivery, Gap, Heartbeat, OutboxRow

RESTORED_FILE = "restored"  # left in the data folder by `rappel restore`, for the next start
DRIFT = timedelta(minutes=2)  # between the machine's clock and Telegram's
LAST_MOMENTS = timedelta(seconds=15)  # a bot that stops has worked for up to this long since its last note


@dataclass(frozen=True)
class Pressed:
    """The bot's message under a tap, dated by Telegram."""

    chat_id: int
    message_id: int
    sent_at: datetime
    edited_at: datetime | None
    data: str


def note_start(work: Work, heartbeat: Heartbeat, stopped_at: datetime) -> None:
    """Record the gap that ends now. A copy of the file, put back by hand, looks like any other stop."""
    ahead = timedelta(seconds=heartbeat.clock_ahead or 0)
    restored = (work.settings.data_dir / RESTORED_FILE).exists()
    if restored:
        work.session.execute(update(CardCopy).values(digest=None))  # they may show what was lost
    since = stopped_at - ahead
    until = work.now - ahead
    just_before = work.first(Gap, ~Gap.restored, Gap.until.between(since - LAST_MOMENTS, since))
    if just_before and not restored:  # a crash loop makes one gap
        just_before.until = until
    else:
        work.add(Gap(since=since, until=until, restored=restored))


def forget_the_restore(settings: Settings) -> None:
    """Call this once the gap has been committed."""
    with suppress(OSError):
        (settings.data_dir / RESTORED_FILE).unlink()


def is_from_a_lost_future(work: Work, pressed: Pressed, sent: OutboxRow | None) -> bool:
    """Return whether the button was written at a time of which the database knows nothing."""
    if sent is None:
        gaps = _around(work, pressed.sent_at)
        if any(gap.restored and gap.since < pressed.sent_at for gap in gaps):
            return True
        return bool(gaps) and not _may_be_a_repeat(work, pressed)
    if sent.card is None or pressed.edited_at is None:
        return False
    edited_meanwhile = any(
        gap.restored or gap.since + LAST_MOMENTS < pressed.edited_at
        for gap in _around(work, pressed.edited_at)
    )
    return edited_meanwhile and pressed.data not in buttons_on(work, sent, sent.card)


def _around(work: Work, moment: datetime) -> list[Gap]:
    near = work.all(Gap, Gap.since <= moment + DRIFT, Gap.until >= moment)
    # Telegram's dates are in whole seconds, and the second of a start may be on either side of it.
    return [gap for gap in near if gap.restored or (gap.until and moment < gap.until.replace(microsecond=0))]


def _may_be_a_repeat(work: Work, pressed: Pressed) -> bool:
    """Return whether it may be the first, unrecorded copy of a message sent twice around a crash."""
    unfinished = OutboxRow.finished_at.is_(None)
    return work.exists(
        OutboxRow,
        OutboxRow.chat_id == pressed.chat_id,
        OutboxRow.delivery == Delivery.MESSAGE,
        OutboxRow.attempts > 0,
        (OutboxRow.attempts > 1) | OutboxRow.message_id.is_(None),
        OutboxRow.created_at <= pressed.sent_at + DRIFT,
        unfinished | (OutboxRow.finished_at >= pressed.sent_at - DRIFT),
    )
