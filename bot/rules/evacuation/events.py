"""Declares the journal events of an evacuation, which cards and the operations log read back."""

from bot.engine.journal import Event, reference
from bot.engine.query_cache import remembered
from bot.engine.work import Work
from bot.wording import _
from db.models import CentreEvent, JournalEntry

RAISED = Event("evacuation.raised", _("Evacuation alert raised: {hazard}"))
HAZARD_ADDED = Event("evacuation.hazard_added", _("Hazard added to the alert: {hazard}"))
ACKNOWLEDGED = Event("evacuation.acknowledged", _("Acknowledged: {phase}"))
UNREACHABLE = Event("evacuation.unreachable", _("The alert did not reach {member}: {why}"))
SILENT = Event("evacuation.silent", _("Alert not acknowledged by {members}"))
TICKED = Event("evacuation.ticked", _("{role}, done: {step}"))
UNTICKED = Event("evacuation.unticked", _("{role}, tick undone: {step}"))
CANCELLED = Event("evacuation.cancelled", _("Evacuation alert cancelled {reason}"))
CLOSED = Event("evacuation.closed", _("Event closed; steps not ticked: {left}"))
SUPERSEDED = Event("evacuation.superseded", _("Event closed by a new alert; steps not ticked: {left}"))
ORDERED = Event("evacuation.ordered", _("Ordered: {phase}. {hazard}"))
POLICE_ORDER = Event("evacuation.police_order", _("Order given by the police: {phase}"))
FIRE_ORDER = Event("evacuation.fire_order", _("Order given by the fire service: {phase}"))
ADVISED = Event(
    "evacuation.advised",
    _("Exposure in {exposure} min, next shift in {shift} min. Recommended: {recommended}. Chosen: {chosen}."),
)
COMMENTED = Event("evacuation.commented", _("{role}, comment on step {number}: {text}"))
GATE_OPENED = Event("evacuation.gate_opened", _("Signal given: {gate}"))
GATE_OVERRIDDEN = Event("evacuation.gate_overridden", _("Went on without the signal “{gate}”: {reason}"))
GATE_CLOSED = Event("evacuation.gate_closed", _("Signal taken back: {gate}"))
ASSIGNED = Event("evacuation.assigned", _("{role} handed to {member}"))
ON_SHIFT = Event("evacuation.on_shift", _("Marked on shift"))
OFF_SHIFT = Event("evacuation.off_shift", _("Marked off shift"))
RELIEF_PAGED = Event("evacuation.relief_paged", _("Next shift paged"))
RELIEF_COMING = Event("evacuation.relief_coming", _("Next shift: {member} is coming"))
RELIEF_NOT_COMING = Event("evacuation.relief_not_coming", _("Next shift: {member} is not coming"))
LEFT_EARLY = Event("evacuation.left_early", _("Leaving the building now"))
ROLL_CALL = Event("evacuation.roll_call", _("Roll call started"))
SIGHTED = Event("evacuation.sighted", _("{member} is {whereabouts}"))
MISSING = Event("evacuation.missing", _("Not accounted for: {members}"))
ALL_OUT = Event("evacuation.all_out", _("Roll call complete"))
LOGGED = Event("evacuation.logged", _("Log entry: {text} {origin} {routed_to} {action} {follow_up}"))
DEBRIEF = Event("evacuation.debrief", _("Debrief prompted"))
ROUTED = Event("evacuation.routed", _("Sent to {members}"))  # applies to the entries just before it
NEWS = Event("evacuation.news", _("Sent to {members}: {what}"))
NEWS_READ = Event("evacuation.news_read", _("Acknowledged: {what}"))
REACHED = Event("evacuation.reached", _("Told {member} by phone or in person: {what}"))
NOT_ACKNOWLEDGED = Event("evacuation.not_acknowledged", _("Not acknowledged by {members}: {what}"))
NOT_DELIVERED = Event("evacuation.not_delivered", _("Did not reach {member} ({why}): {what}"))
MARKED_SAFE = Event("evacuation.marked_safe", _("Marked as out and safe: {member}"))
NO_RELIEF = Event("evacuation.no_relief", _("Nobody could be paged for the next shift"))
RELIEF_CALLED = Event("evacuation.relief_called", _("Next shift called by phone"))


@remembered
def recorded(work: Work, event: CentreEvent, *kinds: Event) -> list[JournalEntry]:
    of_those_kinds = JournalEntry.event.in_([kind.name for kind in kinds])
    return work.all(JournalEntry, JournalEntry.subject == reference(event), of_those_kinds)
