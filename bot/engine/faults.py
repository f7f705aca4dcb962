"""Reports the bot's own faults, without the words or names of the people involved."""

import logging
import os
import sqlite3
import traceback
from pathlib import Path

from bot.engine.card import Card
from bot.engine.outbox import tell
from bot.engine.work import Priority, Work
from bot.wording import Text, _
from db.connection import is_damage
from db.models import Member, Role, RoleGrant

log = logging.getLogger(__name__)
# Their texts name code or tables, and never a value.
ABOUT_THE_CODE = (
    AttributeError,
    ImportError,
    NameError,
    RecursionError,
    ZeroDivisionError,
    sqlite3.DatabaseError,
)
DAMAGED = _("The database is damaged. Stop Rappel and restore a backup: rappel restore FILE --replace")


def causes(error: BaseException) -> list[BaseException]:
    """Return the exceptions inside any groups, each followed by those that led to it."""
    if isinstance(error, BaseExceptionGroup):
        return [cause for inner in error.exceptions for cause in causes(inner)]
    chain = [error]
    while earlier := chain[-1].__cause__ or (
        None if chain[-1].__suppress_context__ else chain[-1].__context__
    ):
        if earlier in chain or isinstance(earlier, BaseExceptionGroup):
            break
        chain.append(earlier)
    return chain


def shows_damage(error: BaseException) -> bool:
    return any(map(is_damage, causes(error)))


def log_fault(error: BaseException) -> None:
    """Log a fault, mostly by type and place alone, since its text may quote a message or the token."""
    log.error("%s", "; after ".join(map(_described, causes(error))), extra={"fault": error})
    if shows_damage(error):
        log.warning("The database is damaged. Stop Rappel, then: rappel restore BACKUP --replace")


def _described(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    path = " > ".join(f"{Path(frame.filename).name}:{frame.lineno}" for frame in frames)
    if isinstance(error, OSError):
        detail = os.strerror(error.errno) if isinstance(error.errno, int) else ""
    else:
        detail = str(error).partition("\n")[0] if isinstance(error, ABOUT_THE_CODE) else ""
    return f"{type(error).__name__} at {path}" + (f" ({detail})" if detail else "")


def report_fault(
    work: Work, error: BaseException, *lines: Text, priority: Priority = Priority.NOTICE
) -> None:
    log_fault(error)
    card = Card(
        _("⚠️ Fault in Rappel"),
        [*lines, DAMAGED if shows_damage(error) else _("The server's log has the details.")],
    )
    tell_admins(work, card, priority)


def tell_admins(work: Work, card: Card, priority: Priority = Priority.NOTICE, topic: str = "fault") -> None:
    admins = work.all(Member, Member.grants.any(RoleGrant.role == Role.ADMIN))
    tell(work, [admin for admin in admins if admin.roles], card, priority, topic=topic, merge=True)
