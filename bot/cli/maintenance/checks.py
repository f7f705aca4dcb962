"""Checks a deployment for `rappel doctor`."""

import shutil
from collections.abc import Iterator
from datetime import timedelta

from sqlalchemy import text
from telegram import Bot
from telegram.error import TelegramError

from bot.channels.proxy_detection import cause_in
from bot.cli.console import how_to_restore
from bot.engine.listener import WEBHOOK_PATH
from bot.engine.maintenance import clock_steps, health, hourly
from bot.engine.store import Store, read_at
from bot.engine.work import Work
from bot.rules.phrases import fault_in_phrases
from bot.settings import Settings
from bot.wording import Text, _
from db.models import Heartbeat, InboxRow, InboxState, TimerRow

Finding = tuple[str, Text]
SOUND = "✓"
WARNING = "!"
FAULT = "✗"
MEGABYTE = 1024 * 1024
LITTLE_ROOM = 1000 * MEGABYTE
NO_ROOM = 50 * MEGABYTE
RECENTLY = timedelta(days=1)
STALLS = {
    health.Part.POLLING: _("Nothing has been heard from Telegram for over a minute."),
    health.Part.HANDLING: _("A message has waited over a minute to be handled."),
    health.Part.TIMERS: _("A timer is over a minute late."),
    health.Part.SENDING: _("Messages are owed, and none has left for over a minute."),
}


async def check_webhook(settings: Settings, bot: Bot) -> list[Finding]:
    try:
        webhook = await bot.get_webhook_info()
    except TelegramError as error:
        return [(WARNING, _("Telegram does not answer ({cause}).", cause=cause_in(error)))]
    if webhook.url and not (settings.webhook or webhook.url.endswith(WEBHOOK_PATH)):
        return [
            (FAULT, _("Another program's webhook takes this bot's updates. Give Rappel a bot of its own."))
        ]
    if settings.webhook and webhook.url != f"{settings.site_url}{WEBHOOK_PATH}":
        return [(WARNING, _("The webhook is not set. A node that runs polls instead; its log says why."))]
    if settings.webhook and webhook.pending_update_count and webhook.last_error_message:
        return [(WARNING, _("Telegram cannot reach the webhook: {cause}", cause=webhook.last_error_message))]
    return []


def check_deployment(store: Store) -> list[Finding]:
    working, standing_by = store.lease.nodes()

    def findings(work: Work) -> Iterator[Finding]:
        if fault := fault_in_phrases(store.settings):
            yield FAULT, _("The network's phrases are not in use. {why}", why=fault)
        if working:
            yield SOUND, _("Working: {node}", node=working)
            yield from ((FAULT, STALLS[part]) for part in health.stalled(work))
        else:
            yield WARNING, _("Rappel is not running.")
        yield from ((SOUND, _("Standing by: {node}", node=node)) for node in standing_by)
        if working and store.lease.shared and not standing_by:
            yield WARNING, _("No node is standing by.")
        yield from _own_faults(work)
        yield from _clock(work)
        yield from _storage(work)
        if work.settings.heartbeat_url is None:
            yield WARNING, _("Without heartbeat_url, nobody is told if Rappel stops.")

    return read_at(store.settings, store.clock.now(), lambda work: list(findings(work)))


def _own_faults(work: Work) -> Iterator[Finding]:
    if failing := work.all(TimerRow, TimerRow.failures > 0):
        yield FAULT, _("Timers that keep failing: {count}. The log has the details.", count=len(failing))
    recent = InboxRow.received_at > work.now - RECENTLY
    if aside := work.all(InboxRow, InboxRow.state == InboxState.SET_ASIDE, recent):
        yield WARNING, _("Messages set aside in the last day: {count}.", count=len(aside))


def _clock(work: Work) -> Iterator[Finding]:
    heartbeat = work.first(Heartbeat)
    if heartbeat is None:
        return
    if heartbeat.clock_ahead:
        yield FAULT, clock_steps.difference(timedelta(seconds=heartbeat.clock_ahead))
    elif heartbeat.listening_at > work.now + clock_steps.WORTH_TELLING:
        yield FAULT, _("The server's clock reads earlier than when Rappel last ran: it was set back.")
    elif heartbeat.clock_stepped_at and heartbeat.clock_stepped_at > work.now - RECENTLY:
        yield WARNING, _("The server's clock jumped in the last day: {time}", time=heartbeat.clock_stepped_at)


def _storage(work: Work) -> Iterator[Finding]:
    settings = work.settings
    database = work.session.get_bind().engine
    if database.name == "sqlite":
        if (verdict := work.session.scalar(text("PRAGMA quick_check(1)"))) != "ok":
            yield FAULT, _("The database is damaged: {cause}", cause=str(verdict).splitlines()[-1])
            yield from ((FAULT, line) for line in how_to_restore(settings))
        if (free := shutil.disk_usage(str(database.url.database)).free) < LITTLE_ROOM:
            sign = FAULT if free < NO_ROOM else WARNING
            yield sign, _("The disk has {size} MB left. On a full disk Rappel stops.", size=free // MEGABYTE)
    last = max(hourly.daily_backups(settings), default=None)
    if last and work.now - last < hourly.BACKUP_EVERY + 2 * hourly.EVERY:
        yield SOUND, _("Last daily backup: {time}", time=last)
    elif settings.backups.keep:
        yield (
            WARNING,
            _("{folder} has no daily backup from the last day.", folder=str(settings.backup_folder)),
        )
