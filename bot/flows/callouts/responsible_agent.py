"""Asks again for the responsible agent, the one fact that a callout must have."""

from bot.cards.callouts.board import Tool
from bot.cards.callouts.words import CalloutTap
from bot.cards.common import named
from bot.engine import outbox
from bot.engine.card import Card
from bot.engine.timers import Alarm
from bot.engine.work import Work
from bot.rules.operations import alert_officers, dispatchers
from bot.wording import _
from db.models import Operation


def is_missing(operation: Operation) -> bool:
    """Return whether a callout that is still running has no responsible agent on record."""
    is_running = not (operation.stood_down_at or operation.closed_at)
    return is_running and operation.callout is not None and not operation.callout.intake.get("agent")


def watch(work: Work, operation: Operation) -> None:
    """Set the first reminder if the agent is missing, and stop it otherwise."""
    due_at = work.now + work.settings.timers.follow_up
    REMINDER.set(work, operation, due_at if is_missing(operation) else None)


def _remind(work: Work, operation: Operation) -> None:
    if not is_missing(operation):
        return
    title = _("⚠️ No responsible agent is recorded for {operation}.", operation=named(operation))
    why = _("Their name and phone are required for every callout.")
    give = CalloutTap.TOOL.main(_("Give the name and phone"), operation, Tool.INTAKE)
    outbox.tell(
        work, alert_officers(work, operation) or dispatchers(work, operation), Card(title, [why], [give])
    )
    REMINDER.set(work, operation, work.now + work.settings.timers.base_contact)


REMINDER = Alarm("missing_agent", Operation, _remind)
