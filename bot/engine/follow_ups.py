"""Keeps an emergency's alarm safe from everything else that its action does.

The alarm and its chase are written first. Each further step runs in a savepoint of its own, so that one
which fails is undone alone.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from bot.engine import outbox
from bot.engine.card import note
from bot.engine.faults import log_fault, report_fault
from bot.engine.store import DATABASE_TROUBLE
from bot.engine.work import Priority, Work
from bot.wording import Text, _

Found = TypeVar("Found")
STEP_FAILED = _("A step that goes with an alarm failed. The alarm itself was not held back.")


@contextmanager
def follow_up(
    work: Work, if_it_fails: Text = None, tell: outbox.Recipients = None, *, summary: Text = STEP_FAILED
) -> Iterator[None]:
    """Run the block so that any exception, a Refusal included, undoes only the block.

    The admins get a report. `if_it_fails` says what did not happen; it is added to the report and sent to
    `tell`, the people who must now do it by hand. Trouble with the database is raised, since the store
    then runs the whole action again.
    """
    toast = work.toast
    savepoint = work.session.begin_nested()
    try:
        # A step about an exercise must not leave the rest of a real action marked as one.
        with work.about(work.exercise), savepoint:
            yield
    except DATABASE_TROUBLE:
        raise
    except Exception as error:
        work.toast = toast
        _report(work, error, summary, if_it_fails, tell)


def or_else(work: Work, read: Callable[[], Found], default: Found) -> Found:
    """Return what `read` finds, or `default` if it fails. It guards what an alarm looks up beforehand."""
    with follow_up(work):
        return read()
    return default


def _report(work: Work, error: Exception, summary: Text, what: Text, tell: outbox.Recipients) -> None:
    try:
        with work.session.begin_nested():
            if what:
                outbox.tell(work, tell, note(what), Priority.SAFETY)
            with work.about(None):
                report_fault(work, error, summary, what)
    except DATABASE_TROUBLE:
        raise
    except Exception as second_error:
        log_fault(second_error)
