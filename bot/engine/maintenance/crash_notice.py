"""Tells people when the bot stops on a fault. It bypasses the outbox, which may be the fault."""

import asyncio
import json
import logging
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from typing import TypeVar

from sqlalchemy import select

from bot.engine.card import Card, pages
from bot.engine.channel import Channel, Deaf, Parcel, Rejected, Sent
from bot.engine.contacts import TELEGRAM
from bot.engine.faults import DAMAGED, log_fault, shows_damage
from bot.engine.inbox import Glance, Router, cleaned
from bot.engine.message_versions import checksum
from bot.engine.store import Emptied, read_at
from bot.engine.work import Priority, Work
from bot.settings import Settings
from bot.wording import Reader, Text, _
from db.backup import admins_in, newest_with_members
from db.models import Delivery, InboxRow, InboxState, Member, Role, RoleGrant

log = logging.getLogger(__name__)
Found = TypeVar("Found")
PATIENCE_SECONDS = 10
MOST_ANSWERED = 20
JUST_NOW = timedelta(minutes=1)
REMIND_AFTER = timedelta(hours=1)
UPDATES_KEPT_FOR = timedelta(hours=25)
SAID_FILE = "last-words.json"  # a supervisor starts the bot again every few seconds, and nobody is told twice
OUT_OF_ORDER = Card(
    _("⚠️ Rappel is out of order"),
    [_("Your last message may have reached nobody. If it is urgent, use the radio or call 9-1-1.")],
)


class LastWords:
    def __init__(self, settings: Settings, now: datetime, channel: Channel, router: Router) -> None:
        self._settings = settings
        self._now = now
        self._channel = channel
        self._router = router
        self._file = settings.data_dir / SAID_FILE
        self._said: dict[str, float] = {}  # until when each thing is not said again
        with suppress(OSError, ValueError, TypeError, AttributeError):
            known = json.loads(self._file.read_text())
            self._said = {key: until for key, until in known.items() if until > now.timestamp()}

    async def say(self, error: BaseException) -> None:
        """Tell the admins, and those whose message is waiting. It never raises."""
        try:
            async with asyncio.timeout(PATIENCE_SECONDS):
                await self._tell_everyone(error)
        except TimeoutError:
            log.warning("Telegram did not answer, so nobody may know that Rappel has stopped")
        except Exception as second_error:
            log_fault(second_error)
        with suppress(OSError):
            self._file.write_text(json.dumps(self._said))

    async def _tell_everyone(self, error: BaseException) -> None:
        needs_a_restore = shows_damage(error) or isinstance(error, Emptied)
        admins = self._read(_admins) or self._admins_in_a_backup()
        # After any other fault the next start deals with what waits, so only an emergency is answered.
        waiting = [one for one in await self._waiting() if needs_a_restore or _is_urgent(one)]
        for glance in sorted(waiting, key=lambda one: one.priority)[:MOST_ANSWERED]:
            key = str(checksum(glance.identity, 8))
            if glance.sender_id and key not in self._said:
                await self._tell(key, UPDATES_KEPT_FOR, glance.sender_id, glance.language, OUT_OF_ORDER)
                await self._pass_on(key, glance, admins)
        advice = DAMAGED if needs_a_restore else _("The server's log has the details.")
        lines = [
            _("Until it runs again, no page or MAYDAY gets through. Use the radio and the phone."),
            advice,
        ]
        for chat_id, language in admins:
            card = Card(_("⚠️ Rappel has stopped on a fault"), lines)
            await self._tell(f"stopped {checksum(str(chat_id), 4)}", REMIND_AFTER, chat_id, language, card)

    async def _pass_on(self, key: str, glance: Glance, admins: list[tuple[int, str | None]]) -> None:
        """Give the admins the words of what may be a MAYDAY, unless it is known to be a stranger's."""
        theirs = select(Member.name).where(
            Member.with_chat(glance.sender_id or 0), Member.removed_at.is_(None)
        )
        names = self._read(lambda work: list(work.session.scalars(theirs)))
        if not _is_urgent(glance) or names == []:
            return
        who: Text = names[0] if names else _("Telegram account {number}", number=str(glance.sender_id))
        title = _("🆘 Rappel is out of order, and may not have passed on a message from {name}", name=who)
        card = Card(title, [_("It may be an emergency: {text}", text=glance.text or "MAYDAY")])
        for number, (chat_id, language) in enumerate(admins):
            await self._tell(f"{key} {number}", UPDATES_KEPT_FOR, chat_id, language, card)

    async def _waiting(self) -> list[Glance]:
        """Return the updates that are stored or still at Telegram. Those stay there for the next start."""
        updates = [json.loads(payload) for payload in self._read(_unfinished) or ()]
        with suppress(Deaf, Rejected):
            updates += await self._channel.fetch(None, wait=False)
        glances = [self._router.glance(cleaned(raw)) for raw in updates]
        return [one for one in glances if _is_urgent(one) or one.is_private_message]

    async def _tell(
        self, key: str, once_in: timedelta, chat_id: int, language: str | None, card: Card
    ) -> None:
        if key not in self._said:
            reader = Reader(language or self._settings.language, self._settings.timezone, self._now)
            result = await self._channel.deliver(Parcel(0, Delivery.MESSAGE, chat_id, pages(card, reader)[0]))
            if isinstance(result, Sent):
                self._said[key] = (self._now + once_in).timestamp()

    def _read(self, action: Callable[[Work], Found]) -> Found | None:
        try:
            return read_at(self._settings, self._now, action)
        except Exception:  # whatever is wrong with the database has been logged already
            return None

    def _admins_in_a_backup(self) -> list[tuple[int, str | None]]:
        backup = newest_with_members(self._settings.backup_folder)
        return admins_in(backup) if backup else []


def _is_urgent(glance: Glance) -> bool:
    return glance.priority == Priority.EMERGENCY


def _admins(work: Work) -> list[tuple[int, str | None]]:
    found = select(Member.chat_id, Member.language).where(
        Member.has_account,
        Member.grants.any(RoleGrant.role == Role.ADMIN),
        Member.removed_at.is_(None),
        ~Member.awaits_confirmation,
    )
    return [(chat_id, language) for chat_id, language in work.session.execute(found)]


def _unfinished(work: Work) -> list[str]:
    """Return the waiting updates, and emergencies just handled, whose messages may not have left yet."""
    lately = (InboxRow.priority == Priority.EMERGENCY) & (InboxRow.received_at > work.now - JUST_NOW)
    unfinished = (InboxRow.state == InboxState.WAITING) | lately
    newest = select(InboxRow.payload).where(unfinished, InboxRow.channel == TELEGRAM)
    return list(
        work.session.scalars(newest.order_by(InboxRow.priority, InboxRow.id.desc()).limit(MOST_ANSWERED))
    )
