"""Reports the bot's own faults, without the words or names of the people involved."""

import logging
import traceback
from pathlib import Path

from bot.engine.card import Card
from bot.engine.outbox import tell
from bot.engine.work import Priority, Work
from bot.wording import Text, _
from db.models import Member, Role, RoleGrant

log = logging.getLogger(__name__)


def log_fault(error: BaseException) -> None:
    """An exception's text may quote a message or the token, so only its type and place are logged."""
    frames = traceback.extract_tb(error.__traceback__)
    path = " > ".join(f"{Path(frame.filename).name}:{frame.lineno}" for frame in frames)
    log.error("%s at %s", type(error).__name__, path, extra={"fault": error})


def report_fault(
    work: Work, error: BaseException, *lines: Text, priority: Priority = Priority.NOTICE
) -> None:
    log_fault(error)
    card = Card(_("⚠️ Fault in Rappel"), [*lines, _("The server's log has the details.")])
    tell_admins(work, card, priority)


def tell_admins(work: Work, card: Card, priority: Priority = Priority.NOTICE) -> None:
    admins = work.all(Member, Member.grants.any(RoleGrant.role == Role.ADMIN))
    tell(work, [admin for admin in admins if admin.roles], card, priority, topic="fault", merge=True)
