"""Keeps a fault in one page from stopping the other pages, or Telegram's."""

from collections.abc import Callable
from typing import TypeVar

from bot.engine.faults import log_fault
from bot.engine.store import DATABASE_TROUBLE
from bot.engine.work import Work

Result = TypeVar("Result")


def guarded(work: Work, action: Callable[[], Result]) -> Result | None:
    try:
        with work.session.begin_nested():
            return action()
    except DATABASE_TROUBLE:
        raise
    except Exception as error:
        log_fault(error)
        return None
