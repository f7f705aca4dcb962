"""Handles /log for a centre's staff during an event."""

from collections.abc import Callable

from pydantic import BaseModel

from bot.cards.evacuation.words import event_name
from bot.conversation import runner
from bot.conversation.declaration import Ask, Conversation
from bot.conversation.kinds import Words
from bot.conversation.said import Said
from bot.engine.work import Work
from bot.flows.evacuation import records
from bot.handlers.disambiguation import which_operation
from bot.rules.desks import centre_of
from bot.rules.evacuation.staff import is_staff
from bot.rules.evacuation.state import open_event, open_events
from bot.rules.operations import open_operations
from bot.wording import _
from db.models import CentreEvent, Member, Operation


class LogEntry(BaseModel):
    text: str
    origin: str | None = None
    routed_to: str | None = None
    action: str | None = None
    follow_up: str | None = None


LOG = Conversation(
    "evacuation_log",
    lambda context: _("Operations log {number}", number=event_name(context.subject)),
    LogEntry,
    [
        Ask("text", _("Request"), _("What should be logged?"), Words(4096)),
        Ask("origin", _("Origin"), _("Who did it come from?"), Words(200), ["from", "de"]),
        Ask("routed_to", _("Routed to"), _("Who was it passed to?"), Words(200), ["to"]),
        Ask("action", _("Actions taken"), _("What was done?"), Words(), ["action", "actions"]),
        Ask(
            "follow_up",
            _("Follow-up needed"),
            _("What is left to follow up?"),
            Words(),
            ["follow up", "follow-up", "suivi"],
        ),
    ],
    lambda work, entry, event: records.log(work, event, entry.model_dump()),
    about=CentreEvent,
    check=records.must_be_able_to_log,
    is_over=lambda work, event: event.operation.closed_at is not None,
)


def takes(work: Work, said: Said, may_log: Callable[[Work, Member, Operation], bool]) -> bool:
    """Log the entry if it is for the centre's event, and return whether it was. Ask if in doubt."""
    centre = centre_of(work.member)
    if not is_staff(work, work.member):
        return False
    event = open_event(work, centre) or (
        None if work.exercise else next(iter(open_events(work, centre)), None)
    )
    if event is None:
        return False
    callouts = [one for one in open_operations(work) if may_log(work, work.member, one)]
    if which_operation(work, said, [event.operation, *callouts], None) is not event.operation:
        return False
    with work.about(event):
        runner.start(work, LOG, event, said.text)
    return True
