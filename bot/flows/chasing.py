"""Holds what the procedures' chases share: going on more slowly, and having someone phone the silent."""

from collections.abc import Callable, Iterable

from bot.cards.callouts.lists import silent_officers
from bot.engine import outbox
from bot.engine.card import Subject
from bot.engine.chase import CHASES, Rung
from bot.engine.work import Priority, Work
from bot.rules.desks import desk
from bot.rules.operations import alert_officers, dispatchers
from bot.wording import Text
from db.models import Member, Operation, Question, Role


def then_slowly(report: Callable[[Work, Subject, list[Question]], None]) -> list[Rung[Subject]]:
    """Return the rungs that end a chase which must not stop.

    Each reminds the silent and reports them again: after `follow_up`, then twice as long, then every
    four times as long.
    """

    def remind_and_report(work: Work, subject: Subject, silent: list[Question]) -> None:
        CHASES[silent[0].kind].remind(work, silent)
        report(work, subject, silent)

    return [
        Rung(lambda timers: timers.follow_up, remind_and_report),
        Rung(lambda timers: 2 * timers.follow_up, remind_and_report),
        Rung(lambda timers: 4 * timers.follow_up, remind_and_report, repeats=True),
    ]


def who_phones(
    work: Work, operation: Operation | None, callers: Iterable[Member | None], silent: list[Member]
) -> list[Member]:
    """Return the callers who have someone else to phone.

    A caller who is silent too cannot be relied on, so the next desk up that is not silent is added.
    """
    chosen = [one for one in dict.fromkeys(callers) if one]
    if not chosen or set(chosen) & set(silent):
        own = [dispatchers(work, operation), alert_officers(work, operation)] if operation else []
        above = [*own, *(desk(work, role).members for role in (Role.ALERT_OFFICER, Role.AREA_COMMAND))]
        heard = ([one for one in holders if one not in silent] for holders in above)
        chosen += next(filter(None, heard), [])
    return [one for one in dict.fromkeys(chosen) if set(silent) - {one}]


def report_silent(
    work: Work,
    operation: Operation | None,
    callers: Iterable[Member | None],
    title: Text,
    silent: list[Member],
    priority: Priority = Priority.PAGE,
) -> None:
    """Send each caller the phone numbers of the other people who have not answered."""
    for caller in who_phones(work, operation, callers, silent):
        outbox.tell(
            work, caller, silent_officers(title, [one for one in silent if one is not caller]), priority
        )
