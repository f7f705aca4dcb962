"""What a centre's event writes in the journal. Cards read its hazards and its cancellation back."""

from bot.engine.journal import Event, reference
from bot.engine.work import Work
from bot.wording import _
from db.models import CentreEvent, JournalEntry

RAISED = Event("evacuation.raised", _("Evacuation alert raised: {hazard}"))
HAZARD_ADDED = Event("evacuation.hazard_added", _("Hazard added to the alert: {hazard}"))
ACKNOWLEDGED = Event("evacuation.acknowledged", _("Evacuation alert acknowledged"))
UNREACHABLE = Event("evacuation.unreachable", _("The alert did not reach {member}: {why}"))
SILENT = Event("evacuation.silent", _("Alert not acknowledged by {members}"))
TICKED = Event("evacuation.ticked", _("{role}, done: {step}"))
UNTICKED = Event("evacuation.unticked", _("{role}, tick undone: {step}"))
CANCELLED = Event("evacuation.cancelled", _("Evacuation alert cancelled {reason}"))
CLOSED = Event("evacuation.closed", _("Event closed; steps not ticked: {left}"))
SUPERSEDED = Event("evacuation.superseded", _("Event closed by a new alert; steps not ticked: {left}"))


def recorded(work: Work, event: CentreEvent, *kinds: Event) -> list[JournalEntry]:
    of_those_kinds = JournalEntry.event.in_([kind.name for kind in kinds])
    return work.all(JournalEntry, JournalEntry.subject == reference(event), of_those_kinds)
