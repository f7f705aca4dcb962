"""Runs the working node's hourly round: erase what has expired, then make the day's backup if it is due."""

import asyncio
import logging
import shutil
import sys
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

from bot.engine.card import Card
from bot.engine.faults import log_fault, tell_admins
from bot.engine.maintenance import retention
from bot.engine.store import Store
from bot.settings import Settings
from bot.wording import _
from db.backup import SCRATCH
from db.lease import LeaseLost

log = logging.getLogger(__name__)
FIRST_AFTER = timedelta(minutes=1)  # a start has more pressing things to do
EVERY = timedelta(hours=1)
BACKUP_EVERY = timedelta(days=1)
BACKUP_NAME = "rappel-%Y%m%dT%H%MZ.backup"


def daily_backups(settings: Settings) -> dict[datetime, Path]:
    """Return the daily backups by time, oldest first. Files by other names are not Rappel's to delete."""
    found = {}
    for path in sorted(settings.backup_folder.glob("rappel-*.backup")):
        try:
            found[datetime.strptime(path.name, BACKUP_NAME).replace(tzinfo=UTC)] = path
        except ValueError:
            continue
    return found


async def run(store: Store) -> None:
    due = store.clock.now() + FIRST_AFTER
    told_at = None
    while True:
        await store.clock.sleep_until(due)
        now = store.clock.now()
        due = now + EVERY
        try:
            await retention.sweep(store)
        except LeaseLost:
            raise
        except Exception as error:  # no chore is worth stopping the paging for
            log_fault(error)
        if cause := await _back_up_if_due(store.settings, now):
            log.warning("The daily backup failed: %s", cause)
            if told_at is None or now - told_at >= BACKUP_EVERY:
                card = Card(_("⚠️ The daily backup failed"), [cause, _("It is tried again each hour.")])
                await store.run(partial(tell_admins, card=card))
                told_at = now


async def _back_up_if_due(settings: Settings, now: datetime) -> str | None:
    """Make the day's backup and delete the oldest ones. Return the cause of a failure."""
    try:
        if not settings.backups.keep or any(now - BACKUP_EVERY < at <= now for at in daily_backups(settings)):
            return None
        settings.backup_folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for scratch in settings.backup_folder.glob(f"{SCRATCH}*"):  # left by a backup that was killed
            if scratch.stat().st_mtime < (now - BACKUP_EVERY).timestamp():
                shutil.rmtree(scratch, ignore_errors=True)
        if cause := await _back_up(settings, settings.backup_folder / now.strftime(BACKUP_NAME)):
            return cause
        past = [path for at, path in daily_backups(settings).items() if at <= now]
        for path in past[: -settings.backups.keep]:
            path.unlink()
    except OSError as error:
        return f"{settings.backup_folder}: {error.strerror}"
    return None


async def _back_up(settings: Settings, path: Path) -> str | None:
    """Back up in another process: a thread that copies rows would keep the interpreter from a MAYDAY."""
    pipe = asyncio.subprocess.PIPE
    child = await asyncio.create_subprocess_exec(
        sys.executable, "-P", "-m", "db.backup", path, stdin=pipe, stderr=pipe
    )
    _output, errors = await child.communicate(settings.database.encode())  # arguments are public
    lines = errors.decode(errors="replace").splitlines() or [f"exit status {child.returncode}"]
    return lines[-1] if child.returncode else None
